"""Add imported rows to those that a folder's table already has."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from poboa.inputs.contract import Table
from poboa.inputs.numbers import format_number
from poboa.inputs.parsing import describe_row
from poboa.inputs.problems import Unreadable
from poboa.inputs.row_totals import subject_columns

_ROUNDING = 2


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


def with_totals_of_folder(old: pd.DataFrame, new: pd.DataFrame, totals: pd.DataFrame, table: Table) -> pd.DataFrame:
    """Where the folder has a plain total, it would overrule the new detail. So the detail's total is offered too."""
    subject = subject_columns(new)
    axes = [name for name in table.key if name not in subject]
    old_totals, new_totals = (rows[rows[axes].isna().all(axis="columns")] for rows in (old, new))
    if old_totals.empty:
        return new
    pairs = old_totals[table.names].merge(totals.dropna(subset="count"), on=subject, suffixes=("_old", ""))
    pairs = pairs.merge(new_totals[subject], how="left_anti", on=subject)
    is_settled = (pairs["count"] - pairs["count_old"]).abs() <= (pairs["count_old"].abs() / 100).clip(upper=_ROUNDING)
    if "status" in pairs:
        is_settled &= pairs["status"] != "provisional"
        statuses = new.groupby(subject, as_index=False)["status"].max()
        pairs = pairs[~is_settled].drop(columns="status").merge(statuses, on=subject)
    else:
        pairs = pairs[~is_settled]
    return pd.concat([new, pairs[table.names].astype(new.dtypes)], ignore_index=True) if len(pairs) else new


def merge(old: pd.DataFrame, new: pd.DataFrame, table: Table, *, replace: bool) -> Merge:
    """A count that was unknown or provisional gives way to the new one. A definitive one does so only on request."""
    key = list(table.key)
    old = old.reset_index(drop=True)
    old, new = (rows if "status" in rows else rows.assign(status=pd.Series(dtype="str")) for rows in (old, new))
    own = old[[*key, "count", "status"]].reset_index(names="row")
    both = new.merge(own, on=key, how="left", suffixes=("", "_old"))
    present = both["row"].notna()
    differs = both["count"].notna() & ~np.isclose(both["count"], both["count_old"], rtol=1e-12, atol=0)
    restated = both["count"].notna() & both["status"].notna() & (both["status"] != both["status_old"])
    gives_way = both["count_old"].isna() | (both["status_old"] == "provisional") | replace
    both["status"] = both["status"].fillna("definitive")
    updates = both[present & (differs | restated) & gives_way]
    for name in ("count", "status"):
        old.loc[updates["row"].astype(int), name] = updates[name].to_numpy()
    disputed = both[present & differs & ~gives_way].rename(columns={"count": "offered", "count_old": "count"})
    added = both.loc[~present, list(new.columns)].sort_values(key, na_position="first")
    unchanged = int(present.sum()) - len(updates) - len(disputed)
    frame = pd.concat([old, added], ignore_index=True)
    return Merge(
        frame if "status" in table.names else frame.drop(columns="status"),
        len(added),
        len(updates),
        unchanged,
        disputed,
    )
