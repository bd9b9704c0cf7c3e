"""Add imported rows to a folder's table, and write it whole or not at all."""

import gzip
import os
import shutil
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from poboa.inputs.contract import Table
from poboa.inputs.numbers import format_number
from poboa.inputs.problems import Unreadable
from poboa.inputs.validation import describe_row


@dataclass(frozen=True)
class Merge:
    """The table afterwards. `disputed` has the rows left as they were, with the `offered` count beside their own."""

    frame: pd.DataFrame
    added: int
    replaced: int
    unchanged: int
    disputed: pd.DataFrame


def without_repeats(frame: pd.DataFrame, table: Table) -> pd.DataFrame:
    """A figure may be given twice, if it is the same figure."""
    key = list(table.key)
    if not frame.duplicated(key).any():
        return frame
    counts = frame.groupby(key, dropna=False)["count"]
    low, high = counts.transform("min"), counts.transform("max")
    if (clash := high > low).any():
        row = int(clash.argmax())
        raise Unreadable(
            f"gives both {format_number(low.iloc[row])} and {format_number(high.iloc[row])} for "
            f"{describe_row(frame.iloc[row], key)}. Choose one with --where or --map, or import one file at a time."
        )
    return frame.assign(count=high).drop_duplicates(key)


def merge(old: pd.DataFrame, new: pd.DataFrame, table: Table, *, replace: bool) -> Merge:
    """A count that was unknown or provisional gives way to the new one. A definitive one does so only on request."""
    key = list(table.key)
    old = old[table.names].copy()
    both = new.merge(old.reset_index(names="row"), on=key, how="left", suffixes=("", "_old"))
    present = both["row"].notna()
    differs = both["count"].notna() & ~np.isclose(both["count"], both["count_old"], rtol=1e-12, atol=0)
    restated = both["count"].notna() & both["status"].notna() & (both["status"] != both["status_old"])
    gives_way = both["count_old"].isna() | (both["status_old"] == "provisional") | replace
    both["status"] = both["status"].fillna("definitive")
    updates = both[present & (differs | restated) & gives_way]
    for name in ("count", "status"):
        old.loc[updates["row"].astype(int), name] = updates[name].to_numpy()
    disputed = both[present & differs & ~gives_way].rename(columns={"count": "offered", "count_old": "count"})
    added = both.loc[~present, table.names].sort_values(key, na_position="first")
    unchanged = int(present.sum()) - len(updates) - len(disputed)
    return Merge(pd.concat([old, added], ignore_index=True), len(added), len(updates), unchanged, disputed)


def write_table(frame: pd.DataFrame, table: Table, folder: Path, previous: Path | None) -> tuple[Path, Path | None]:
    """Write plain CSV, packed if it was. Returns its path, and that of the copy kept of the previous file."""
    packed = previous is not None and previous.suffix.lower() == ".gz"
    target = folder / f"{table.name}.csv{'.gz' * packed}"
    content = _as_csv(frame, table).encode()
    draft = folder / f".{target.name}.{os.getpid()}"
    backup = previous.with_name(previous.name + ".bak") if previous else None
    try:
        draft.write_bytes(gzip.compress(content, compresslevel=6, mtime=0) if packed else content)
        if previous and backup:
            backup.unlink(missing_ok=True)
            shutil.copyfile(previous, backup)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
    if previous and not previous.samefile(target):
        previous.unlink()
    return target, backup


def _as_csv(frame: pd.DataFrame, table: Table) -> str:
    frame = frame.assign(status=frame["status"].mask(frame["status"] == "definitive"))
    used = {column.name for column in table.columns if column.required or frame[column.name].notna().any()}
    names = [name for name in table.names if name in used or (name == "age_to" and "age_from" in used)]
    counts = frame["count"].map({count: format_number(count) for count in frame["count"].dropna().unique()})
    return frame.assign(count=counts)[names].to_csv(index=False, lineterminator="\n")
