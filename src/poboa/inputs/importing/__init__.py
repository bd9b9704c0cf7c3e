"""Turn publishers' tables, and INE's individual records, into rows of an input folder."""

from collections.abc import Sequence
from pathlib import Path

from poboa.inputs.importing.request import Request

__all__ = ["Request", "import_files"]


def import_files(files: Sequence[Path], folder: Path, request: Request) -> str:
    """Import all of the files or none, and return the report."""
    from poboa.inputs.importing.job import run_import  # The command line reads `request` without waiting for pandas.

    return run_import(files, folder, request)
