"""Assumptions, controls, intervals and publication on a small data set."""

import numpy as np
import pandas as pd
import pytest
from worlds import TOWNS, column, findings, indicator, move, one, pyramid, towns, write

from poboa.errors import PoboaError

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("scenarios")]

SIZES = {code: 20 * size for code, size in TOWNS.items()}
PATHS = [
    {"scenario": "fertile", "measure": "total_fertility_rate", "year": 2023, "value": 2.0},
    {"scenario": "long", "measure": "life_expectancy", "year": 2023, "sex": "M", "value": 85},
    {"scenario": "arrivals", "measure": "immigration", "year": 2020, "value": 3000},
    {"scenario": "arrivals", "measure": "immigration_male_share", "year": 2023, "link": "parabola", "value": 0.7},
    {"scenario": "exits", "measure": "emigration", "year": 2020, "value": 2500},
    {"scenario": "exits", "measure": "emigration_male_share", "year": 2020, "value": 0.6},
    {"scenario": "local", "measure": "total_fertility_rate", "area_code": "A2", "year": 2020, "value": 2.5},
    {
        "scenario": "local",
        "measure": "life_expectancy",
        "area_code": "B",
        "year": 2020,
        "kind": "difference",
        "value": 2,
    },
    {
        "scenario": "factory",
        "measure": "immigration",
        "area_code": "B2",
        "year": 2020,
        "kind": "difference",
        "value": 200,
    },
    {"scenario": "still", "measure": "internal_migration", "year": 2020, "kind": "ratio", "value": 0.5},
]


def folder_of(path, **tables):
    pairs = [move(a, b, 2019, 40 + 7 * i + 30 * j) for i, a in enumerate(SIZES) for j, b in enumerate(SIZES) if a != b]
    groups = [{"group_code": "G", "name": "G", "kind": "coast", "area_code": code} for code in ("A2", "B1")]
    return write(
        path,
        settings={"grouped_levels": ["town"], "horizon": 6},
        migration=pairs,
        area_groups=groups,
        **towns(SIZES),
        **tables,
    )


@pytest.fixture(scope="module", params=["official", "refined"])
def session(request, tmp_path_factory, build):
    scenarios = ["low", "high", "no_migration", *{row["scenario"] for row in PATHS}]
    return build(
        folder_of(tmp_path_factory.mktemp("paths"), assumptions=PATHS), method=request.param, scenarios=scenarios
    )


def flow(session, name, code, scenario, where="true"):
    rows = f"from projection_components where area_code = '{code}' and scenario = '{scenario}' and {where}"
    return column(session, f"select sum({name}) {rows} group by year order by year")


def test_a_path_reaches_its_target_and_stays(session):
    start = indicator(session, "total_fertility_rate", "R")[0]
    assert indicator(session, "total_fertility_rate", "R", "fertile") == pytest.approx(
        [*np.linspace(start, 2, 5)[1:], 2, 2]
    )
    assert indicator(session, "life_expectancy_male", "R", "long")[3:] == pytest.approx(85, abs=0.01)
    assert indicator(session, "life_expectancy_female", "R", "long") == pytest.approx(
        indicator(session, "life_expectancy_female", "R")
    )


def test_volumes_and_sex_shares_are_met(session):
    assert flow(session, "immigration", "R", "arrivals") == pytest.approx(3000)
    assert flow(session, "immigration", "R", "arrivals", "sex = 'M'")[3:] == pytest.approx(2100)
    assert flow(session, "emigration", "R", "exits") == pytest.approx(2500)
    assert flow(session, "emigration", "R", "exits", "sex = 'M'") == pytest.approx(1500)
    assert flow(session, "internal_out", "A1", "still")[0] == pytest.approx(
        flow(session, "internal_out", "A1", "central")[0] / 2, rel=0.01
    )


def test_a_local_path_moves_its_parents_and_spares_its_siblings(session):
    assert indicator(session, "total_fertility_rate", "A2", "local") == pytest.approx(2.5, rel=0.02)
    assert indicator(session, "total_fertility_rate", "A1", "local") == pytest.approx(
        indicator(session, "total_fertility_rate", "A1"), rel=0.02
    )
    gain = indicator(session, "life_expectancy_male", "B", "local") - indicator(session, "life_expectancy_male", "B")
    assert gain == pytest.approx(2, abs=0.15)
    for code, more in (("R", 200), ("B2", 200), ("B1", 0), ("A", 0)):
        assert flow(session, "immigration", code, "factory") - flow(
            session, "immigration", code, "central"
        ) == pytest.approx(more, abs=1)


