"""Opening a published result."""

from pathlib import Path

import duckdb
import pyarrow as pa

from poboa.errors import PoboaError
from poboa.runtime.environment import absolute, published_file

STAGES_SINCE_FORMAT_1 = (
    "future_schedules",
    "window_net_migration",
    "counted_flows",
    "balanced_flows",
    "destination_ages",
    "fixed_cohorts",
    "male_birth_share",
    "migration_persistence",
    "later_totals",
)


def open_result(out: Path) -> duckdb.DuckDBPyConnection:
    """A read-only connection to OUT/poboa.duckdb."""
    file = published_file(absolute(out))
    if not file.is_file():
        raise PoboaError(f"there is no result at {file}: run `poboa build` first, or name its folder with --out")
    try:
        return duckdb.connect(file, read_only=True)
    except duckdb.Error as error:
        raise PoboaError(f"cannot open {file}: {error}") from error


def has_table(connection: duckdb.DuckDBPyConnection, schema: str, name: str) -> bool:
    query = "from duckdb_tables() where schema_name = ? and table_name = ?"
    return bool(connection.execute(query, [schema, name]).fetchall())


def stage_table(connection: duckdb.DuckDBPyConnection, name: str) -> pa.Table:
    """A table that came after the result's format is empty, which leaves the projection as that result has it."""
    if name in STAGES_SINCE_FORMAT_1 and not has_table(connection, "stages", name):
        return pa.table({})
    return connection.table(f"stages.{name}").to_arrow_table()


def build_info(connection: duckdb.DuckDBPyConnection, section: str) -> dict[str, str]:
    return dict(connection.execute("select key, value from main.build_info where section = ?", [section]).fetchall())


def is_synthetic(connection: duckdb.DuckDBPyConnection) -> bool:
    return build_info(connection, "dataset").get("synthetic") == "true"


def year_start(connection: duckdb.DuckDBPyConnection) -> tuple[int, int]:
    """The month and the day on which the data set's years begin. Results of format 1 do not say."""
    month, day = build_info(connection, "setting").get("year_start", "01-01").split("-")
    return int(month), int(day)
