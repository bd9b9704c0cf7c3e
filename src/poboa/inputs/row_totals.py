"""The total that a table's rows give for each subject, when coarse and fine rows overlap."""

import numpy as np
import pandas as pd

from poboa.inputs import limits

_ALL = -1  # On an axis, a row that is not divided by it.
_AXES = ("birth_year", "age_from", "month", "semester", "nationality", "sex")
_SUBJECT = ("measure", "area_code", "origin", "destination", "date", "year", "source")


def subject_columns(frame: pd.DataFrame) -> list[str]:
    """The columns that say where, when and what was counted."""
    return [name for name in _SUBJECT if name in frame]


def subject_totals(frame: pd.DataFrame) -> pd.DataFrame:
    """One `count` for each subject. A coarser row wins over its parts, and it is NaN where a part is unknown."""
    columns = subject_columns(frame)
    if frame.empty:
        return frame[[*columns, "count"]]
    subject = frame.groupby(columns, dropna=False, sort=False).ngroup().to_numpy()
    cells = _as_numbers(frame).assign(subject=subject)
    cells["count"] = cells["count"].mask(_is_partial(frame, subject))
    for axis in _AXES:
        if axis in cells:
            cells = _summed_over(axis, _without_nested_ages(cells) if axis == "age_from" else cells)
    firsts = np.unique(subject, return_index=True)[1]
    totals = cells.set_index("subject")["count"].sort_index().to_numpy()
    return frame[columns].iloc[firsts].assign(count=totals).reset_index(drop=True)


def _as_numbers(frame: pd.DataFrame) -> pd.DataFrame:
    cells = pd.DataFrame({"count": frame["count"].to_numpy()})
    for axis in _AXES:
        if axis in frame and frame[axis].notna().any():
            is_word = axis in ("sex", "nationality")
            values = pd.factorize(frame[axis])[0] if is_word else frame[axis].fillna(_ALL).to_numpy()
            cells[axis] = values.astype(np.int16)
    if "age_from" in cells:
        cells["age_to"] = frame["age_to"].fillna(limits.AGE).to_numpy(np.int16)
    if "month" in cells and "semester" in cells:
        cells["semester"] = cells["semester"].mask(cells["month"] != _ALL, _ALL)
    return cells


def _is_partial(frame: pd.DataFrame, subject: np.ndarray) -> np.ndarray:
    """The rows of one sex, one nationality or some months, where the rest is nowhere given.

    A small area may have no event of one kind, so events are judged by all the rows of their year.
    """
    scope = subject if "date" in frame else frame["year"].to_numpy(int)
    partial = np.zeros(len(frame), dtype=bool)
    ends = {"sex": ("M", "F"), "nationality": ("national", "foreign"), "semester": (1, 2), "month": (1, 12)}
    for axis, values in ends.items():
        if axis in frame and frame[axis].notna().any():
            first, last = (np.isin(scope, np.unique(scope[frame[axis].isin([value])])) for value in values)
            divided = frame[axis].notna() & (frame["month"].isna() if axis == "semester" else True)
            partial |= divided.to_numpy() & ~(first & last)
    return partial


def _without_nested_ages(cells: pd.DataFrame) -> pd.DataFrame:
    """Of age groups that overlap, the widest that has a count."""
    others = [name for name in cells if name not in ("age_from", "age_to", "count")]
    series = cells.groupby(others, sort=False).ngroup().to_numpy()
    first, last, known = cells["age_from"].to_numpy(), cells["age_to"].to_numpy(), cells["count"].notna().to_numpy()
    order = np.lexsort((-last, first, series))
    order = order[first[order] != _ALL]
    offset = series[order] * (limits.AGE + 1)
    reach = np.maximum.accumulate(np.where(known[order], offset + last[order], -1))
    nested = order[1:][offset[1:] + first[order][1:] <= reach[:-1]]
    return cells.drop(index=cells.index[nested], columns="age_to")


def _summed_over(axis: str, cells: pd.DataFrame) -> pd.DataFrame:
    others = [name for name in cells if name not in (axis, "count")]
    is_whole = (cells[axis] == _ALL).rename("is_whole")
    sums = cells.groupby([*others, is_whole], sort=False)["count"].sum(skipna=False).reset_index()
    if not is_whole.any():
        return sums.drop(columns="is_whole")
    rank = sums["count"].notna().astype(int) * 2 + sums["is_whole"]
    best = sums.iloc[np.argsort(-rank.to_numpy(), kind="stable")].drop_duplicates(others)
    return best.drop(columns="is_whole").reset_index(drop=True)
