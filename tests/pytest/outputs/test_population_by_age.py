"""One series by single age for every place, and the splitting of projected age groups behind it."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from worlds import column, one, towns, write

from poboa.method.ages import AGES
from poboa.numerics.bands import band_sums, evenly
from poboa.numerics.raking import Partition
from poboa.outputs.single_ages import GroupedLevel, meet_both_margins, split_into_single_ages

STARTS = pd.read_csv(Path(__file__).parents[3] / "seeds" / "age_groups.csv")["age_from"].to_numpy()
SIBLINGS = Partition(np.zeros(3, int), 1)


def true_januaries(base, arrivals, years=12):
    """[year, area, sex, age] by a plain cohort projection, with the same survival and births everywhere."""
    januaries = [base]
    for _ in range(years):
        survivors = (januaries[-1] + arrivals) * np.exp(-np.exp((AGES - 105) / 9))
        aged = np.concatenate([np.full((3, 2, 1), 80.0), survivors[..., :-1]], axis=-1)
        aged[..., -1] += survivors[..., -1]
        januaries.append(aged)
    return np.array(januaries)


def split_again(truth, arrivals):
    level = GroupedLevel(
        parents=SIBLINGS,
        starts=STARTS,
        groups=band_sums(truth, STARTS),
        parent_ages=truth.sum(axis=1, keepdims=True),
        arrivals=np.array([band_sums(arrivals, STARTS)] * len(truth)),
        fixed_change=np.zeros_like(truth),
    )
    return split_into_single_ages(truth[0], level)


def test_uneven_cohorts_are_recovered_from_their_groups():
    base, arrivals = np.random.default_rng(1).uniform(20, 180, (3, 2, len(AGES))), np.zeros((3, 2, len(AGES)))
    truth = true_januaries(base, arrivals)
    split = split_again(truth, arrivals)
    assert_allclose(split[..., :95], truth[..., :95], rtol=0.002)
    assert_allclose(split, truth, rtol=0.02)  # The open group merges two cohorts whose survival differs.
    assert np.abs(evenly(band_sums(truth, STARTS), STARTS, len(AGES)) - truth).mean() > 10


def test_arrivals_fill_an_empty_cohort():
    base, arrivals = np.full((3, 2, len(AGES)), 2000.0), np.zeros((3, 2, len(AGES)))
    base[0], arrivals[0, :, 20:40] = 100, 5
    base[0, :, 22] = 0
    truth = true_januaries(base, arrivals)
    assert truth[-1, 0, 0, 34] == pytest.approx(60, abs=1)
    assert split_again(truth, arrivals)[-1, 0, 0, 34] == pytest.approx(truth[-1, 0, 0, 34], rel=0.05)


def test_both_margins_are_met_where_raking_cannot_converge():
    """Every area has its people at the first age of each group, and the parent has them at all ages."""
    groups = np.random.default_rng(2).uniform(0, 9, (3, 2, len(STARTS)))
    parent_ages = evenly(groups.sum(axis=0, keepdims=True), STARTS, len(AGES))
    people = np.zeros((3, 2, len(AGES)))
    people[..., STARTS] = groups
    met = meet_both_margins(people, groups, parent_ages, SIBLINGS, STARTS)
    assert met.min() >= 0
    assert_allclose(band_sums(met, STARTS), groups)
    assert_allclose(met.sum(axis=0, keepdims=True), parent_ages)


@pytest.fixture(scope="module")
def session(tmp_path_factory, build):
    """Ages are known in 2019 and 2020 and a total in 2021, so the estimates run past the base. A1 has a barracks."""
    tables = towns(years=(2019, 2020))
    tables["population"] += [{"area_code": "R", "date": "2021-01-01", "count": 12_700}]
    folder = write(
        tmp_path_factory.mktemp("towns"),
        area_groups=[{"group_code": "G", "name": "Coast", "kind": "coast", "area_code": code} for code in ("A1", "B2")],
        fixed_population=[
            {"area_code": "A1", "date": "2019-01-01", "sex": "M", "age_from": 21, "age_to": 21, "count": 30}
        ],
        **tables,
    )
    return build(folder, grouped_levels="town", assumptions="standard", scenarios="high")


def series(session, value, where):
    return column(session, f"select {value} from population_by_age where {where} group by year order by year")


def test_each_scenario_has_each_year_once_where_estimates_pass_the_base(session):
    assert one(session, "select max(year(reference_date)) from population_estimates") == 2021
    for scenario in ("central", "high"):
        where = f"scenario = '{scenario}' and area_code = 'A1'"
        assert list(series(session, "year", where)) == [2019, 2020, 2021, 2022, 2023]
        assert list(series(session, "count(*) filter (is_projected)", where)) == [0, 0, 202, 202, 202]


def test_an_age_split_from_a_group_is_derived(session):
    bases = "select distinct basis from population_by_age where is_projected and area_code = '{}' and age = {}"
    assert [one(session, bases.format(*cell)) for cell in [("A", 30), ("A1", 0), ("A1", 30), ("G", 30)]] == [
        "projected",
        "projected",
        "derived",
        "derived",
    ]


def test_the_fixed_population_keeps_its_age(session):
    men = "scenario = 'central' and area_code = 'A1' and sex = 'M'"
    excess = series(session, "sum(population) filter (age = 21) - sum(population) filter (age = 24)", men)
    assert excess[1] > 15
    assert excess[-1] > 15


def test_a_group_is_a_place_and_the_sum_of_its_members(session):
    assert one(session, "from places where is_group") == ("G", "Coast", "coast", None, True)
    assert one(session, "select count(*) from indicators anti join places using (area_code, level)") == 0
    adults = "scenario = 'high' and age >= 18 and area_code in {}"
    own, members = (series(session, "sum(population)", adults.format(codes)) for codes in ("('G')", "('A1', 'B2')"))
    assert_allclose(own, members, atol=0.001)
