"""The published figures of each area. The past is scenario `observed`."""

from duckdb import DuckDBPyConnection

from poboa.outputs.report.nesting import Nested, nested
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
INTERVALS = {
    "projection_intervals": "select *, age_group as subject from main.projection_intervals",
    "detailed_intervals": """
        select *, if(measure = 'population', age_group, measure) as subject from main.detailed_intervals""",
}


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
    """area -> scenario -> age group or event -> its basis, years and bounds. Empty if there are none.

    A result of format 1 has only the 80% bounds of totals and broad groups.
    """
    tables = {name for (name,) in connection.sql("select table_name from duckdb_tables()").fetchall()}
    parts = [query for table, query in INTERVALS.items() if table in tables]
    if not parts:
        return {}
    query = f"""
        select area_code, scenario, subject, {{
            basis: any_value(basis),
            firstYear: min(year),
            lastTested: max(year) filter (not is_extrapolated),
            bounds: list([round(bound)::bigint for bound in [lower, upper, lower_95, upper_95]] order by year)
        }}
        from ({" union all by name ".join([*parts, "select null::double as lower_95, null::double as upper_95"])})
        where lower is not null and upper is not null
        group by all order by area_code, scenario, subject
    """
    return nested(connection, query)
