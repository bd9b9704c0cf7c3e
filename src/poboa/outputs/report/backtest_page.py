"""The page of a backtest: errors by horizon, size and method, and a map of where the methods miss."""

from typing import Any

from duckdb import DuckDBPyConnection

from poboa.inputs import Description
from poboa.outputs.report.areas import Area
from poboa.outputs.report.bundle import bundle_backtest

AREAS = """
    select
        area_code as code, coalesce(name, area_code) as name, level, depth, parent_code as parent,
        coalesce((select list(area_code order by area_code) from backtest_areas where parent_code = own.area_code), [])
            as parts
    from backtest_areas as own order by code
"""
SUMMARY = """
    select kind, method, frame, level, age_group, launch_year, horizon, size_class, areas, round(mape, 3) as mape
    from backtest_summary
    where launch_year is not null and (size_class = 'all' or age_group = 'total')
"""
# A list for each method, frame and horizon, in the order of the areas: the mean percentage error over the launches.
MISSES = """
    with means as (
        select method, frame, horizon, area_code, round(avg(100 * (forecast / actual - 1)), 1) as miss
        from backtest_errors
        where kind = 'projection' and age_group = 'total' and method in ('official', 'refined')
            and horizon > 0 and actual > 0
        group by all
    )
    select method, frame, horizon, list(miss order by area_code) as misses
    from (select distinct method, frame, horizon from means)
    cross join backtest_areas
    left join means using (method, frame, horizon, area_code)
    group by all order by all
"""
COVERAGE = """
    select method, age_group, weighted_avg(coverage, cases) as coverage, weighted_avg(coverage_95, cases) as coverage_95
    from interval_coverage group by all order by all
"""
UNSCORED = """
    select level, subject, list(launch_year order by launch_year) as launches, max(areas) as areas, of_areas
    from backtest_unscored group by all order by level, subject
"""


def read_areas(result: DuckDBPyConnection) -> list[Area]:
    return result.sql(AREAS).to_arrow_table().to_pylist()


def backtest_page(result: DuckDBPyConnection, description: Description, boundaries: dict[str, Any] | None) -> str:
    def rows(query: str) -> list[dict[str, Any]]:
        return result.sql(query).to_arrow_table().to_pylist()

    areas = read_areas(result)
    return bundle_backtest(
        {
            "name": description.name,
            "credits": description.credits,
            "synthetic": description.synthetic,
            "areas": areas,
            "home": next(area["code"] for area in areas if area["parent"] is None),
            "scenarios": ["central"],
            "summary": rows(SUMMARY),
            "misses": rows(MISSES),
            "coverage": rows(COVERAGE),
            "unscored": rows(UNSCORED),
            "boundaries": boundaries,
        }
    )
