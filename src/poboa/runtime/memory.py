"""When DuckDB is given a memory limit, and may spill to disk.

Queries that may spill share their memory with whichever other query is running, so that chance decides the order of
some sums. A build therefore has no limit unless it is large or the user sets one, and is then the same bit for bit.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from poboa.errors import PoboaError

MANY_AREAS = 1000
LIMIT_FOR_MANY_AREAS = "3.0 GiB"
LIMIT_BESIDE_PYTHON = "800MB"
NO_LIMIT = "none"


def set_memory_limit(connection: duckdb.DuckDBPyConnection, spill: Path) -> None:
    """Once a limit is due: from the start if the user chose it, and else when the areas are known to be many."""
    limit = os.environ.get("POBOA_MEMORY") or (LIMIT_FOR_MANY_AREAS if _has_many_areas(connection) else NO_LIMIT)
    if limit.lower() == NO_LIMIT or _may_spill(connection):
        return
    try:
        connection.execute("set memory_limit = ?", [limit])
    except duckdb.Error:
        raise PoboaError(f"POBOA_MEMORY must be a size such as 2GB, or {NO_LIMIT}, not {limit!r}") from None
    connection.execute("set temp_directory = ?", [str(spill)])


@contextmanager
def room_for_python(connection: duckdb.DuckDBPyConnection) -> Iterator[None]:
    """For a model that needs much memory while DuckDB only reads and writes. A limit that the user chose stands."""
    [(limit,)] = connection.sql("select current_setting('memory_limit')").fetchall()
    is_ours = limit == LIMIT_FOR_MANY_AREAS and not os.environ.get("POBOA_MEMORY")
    if is_ours:
        connection.execute("set memory_limit = ?", [LIMIT_BESIDE_PYTHON])
    try:
        yield
    finally:
        if is_ours:
            connection.execute("set memory_limit = ?", [LIMIT_FOR_MANY_AREAS])


def _may_spill(connection: duckdb.DuckDBPyConnection) -> bool:
    return connection.sql("select current_setting('temp_directory')").fetchall() != [("",)]


def _has_many_areas(connection: duckdb.DuckDBPyConnection) -> bool:
    sizes = connection.sql("select estimated_size from duckdb_tables() where table_name = 'stg_areas'").fetchall()
    return any(size > MANY_AREAS for (size,) in sizes)
