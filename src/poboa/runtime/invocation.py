"""Running `dbt build` with everything that it writes kept under OUT."""

import logging
import os
import re
import sys
import tempfile
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import yaml

from poboa.errors import PoboaError
from poboa.runtime import environment
from poboa.runtime.progress import Progress


def build_in_this_process(
    data: Path | None, out: Path, settings: Mapping[str, Any], *, select: str | None = None, quiet: bool = False
) -> Path:
    """This changes the environment and the temporary folder: it is for a process that does nothing else."""
    from poboa.inputs.staging.dbt_vars import refuse_unknown

    out = environment.absolute(out)
    _set_environment(data, out)
    refuse_unknown(settings)
    if not quiet:
        print(f"Building {environment.data_folder()}", file=sys.stderr)
    said: list[Any] = []  # by the hook that publishes
    with ExitStack() as showing:
        callbacks = [] if quiet else [_shown_by(showing.enter_context(Progress("starting dbt")))]
        callbacks.append(lambda event: said.append(event.data.msg) if event.info.name == "JinjaLogInfo" else None)
        from dbt.cli.main import dbtRunner  # Slow, so it comes after the checks.

        outcome = dbtRunner(callbacks=callbacks).invoke(_arguments(out, settings, select))
    if not outcome.success:
        cause = _cause(outcome, said)
        raise PoboaError(f"{cause}\nThe build failed and published nothing. Its log is {_log_file(out)}")
    if select and not outcome.result:
        raise PoboaError(f"no model matches {select!r}")
    if not select and not any(line.endswith(f"The result is in {environment.published_file(out)}") for line in said):
        raise PoboaError("\n".join([f"the project's target did not publish in {out}: see its profiles.yml", *said]))
    return environment.working_file(out) if select else environment.published_file(out)


def _set_environment(data: Path | None, out: Path) -> None:
    for name in [name for name in os.environ if name.startswith("DBT_")]:
        del os.environ[name]  # They are meant for the user's other dbt projects.
    os.environ["POBOA_OUT"] = str(out)
    if data is not None:
        os.environ["POBOA_DATA"] = str(environment.absolute(data))
    if not environment.data_folder().exists():
        raise PoboaError(f"there is no data folder at {environment.data_folder()}")
    try:
        environment.work_folder(out).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise PoboaError(f"cannot write in the output folder {out}: {error.strerror}") from error
    tempfile.tempdir = str(environment.work_folder(out))
    logging.raiseExceptions = False  # A full disk is reported once, not with a traceback for each line of the log.


def _log_file(out: Path) -> Path:
    return environment.work_folder(out) / "logs" / "dbt.log"


def _arguments(out: Path, settings: Mapping[str, Any], select: str | None) -> list[str]:
    project = environment.project_folder()
    options = {
        "project-dir": project,
        "profiles-dir": project,
        "target-path": environment.work_folder(out) / "target",
        "log-path": _log_file(out).parent,
        "log-level": "none",
        "log-level-file": "info",
        "vars": yaml.safe_dump(dict(settings)),
    }
    arguments = [
        "build",
        "--no-write-json",
        "--no-use-colors",
        "--no-use-colors-file",
        "--no-send-anonymous-usage-stats",
    ]
    arguments += [f"--{name}={value}" for name, value in options.items()]
    if select:
        arguments += ["--select", select, "--exclude-resource-type", "test", "unit_test"]
    return arguments


def _shown_by(progress: Progress) -> Callable[[Any], None]:
    """A line as each model starts, and while a step lasts. The count includes the tests, which are too many to name."""
    running: set[str] = set()

    def on_event(event: Any) -> None:
        step = event.data
        if event.info.name == "LogStartLine":
            running.add(step.node_info.node_name)
            if step.node_info.resource_type == "model":
                progress.tell(f"{step.index:3}/{step.total} {step.node_info.node_name}")
        elif event.info.name == "NodeFinished":
            running.discard(step.node_info.node_name)
        else:
            return
        progress.step(f"        still at {', '.join(sorted(running)) or 'publishing'}")

    return on_event


def _cause(outcome: Any, said: list[str]) -> str:
    if outcome.exception is not None:
        if isinstance(outcome.exception, KeyboardInterrupt):
            raise outcome.exception
        return _without_heading(str(outcome.exception))
    causes = [_failure(result, said) for result in outcome.result if result.status in ("error", "fail")]
    return "\n".join(dict.fromkeys(causes))


def _failure(result: Any, said: list[str]) -> str:
    node, message = result.node, _without_heading(str(result.message))
    if result.status == "fail":
        lead = f"The data test {node.name} failed. "
        rows = next((line.removeprefix(lead) for line in said if line.startswith(lead)), message)
        return f"the data test {node.name} ({node.original_file_path}) failed on {result.failures} rows. {rows}"
    if node.resource_type == "operation":  # Publishing.
        _, is_fatal, first_error = message.partition("Original error: ")
        return f"could not write the result: {first_error}" if is_fatal else message.partition("Error: ")[2]
    if "Traceback" not in message and node.config.materialized == "parts":
        return message.removeprefix("Invalid Input Error: ")
    # dbt-duckdb gives a traceback for whatever a Python table raises.
    if plain := re.search(r"^(?:\S*(?:PoboaError|OSError|IOException|FatalException)): (.*)", message, re.M | re.S):
        return plain[1].strip()
    return f"{node.name} ({node.original_file_path}): {message}"


def _without_heading(message: str) -> str:
    """dbt indents an error's message under a heading."""
    heading, _, body = message.partition("\n")
    if not heading.startswith("Runtime Error"):
        return message
    return _without_heading("\n".join(line.removeprefix("  ") for line in body.splitlines()))
