"""No setting is accepted and ignored."""

from dataclasses import fields

import pytest
from worlds import TOWNS, indicator, total, towns, write

from poboa.extensions.refined.combination import Weights
from poboa.settings import Settings
from poboa.synthetic import Scenario, simulate

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("settings")]

BASE = {"horizon": 3, "emigration_convergence": 0.3}
FILES = {
    "next.csv": "measure,area_code,year,count\nbirths,{root},2013,700\n",
    "paths.csv": "measure,year,value\ntotal_fertility_rate,2014,2\n",
    "widths.csv": (
        "method,age_group,common,local,horizon_power,size_power,longest_horizon\nofficial,total,0.1,0.1,1,0.5,5\n"
    ),
}
WEIGHTS = [each.name for each in fields(Weights)]
# For each setting: another value, and the first stage that reads it.
CHANGES = {
    "edition": ("2012", "accounts"),
    "method": ("refined", "accounts"),
    "base_year": (2011, "accounts"),
    "year_start": ("07-01", "accounts"),
    "horizon": (4, "fits"),
    "controls": ("next.csv", "fits"),
    "assumptions": ("paths.csv", "fits"),
    "interval_calibration": ("widths.csv", "marts"),
    "scenarios": ("low", "fits"),
    "grouped_levels": ("", "fits"),
    "excluded_mortality_years": ("2011,2012", "fits"),
    **{
        f"{prefix}fertility_{edge}_year": (year, "fits")
        for prefix in ("", "area_", "small_area_")
        for edge, year in (("origin", 1980), ("first", 2007), ("last", 2011))
    },
    "fertility_years": (6, "fits"),
    "anchor_years": (2, "fits"),
    "male_birth_share": (0.52, "fits"),
    "mortality_first_year": (2007, "fits"),
    "infant_mortality_first_year": (2007, "fits"),
    "mortality_years": (5, "fits"),
    "brass_years": (2, "fits"),
    "brass_first_age": (50, "fits"),
    "brass_last_age": (85, "fits"),
    "small_area_brass_last_age": (85, "fits"),
    "internal_window_years": (2, "fits"),
    "internal_window_last_year": (2009, "fits"),
    "foreign_window_years": (2, "fits"),
    "foreign_window_last_year": (2009, "fits"),
    "internal_model": ("regression", "fits"),
    "emigration_model": ("regression", "fits"),
    "emigration_convergence": (0.8, "fits"),
    "convergence_year": (2030, "fits"),
    "structure_first_year": (2011, "fits"),
    "structure_years": (2, "fits"),
    "min_trend_years": (20, "fits"),
    "min_events": (500, "fits"),
    "estimates_border": ("parent", "accounts"),
    "exact_balance": (True, "accounts"),
    "single_ages": (True, "fits"),
    "shrink_to_parent": (True, "fits"),
    "fertility_damping": (0.5, "fits"),
    "mortality_damping": (0.5, "fits"),
    "steady_net_migration": (True, "fits"),
    "combine_forecasts": (True, "fits"),
    "first_semester_share": (0.4, "accounts"),
    "single_age_threshold": (1000, "marts"),
}
# These act only on unusual data: the case of tests/cases that has it, and another value.
ON_A_CASE = {"observed_sex_ratio": ("sex_ratio", True), "one_off_deviations": ("past_exodus", 6)}
RESULTS = {
    "accounts": ["population_estimates"],
    "fits": ["population_projection"],
    "marts": ["projection_intervals", "published_estimates_single_age"],
}
SETTLED = {"accounts", "moves_by_nationality", "account_cells", "account_flows", "account_pairs"}


def checksums(session, tables):
    return [session.sql(f"select sum(hash(rows)) from {table} as rows").fetchall() for table in tables]


@pytest.fixture(scope="module")
def world(tmp_path_factory, project):
    """A folder in which every setting has something to act on, its working database, and its usual results."""
    world = simulate(Scenario(areas=(2, 2), people=120_000, first_year=2002, years=11, regressions=True))
    folder = world.write(tmp_path_factory.mktemp("world"), stocks="all", file_format="parquet")
    for name, text in FILES.items():
        (folder / name).write_text(text.format(root=world.territory.areas["area_code"].iloc[0]))
    small = simulate(Scenario(areas=(2, 2), people=2000, first_year=2009, years=4))
    rolled = small.write(tmp_path_factory.mktemp("rolled"), stocks="first", months=False)
    file = tmp_path_factory.mktemp("working") / "working.duckdb"
    with project.run(folder, BASE, file=file) as session, project.run(rolled, BASE, RESULTS["accounts"]) as other:
        usual = {
            stage: checksums(other if stage == "accounts" else session, tables) for stage, tables in RESULTS.items()
        }
    return folder, rolled, file, usual


def rerun(project, world, stage, settings):
    folder, rolled, file, _ = world
    if stage == "accounts":
        session = project.run(rolled, settings, RESULTS[stage])
    else:
        session = project.run(folder, settings, RESULTS[stage], file, keep=SETTLED)
    with session:
        return checksums(session, RESULTS[stage])


def test_every_setting_is_tried():
    assert {*CHANGES, *WEIGHTS, *ON_A_CASE, "follow_later_totals", "controls_bind"} == set(Settings.model_fields)


@pytest.mark.parametrize("stage", RESULTS)
def test_the_same_settings_give_the_same_result(project, world, stage):
    assert rerun(project, world, stage, BASE) == world[-1][stage]


@pytest.mark.parametrize("name", CHANGES)
def test_a_setting_changes_a_result(project, world, name):
    value, stage = CHANGES[name]
    assert rerun(project, world, stage, BASE | {name: value}) != world[-1][stage]


@pytest.mark.parametrize("name", ON_A_CASE)
def test_a_setting_changes_the_result_of_its_case(project, request, name):
    case, value = ON_A_CASE[name]
    folder, tables = request.config.rootpath / "tests" / "cases" / "builds" / case, RESULTS["fits"]
    usual, changed = (checksums(project.run(folder, settings, tables), tables) for settings in ({}, {name: value}))
    assert changed != usual


def test_each_weight_changes_a_combined_forecast(project, world):
    combined = BASE | {"combine_forecasts": True}
    results = [rerun(project, world, "fits", combined | change) for change in [{}, *({name: 0.1} for name in WEIGHTS)]]
    assert all(result != results[0] for result in results[1:])


def test_controls_bind_changes_a_scenario_under_controls(project, world):
    held = BASE | {"controls": "next.csv", "scenarios": "low"}
    assert rerun(project, world, "fits", held | {"controls_bind": "central"}) != rerun(project, world, "fits", held)


def test_totals_after_the_base_are_followed_unless_the_build_is_as_of_it(tmp_path, build):
    tables = towns()
    tables["population"] += [total(code, 2021, 170 * size) for code, size in TOWNS.items()]
    folder = write(tmp_path, **tables)
    assert indicator(build(folder, follow_later_totals=True), "population", "A2")[1] == pytest.approx(1700, abs=0.5)
    for settings in ({}, {"follow_later_totals": True, "base_year": 2020}):
        assert indicator(build(folder, **settings), "population", "A2")[1] < 1650
