"""When DuckDB is given a memory limit, and may spill to disk.

Queries that may spill share their memory with whichever other query is running, so that chance decides the order of
some sums. A build therefore has no limit unless it is large or the user sets one, and is then the same bit for bit.
"""

import os
from pathlib import Path

import duckdb

from poboa.errors import PoboaError

MANY_AREAS = 1000
LIMIT_FOR_MANY_AREAS = "4GB"
NO_LIMIT = "none"


def set_memory_limit(connection: duckdb.DuckDBPyConnection, spill: Path) -> None:
    """At the start of a build, and again once its areas are known."""
    limit = os.environ.get("POBOA_MEMORY") or (LIMIT_FOR_MANY_AREAS if _areas(connection) > MANY_AREAS else NO_LIMIT)
    if limit.lower() == NO_LIMIT or connection.sql("select current_setting('temp_directory')").fetchall() != [("",)]:
        return
    connection.execute("set temp_directory = ?", [str(spill)])
    try:
        connection.execute("set memory_limit = ?", [limit])
    except duckdb.Error:
        raise PoboaError(f"POBOA_MEMORY must be a size such as 2GB, or {NO_LIMIT}, not {limit!r}") from None


def _areas(connection: duckdb.DuckDBPyConnection) -> int:
    sizes = connection.sql("select estimated_size from duckdb_tables() where table_name = 'stg_areas'").fetchall()
    return max((size for (size,) in sizes), default=0)
