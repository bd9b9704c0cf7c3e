"""Copying a finished build's public tables to a new file, and putting that in the place of the last result."""

import os
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import duckdb

from poboa.runtime import workspace
from poboa.runtime.environment import published_file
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


class Draft:
    """The next result. Tables are copied into it as they are finished, while the build goes on.

    Readers of the last result keep the file that they opened. A failure at any point leaves it in place.
    """

    def __init__(self, connection: duckdb.DuckDBPyConnection, out: Path) -> None:
        self.connection, self.out, self.file = connection.cursor(), out, workspace.scratch_folder(out) / "draft.duckdb"
        self.copier, self.copies = ThreadPoolExecutor(1), dict[tuple[str, str], Future[None]]()
        self.opening = self.copier.submit(self._open)

    def add(self, schema: str, name: str) -> None:
        if schema in PUBLISHED_SCHEMAS and (schema, name) not in self.copies:
            self.copies[schema, name] = self.copier.submit(self._copy, f"{identifier(schema)}.{identifier(name)}")

    def publish(self, models: list[Model]) -> None:
        for model in models:
            self.add(model.schema, model.name)
        for work in (self.opening, *self.copies.values()):
            work.result()
        self._describe(sorted(models, key=lambda model: model.name))
        self.connection.execute("checkpoint draft")  # Detaching would checkpoint too, but need not report a failure.
        self.connection.execute("detach draft")
        _replace(published_file(self.out), self.file)

    def discard(self) -> None:
        """Whatever is left of it."""
        self.copier.shutdown(cancel_futures=True)
        with suppress(duckdb.Error):
            self.connection.execute("detach database if exists draft")
        workspace.remove_database(self.file)

    def _open(self) -> None:
        self.connection.execute(
            f"attach {literal(str(self.file))} as draft (storage_version {literal(STORAGE_VERSION)})"
        )
        self.connection.execute("create schema draft.stages")

    def _copy(self, table: str) -> None:
        self.connection.execute(f"create table draft.{table} as from working.{table}")

    def _describe(self, models: list[Model]) -> None:
        columns = _column_names(self.connection)
        self.connection.execute("begin")
        for model in (model for model in models if model.schema in PUBLISHED_SCHEMAS):
            _comment(self.connection, model, columns[model.schema, model.name])
        _record_models(self.connection, models, columns)
        self.connection.execute("commit")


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
