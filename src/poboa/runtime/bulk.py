"""The second file of the working database, which stores the tables of schema `work`.

The working file then stores only what is published, so a result is a copy of that file, and no table is written twice.
It shows each table of `work` as a view: of the attached file while models are built, and by its path at other times,
so that the working file can be opened by itself.
"""

from collections.abc import Mapping
from pathlib import Path

import duckdb

from poboa.runtime.quoting import identifier, literal


def attach(connection: duckdb.DuckDBPyConnection, file: Path) -> None:
    """Before models are built."""
    connection.execute(f"attach {literal(str(file))} as bulk (storage_version 'latest')")
    _show(connection, {table: f"bulk.main.{identifier(table)}" for table in _tables_in_use(connection)})


def detach(connection: duckdb.DuckDBPyConnection, file: Path) -> None:
    """After the last model."""
    tables = _tables_in_use(connection)
    connection.execute("detach bulk")
    path = literal(str(file))
    _show(connection, {table: f"read_duckdb({path}, table_name := {literal(table)})" for table in tables})


def create_table(connection: duckdb.DuckDBPyConnection, name: str, query: str) -> str:
    """Make the table `work.NAME`, and return the name under which rows are added to it. A replay has no second file."""
    if not connection.sql("from duckdb_databases() where database_name = 'bulk'").fetchall():
        connection.execute(f"create or replace table working.work.{identifier(name)} as {query}")
        return f"working.work.{identifier(name)}"
    stored = f"bulk.main.{identifier(name)}"
    connection.execute(f"create or replace table {stored} as {query}")
    if connection.sql(f"{_WORK_TABLES} and table_name = {literal(name)}").fetchall():
        connection.execute(f"drop table working.work.{identifier(name)}")
    _show(connection, {name: stored})
    return stored


_WORK_TABLES = "from duckdb_tables() where database_name = 'working' and schema_name = 'work'"


def _tables_in_use(connection: duckdb.DuckDBPyConnection) -> list[str]:
    """Those of the attached file that a view of their name still shows."""
    rows = connection.sql(
        "select table_name from duckdb_tables() where database_name = 'bulk' and table_name in ("
        "select view_name from duckdb_views() where database_name = 'working' and schema_name = 'work' "
        "and regexp_matches(sql, 'FROM (bulk\\.|read_duckdb)'))"
    ).fetchall()
    return [name for (name,) in rows]


def _show(connection: duckdb.DuckDBPyConnection, sources: Mapping[str, str]) -> None:
    views = (f"create or replace view working.work.{identifier(name)} as from {each}" for name, each in sources.items())
    connection.execute("; ".join(["begin", *views, "commit"]))
