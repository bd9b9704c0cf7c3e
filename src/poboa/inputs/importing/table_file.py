"""Write a folder's table whole or not at all."""

import gzip
import os
import shutil
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from poboa.inputs.contract import Table
from poboa.inputs.numbers import format_number

_ROWS_AT_ONCE = 500_000


def write_table(frame: pd.DataFrame, table: Table, folder: Path, previous: Path | None) -> tuple[Path, Path | None]:
    """Write plain CSV, packed if it was. Returns its path, and that of the copy kept of the previous file."""
    packed = previous is not None and previous.suffix.lower() == ".gz"
    target = folder / f"{table.name}.csv{'.gz' * packed}"
    draft = folder / f".{target.name}.{os.getpid()}"
    backup = previous.with_name(previous.name + ".bak") if previous else None
    try:
        with draft.open("wb") as file, gzip.GzipFile("", "wb", 6, file, mtime=0) if packed else file as stream:
            stream.writelines(_as_csv(frame, table))
        if previous and backup:
            backup.unlink(missing_ok=True)
            shutil.copyfile(previous, backup)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
    if previous and not previous.samefile(target):
        previous.unlink()
    return target, backup


def _as_csv(frame: pd.DataFrame, table: Table) -> Iterator[bytes]:
    """The columns that hold anything, then the folder's own columns of remarks."""
    if "status" in frame:
        frame = frame.assign(status=frame["status"].mask(frame["status"] == "definitive"))
    used = {column.name for column in table.columns if column.required or frame[column.name].notna().any()}
    names = [name for name in table.names if name in used or (name == "age_to" and "age_from" in used)]
    names += [name for name in frame.columns if name not in (*table.names, "below")]
    texts = {count: format_number(count) for count in frame["count"].dropna().unique()}
    for start in range(0, len(frame), _ROWS_AT_ONCE):
        rows = frame.iloc[start : start + _ROWS_AT_ONCE]
        counts = rows["count"].map(texts).astype(object)
        if "below" in rows:
            counts = counts.fillna("<" + rows["below"].dropna().astype(int).astype(str))
        rows = rows.assign(count=counts)[names]
        yield rows.to_csv(index=False, header=not start, lineterminator="\n").encode()
