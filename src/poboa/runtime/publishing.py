"""Copying a finished build's working file, and putting the copy in the place of the last result."""

import os
import shutil
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import duckdb

from poboa.runtime import workspace
from poboa.runtime.environment import published_file, working_file
from poboa.runtime.quoting import identifier, literal

PUBLISHED_SCHEMAS = ("main", "stages")
STORAGE_VERSION = "v1.2.0"  # DuckDB 1.x clients cannot open the default format of DuckDB 2.


@dataclass(frozen=True)
class Model:
    """What dbt knows of a model or a seed."""

    name: str
    schema: str
    path: str
    language: str
    parents: list[str]
    sql: str | None
    description: str
    columns: dict[str, str]


BUILD_MODELS = Model(
    name="build_models",
    schema="stages",
    path="",
    language="",
    parents=[],
    sql=None,
    description="Every model and seed of the build that made this file. `poboa lineage` reads it.",
    columns={
        "model_name": "The name of the model and of its table.",
        "schema_name": "`main` and `stages` are in this file; `work` is only in the working database.",
        "path": "Its file in the dbt project.",
        "language": "`sql`, `python`, or `csv` for a seed.",
        "parents": "The models that it reads.",
        "column_names": "Its columns, in order.",
        "compiled_sql": "The query that ran. Null unless the language is `sql`.",
    },
)


def publish(connection: duckdb.DuckDBPyConnection, out: Path, models: list[Model]) -> None:
    """Readers of the last result keep the file that they opened. A failure at any point leaves it in place."""
    draft = workspace.scratch_folder(out) / "draft.duckdb"
    try:
        _attach_copy(connection, working_file(out), draft)
        _keep_only(connection, [model for model in models if model.schema in PUBLISHED_SCHEMAS])
        _describe(connection, sorted(models, key=lambda model: model.name))
        connection.execute("checkpoint draft")  # Detaching would checkpoint too, but need not report a failure.
        connection.execute("detach draft")
        _replace(published_file(out), draft)
    finally:
        with suppress(duckdb.Error):
            connection.execute("detach database if exists draft")
        workspace.remove_database(draft)


def _attach_copy(connection: duckdb.DuckDBPyConnection, working: Path, draft: Path) -> None:
    attach = f"attach {literal(str(draft))} as draft (storage_version {literal(STORAGE_VERSION)})"
    connection.execute("checkpoint working")
    try:
        shutil.copyfile(working, draft)
    except PermissionError:  # Windows does not let an open database be read as a file.
        connection.execute(f"{attach}; copy from database working to draft")
    else:
        connection.execute(attach)


def _keep_only(connection: duckdb.DuckDBPyConnection, models: list[Model]) -> None:
    """The draft is left with these models alone, each as a table."""
    published = {(model.schema, model.name) for model in models}
    relations = connection.sql(
        "select table_schema, table_name, table_type = 'VIEW' from information_schema.tables "
        "where table_catalog = 'draft' order by all"
    ).fetchall()
    statements = []
    for schema, name, is_view in relations:
        relation = f"{identifier(schema)}.{identifier(name)}"
        if is_view or (schema, name) not in published:
            statements.append(f"drop {'view' if is_view else 'table'} draft.{relation}")
        if is_view and (schema, name) in published:
            statements.append(f"create table draft.{relation} as from working.{relation}")
    for schema in sorted({schema for schema, _, _ in relations} - set(PUBLISHED_SCHEMAS)):
        statements.append(f"drop schema draft.{identifier(schema)} cascade")
    connection.execute("; ".join([*statements, "create schema if not exists draft.stages"]))


def _describe(connection: duckdb.DuckDBPyConnection, models: list[Model]) -> None:
    columns = _column_names(connection)
    connection.execute("begin")
    for model in (model for model in models if model.schema in PUBLISHED_SCHEMAS):
        _comment(connection, model, columns[model.schema, model.name])
    _record_models(connection, models, columns)
    connection.execute("commit")


def _table(model: Model) -> str:
    return f"{identifier(model.schema)}.{identifier(model.name)}"


def _column_names(connection: duckdb.DuckDBPyConnection) -> dict[tuple[str, str], list[str]]:
    rows = connection.execute(
        "select schema_name, table_name, list(column_name order by column_index) from duckdb_columns() "
        "where database_name = 'working' and not internal group by all"
    ).fetchall()
    return {(schema, table): names for schema, table, names in rows}


def _comment(connection: duckdb.DuckDBPyConnection, model: Model, present: list[str]) -> None:
    table = f"draft.{_table(model)}"
    targets = {f"table {table}": model.description}
    targets |= {f"column {table}.{identifier(name)}": model.columns.get(name, "") for name in present}
    connection.execute("".join(f"comment on {target} is {literal(text)};" for target, text in targets.items() if text))


def _record_models(
    connection: duckdb.DuckDBPyConnection, models: list[Model], columns: dict[tuple[str, str], list[str]]
) -> None:
    connection.execute(
        f"create table draft.{_table(BUILD_MODELS)} (model_name text, schema_name text, path text, language text, "
        "parents text[], column_names text[], compiled_sql text)"
    )
    connection.executemany(
        f"insert into draft.{_table(BUILD_MODELS)} values (?, ?, ?, ?, ?, ?, ?)",
        [(m.name, m.schema, m.path, m.language, m.parents, columns[m.schema, m.name], m.sql) for m in models],
    )
    _comment(connection, BUILD_MODELS, list(BUILD_MODELS.columns))


def _replace(published: Path, draft: Path) -> None:
    with draft.open("rb+") as file:
        os.fsync(file.fileno())
    # Someone who wrote to the last result may have left a log, which DuckDB would replay over the new one.
    workspace.log_of(published).unlink(missing_ok=True)
    draft.replace(published)
