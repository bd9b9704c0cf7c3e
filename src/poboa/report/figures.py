"""The published figures of each area. The past is scenario `observed`."""

from duckdb import DuckDBPyConnection

from poboa.report.nesting import Nested, nested
from poboa.runtime.result import year_start

SERIES = (
    "year",
    "population",
    "births",
    "deaths",
    "net_migration",
    "adjustment",
    "total_fertility_rate",
    "life_expectancy_male",
    "life_expectancy_female",
    "mean_age",
    "share_65_plus",
    "ageing_index",
    "dependency_index",
)


def read_series(connection: DuckDBPyConnection) -> Nested:
    """area -> scenario -> column -> a value for each year."""
    lists = ", ".join(f"{column}: list({column} order by year)" for column in SERIES)
    query = f"""
        with yearly as (
            select published.*, round(exact.adjustment)::bigint as adjustment
            from main.published_indicators as published
            join main.indicators as exact using (scenario, area_code, year)
        )
        select area_code, scenario, {{{lists}}} from yearly group by all order by area_code, scenario
    """
    return nested(connection, query)


def read_age_groups(connection: DuckDBPyConnection) -> list[tuple[int, int | None]]:
    return connection.execute("select distinct age_from, age_to from main.published_projection order by 1").fetchall()


def read_pyramids(connection: DuckDBPyConnection) -> Nested:
    """area -> scenario -> year -> men by age group, then women, on the year's first day."""
    query = f"""
        with stocks as (
            select area_code, scenario, year, sex, age_from, population from main.published_projection
            union all
            select area_code, 'observed', year(reference_date), sex, age_from, population
            from main.published_estimates where month(reference_date) = {year_start(connection)[0]}
        )
        select area_code, scenario, year, list(population::bigint order by sex desc, age_from)
        from stocks group by all order by area_code, scenario, year
    """
    return nested(connection, query)


def read_intervals(connection: DuckDBPyConnection) -> Nested:
    """area -> scenario -> age group -> year -> lower, upper, basis and 1 if extrapolated. Empty if there are none."""
    tables = "from duckdb_tables() where schema_name = 'main' and table_name = 'projection_intervals'"
    if not connection.execute(tables).fetchall():
        return {}
    query = """
        select
            area_code, scenario, age_group, year,
            (round(lower)::bigint, round(upper)::bigint, basis, is_extrapolated::int)
        from main.projection_intervals where lower is not null and upper is not null
        order by area_code, scenario, age_group, year
    """
    return nested(connection, query)
