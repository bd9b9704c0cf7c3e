"""OUT/work, which one process at a time may use."""

import shutil
import tempfile
from functools import cache
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from poboa.errors import PoboaError
from poboa.runtime.environment import work_folder


def scratch_folder(out: Path) -> Path:
    return work_folder(out) / "scratch"


@cache
def claim(out: Path) -> BaseFileLock:
    """Lock the folder until this process ends, however it ends, and keep temporary files inside it."""
    if "?" in str(out):
        raise PoboaError(f"DuckDB cannot keep a database under a path with a question mark: {out}")
    lock = FileLock(work_folder(out) / "lock", thread_local=False)
    scratch = scratch_folder(out)
    try:
        work_folder(out).mkdir(parents=True, exist_ok=True)
        lock.acquire(blocking=False)
        if scratch.exists():
            shutil.rmtree(scratch)
        scratch.mkdir()
    except Timeout:
        raise PoboaError(f"another build is running in {out}: wait for it, or choose another output folder") from None
    except OSError as error:
        raise PoboaError(f"cannot write in the output folder {out}: {error.strerror}") from error
    tempfile.tempdir = str(scratch)
    return lock


def log_of(database: Path) -> Path:
    """DuckDB's write-ahead log for a database."""
    return database.with_name(f"{database.name}.wal")


def remove_database(database: Path) -> None:
    for file in database.parent.glob(f"{database.name}*"):
        if file.is_file():
            file.unlink()
