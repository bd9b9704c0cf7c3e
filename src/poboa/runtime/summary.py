"""The closing lines of a build: where the result is, and a few headline figures."""

import calendar
from pathlib import Path

import duckdb

from poboa.runtime.result import build_info, is_synthetic, year_start

# Label, column of `indicators` and number format.
HEADLINES = (
    ("Population on {day}", "population", ",.0f"),
    ("Total fertility rate", "total_fertility_rate", ".3f"),
    ("Life expectancy, men", "life_expectancy_male", ".2f"),
    ("Life expectancy, women", "life_expectancy_female", ".2f"),
    ("Mean age", "mean_age", ".1f"),
)
STOCKS = ("population", "mean_age")  # Known on the base date. The rates of the base year come after it.


def summarise(connection: duckdb.DuckDBPyConnection, published: Path) -> str:
    dataset = build_info(connection, "dataset")
    base_year = int(build_info(connection, "setting")["base_year"])
    lines = ["SYNTHETIC DATA: these figures describe no real population."] if is_synthetic(connection) else []
    for code, name in _headline_areas(connection, dataset.get("region")):
        lines += [f"{name:<28}{'estimated':>19}{'projected':>21}", *_figures(connection, code, base_year), ""]
    return "\n".join([*lines, f"The result is in {published}"])


def _headline_areas(connection: duckdb.DuckDBPyConnection, region: str | None) -> list[tuple[str, str]]:
    """The top of the tree, then the data set's region if that is something else."""
    return connection.execute(
        """
        select area_code, name from (
            select area_code, name, parent_code is null as is_root from main.areas
            union
            select group_code, name, false from main.area_groups
        )
        where is_root or area_code = ?
        order by is_root desc
        """,
        [region],
    ).fetchall()


def _figures(connection: duckdb.DuckDBPyConnection, code: str, base_year: int) -> list[str]:
    """Each headline's last estimate up to the base date, beside its last projected value."""
    lines, (month, day) = [], year_start(connection)
    for label, column, style in HEADLINES:
        rows = connection.execute(
            f"""
            select arg_max({column}, year), max(year) from main.indicators
            where area_code = ? and {column} is not null
                and (scenario = 'central' or (scenario = 'observed' and year <= ?))
            group by scenario order by scenario desc
            """,
            [code, base_year if column in STOCKS else base_year - 1],
        ).fetchall()
        label = label.format(day=f"{day} {calendar.month_name[month]}")
        lines.append(f"  {label:<24}" + "".join(f"{value:{style}} ({year})".rjust(21) for value, year in rows))
    return lines
