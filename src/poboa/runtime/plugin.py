"""The dbt-duckdb plugin named in profiles.yml. It gives plain `dbt build` the same guarantees as `poboa build`."""

import logging
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any

import duckdb
from dbt.adapters.duckdb.credentials import DuckDBCredentials
from dbt.adapters.duckdb.environments import Environment
from dbt.adapters.duckdb.environments.local import LocalEnvironment
from dbt.adapters.duckdb.plugins import BasePlugin
from dbt.adapters.duckdb.utils import TargetConfig
from dbt.flags import get_flags
from dbt_common.events.base_types import EventMsg
from dbt_common.events.event_manager_client import add_callback_to_manager
from dbt_common.events.functions import fire_event
from dbt_common.events.types import Note
from dbt_common.exceptions import DbtRuntimeError

from poboa.errors import PoboaError
from poboa.runtime import bulk, workspace
from poboa.runtime.environment import bulk_file, out_folder, published_file, working_file
from poboa.runtime.memory import set_memory_limit
from poboa.runtime.publishing import STORAGE_VERSION, Model, publish
from poboa.runtime.scheduling import put_longest_chain_first
from poboa.runtime.summary import summarise
from poboa.runtime.tuning import REPEATABLE, SLOW_COMPRESSION, release_memory, tune_process

PARTIAL_FLAGS = ("SELECT", "EXCLUDE", "SELECTOR", "RESOURCE_TYPES", "EXCLUDE_RESOURCE_TYPES", "EMPTY", "SAMPLE")
BUILDING_COMMANDS = ("build", "run")  # the macro `publish` has them too
ROWS_SHOWN = 3
PASSED = ("success", "pass", "warn", "no-op")  # An exposure has nothing to run.
NOT_BUGS = (PoboaError, OSError, duckdb.IOException, duckdb.OutOfMemoryException, duckdb.FatalException)


class Plugin(BasePlugin):
    def initialize(self, plugin_config: dict[str, Any]) -> None:
        self.out = out_folder()
        tune_process()
        put_longest_chain_first()
        logging.raiseExceptions = False  # A full disk is reported once, not with a traceback for each line of the log.
        with plain_errors():
            workspace.claim(self.out)
            if asked_for_whole_build():  # Nothing that an earlier build left, whole or broken, can reach the result.
                workspace.remove_database(working_file(self.out))
                workspace.remove_database(bulk_file(self.out))
        # dbt-duckdb offers no hook around a Python model, and turns whatever it raises into a traceback.
        LocalEnvironment.run_python_job = staticmethod(self._run_python_model)  # type: ignore[method-assign,assignment]

    def update_connection_config(self, creds: DuckDBCredentials, config: dict[str, Any]) -> None:
        creds.path = str(working_file(self.out))  # Not in profiles.yml, where a path is parsed as a URL.
        config.update(
            REPEATABLE,
            fsync_mode="NONE",  # The working database is scratch, and the result is flushed when it is published.
            temp_directory="",  # See `memory`.
            checkpoint_threshold="1GB",
            storage_compatibility_version=STORAGE_VERSION,
            autoinstall_known_extensions=False,
        )

    def configure_connection(self, conn: duckdb.DuckDBPyConnection) -> None:
        self.connection = conn.execute(f"set disabled_compression_methods = '{SLOW_COMPRESSION}'")
        self._set_memory_limit()
        with plain_errors(), conn.cursor() as cursor:
            bulk.attach(cursor, bulk_file(self.out))
            if get_flags().WHICH not in BUILDING_COMMANDS:  # The folder may have moved since its views were made.
                bulk.detach(cursor, bulk_file(self.out))

    def _set_memory_limit(self) -> None:
        with plain_errors(), self.connection.cursor() as cursor:
            set_memory_limit(cursor, workspace.scratch_folder(self.out) / "spill")

    def _run_python_model(self, *arguments: Any) -> None:
        self._set_memory_limit()  # The areas may have become known.
        try:
            Environment.run_python_job(*arguments)
        except DbtRuntimeError as error:
            if isinstance(error.__context__, NOT_BUGS):
                raise DbtRuntimeError(str(error.__context__)) from None
            raise
        release_memory()

    def store(self, target_config: TargetConfig) -> None:
        """Called by the `publish` macro when `dbt build` or `dbt run` has run its last node."""
        try:
            with self.connection.cursor() as cursor, ThreadPoolExecutor(1) as meanwhile:
                meanwhile.submit(cursor.execute, "checkpoint bulk")
                if get_flags().WHICH == "build":
                    self._finish(target_config.config)
        finally:  # If this fails, as on a full disk, the next command mends the views.
            with suppress(duckdb.Error), self.connection.cursor() as cursor:
                bulk.detach(cursor, bulk_file(self.out))

    def _finish(self, outcome: Any) -> None:
        results, nodes = outcome["results"], outcome["nodes"]
        for result in (result for result in results if result.status == "fail"):
            with self.connection.cursor() as cursor:
                result.message = failed_rows(cursor, result.node.compiled_code)
            say_last(f"The data test {result.node.name} failed. {result.message}")
        if not (asked_for_whole_build() and all_passed(results, nodes)):
            say_last(f"Only a whole build that passes is published: {published_file(self.out)} was not written.")
            return
        models = [describe(result.node) for result in results if result.node.resource_type in ("model", "seed")]
        try:
            with self.connection.cursor() as cursor:
                summary = summarise(cursor, published_file(self.out))
                publish(cursor, self.out, models)
        except (duckdb.Error, OSError) as error:
            outcome["failures"].append(f"could not write {published_file(self.out)}: {error}")
            if isinstance(error, duckdb.FatalException):  # No query can now carry the message back.
                say_last(f"poboa {outcome['failures'][-1]}")
        else:
            say_last(summary)


