"""Turn INE's and IGE's own exports into rows of an input folder."""

from poboa.importing.job import import_files
from poboa.importing.request import Request

__all__ = ["Request", "import_files"]
