"""Writing the report of a finished build."""

import tempfile
from pathlib import Path

import duckdb

from poboa.errors import PoboaError
from poboa.outputs.report.bundle import bundle
from poboa.outputs.report.contents import read_details, read_summary
from poboa.runtime.result import open_result


def write_report(out: Path, boundaries: Path | None = None) -> Path:
    """Writes OUT/report/index.html, replacing the last one only when the new one is whole."""
    with open_result(out) as connection:
        try:
            summary = read_summary(connection, boundaries)
            details = read_details(connection, [area["code"] for area in summary["areas"]])
        except (duckdb.CatalogException, duckdb.BinderException, duckdb.InvalidInputException) as error:
            cause = str(error).splitlines()[0]
            raise PoboaError(f"the result in {out} lacks what the report reads; build it again. {cause}") from error
    file = out / "report" / "index.html"
    try:
        file.parent.mkdir(exist_ok=True)
        with tempfile.TemporaryDirectory(dir=file.parent, prefix=".draft") as drafts:
            draft = Path(drafts) / file.name
            draft.write_text(bundle(summary, details), encoding="utf-8")
            return draft.replace(file)
    except OSError as error:
        raise PoboaError(f"cannot write {file}: {error.strerror or error}") from error
