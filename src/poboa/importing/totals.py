"""Drop the totals that only repeat their parts, and the unknowns that say nothing."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from poboa.importing.places import Places
from poboa.importing.selection import Report
from poboa.inputs import limits
from poboa.inputs.contract import Table

Extent = Callable[..., set[Any]]


def _ages(first: Any, last: Any) -> set[int]:
    return set(range(0 if pd.isna(first) else first, (limits.AGE if pd.isna(last) else last) + 1))


def _months(semester: Any, month: Any) -> set[int]:
    if pd.notna(month):
        return {month}
    return set(range(1, 13) if pd.isna(semester) else range(6 * semester - 5, 6 * semester + 1))


def _one_of(*everything: Any) -> Extent:
    return lambda value: set(everything) if pd.isna(value) else {value}


# For each axis of a table, the cells that a row's values on it stand for.
_AXES: dict[tuple[str, ...], Extent] = {
    ("birth_year",): _one_of(*range(limits.FIRST_YEAR - limits.AGE, limits.LAST_YEAR + 1)),
    ("age_from", "age_to"): _ages,
    ("semester", "month"): _months,
    ("nationality",): _one_of("national", "foreign"),
    ("sex",): _one_of("M", "F"),
}


def drop_totals(frame: pd.DataFrame, table: Table, places: Places, report: Report) -> pd.DataFrame:
    """A total stays where its known parts fall short of it: it then tells what the remainder is."""
    subject = [name for name in ("area_code", "origin", "destination", "date", "year") if name in frame]
    before = frame["count"].notna().sum(), frame["count"].isna().sum()
    frame = frame[frame.groupby(subject)["count"].transform("count") > 0]
    for axis, extent in _AXES.items():
        if axis[0] in frame and len(frame):
            others = [name for name in table.key if name not in axis]
            needless = _needless(frame, list(axis), others, extent, exact=report.some_unstated)
            if table.name == "population" and axis == ("sex",):  # Or a sex would be left with a gap in its ages.
                series = [frame[name] for name in (*subject, "sex")] + [frame["age_from"].isna()]
                needless = needless.groupby(series, dropna=False).transform("all")
            frame = frame[~needless]
    if table.name == "migration":
        frame = frame[~_margins_of_moves(frame, places)]
    report.leave(before[0] - frame["count"].notna().sum(), "totals of other figures, which would count twice")
    report.leave(before[1] - frame["count"].isna().sum(), "unknown (-, .. or blank), which need no row")
    return frame


def _needless(
    frame: pd.DataFrame, axis: list[str], others: list[str], extent: Extent, *, exact: bool
) -> "pd.Series[bool]":
    """Lay the rows out as series by label, where a label may contain others, and go from the narrowest up."""
    label = frame.groupby(axis, dropna=False, sort=False).ngroup().to_numpy()
    cells = [extent(*values) for values in frame[axis].drop_duplicates().itertuples(index=False)]
    contains = np.array([[part < whole for part in cells] for whole in cells])
    if not contains.any():
        return pd.Series(False, frame.index)
    series = frame.groupby(others, dropna=False, sort=False).ngroup().to_numpy()
    counts = np.full((series.max() + 1, len(cells)), np.nan)
    counts[series, label] = frame["count"]
    known = ~np.isnan(counts)
    needless = np.zeros_like(known)
    for whole in sorted(np.flatnonzero(contains.any(axis=1)), key=lambda whole: len(cells[whole])):
        parts = contains[whole]
        kept = known[:, parts] & ~needless[:, parts]
        has_parts = kept.any(axis=1)
        shortfall = np.abs(counts[:, whole] - np.where(kept, counts[:, parts], 0).sum(axis=1))
        sizes = np.array([len(part) for part in cells])[parts]
        complete = kept @ sizes == len(cells[whole])
        rounding = np.where(complete & (not exact), _rounding(kept.sum(axis=1)), 1e-6)
        needless[:, whole] = has_parts & (~known[:, whole] | (shortfall <= rounding))
        needless[np.ix_(known[:, whole] & ~has_parts, parts)] = True
    return pd.Series(needless[series, label], frame.index, dtype=bool)


def _rounding(parts: np.ndarray) -> np.ndarray:
    """How far a total may be from its parts if each was rounded alone: four standard deviations."""
    return np.asarray(4 * np.sqrt((parts + 1) / 12))


def _margins_of_moves(frame: pd.DataFrame, places: Places) -> np.ndarray:
    """Moves between areas of two levels are sums, where the file has the same moves at the finer level."""
    pairs = set(zip(frame["origin"], frame["destination"], strict=True))
    sums = set()
    for origin, destination in pairs:
        if origin in places.depths and places.depths[origin] == places.depths.get(destination):
            sums |= {(above, destination) for above in _ancestors(origin, places)}
            sums |= {(origin, above) for above in _ancestors(destination, places)}
    return pd.MultiIndex.from_frame(frame[["origin", "destination"]]).isin(sums & pairs)


def _ancestors(code: str, places: Places) -> list[str]:
    parent = places.parents[code]
    return [] if pd.isna(parent) else [parent, *_ancestors(parent, places)]
