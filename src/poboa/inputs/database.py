"""A DuckDB database in place of the input folder. Its tables are written out as Parquet, and read as files are."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from poboa.inputs import words
from poboa.inputs.contract import TABLES
from poboa.inputs.listing import table_meant
from poboa.inputs.problems import InputError, Log, Problem
from poboa.runtime.quoting import identifier, literal

SCHEMA_VARIABLE = "POBOA_DATA_SCHEMA"  # models/staging/_sources.yml has it too


@contextmanager
def exported_tables(
    file: Path, log: Log, session: duckdb.DuckDBPyConnection | None
) -> Iterator[dict[str, Path | None]]:
    """A file for each input table or view, named as the table. None stands for one that was reported instead."""
    schema = os.environ.get(SCHEMA_VARIABLE) or "main"
    with TemporaryDirectory() as folder, _opened(file, session) as (connection, database):
        query = "select table_name from information_schema.tables where table_catalog = ? and lower(table_schema) = ?"
        present = sorted(name for (name,) in connection.execute(query, [database, schema.lower()]).fetchall())
        paths: dict[str, Path | None] = {}
        for table in present:
            if (name := words.fold(table)) in paths:
                log.error(table, None, f"is a second table for {name}. Keep one.")
            elif name in TABLES:
                relation = ".".join(map(identifier, (database, schema, table)))
                paths[name] = _export(connection, relation, Path(folder) / name, log)
        if not paths:
            cause = f"has no input table in its schema {schema}. {SCHEMA_VARIABLE} names another."
            raise InputError([Problem(file.name, None, cause)])
        for table in present:  # The schema may hold much else, so only a likely name of a missing table is reported.
            if (meant := table_meant(table.lower())) and meant not in paths:
                log.error(table, None, f"looks meant for the table {meant}, but would not be read. Rename it.")
                paths[meant] = None
        yield paths


def _export(connection: duckdb.DuckDBPyConnection, relation: str, file: Path, log: Log) -> Path | None:
    try:
        connection.execute(f"copy (from {relation}) to {literal(str(file))} (format parquet)")
    except duckdb.Error as failure:
        log.error(file.name, None, f"cannot be read ({str(failure).splitlines()[0]}).")
        return None
    return file


@contextmanager
def _opened(file: Path, session: duckdb.DuckDBPyConnection | None) -> Iterator[tuple[duckdb.DuckDBPyConnection, str]]:
    """A connection, and its name for the database. A process cannot open a file twice, so dbt's own comes first."""
    attached = session.sql("select database_name, path from duckdb_databases()").fetchall() if session else []
    for name, path in attached:
        if session and path and Path(path).resolve() == file.resolve():
            yield session, name
            return
    with ExitStack() as stack:
        try:  # By its own name, which its views may hold.
            name = file.name.lstrip(".").partition(".")[0]
            name += "_db" * (name.lower() in ("main", "temp", "system"))
            connection = stack.enter_context(duckdb.connect(config={"threads": 1}))
            connection.execute("attach ':memory:' as _none; use _none; detach memory")
            connection.execute(f"attach {literal(str(file))} as {identifier(name)} (type duckdb, read_only)")
        except duckdb.Error as failure:
            cause = f"cannot be opened as a DuckDB database ({failure}). Give one, or the folder that holds the tables."
            raise InputError([Problem(str(file), None, cause)]) from failure
        yield connection, name


def refuse_to_build_over(file: Path, session: duckdb.DuckDBPyConnection, work: tuple[str, str]) -> None:
    """The model `areas` would replace the input table `areas`. `work` is the database and schema of working tables."""
    [(path,)] = session.execute("select path from duckdb_databases() where database_name = ?", work[:1]).fetchall()
    schema, marts = os.environ.get(SCHEMA_VARIABLE) or "main", work[1].removesuffix("work").rstrip("_") or "main"
    if path and Path(path).resolve() == file.resolve() and schema.lower() == marts.lower():
        cause = (
            f"has its input in the schema {schema}, where this target builds its results. "
            f"Give the target another `schema`, or move the input and set {SCHEMA_VARIABLE}."
        )
        raise InputError([Problem(file.name, None, cause)])
