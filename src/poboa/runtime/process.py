"""A build in a process of its own, for callers that go on to do other things."""

import json
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from poboa.errors import PoboaError


def run_build(
    data: Path | None, out: Path, settings: Mapping[str, Any], *, select: str | None = None, quiet: bool = False
) -> Path:
    """Build `data` (default: POBOA_DATA, else Galicia) under `out`, and return the published file.

    With `select`, a dbt selection such as `+indicators`, only those models run, nothing is tested or published, and
    the working database is returned. A failure raises `PoboaError` with its cause.
    """
    job = {"data": data, "out": out, "settings": dict(settings), "select": select, "quiet": quiet}
    command = [sys.executable, "-B", "-P", "-c", f"from {__name__} import serve; serve()"]
    process = subprocess.run(command, input=json.dumps(job, default=str), stdout=subprocess.PIPE, text=True)
    if process.returncode:
        raise PoboaError(f"the build's process ended with status {process.returncode}")
    answer = json.loads(process.stdout.splitlines()[-1])
    if "error" in answer:
        raise PoboaError(answer["error"])
    return Path(answer["file"])


def serve() -> None:
    """The other end: a job on standard input, and its outcome as the last line of standard output."""
    from poboa.runtime.invocation import build_in_this_process

    try:
        answer = {"file": str(build_in_this_process(**json.load(sys.stdin)))}
    except PoboaError as error:
        answer = {"error": str(error)}
    print(f"\n{json.dumps(answer)}")
