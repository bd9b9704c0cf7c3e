"""Which seeds, models and tests have passed since the last result was published, in however many dbt commands.

A result is published when all have. A node stops counting when its code or its input changes, or when anything
upstream of it runs again, so a stale table cannot reach a result.
"""

from graphlib import TopologicalSorter
from typing import NamedTuple

import duckdb
import pyarrow as pa
from pydantic import BaseModel

from poboa.runtime.environment import data_stamp

TABLE = "work.passed_nodes"
PASSED = ("success", "pass", "warn", "no-op")
NAMES_SHOWN = 3


class Node(BaseModel):
    """What dbt knows of a seed, snapshot, model or test. `columns` has their descriptions."""

    kind: str
    is_ephemeral: bool = False
    database: str
    schema_name: str
    name: str
    path: str
    checksum: str = ""
    language: str
    parents: list[str] = []
    description: str = ""
    columns: dict[str, str] = {}


class Result(BaseModel):
    status: str
    sql: str | None


class Report(BaseModel):
    """The project's nodes and one command's results, by unique ID. In a trial, as with `--empty`, nothing counts."""

    nodes: dict[str, Node]
    results: dict[str, Result]
    settings: str
    is_trial: bool

    def failed_tests(self) -> list[tuple[str, str]]:
        failed = {key: result.sql for key, result in self.results.items() if result.status == "fail"}
        return [(self.nodes[key].name, sql) for key, sql in failed.items() if key in self.nodes and sql]


class Entry(NamedTuple):
    """A node that passed. `given` stands for what it read from outside the database."""

    checksum: str
    given: str
    sql: str | None


def take(connection: duckdb.DuckDBPyConnection) -> dict[str, Entry]:
    """Read the ledger and empty it, so that nothing counts after a command that is killed."""
    connection.execute("create schema if not exists work")
    connection.execute(f"create table if not exists {TABLE} (unique_id text, checksum text, given text, sql text)")
    rows = connection.execute(f"delete from {TABLE} returning *").fetchall()
    return {key: Entry(*entry) for key, *entry in rows}


def store(connection: duckdb.DuckDBPyConnection, passed: dict[str, Entry]) -> None:
    if passed:
        rows = pa.Table.from_pylist([{"unique_id": key, **entry._asdict()} for key, entry in passed.items()])
        connection.register("passed", rows).execute(f"insert into {TABLE} from passed").unregister("passed")


def brought_up_to_date(before: dict[str, Entry], report: Report) -> dict[str, Entry]:
    given = {"model.poboa.stg_overrides": report.settings, "model.poboa.input_files": data_stamp()}
    runs_models = any(key.startswith("model.") for key in report.results)  # `dbt test` needs no settings or data.
    passed, changed = {}, set[str]()
    for key in TopologicalSorter({key: node.parents for key, node in report.nodes.items()}).static_order():
        if (node := report.nodes.get(key)) is None:  # a source
            continue
        entry, result = before.get(key), report.results.get(key)
        is_outdated = entry and (entry.checksum != node.checksum or (runs_models and entry.given != given.get(key, "")))
        if result or is_outdated or changed.intersection(node.parents):
            changed.add(key)
        elif entry:
            passed[key] = entry
        if node.is_ephemeral or (result and result.status in PASSED and not report.is_trial):
            passed[key] = Entry(
                node.checksum, given.get(key, ""), result.sql if result and node.language == "sql" else None
            )
    return passed


def reason_to_wait(passed: dict[str, Entry], report: Report) -> str | None:
    """None if the result is ready. Snapshots keep their own calendar, and hold it back only by failing."""
    if any(result.status not in PASSED for result in report.results.values()):
        return "something failed."
    due = (key for key, node in report.nodes.items() if node.kind != "snapshot" and not node.is_ephemeral)
    if waiting := sorted(report.nodes[key].name for key in due if key not in passed):
        names = ", ".join(waiting[:NAMES_SHOWN]) + ", ..." * (len(waiting) > NAMES_SHOWN)
        return f"{len(waiting)} node(s) have yet to pass with the present code, settings and data ({names})."
    return None
