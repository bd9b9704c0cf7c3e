"""The closing lines of a build: a few headline figures and where the result is, or the rows that failed a test."""

import calendar
import textwrap
from pathlib import Path

import duckdb

from poboa.runtime.result import build_info, has_table, is_synthetic, year_start

# Label, column of `indicators` and number format.
HEADLINES = (
    ("Population on {day}", "population", ",.0f"),
    ("Total fertility rate", "total_fertility_rate", ".3f"),
    ("Life expectancy, men", "life_expectancy_male", ".2f"),
    ("Life expectancy, women", "life_expectancy_female", ".2f"),
    ("Mean age", "mean_age", ".1f"),
)
STOCKS = ("population", "mean_age")  # Known on the base date. The rates of the base year come after it.
BORROWED = {
    "fertility_borrowed": ["total_fertility_rate"],
    "mortality_borrowed": ["life_expectancy_male", "life_expectancy_female"],
    "ages_assumed": ["mean_age"],
}
LACKS_AGES = """
    select count(distinct area_code) = (select count(*) from main.areas)
    from main.input_findings where finding = 'ages_assumed'
"""
MOST_WARNINGS = 5
ROWS_SHOWN = 3
WIDTH = 116


def summarise(connection: duckdb.DuckDBPyConnection, published: Path) -> str:
    dataset = build_info(connection, "dataset")
    base_year = int(build_info(connection, "setting")["base_year"])
    lines = ["SYNTHETIC DATA: these figures describe no real population."] if is_synthetic(connection) else []
    for code, name in _headline_areas(connection, dataset.get("region")):
        lines += [f"{name:<30}{'estimated':>19}{'projected':>21}", *_figures(connection, code, base_year), ""]
    return "\n".join([*lines, *_warnings(connection), f"The result is in {published}"])


def failed_rows(connection: duckdb.DuckDBPyConnection, test: str) -> str:
    """The first rows that break a data test, so that its message names areas, years and values."""
    rows = connection.sql(test).limit(ROWS_SHOWN).to_arrow_table().to_pylist()
    shown = (
        ", ".join(
            f"{name} {value:.6g}" if isinstance(value, float) else f"{name} {value}" for name, value in row.items()
        )
        for row in rows
    )
    return "\n  ".join(["The first rows at fault are:", *shown])


def _warnings(connection: duckdb.DuckDBPyConnection) -> list[str]:
    """The worst of each kind, for the kinds that matter most."""
    if not has_table(connection, "main", "warnings"):
        return []
    kinds = connection.execute(
        """
        select first(message order by importance desc, area_code, subject), count(distinct area_code) - 1
        from main.warnings group by warning order by max(importance) desc, warning
        """
    ).fetchall()
    if not kinds:
        return ["No check found anything doubtful.", ""]
    lines = ["Worth a look (all are in the table `warnings`):"]
    for message, others in kinds[:MOST_WARNINGS]:
        also = f" (likewise {others:,} more area{'s' * (others > 1)})" if others else ""
        lines += textwrap.wrap(
            f"{message.removesuffix('.')}{also}.", WIDTH, initial_indent="  - ", subsequent_indent="    "
        )
    return [*lines, ""]


def _borrowed(connection: duckdb.DuckDBPyConnection) -> set[str]:
    """The headlines whose figures only repeat a standard schedule."""
    if not has_table(connection, "main", "warnings"):
        return set()
    raised = {warning for (warning,) in connection.execute("select distinct warning from main.warnings").fetchall()}
    [(lacks_ages,)] = connection.execute(LACKS_AGES).fetchall()
    raised |= {"ages_assumed"} if lacks_ages else set()
    return {column for finding, columns in BORROWED.items() if finding in raised for column in columns}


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
    borrowed = _borrowed(connection)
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
        cells = ["borrowed" if column in borrowed else f"{value:{style}} ({year})" for value, year in rows]
        lines.append(f"  {label:<26}" + "".join(cell.rjust(21) for cell in cells))
    return lines
