"""DuckDB's settings for a build: sums that repeat, and when it is given a memory limit and may spill to disk.

Queries that may spill share their memory with whichever other query is running, so that chance decides the order of
some sums. A build therefore has no limit unless it is large or the user sets one, and is then the same bit for bit.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import duckdb

from poboa.errors import PoboaError

# DuckDB adds in the same order every time only with one thread to a query. Models run side by side instead.
REPEATABLE: dict[str, Any] = {"threads": 1, "read_ahead_depth": 0, "temp_directory": ""}

# These are shown as messages, and anything else with a traceback.
NOT_BUGS = (PoboaError, OSError, duckdb.IOException, duckdb.OutOfMemoryException, duckdb.FatalException)

MANY_AREAS = 1000
LIMIT_FOR_MANY_AREAS = "3.0 GiB"
LIMIT_BESIDE_PYTHON = "800MB"
NO_LIMIT = "none"


def set_memory_limit(connection: duckdb.DuckDBPyConnection) -> None:
    """From the start if the user chose one, else once the areas are known to be many.

    A database that already may spill has been set up by someone else, or by an earlier call, and is left as it is.
    """
    limit = os.environ.get("POBOA_MEMORY") or (LIMIT_FOR_MANY_AREAS if _has_many_areas(connection) else NO_LIMIT)
    own = connection.sql("from duckdb_databases() where database_name = current_database()")
    [(spill, file)] = own.select("current_setting('temp_directory'), path").fetchall()
    if limit.lower() == NO_LIMIT or spill or not file:
        return
    try:
        connection.execute("set memory_limit = ?", [limit])
    except duckdb.Error:
        raise PoboaError(f"POBOA_MEMORY must be a size such as 2GB, or {NO_LIMIT}, not {limit!r}") from None
    connection.execute("set temp_directory = ?", [f"{file}.tmp"])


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


def _has_many_areas(connection: duckdb.DuckDBPyConnection) -> bool:
    sizes = connection.sql("select estimated_size from duckdb_tables() where table_name = 'stg_areas'").fetchall()
    return any(size > MANY_AREAS for (size,) in sizes)
