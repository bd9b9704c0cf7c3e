"""Running `dbt build` with everything that it writes kept under OUT."""

import os
import sys
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import yaml

from poboa.errors import PoboaError
from poboa.runtime import environment, workspace
from poboa.runtime.progress import Progress


def build_in_this_process(
    data: Path | None, out: Path, settings: Mapping[str, Any], *, select: str | None = None, quiet: bool = False
) -> Path:
    """This changes the environment and holds OUT's lock for good: it is for a process that does nothing else."""
    out = environment.absolute(out)
    _set_environment(data, out)
    workspace.claim(out)
    if not quiet:
        print(f"Building {environment.data_folder()}", file=sys.stderr)
    with ExitStack() as showing:
        callbacks = [] if quiet else [_shown_by(showing.enter_context(Progress("starting dbt")))]
        from dbt.cli.main import dbtRunner  # Slow, so it comes after the checks.

        outcome = dbtRunner(callbacks=callbacks).invoke(_arguments(out, settings, select))
    if not outcome.success:
        raise PoboaError(f"{_cause(outcome)}\nThe build failed and published nothing. Its log is {_log_file(out)}")
    if select and not outcome.result:
        raise PoboaError(f"no model matches {select!r}")
    return environment.working_file(out) if select else environment.published_file(out)


def _set_environment(data: Path | None, out: Path) -> None:
    for name in [name for name in os.environ if name.startswith("DBT_")]:
        del os.environ[name]  # They are meant for the user's other dbt projects.
    os.environ["POBOA_OUT"] = str(out)
    if data is not None:
        os.environ["POBOA_DATA"] = str(environment.absolute(data))
    if not environment.data_folder().is_dir():
        raise PoboaError(f"there is no data folder at {environment.data_folder()}")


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


def _cause(outcome: Any) -> str:
    if outcome.exception is not None:
        if isinstance(outcome.exception, KeyboardInterrupt):
            raise outcome.exception
        return _without_heading(str(outcome.exception))
    causes = [_failure(result) for result in outcome.result if result.status in ("error", "fail")]
    return "\n".join(dict.fromkeys(causes))


def _failure(result: Any) -> str:
    node = result.node
    if result.status == "fail":
        return (
            f"the data test {node.name} ({node.original_file_path}) failed on {result.failures} rows. {result.message}"
        )
    if node.resource_type == "operation":  # Publishing.
        _, is_fatal, first_error = str(result.message).partition("Original error: ")
        return f"could not write the result: {first_error}" if is_fatal else str(result.message).partition("Error: ")[2]
    message = _without_heading(result.message)
    is_plain = getattr(node, "language", None) == "python" and "Traceback" not in message
    return message if is_plain else f"{node.name} ({node.original_file_path}): {message}"


def _without_heading(message: str) -> str:
    """dbt indents an error's message under a heading."""
    heading, _, body = message.partition("\n")
    if not heading.startswith("Runtime Error"):
        return message
    return _without_heading("\n".join(line.removeprefix("  ") for line in body.splitlines()))