def failed_rows(connection: duckdb.DuckDBPyConnection, test: str) -> str:
    """The first rows that break a data test, so that its message names areas, years and values."""
    rows = connection.sql(test).limit(ROWS_SHOWN).to_arrow_table().to_pylist()
    shown = (
        ", ".join(
            f"{name} {value:.6g}" if isinstance(value, float) else f"{name} {value}" for name, value in row.items()
        )
        for row in rows
    )
    return "\n  ".join(["The first rows at fault are:", *shown])


def asked_for_whole_build() -> bool:
    flags = get_flags()
    return flags.WHICH == "build" and not any(getattr(flags, name, None) for name in PARTIAL_FLAGS)


def all_passed(results: list[Any], nodes: dict[str, Any]) -> bool:
    due = {
        key
        for key, node in nodes.items()
        if node["resource_type"] in ("seed", "model", "test") and node["config"]["materialized"] != "ephemeral"
    }
    return all(result.status in PASSED for result in results) and due <= {result.node.unique_id for result in results}


def describe(node: Any) -> Model:
    language = "csv" if node.resource_type == "seed" else str(node.language)
    return Model(
        name=node.alias,
        schema=node.schema,
        path=node.original_file_path.replace("\\", "/"),
        language=language,
        parents=sorted({parent.split(".")[-1] for parent in node.depends_on_nodes}),
        sql=node.compiled_code if language == "sql" else None,
        description=node.description.strip(),
        columns={name: column.description.strip() for name, column in node.columns.items()},
    )


def say_last(message: str) -> None:
    """Show a message after dbt's own closing lines."""

    def on_event(event: EventMsg) -> None:
        if event.info.name == "CommandCompleted":
            fire_event(Note(msg=f"\n\n{message}"))

    add_callback_to_manager(on_event)


@contextmanager
def plain_errors() -> Iterator[None]:
    """dbt shows its own exceptions as messages, and any other with a traceback."""
    try:
        yield
    except NOT_BUGS as error:
        raise DbtRuntimeError(str(error)) from None
