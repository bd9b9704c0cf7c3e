"""Every data test passes on a sound build, and fails once the tables are spoiled in the way that it guards against."""

from pathlib import Path

import pytest
from worlds import move, towns, write

pytestmark = pytest.mark.xdist_group("data_tests")

MARTS = Path(__file__).parents[3] / "models" / "marts"
CELL = "where area_code = 'A1' and sex = 'F' and {} = 30"
BY_AGE, BY_GROUP = CELL.format("age"), CELL.format("age_from")


def component_faults(table):
    return {
        f"{table}_rows_balance": f"update {table} set deaths = deaths + 0.002 {BY_GROUP}",
        f"{table}_counts_are_real": f"update {table} set emigration = -0.0001 {BY_GROUP}",
        f"{table}_grid_is_complete": f"delete from {table} {BY_GROUP}",
        f"{table}_children_sum_to_parent": f"update {table} set immigration = immigration + 0.002 {BY_GROUP}",
        f"{table}_internal_moves_cancel": f"update {table} set internal_in = internal_in + 0.002 {BY_GROUP}",
    }


def key_faults(*tables):
    """A row is repeated. An empty table gets a row of nulls."""
    rows = "select {0}.* from (select 1) left join {0} on true limit 1"
    return {f"{table}_key_is_unique": f"insert into {table} {rows.format(table)}" for table in tables}


FAULTS = {
    **key_faults(*(file.stem for file in MARTS.glob("*.sql"))),
    **key_faults("fertility_windows", "mortality_windows", "migration_windows", "migration_calendars"),
    **component_faults("estimate_components"),
    **component_faults("projection_components"),
    "population_estimates_counts_are_real": f"update population_estimates set population = null {BY_AGE}",
    "population_estimates_grid_is_complete": "delete from population_estimates where area_code = 'B2'",
    "population_estimates_children_sum_to_parent": (
        f"update population_estimates set population = population + 0.002 {BY_AGE}"
    ),
    "population_projection_counts_are_real": f"update population_projection set population = 'inf' {BY_GROUP}",
    "population_projection_grid_is_complete": "delete from population_projection where level = 'town'",
    "population_projection_children_sum_to_parent": (
        f"update population_projection set population = population - 0.002 {BY_GROUP}"
    ),
    "population_by_age_counts_are_real": f"update population_by_age set population = -0.0001 {BY_AGE}",
    "population_by_age_children_sum_to_parent": (
        "update population_by_age set population = population + if(age = 30, 0.002, -0.002) "
        "where area_code = 'A1' and age in (30, 31) and is_projected"
    ),
    "population_by_age_has_every_january": "delete from population_by_age where area_code = 'G' and year = 2020",
    "population_by_age_sums_to_the_projected_groups": (
        "update population_by_age set population = population + if(age = 34, 0.002, -0.002) "
        "where area_code = 'A1' and age in (34, 35) and is_projected"
    ),
    "published_estimates_children_sum_to_parent": (
        f"update published_estimates set population = population + 1 {BY_GROUP}"
    ),
    "published_projection_children_sum_to_parent": (
        f"update published_projection set population = population + 1 {BY_GROUP}"
    ),
    "published_figures_are_near_the_unrounded": (
        f"update published_estimates_single_age set population = population + 1 {BY_GROUP}"
    ),
    "migration_flows_counts_are_real": "update migration_flows set moves = 'nan' where origin = 'A1'",
    "fertility_rates_counts_are_real": "update fertility_rates set rate = -0.01 where age_from = 30",
    "life_tables_counts_are_real": f"update life_tables set ex = null {BY_GROUP}",
    "projection_intervals_counts_are_real": "update projection_intervals set lower = upper",
    "detailed_intervals_counts_are_real": "update detailed_intervals set lower_95 = upper where measure = 'births'",
    "indicators_counts_are_real": "update indicators set life_expectancy_male = -1 where area_code = 'A1'",
    "estimates_follow_from_their_components": (
        f"update estimate_components set population_end = population_end + 0.002 {BY_GROUP}"
    ),
    "projection_follows_from_its_components": (
        f"update population_estimates set population = population + 0.002 {BY_AGE}"
    ),
    "given_stocks_are_met": "insert into missed_stocks values ('A1', 2020, 1, 'estimate', 'F', 30, 34, 200, 202)",
    "projection_adjusts_only_for_controls": f"update projection_components set adjustment = 1e-6 {BY_GROUP}",
    "flows_across_a_border_sum_to_the_parents": (
        "update projected_flows set moves = moves + 0.002 where area_code = 'A1' and channel = 'across'"
    ),
    "projected_flows_match_their_components": (
        "delete from migration_flows where origin = 'A1' and destination = 'abroad'"
    ),
}


@pytest.fixture(scope="module")
def session(tmp_path_factory, build):
    folder = write(
        tmp_path_factory.mktemp("sound"),
        migration=[move("abroad", "R", 2019, 90, nationality="foreign")],
        area_groups=[{"group_code": "G", "name": "G", "kind": "coast", "area_code": code} for code in ("A1", "B1")],
        **towns(),
    )
    return build(folder, grouped_levels="town", single_age_threshold=3000)


def test_every_data_test_has_a_fault(project):
    assert set(project.tests) == set(FAULTS)


@pytest.mark.parametrize("name", FAULTS)
def test_the_fault_is_caught(project, session, name):
    session.execute(f"begin; {FAULTS[name]}")
    try:
        assert name in project.failures(session, [name])
    finally:
        session.execute("rollback")
