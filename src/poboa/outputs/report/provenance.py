"""What was observed, what was derived and what was assumed."""

from typing import Any

from duckdb import DuckDBPyConnection

from poboa.outputs.report.nesting import Nested, nested
from poboa.runtime.result import has_table, year_start


def read_basis(connection: DuckDBPyConnection) -> Nested:
    """area -> subject -> published year -> `observed`, `partly`, `derived` or `borrowed`."""
    query = f"""
        with facts as (
            select distinct
                area_code, year(reference_date) as year, 'single_ages' as subject, basis = 'observed' as is_observed
            from main.population_estimates where month(reference_date) = {year_start(connection)[0]}
            union all
            select area_code, year + 1, 'age_groups', has_end_ages from stages.account_years
            union all
            -- The first January: has_population_ages speaks of either end of a year, so it may not tell.
            select area_code, year, 'age_groups', has_population_ages from stages.account_years
            qualify year = min(year) over (partition by area_code) and not has_end_ages
            union all
            unpivot (
                select
                    area_code, year, has_births as births, has_birth_ages as birth_ages,
                    has_deaths as deaths, has_death_ages as death_ages
                from stages.account_years
            ) on births, birth_ages, deaths, death_ages
            union all
            select area_code, year, if(channel = 'abroad', 'moves_abroad', 'moves_inland'), basis = 'observed'
            from stages.account_flows
        ),

        judged as (
            select
                areas.area_code, subject, year,
                case when bool_and(is_observed) then 'observed' when bool_or(is_observed) then 'partly'
                    else 'derived' end as basis
            from facts join stages.reporting_areas as areas on facts.area_code = areas.member_code
            group by all
            union all by name
            unpivot (
                select
                    area_code, year,
                    case when fertility_basis in ('observed', 'borrowed') then fertility_basis
                        when fertility_basis is not null then 'derived' end as fertility,
                    case when mortality_basis in ('observed', 'borrowed') then mortality_basis
                        when mortality_basis is not null then 'derived' end as mortality
                from main.indicators where scenario = 'observed'
            ) on fertility, mortality into name subject value basis
        )

        select area_code, subject, year, basis
        from judged
        semi join (from main.published_indicators where scenario = 'observed') using (area_code, year)
        order by all
    """
    return nested(connection, query)


def read_statuses(connection: DuckDBPyConnection) -> Nested:
    """area -> year -> whether the estimate that opens it is `definitive` or `provisional`."""
    query = f"""
        select area_code, year(reference_date), max(status)
        from main.published_estimates where month(reference_date) = {year_start(connection)[0]}
        group by all order by all
    """
    return nested(connection, query)


def read_findings(connection: DuckDBPyConnection) -> Nested:
    """area -> message -> the years that it concerns. What concerns no one area counts for the top one."""
    query = """
        select
            coalesce(area_code, (select area_code from main.areas where parent_code is null)), message,
            coalesce(list(distinct year order by year) filter (year is not null), [])
        from main.input_findings group by 1, 2 order by 1, 2
    """
    return nested(connection, query)


def read_warnings(connection: DuckDBPyConnection) -> Nested:
    """area -> its warnings, the most important first. Those about the whole data set are shown for every area."""
    if not has_table(connection, "main", "warnings"):
        return {}
    query = """
        select areas.area_code, list(
            {warning: warning, subject: subject, name: warnings.name, year: year, found: found, expected: expected}
            order by importance desc, warning, subject
        )
        from main.warnings
        join (select distinct area_code from stages.reporting_areas) as areas
            on warnings.area_code = areas.area_code or warning like '%_borrowed' or warning = 'edition_targets_not_used'
        group by all order by 1
    """
    return nested(connection, query)


def read_assumptions(connection: DuckDBPyConnection) -> list[dict[str, Any]]:
    query = """
        select scenario, measure, area_code, sex, nationality, year, kind, value
        from stages.stg_assumptions order by all
    """
    return connection.sql(query).to_arrow_table().to_pylist()
