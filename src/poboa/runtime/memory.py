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
LIMIT_BESIDE_ACCOUNTS = "1GB"  # they need the most memory of all Python models, while DuckDB only reads and writes
NO_LIMIT = "none"


def set_memory_limit(connection: duckdb.DuckDBPyConnection, spill: Path, accounts_are_next: bool = False) -> None:
    """At the start of a build, once its areas are known, and after its accounts."""
    limit = os.environ.get("POBOA_MEMORY") or _usual_limit(connection, accounts_are_next)
    if limit.lower() == NO_LIMIT:
        return
    if connection.sql("select current_setting('temp_directory')").fetchall() == [("",)]:
        connection.execute("set temp_directory = ?", [str(spill)])
    try:
        connection.execute("set memory_limit = ?", [limit])
    except duckdb.Error:
        raise PoboaError(f"POBOA_MEMORY must be a size such as 2GB, or {NO_LIMIT}, not {limit!r}") from None


def _usual_limit(connection: duckdb.DuckDBPyConnection, accounts_are_next: bool) -> str:
    sizes = connection.sql("select estimated_size from duckdb_tables() where table_name = 'stg_areas'").fetchall()
    if max((size for (size,) in sizes), default=0) <= MANY_AREAS:
        return NO_LIMIT
    return LIMIT_BESIDE_ACCOUNTS if accounts_are_next else LIMIT_FOR_MANY_AREAS
