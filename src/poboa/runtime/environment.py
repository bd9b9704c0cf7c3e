"""Where a build reads and writes, and the environment variables that say so."""

import os
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]


def shipped_folder() -> Path:
    """The folder with the dbt project and the default data: inside the package if installed, else the checkout."""
    installed = PACKAGE / "project"
    return installed if installed.is_dir() else PACKAGE.parents[1]


def project_folder() -> Path:
    return _folder("POBOA_PROJECT", shipped_folder())


def data_folder() -> Path:
    return _folder("POBOA_DATA", shipped_folder() / "data" / "galicia")


def data_stamp() -> str:
    """Text that changes when the input is another, or has been written to."""
    data = data_folder()
    files = sorted(path for path in [data, *data.glob("*")] if path.is_file())
    return str([(str(file), file.stat().st_size, file.stat().st_mtime_ns) for file in files])


def out_folder() -> Path:
    return _folder("POBOA_OUT", Path("output"))


def published_file(out: Path) -> Path:
    return out / "poboa.duckdb"


def work_folder(out: Path) -> Path:
    return out / "work"


def working_file(out: Path) -> Path:
    return work_folder(out) / "working.duckdb"


def absolute(folder: Path) -> Path:
    return Path(folder).expanduser().resolve()


def _folder(variable: str, default: Path) -> Path:
    return absolute(Path(os.environ.get(variable) or default))
