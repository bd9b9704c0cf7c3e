"""The models of a finished build, and the step back from any of their columns."""

from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import PurePath
from typing import NamedTuple

import duckdb
import sqlglot
from sqlglot import exp
from sqlglot.optimizer.qualify import qualify

from poboa.errors import PoboaError
from poboa.outputs.lineage.columns import parts_read, value_sources
from poboa.runtime.result import build_info

READER = "input_files"  # The model that reads the data folder. It has a part for each file.


class Model(NamedTuple):
    name: str
    schema: str
    path: str
    language: str
    parents: list[str]
    columns: list[str]
    sql: str | None


class Step(NamedTuple):
    """A column of a model, or with no column all of it. A Python model may be narrowed to one of its parts."""

    model: str
    column: str = ""
    part: str = ""


@dataclass
class Project:
    models: dict[str, Model]
    input_files: dict[str, str]  # By the part of READER that holds them.
    _queries: dict[str, exp.Expr] = field(default_factory=dict)

    def find(self, text: str) -> Step:
        """From TABLE.COLUMN, with or without a schema before it."""
        *_, table, column = ["", *text.lower().split(".")]
        if not table:
            raise PoboaError(f"name a column as TABLE.COLUMN, such as indicators.population, not {text!r}")
        if table not in self.models:
            close = get_close_matches(table, self.models)
            raise PoboaError(f"there is no table {table}" + (f"; did you mean {' or '.join(close)}?" if close else ""))
        if column not in self.models[table].columns:
            raise PoboaError(f"{table} has no column {column}; it has {', '.join(self.models[table].columns)}")
        return Step(table, column)

    def query(self, name: str) -> exp.Expr:
        """A SQL model parsed, with its stars expanded and every column tied to its table."""
        if name not in self._queries:
            schemas: dict[str, dict[str, dict[str, str]]] = {}
            for parent in map(self.models.__getitem__, self.models[name].parents):
                schemas.setdefault(parent.schema, {})[parent.name] = dict.fromkeys(parent.columns, "unknown")
            try:
                parsed = sqlglot.parse_one(self.models[name].sql or "", dialect="duckdb")
                self._queries[name] = qualify(
                    parsed, dialect="duckdb", schema={**schemas}, validate_qualify_columns=False
                )
            except sqlglot.errors.SqlglotError as error:
                raise PoboaError(f"cannot follow the SQL of {self.models[name].path}: {error}") from error
        return self._queries[name]

    def tables_read(self, name: str) -> list[exp.Table]:
        return [table for table in self.query(name).find_all(exp.Table) if table.db]

    def sources(self, step: Step) -> list[Step]:
        """A Python model is one step: each of its columns may come from anything that it reads."""
        model = self.models[step.model]
        if model.name == READER:  # What it reads besides the files only tells it where they are.
            return []
        if model.language != "sql":
            return [Step(parent) for parent in model.parents]
        read = list(value_sources(self.query(model.name), step.column)) if step.column else []
        # A constant or a count(*) depends on no column, only on which rows there are.
        read = read or [(table, "") for table in self.tables_read(model.name)]
        return sorted({Step(table.name, column, part) for table, column in read for part in parts_read(table) or [""]})

    def files(self, step: Step) -> list[str]:
        """The input files that a step reads itself."""
        if step.model != READER:
            return []
        return sorted(file for part, file in self.input_files.items() if step.part in (part, ""))


def read_project(connection: duckdb.DuckDBPyConnection) -> Project:
    rows = connection.execute(
        "select model_name, schema_name, path, language, parents, column_names, compiled_sql from stages.build_models"
    ).fetchall()
    return Project({row[0]: Model(*row) for row in rows}, _input_files(connection))


def _input_files(connection: duckdb.DuckDBPyConnection) -> dict[str, str]:
    """A file is named for its table, unless a setting names it."""
    settings = build_info(connection, "setting")
    parts = {PurePath(settings.get(part) or "").name: part for part in ("controls", "assumptions")}
    parts["dataset.yml"] = "about"
    return {parts.get(file, file.partition(".")[0].lower()): file for file in build_info(connection, "input")}
