"""Running the compiled project many times without starting dbt each time, as backtests and benchmarks do.

Settings reach the models through one table, so the compiled SQL is the same for every folder and every setting.
Nothing is published: a replay is for looking at results, and `dbt build` is for making them.
"""

import json
import os
import runpy
import subprocess
import sys
import uuid
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from graphlib import TopologicalSorter
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import duckdb
import yaml

from poboa.errors import PoboaError
from poboa.inputs.staging.dbt_vars import refuse_unknown
from poboa.runtime.engine import REPEATABLE
from poboa.runtime.environment import project_folder
from poboa.runtime.parts import store

REPLAYED = ("seed", "snapshot", "model", "test")


class Project:
    def __init__(self, manifest: Path) -> None:
        self.scratch = manifest.parent
        nodes = json.loads(manifest.read_text(encoding="utf-8"))["nodes"]
        self.nodes = {node["name"]: node for node in nodes.values() if node["resource_type"] in REPLAYED}
        self.parents = {
            name: [nodes[key]["name"] for key in node["depends_on"].get("nodes", []) if key in nodes]
            for name, node in self.nodes.items()
        }
        tests = {
            name: node["config"]["severity"].lower()
            for name, node in self.nodes.items()
            if node["resource_type"] == "test"
        }
        self.tests = [name for name, severity in tests.items() if severity == "error"]
        self.warning_tests = [name for name, severity in tests.items() if severity == "warn"]

    @classmethod
    def compile(cls, scratch: Path) -> "Project":
        """Have dbt compile the project, writing only under `scratch`."""
        folders = {
            "project-dir": project_folder(),
            "profiles-dir": project_folder(),
            "target-path": scratch,
            "log-path": scratch,
        }
        command = [
            sys.executable,
            "-B",
            "-c",
            "from dbt.cli.main import cli; cli()",
            "compile",
            "--quiet",
            "--no-send-anonymous-usage-stats",
        ]
        environment = {name: value for name, value in os.environ.items() if not name.startswith("DBT_")}
        done = subprocess.run(
            [*command, *(f"--{name}={folder}" for name, folder in folders.items())],
            env=environment | {"POBOA_OUT": str(scratch)},
            capture_output=True,
            text=True,
        )
        if done.returncode:
            raise PoboaError(f"dbt could not compile the project:\n{done.stdout}{done.stderr}")
        return cls(scratch / "manifest.json")

    def run(
        self,
        data: Path,
        settings: Mapping[str, Any],
        models: Collection[str] = (),
        file: Path | None = None,
        keep: Collection[str] = (),
        after: Callable[[duckdb.DuckDBPyConnection, str], None] = lambda session, name: None,
    ) -> duckdb.DuckDBPyConnection:
        """Build `models` (default: all) and what they read, in memory or in `file`, whose tables in `keep` stand."""
        refuse_unknown(settings)
        spill = self.scratch / f"spill-{uuid.uuid4().hex}"  # By default it is the current folder, shared by all.
        session = duckdb.connect(config={**REPEATABLE, "temp_directory": str(spill), "fsync_mode": "NONE"})
        session.execute("attach '{}' as working; use working".format(str(file or ":memory:").replace("'", "''")))
        session.execute(
            "set enable_progress_bar = false; create schema if not exists work; create schema if not exists stages"
        )
        session.execute("set search_path = 'working.main,working.stages,working.work'")
        needed = self._with_parents(
            models or [name for name in self.nodes if self.nodes[name]["resource_type"] != "test"], keep
        )
        with _reading(data):
            for name in TopologicalSorter({name: self.parents[name] for name in sorted(needed)}).static_order():
                if name in needed:
                    self._build(session, self.nodes[name], settings)
                    after(session, name)
        return session

    def failures(self, session: duckdb.DuckDBPyConnection, tests: Collection[str] = ()) -> dict[str, int]:
        """The data tests that fail on a finished replay, with their numbers of rows."""
        counts = {name: len(session.sql(self.nodes[name]["compiled_code"])) for name in tests or self.tests}
        return {name: count for name, count in counts.items() if count}

    def _with_parents(self, names: Collection[str], keep: Collection[str]) -> set[str]:
        needed, waiting = set(), list(names)
        while waiting:
            name = waiting.pop()
            if name not in needed and name not in keep:
                needed.add(name)
                waiting += self.parents[name]
        return needed

    def _build(self, session: duckdb.DuckDBPyConnection, node: Mapping[str, Any], settings: Mapping[str, Any]) -> None:
        kind = "view" if node["config"]["materialized"] == "view" else "table"
        create, file = (
            f"create or replace {kind} {node['relation_name']} as",
            project_folder() / node["original_file_path"],
        )
        if node["name"] == "stg_overrides":
            [(of_project,)] = session.sql(f"select settings from ({node['compiled_code']})").fetchall()
            given = yaml.safe_load(of_project) | json.loads(json.dumps(dict(settings), default=str))
            query = f"select * replace (? as settings) from ({node['compiled_code']})"
            session.execute(f"{create} {query}", [yaml.safe_dump(given)])
        elif node["resource_type"] == "seed":
            types = node["config"]["column_types"]
            session.execute(
                f"{create} from read_csv(?{', types = ?' * bool(types)})", [str(file), *[types] * bool(types)]
            )
        elif node["language"] == "sql":
            session.execute(f"{create} {node['compiled_code']}")
        else:
            with session.cursor() as cursor:
                cursor.execute("set enable_progress_bar = false")
                dbt = SimpleNamespace(
                    this=SimpleNamespace(database=node["database"], schema=node["schema"], identifier=node["alias"]),
                    ref=lambda name: cursor.sql(f"from {self.nodes[name]['relation_name']}"),
                    config=lambda **_: None,
                )
                store(cursor, dbt.this, runpy.run_path(str(file))["model"](dbt, cursor))


@contextmanager
def _reading(data: Path) -> Iterator[None]:
    before = os.environ.get("POBOA_DATA")
    os.environ["POBOA_DATA"] = str(data)
    try:
        yield
    finally:
        del os.environ["POBOA_DATA"]
        os.environ.update({"POBOA_DATA": before} if before is not None else {})
