"""A scenario's targets are met at any level, or the build says that they were not."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from worlds import TOWNS, column, one, total, towns, write

from poboa.extensions.scenarios.targets import scale_to_life_expectancy
from poboa.method.life_table import life_table


def target(scenario, measure, code, value, year=2020, **more):
    row = {"scenario": scenario, "measure": measure, "area_code": code, "year": year, "value": value, "link": "step"}
    return row | more


def yearly(session, figure, scenario, code):
    where = f"scenario = '{scenario}' and area_code = '{code}'"
    return column(session, f"select sum({figure}) from projection_components where {where} group by year order by year")


@pytest.fixture(scope="module", params=[[], ["town"]], ids=["single_ages", "groups"])
def session(request, tmp_path_factory, build):
    tables = towns({code: size for code, size in TOWNS.items() if code != "B2"})
    tables["population"] += [total("B2", year, 0) for year in (2019, 2020)]
    assumptions = [
        target("leaving", "emigration", "A2", 150),
        target("province", "immigration", "B", 400),
        target("new_town", "immigration", "B2", 500),
        target("babies", "total_fertility_rate", "A2", 2.5),
        target("long_lives", "life_expectancy", "A1", 88, sex="F"),
        target("later", "immigration", "A1", 300, 2022, kind="difference", link="step_in_year"),
        target("at_once", "immigration", "A1", 300, 2022, kind="difference"),
        target("clash", "emigration", "R", 20),
        target("clash", "emigration", "A1", 500),
    ]
    folder = write(tmp_path_factory.mktemp("targets"), assumptions=assumptions, **tables)
    return build(folder, grouped_levels=request.param)


def test_numbers_of_migrants_are_met_and_siblings_stay(session):
    assert yearly(session, "emigration", "leaving", "A2") == pytest.approx(150, rel=0.005)
    assert yearly(session, "immigration", "province", "B") == pytest.approx(400, rel=0.005)
    for sibling in ("A1", "B1"):
        usual = yearly(session, "emigration", "central", sibling)
        assert yearly(session, "emigration", "leaving", sibling) == pytest.approx(usual, rel=0.03)


def test_an_empty_area_can_be_settled(session):
    assert yearly(session, "immigration", "new_town", "B2") == pytest.approx(500, rel=0.005)
    assert yearly(session, "population_end", "new_town", "B2")[-1] > 1300


def test_fertility_and_life_expectancy_are_met_in_a_town(session):
    def path(measure, scenario, code):
        where = f"scenario = '{scenario}' and area_code = '{code}' and {measure} is not null"
        return column(session, f"select {measure} from indicators where {where}")

    assert path("total_fertility_rate", "babies", "A2") == pytest.approx(2.5, rel=0.005)
    assert path("life_expectancy_female", "long_lives", "A1") == pytest.approx(88, abs=0.1)


@pytest.mark.parametrize(("scenario", "added"), [("later", [0, 0, 300]), ("at_once", [300, 300, 300])])
def test_a_step_starts_at_the_base_or_in_its_own_year(session, scenario, added):
    usual = yearly(session, "immigration", "central", "A1")
    assert yearly(session, "immigration", scenario, "A1") - usual == pytest.approx(np.array(added), abs=2)


def test_only_the_impossible_target_is_reported_as_missed(session):
    reached = {code: yearly(session, "emigration", "clash", code) for code in ("R", "A1")}
    missed = set(column(session, "select area_code from warnings where warning = 'target_missed'"))
    assert (
        missed == {code for code, wanted in (("R", 20), ("A1", 500)) if abs(reached[code] - wanted).max() > 1} != set()
    )
    assert one(session, "select bool_and(message like '%clash%') from input_findings where finding = 'target_missed'")


def test_the_factor_gives_the_life_expectancy_asked_for():
    ages = np.arange(101)
    rates = 2e-4 + 1.5e-5 * np.exp(0.102 * ages) + 0.003 * (ages == 0)
    targets = np.array([[40.0, 81.0, 95.0], [60.0, 70.0, 88.0]])
    mx = np.stack([rates, 2 * rates])[:, None]
    factor = scale_to_life_expectancy(mx, targets, ages)
    assert_allclose(life_table(factor[..., None] * mx, ages).ex[..., 0], targets, atol=1e-8)
    assert np.isnan(scale_to_life_expectancy(rates, [np.nan, -1, 1e12], ages)).all()
