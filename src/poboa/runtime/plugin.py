"""The dbt-duckdb plugin named in profiles.yml. It gives plain `dbt build` the same guarantees as `poboa build`.

It sets DuckDB up, and registers the two SQL functions that the project's on-run-start and on-run-end hooks call.
"""

import json
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import duckdb
from dbt.adapters.duckdb.credentials import DuckDBCredentials
from dbt.adapters.duckdb.plugins import BasePlugin
from dbt_common.exceptions import DbtRuntimeError
from threadpoolctl import threadpool_limits

from poboa.errors import PoboaError
from poboa.runtime import ledger
from poboa.runtime.engine import NOT_BUGS, REPEATABLE, set_memory_limit
from poboa.runtime.environment import published_file, working_file
from poboa.runtime.publishing import STORAGE_VERSION, publish
from poboa.runtime.summary import failed_rows, summarise

DEFAULTS = {
    **REPEATABLE,
    "checkpoint_threshold": "1GB",
    "storage_compatibility_version": STORAGE_VERSION,
    "autoinstall_known_extensions": False,
}


class Plugin(BasePlugin):
    """dbt-duckdb connects anew whenever no model is running. The database is set up only if it is not held open."""

    def initialize(self, plugin_config: dict[str, Any]) -> None:
        RUN.held.close()  # An interrupted command had no end hook.

    def update_connection_config(self, creds: DuckDBCredentials, config: dict[str, Any]) -> None:
        creds.path = creds.path.replace("%23", "#")  # See profiles.yml.
        config |= DEFAULTS | config
        RUN.file, RUN.config = Path(os.path.abspath(os.path.expanduser(creds.path))), config
        with _plain_errors():  # Before dbt-duckdb does, to say plainly why it cannot be done.
            self.first_connection = RUN.connect()

    def configure_connection(self, conn: duckdb.DuckDBPyConnection) -> None:
        self.first_connection.close()
        if not RUN.is_on:
            with suppress(duckdb.CatalogException):  # They last as long as any connection to the database.
                conn.create_function("poboa_start", _start, side_effects=True)
                conn.create_function("poboa_finish", _finish, side_effects=True)
            with _plain_errors():
                set_memory_limit(conn)


@contextmanager
def _plain_errors() -> Iterator[None]:
    """dbt shows its own exceptions as messages, and any other with a traceback."""
    try:
        yield
    except NOT_BUGS as error:
        raise DbtRuntimeError(str(error)) from None


class Run:
    """One dbt command, from its on-run-start hook to its on-run-end hook. A process runs one at a time."""

    file: Path
    config: dict[str, Any]
    is_on = False

    def __init__(self) -> None:
        self.held = ExitStack()

    def connect(self) -> duckdb.DuckDBPyConnection:
        if self.file.name == ":memory:":
            raise PoboaError("poboa's plugin needs a target with a `path`. For a database in memory, leave it out.")
        if "?" in str(self.file):
            raise PoboaError(f"DuckDB cannot keep a database under a path with a question mark: {self.file}")
        try:
            self.file.parent.mkdir(parents=True, exist_ok=True)
            return duckdb.connect(self.file, config=self.config)
        except OSError as error:
            raise PoboaError(f"cannot write in the output folder {self.file.parent}: {error.strerror}") from error
        except duckdb.IOException as error:
            if "Conflicting lock" not in str(error):
                raise
            raise PoboaError(
                f"another build is running in {self.file.parent}, or a program has {self.file.name} open: "
                "wait for it, or choose another output folder"
            ) from None

    def start(self, stages_schema: str) -> None:
        self.held.close()
        self.is_on = True
        self.held.callback(setattr, self, "is_on", False)
        self.connection = self.held.enter_context(self.connect())  # This keeps the file locked between models.
        self.held.enter_context(threadpool_limits(1))  # Matrices add in one order, and the other core has a model.
        self.out = self.file.parent.parent
        self.publishes = self.file == working_file(self.out) and stages_schema == "stages"
        self.passed = ledger.take(self.connection) if self.publishes else {}

    def finish(self, report: ledger.Report, messages: list[str]) -> None:
        for name, sql in report.failed_tests():
            messages.append(f"The data test {name} failed. {failed_rows(self.connection, sql)}")
        if not self.publishes:
            messages.append(f"This target publishes nothing. Its tables are in {self.file}")
            return
        passed = ledger.brought_up_to_date(self.passed, report)
        ledger.store(self.connection, passed)
        if reason := ledger.reason_to_wait(passed, report):
            messages.append(f"{published_file(self.out)} was not written: {reason}")
            return
        summary = summarise(self.connection, published_file(self.out))
        publish(self.connection, self.out, report.nodes, {key: entry.sql for key, entry in passed.items()})
        ledger.take(self.connection)
        messages.append(f"\n\n{summary}")


RUN = Run()


def _start(stages_schema: str) -> bool:
    RUN.start(stages_schema)
    return RUN.publishes


def _finish(report: str) -> str:
    """Takes and returns JSON: see the macro `poboa_publish`."""
    messages: list[str] = []
    failure = None
    try:
        with RUN.held:
            RUN.finish(ledger.Report.model_validate_json(report), messages)
    except (duckdb.Error, OSError) as error:
        failure = f"could not write {published_file(RUN.out)}: {error}"
    return json.dumps({"messages": messages, "failure": failure})
