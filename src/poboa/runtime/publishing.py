"""Copying a finished build's tables into a new file, and putting that in the place of the last result."""

import os
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path

import duckdb
import pyarrow as pa

from poboa.runtime.environment import published_file, work_folder
from poboa.runtime.ledger import Node
from poboa.runtime.quoting import identifier, literal

STORAGE_VERSION = "v1.4.0"  # DuckDB 1.4 cannot open the default format of DuckDB 2.

BUILD_MODELS = Node(
    kind="model",
    database="working",
    schema_name="stages",
    name="build_models",
    path="",
    language="",
    description="Every model and seed of the build that made this file. `poboa lineage` reads it.",
    columns={
        "model_name": "The name of the model and of its table.",
        "schema_name": "Its schema. `work` is only in the working database.",
        "path": "Its file in the dbt project.",
        "language": "`sql`, `python`, or `csv` for a seed.",
        "parents": "The models that it reads.",
        "column_names": "Its columns, in order.",
        "compiled_sql": "The query that ran. Null unless the language is `sql`.",
    },
)


def publish(
    connection: duckdb.DuckDBPyConnection, out: Path, nodes: Mapping[str, Node], sql: Mapping[str, str | None]
) -> None:
    """Readers of the last result keep the file that they opened. A failure at any point leaves it in place.

    Only the project's present nodes are copied, so the table of a model that has been removed stays behind.
    """
    columns = _columns_of_relations(connection, nodes)
    rows = dict(connection.sql("select table_name, estimated_size from duckdb_tables()").fetchall())
    published = [key for key in columns if nodes[key].schema_name != "work"]
    published.sort(key=lambda key: -rows.get(nodes[key].name, 0))  # Largest first: both threads then end together.
    draft = work_folder(out) / "draft.duckdb"
    _remove(draft)
    try:
        options = f"storage_version {literal(STORAGE_VERSION)}, recovery_mode 'no_wal_writes'"
        connection.execute(f"attach {literal(str(draft))} as draft ({options})")
        for schema in sorted({nodes[key].schema_name for key in published}):
            connection.execute(f"create schema if not exists draft.{identifier(schema)}")
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(partial(_copy, connection), map(nodes.get, published), map(columns.get, published)))
        connection.register("models", _models_table(nodes, columns, sql))
        connection.execute(f"create table draft.{_name(BUILD_MODELS)} as from models order by model_name")
        _describe(connection, BUILD_MODELS, list(BUILD_MODELS.columns))
        connection.execute("checkpoint draft")  # Detaching would checkpoint too, but need not report a failure.
        connection.execute("detach draft")
        _replace(published_file(out), draft)
    finally:
        with suppress(duckdb.Error):
            connection.execute("detach database if exists draft")
        _remove(draft)


def _name(node: Node) -> str:
    return f"{identifier(node.schema_name)}.{identifier(node.name)}"


def _columns_of_relations(connection: duckdb.DuckDBPyConnection, nodes: Mapping[str, Node]) -> dict[str, list[str]]:
    """For the nodes that have a table or a view in the working database. A snapshot may not have been taken yet."""
    stored = connection.sql("select table_catalog, table_schema, table_name from information_schema.tables").fetchall()
    return {
        key: connection.sql(f"from working.{_name(node)}").columns
        for key, node in nodes.items()
        if node.kind != "test" and not node.is_ephemeral and node.database == "working"
        if node.kind != "snapshot" or (node.database, node.schema_name, node.name) in stored
    }


def _copy(connection: duckdb.DuckDBPyConnection, node: Node, columns: list[str]) -> None:
    """As a table, with its indexes and descriptions."""
    with connection.cursor() as cursor:
        cursor.execute(f"use draft; create table {_name(node)} as from working.{_name(node)}")
        indexes = "select sql from duckdb_indexes() where (database_name, schema_name, table_name) = ('working', ?, ?)"
        for (statement,) in cursor.execute(indexes, [node.schema_name, node.name]).fetchall():
            cursor.execute(statement)
        _describe(cursor, node, columns)


def _describe(connection: duckdb.DuckDBPyConnection, node: Node, columns: list[str]) -> None:
    table = f"draft.{_name(node)}"
    texts = {f"table {table}": node.description}
    texts |= {f"column {table}.{identifier(name)}": node.columns.get(name, "") for name in columns}
    connection.execute("".join(f"comment on {on} is {literal(text.strip())};" for on, text in texts.items() if text))


def _models_table(
    nodes: Mapping[str, Node], columns: Mapping[str, list[str]], sql: Mapping[str, str | None]
) -> pa.Table:
    rows = []
    for key, names in columns.items():
        node = nodes[key]
        parents = sorted({nodes[parent].name for parent in node.parents if parent in columns})
        rows.append(
            (node.name, node.schema_name, Path(node.path).as_posix(), node.language, parents, names, sql.get(key))
        )
    return pa.table(dict(zip(BUILD_MODELS.columns, zip(*rows, strict=True), strict=True)))


def _replace(published: Path, draft: Path) -> None:
    with draft.open("rb+") as file:
        os.fsync(file.fileno())
    # Someone who wrote to the last result may have left a log, which DuckDB would replay over the new one.
    published.with_name(f"{published.name}.wal").unlink(missing_ok=True)
    draft.replace(published)


def _remove(database: Path) -> None:
    """With its write-ahead log."""
    for file in database.parent.glob(f"{database.name}*"):
        file.unlink()
