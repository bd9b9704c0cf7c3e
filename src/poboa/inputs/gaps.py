"""Gaps in a population's ages, or in its years of birth."""

from typing import Any

import numpy as np
import pandas as pd

from poboa.inputs import limits
from poboa.inputs.compact import combination_numbers
from poboa.inputs.parsing import Rows, describe_row

SERIES = ["area_code", "date", "sex", "source"]
OLDEST_NEEDED = 99  # A population may stop here with no open group: older people are then taken to be none.


def check_gaps(rows: Rows) -> None:
    """Each series of a population by age runs from 0 to an open group, and each by birth year skips none."""
    frame = rows.frame
    doubtful = ~rows.sound | (frame["age_from"] > frame["age_to"]).fillna(False).to_numpy(bool)
    if doubtful.any():  # A row already reported would show again as a gap.
        frame = frame[~frame["area_code"].isin(frame["area_code"][doubtful]) & ~doubtful]
    series, has_age = combination_numbers(frame, SERIES), frame["age_from"].notna().to_numpy()
    ages = frame.loc[has_age, ["age_from", "age_to"]]
    gaps = _gaps(series[has_age], ages["age_from"], ages["age_to"].fillna(limits.AGE), 0, OLDEST_NEEDED)
    rows.flag("gap in ages", _at(rows, gaps), lambda row: _describe_ages(row, *gaps.loc[row.name]))
    has_cohort = ~has_age & frame["birth_year"].notna().to_numpy()
    cohorts = frame["birth_year"][has_cohort]
    skipped = _gaps(series[has_cohort], cohorts, cohorts, None, 0)
    rows.flag("gap in birth years", _at(rows, skipped), lambda row: _describe_cohorts(row, *skipped.loc[row.name]))


def _gaps(
    series: np.ndarray, starts: "pd.Series[int]", ends: "pd.Series[int]", first: int | None, last: int
) -> pd.DataFrame:
    """What each series leaves uncovered from `first` to `last`, indexed by the row next to the gap.

    A gap has a `start`, and an `end` unless the series stops there.
    """
    if not len(series):
        return pd.DataFrame({"start": [], "end": []})
    start, end = starts.to_numpy(np.int16), ends.to_numpy(np.int16)
    stride = int(max(start.max(), end.max())) + 1  # An offset, so that one cumulative maximum serves all the series.
    order = np.argsort(series * stride + start, kind="stable")
    series, start = series[order], start[order]
    reach = (np.maximum.accumulate(series * stride + end[order]) - series * stride).astype(np.int16)
    opens = np.append(True, series[1:] != series[:-1])
    expected = np.where(opens, start if first is None else first, np.roll(reach, 1) + 1)
    skips = start > expected
    stops = np.roll(opens, -1) & (reach < last) & ~skips
    inside = pd.DataFrame({"start": expected[skips], "end": start[skips] - 1}, starts.index[order[skips]])
    after = pd.DataFrame({"start": reach[stops] + 1, "end": np.nan}, starts.index[order[stops]])
    return pd.concat([inside, after]).astype(float)


def _at(rows: Rows, gaps: pd.DataFrame) -> np.ndarray:
    return rows.frame.index.isin(gaps.index) if len(gaps) else np.zeros(len(rows.frame), dtype=bool)


def _describe_ages(row: Any, start: float, end: float) -> str:
    if pd.isna(end):
        missing = f"ages stop at {start - 1:.0f}. Add the rest, or leave the last age_to blank for an open group"
    else:
        missing = f"no row covers {_span('age', start, end)}. Add one, with 0 if there is nobody"
    return f"gap in the ages of {describe_row(row, SERIES)}: {missing}."


def _describe_cohorts(row: Any, start: float, end: float) -> str:
    return (
        f"gap in the cohorts of {describe_row(row, SERIES)}: no row covers "
        f"{_span('birth year', start, end)}. Add one, with 0 if there is nobody."
    )


def _span(what: str, start: float, end: float) -> str:
    return f"{what} {start:.0f}" if start == end else f"{what}s {start:.0f} to {end:.0f}"
