"""Writing each table in each format."""

import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from poboa.errors import PoboaError
from poboa.outputs.exports.flat import write_csv, write_parquet
from poboa.outputs.exports.jsonstat import write_jsonstat
from poboa.outputs.exports.pcaxis import write_pcaxis
from poboa.outputs.exports.published import PREFIX, Published, published_names, read_published
from poboa.outputs.exports.workbook import write_workbook
from poboa.runtime.result import open_result

WRITERS: dict[str, tuple[str, Callable[[Published, Path], None]]] = {
    "csv": (".csv", write_csv),
    "parquet": (".parquet", write_parquet),
    "xlsx": (".xlsx", write_workbook),
    "px": (".px", write_pcaxis),
    "jsonstat": (".json", write_jsonstat),
}


def export(out: Path, folder: Path, formats: Sequence[str], tables: Sequence[str] | None = None) -> Iterator[Path]:
    """Yields each file once it is whole and in its place."""
    with open_result(out) as connection:
        for name in _chosen(published_names(connection), tables):
            table = read_published(connection, name)
            if not table.rows.num_rows:
                print(f"{name} has no rows, so it is not exported.", file=sys.stderr)
                continue
            for form in dict.fromkeys(formats):
                yield from _write(table, form, folder)


def _chosen(published: list[str], asked: Sequence[str] | None) -> list[str]:
    names = [PREFIX + name.removeprefix(PREFIX) for name in asked] if asked else published
    for name in names:
        if name not in published:
            raise PoboaError(f"there is no table {name}; the result has {', '.join(published)}")
    return list(dict.fromkeys(names))


def _write(table: Published, form: str, folder: Path) -> list[Path]:
    suffix, write = WRITERS[form]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder, prefix=".draft") as drafts:
            write(table, Path(drafts) / f"{table.name}{suffix}")
            return [draft.replace(folder / draft.name) for draft in sorted(Path(drafts).iterdir())]
    except OSError as error:
        raise PoboaError(f"cannot write {table.name}{suffix} in {folder}: {error.strerror or error}") from error
