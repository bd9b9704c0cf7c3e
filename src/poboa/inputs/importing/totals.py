"""Keep the totals that say more than their parts, and no others; and say what is unknown, lest it be taken for zero."""

from typing import Any

import numpy as np
import pandas as pd

from poboa.inputs.importing.file_report import Report
from poboa.inputs.importing.places import Places
from poboa.inputs.importing.proofs.addition import Axis, Layout, axes_of, needed_ages, rounding_error
from poboa.inputs.row_totals import subject_columns

_MONTHS = 12  # Ages and years of birth need not fill their axis, but one sex or a few months are no total.


def without_not_stated(frame: pd.DataFrame, key: list[str], report: Report) -> tuple[pd.DataFrame, bool]:
    """People of no stated age, sex or month count in the total, which is added up where the file has none.

    Also returns whether there were any.
    """
    has_any = False
    for axis in axes_of(frame):
        is_unstated = axis.is_not_stated(frame)
        if frame["count"][is_unstated].abs().sum():
            has_any = True
            frame = pd.concat([frame[~is_unstated], _missing_totals(frame, axis, key)], ignore_index=True)
        else:
            frame = frame[~is_unstated]
        report.leave(int(is_unstated.sum()), f"with {axis.role.replace('_', ' ')} not stated, which count in the total")
    return frame, has_any


def _missing_totals(frame: pd.DataFrame, axis: Axis, key: list[str]) -> pd.DataFrame:
    everything = axis.extent(*[None] * len(axis.columns))
    layout = Layout.of(frame, axis, key)
    has_total = np.zeros(len(layout.counts), dtype=bool)
    if everything in layout.extents:
        has_total[layout.series[layout.label == layout.extents.index(everything)]] = True
    parts = Layout(layout.series, layout.label, [*layout.extents, everything], layout.counts).finest_parts(-1)
    is_unstated = axis.is_not_stated(frame).to_numpy()
    counted = frame["count"].where(np.isin(layout.label, parts) | is_unstated, 0)
    sums = counted.groupby(layout.series).transform("sum", skipna=False)
    totals = frame.assign(count=sums)[is_unstated & ~has_total[layout.series] & (frame["count"] != 0)]
    return _blanked(totals, axis.columns)


def _blanked(frame: pd.DataFrame, columns: tuple[str, ...]) -> pd.DataFrame:
    return frame.assign(**{name: frame[name].where(np.zeros(len(frame), dtype=bool)) for name in columns})


def with_unknown_rest(frame: pd.DataFrame, key: list[str], subject: str, report: Report) -> pd.DataFrame:
    """Events of a sex, a nationality or an age that a table leaves out would be zero, unless a total holds them."""
    for axis in axes_of(frame):
        if axis.role not in ("sex", "nationality", "age"):
            continue
        layout = Layout.of(frame, axis, key)
        needed = needed_ages(subject) if axis.role == "age" else axis.extent(None)
        if missing := needed - set().union(*layout.extents):
            firsts = frame.iloc[np.unique(layout.series, return_index=True)[1]].assign(count=np.nan)
            labels = _age_spans(missing) if axis.role == "age" else [(value,) for value in missing]
            blanks = [firsts.assign(**dict(zip(axis.columns, label, strict=True))) for label in labels]
            frame = pd.concat([frame, *(blank.astype(frame.dtypes) for blank in blanks)], ignore_index=True)
            spans = ", ".join("-".join(str(part) for part in label if part is not None) for label in labels)
            report.note(f"the file has nothing for {axis.role} {spans}: that is written as unknown, not as zero")
    return frame


def _age_spans(ages: set[int]) -> list[tuple[Any, ...]]:
    ordered = np.array(sorted(ages))
    runs = np.split(ordered, np.flatnonzero(np.diff(ordered) > 1) + 1)
    return [(int(run[0]), None if run[-1] >= 99 else int(run[-1])) for run in runs]


def drop_totals(frame: pd.DataFrame, key: list[str], exact: bool, places: Places, report: Report) -> pd.DataFrame:
    """A total stays where its known parts fall short of it: it then tells what the remainder is.

    Unless `exact`, a difference that rounding explains is no remainder.
    """
    subject = subject_columns(frame)
    before = frame["count"].notna().sum(), frame["count"].isna().sum()
    frame = frame[frame.groupby(subject)["count"].transform("count") > 0]
    for axis in axes_of(frame):
        needless = pd.Series(_needless(Layout.of(frame, axis, key), exact), frame.index)
        if "date" in frame and axis.role == "sex":  # Or a sex would be left with a gap in its ages.
            series = [frame[name] for name in (*subject, "sex")] + [frame["age_from"].isna()]
            needless = needless.groupby(series, dropna=False).transform("all")
        frame = frame[~needless]
    if "origin" in frame:
        frame = frame[~_margins_of_moves(frame, places)]
    report.leave(before[0] - frame["count"].notna().sum(), "total(s) of other figures, which would count twice")
    report.leave(before[1] - frame["count"].isna().sum(), "unknown (-, .. or blank), which need no row")
    return frame


def _needless(layout: Layout, exact: bool) -> np.ndarray:
    """A label may contain others. Go from the narrowest up."""
    extents, counts = layout.extents, layout.counts
    contains = np.array([[part < whole for part in extents] for whole in extents])
    known, present = ~np.isnan(counts), np.zeros(counts.shape, dtype=bool)
    present[layout.series, layout.label] = True
    needless = np.zeros_like(known)
    for whole in sorted(np.flatnonzero(contains.any(axis=1)), key=lambda whole: len(extents[whole])):
        parts = contains[whole]
        kept = known[:, parts] & ~needless[:, parts]
        has_parts, has_unknowns = kept.any(axis=1), (present & ~known & ~needless)[:, parts].any(axis=1)
        shortfall = np.abs(counts[:, whole] - np.where(kept, counts[:, parts], 0).sum(axis=1))
        sizes = np.array([len(part) for part in extents])[parts]
        is_complete = kept @ sizes == len(extents[whole])
        rounding = np.where(is_complete & (not exact), rounding_error(kept.sum(axis=1), np.empty(0)), 1e-6)
        is_sum = (shortfall <= rounding) & ~has_unknowns & (is_complete | (len(extents[whole]) > _MONTHS))
        needless[:, whole] = has_parts & (~known[:, whole] | is_sum)
        needless[np.ix_(known[:, whole] & ~has_parts, parts)] = True
    return np.asarray(needless[layout.series, layout.label])


def without_empty_diagonal(frame: pd.DataFrame, report: Report) -> pd.DataFrame:
    """A table of moves between areas has zeros on its diagonal, though people do move inside each area."""
    is_inside = frame["origin"] == frame["destination"]
    if is_inside.all() or frame["count"][is_inside].fillna(0).any():
        return frame
    report.leave(int(is_inside.sum()), "on a diagonal of zeros, which says nothing of moves inside an area")
    return frame[~is_inside]


def _margins_of_moves(frame: pd.DataFrame, places: Places) -> np.ndarray:
    """Moves between areas of two levels are sums, where the file has the same moves at the finer level."""
    pairs = set(frame[["origin", "destination"]].drop_duplicates().itertuples(index=False, name=None))
    sums = set()
    for origin, destination in pairs:
        if origin in places.depths and places.depths[origin] == places.depths.get(destination):
            sums |= {(above, destination) for above in places.ancestors(origin)}
            sums |= {(origin, above) for above in places.ancestors(destination)}
    return pd.MultiIndex.from_frame(frame[["origin", "destination"]]).isin(sums & pairs)