def test_the_shipped_scenarios(session):
    low, central, high = (indicator(session, "population", "R", name)[-1] for name in ("low", "central", "high"))
    assert low < central < high
    moves = "immigration + emigration + internal_in + internal_out"
    assert one(session, f"select sum({moves}) from projection_components where scenario = 'no_migration'") == 0


def test_intervals_widen_with_the_horizon_and_for_small_areas(session):
    width = (
        "select upper / lower from projection_intervals where area_code = '{}' and age_group = 'total' order by year"
    )
    small, large = column(session, width.format("B2")), column(session, width.format("R"))
    assert small[0] == 1
    assert (np.diff(small) > 0).all()
    assert (small[1:] > large[1:]).all()
    assert one(session, "select list(distinct basis), count(distinct area_code) from projection_intervals") == (
        ["borrowed"],
        8,
    )


def test_published_figures_add_up_for_groups_and_events(session):
    by_code = "select area_code, sum({}) from {} where scenario = 'high' and year = 2023 group by all"
    for name, table in (("population", "published_projection"), ("births", "published_indicators")):
        sums = dict(session.sql(by_code.format(name, table)).fetchall())
        assert sums["G"] == sums["A2"] + sums["B1"]
        assert sums["R"] == sum(sums[code] for code in SIZES)
        for code in ("R", "A", "A1", "B2"):
            assert abs(sums[code] - indicator(session, name, code, "high")[3]) < 1


def test_a_path_below_zero_is_refused(tmp_path, project):
    rows = [{"measure": "total_fertility_rate", "year": 2021, "kind": "difference", "value": -3}]
    with pytest.raises(PoboaError, match="total_fertility_rate in R below zero"):
        project.run(folder_of(tmp_path, assumptions=rows), {}, ["projection"])


def controls(code, size, width):
    rows = pd.DataFrame([row | {"year": year} for year in (2021, 2022) for row in pyramid(code, year, size, width)])
    stocks = rows.drop(columns="date").assign(measure="population").to_dict("records")
    counts = {"births": 2 * size, "deaths": 1.5 * size, "immigration": size, "emigration": size / 2}
    return stocks + [
        {"measure": name, "area_code": code, "year": 2020, "count": count} for name, count in counts.items()
    ]


@pytest.mark.parametrize(
    "sizes",
    [{"R": 1650}, {"A": 1020, "B": 590}, {"B": 610}, {code: size + 9 for code, size in SIZES.items()}, {"G": 720}],
    ids="+".join,
)
def test_controls_are_followed_at_any_level(tmp_path, build, sizes):
    rows = [row for code, size in sizes.items() for row in controls(code, size, 5)]
    session = build(folder_of(tmp_path, controls=rows))
    for code, size in sizes.items():
        groups = (
            f"select sum(population) from published_projection where area_code = '{code}' "
            "and year = 2022 group by sex, age_from order by sex desc, age_from"
        )
        assert column(session, groups) == pytest.approx([row["count"] for row in pyramid(code, 2022, size)], abs=2)
        assert indicator(session, "births", code)[0] == pytest.approx(2 * size)
        assert indicator(session, "deaths", code)[0] == pytest.approx(1.5 * size)
        if code != "G":
            assert flow(session, "immigration", code, "central")[0] == pytest.approx(size)
            assert flow(session, "emigration", code, "central")[0] == pytest.approx(size / 2)
    assert not findings(session, "rows_scaled")["subject"].str.startswith("controls").any()
    assert one(session, "select max(year) from projection_components where adjustment != 0") <= 2021
    adjusted = "select sum(abs(adjustment)) from projection_components where year = {}"
    assert one(session, adjusted.format(2021)) < 0.01 * one(session, adjusted.format(2020))  # when events are held too
    births = "from correction_factors where level = 'country' and component = 'fertility' and year = 2020"
    assert abs(one(session, f"select median(factor) {births}") - 1) > 0.05
