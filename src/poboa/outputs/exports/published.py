"""A published table, with all that a file must say about it."""

from dataclasses import dataclass

import duckdb
import numpy as np
import pyarrow as pa

from poboa.runtime.quoting import identifier
from poboa.runtime.result import build_info, is_synthetic

PREFIX = "published_"
MOST_DECIMALS = 4
TIME_COLUMNS = ("reference_date", "year")
# Every other column is a measure.
KEY_COLUMNS = ("scenario", "area_code", *TIME_COLUMNS, "sex", "age_from", "age_to")
LABEL_COLUMNS = ("name", "level", "status")


@dataclass(frozen=True)
class Published:
    name: str
    title: str
    description: str
    credits: list[str]
    columns: dict[str, str]
    rows: pa.Table

    @property
    def time(self) -> str:
        return next(name for name in TIME_COLUMNS if name in self.columns)

    @property
    def measures(self) -> list[str]:
        return [name for name in self.columns if name not in KEY_COLUMNS + LABEL_COLUMNS]

    def decimals(self, measure: str) -> int:
        """The fewest that show every value of a measure, up to a limit. Files hold the values in full."""
        values = self.rows[measure].drop_null().cast(pa.float64()).to_numpy()
        exact = (places for places in range(MOST_DECIMALS) if np.array_equal(values.round(places), values))
        return next(exact, MOST_DECIMALS)


def published_names(connection: duckdb.DuckDBPyConnection) -> list[str]:
    query = (
        "select table_name from duckdb_tables() where schema_name = 'main' and starts_with(table_name, ?) order by 1"
    )
    return [name for (name,) in connection.execute(query, [PREFIX]).fetchall()]


def read_published(connection: duckdb.DuckDBPyConnection, name: str) -> Published:
    where = "where schema_name = 'main' and table_name = ?"
    [(description,)] = connection.execute(f"select comment from duckdb_tables() {where}", [name]).fetchall()
    comments = connection.execute(
        f"select column_name, comment from duckdb_columns() {where} order by column_index", [name]
    ).fetchall()
    columns = {column: _one_line(comment) for column, comment in comments}
    dataset = build_info(connection, "dataset")
    title = f"{_one_line(dataset.get('name'))}: {name.removeprefix(PREFIX).replace('_', ' ')}"
    return Published(
        name=name,
        title=f"SYNTHETIC DATA. {title}" if is_synthetic(connection) else title,
        description=_one_line(description),
        credits=[*(dataset.get("credits") or "").splitlines(), _own_credit(build_info(connection, "setting"))],
        columns=columns,
        rows=_sorted_rows(connection, name, [key for key in KEY_COLUMNS if key in columns]),
    )


def _one_line(text: str | None) -> str:
    return " ".join((text or "").split())


def _own_credit(settings: dict[str, str]) -> str:
    """The sources publish the inputs, not these results."""
    named = ", ".join(f"{key.replace('_', ' ')} {settings[key]}" for key in ("edition", "method", "base_year"))
    return f"Computed with poboa ({named})"


def _sorted_rows(connection: duckdb.DuckDBPyConnection, name: str, keys: list[str]) -> pa.Table:
    """Levels with fewer areas come first, so that a file starts with the whole territory."""
    table = f"main.{identifier(name)}"
    order = ", ".join("levels.size, level, area_code" if key == "area_code" else key for key in keys)
    return connection.sql(
        f"""
        select published.* from {table} as published
        join (select level, count(distinct area_code) as size from {table} group by level) as levels using (level)
        order by {order}
        """
    ).to_arrow_table()
