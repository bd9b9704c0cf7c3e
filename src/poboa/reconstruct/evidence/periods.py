"""Which rows by month, semester or nationality add up to a whole period."""

import numpy as np
import pandas as pd

from poboa.findings import Findings
from poboa.numerics.long_tables import grouped
from poboa.numerics.plain_rows import group_numbers
from poboa.reconstruct.constants import FEWEST_IN_A_MONTH, TOO_MANY_TO_MISS
from poboa.reconstruct.evidence.rows import Subjects

# A row's `series` is the sum of those that apply to it, and 0 for everyone in a whole year.
BY_NATIONALITY, BY_SEMESTER, BY_MONTH = 1, 2, 4


def in_months(rows: pd.DataFrame, first: int, last: int) -> pd.DataFrame:
    """The rows that tell of these months, numbered by `series`: sets of rows that add up without counting twice.

    Months, semesters and nationalities are summed only where a level's rows for the year cover them all.
    """
    if (first, last) == (1, 12) and _are_whole_years(rows):
        return rows
    span = rows["last_month"] - rows["first_month"] + 1
    rows = rows.assign(
        series=BY_NATIONALITY * (rows["nationality"] > 0) + BY_SEMESTER * (span == 6) + BY_MONTH * (span == 1)
    )
    usable = _series_covers(rows, first, last) & ~_lacks_months(rows, first, last)
    return rows[usable] if (first, last) == (1, 12) else _part_of_year(rows, usable, first, last)


def _series_covers(rows: pd.DataFrame, first: int, last: int) -> np.ndarray:
    """The rows of a series that, in their level and year, reaches over these months and has both nationalities."""
    keys = ["home", "flow", "series", "year"]
    cover = rows.groupby(keys).agg(
        start=("first_month", "min"), end=("last_month", "max"), low=("nationality", "min"), high=("nationality", "max")
    )
    year = cover.index.to_frame()["year"]
    series = year.groupby(keys[:-1])
    opens, closes = year == series.transform("min"), year == series.transform("max")
    # A small population has months without events, so only the ends of a series must show their outer months.
    reaches_start = cover["start"] <= np.where(opens, first, 6 if first <= 6 else 12)
    reaches_end = cover["end"] >= np.where(closes, last, 7 if last >= 7 else 1)
    has_nationalities = (cover["low"] == 0) | (cover["low"] != cover["high"])
    return (reaches_start & reaches_end & has_nationalities).to_numpy()[rows.groupby(keys).ngroup()]


def _part_of_year(rows: pd.DataFrame, usable: np.ndarray, first: int, last: int) -> pd.DataFrame:
    """A row outside these months shows that its area was counted, and stays as a zero. So does a year's zero."""
    inside = (rows["first_month"] >= first) & (rows["last_month"] <= last)
    apart = (rows["first_month"] > last) | (rows["last_month"] < first)
    divides = pd.Series(usable & (inside | apart), rows.index)
    is_split = divides.groupby([rows[key] for key in ("home", "flow", "year")]).transform("any")
    kept = divides | (is_split & (rows["series"] < BY_SEMESTER) & (rows["count"] + rows["leeway"] == 0))
    return rows.assign(**{name: rows[name].where(inside, 0.0) for name in ("count", "leeway")})[kept]


def _are_whole_years(rows: pd.DataFrame) -> bool:
    return bool(((rows["last_month"] - rows["first_month"] == 11) & (rows["nationality"] == 0)).all())


def _lacks_months(rows: pd.DataFrame, first: int, last: int) -> np.ndarray:
    """The rows of an area whose events are too many for one of these months to have had none."""
    parts = rows[rows["series"] >= BY_SEMESTER]
    if parts.empty:
        return np.zeros(len(rows), dtype=bool)
    series = parts.groupby(["home", "subject", "flow", "series", "year"]).ngroup().to_numpy()
    present = np.zeros((len(np.unique(series)), 13), dtype=bool)
    for month in range(1, 13):
        present[series[(parts["first_month"] <= month) & (parts["last_month"] >= month)], month] = True
    monthly = np.bincount(series, parts["count"].fillna(0), len(present)) / np.maximum(present.sum(axis=1), 1)
    missing = (~present[:, first : last + 1]).sum(axis=1)
    lacks = np.zeros(len(rows), dtype=bool)
    lacks[rows["series"] >= BY_SEMESTER] = (monthly * missing >= TOO_MANY_TO_MISS)[series] & (
        monthly >= FEWEST_IN_A_MONTH
    )[series]
    return lacks


def record_partial_years(rows: pd.DataFrame, subjects: Subjects, subject: str, findings: Findings) -> None:
    """Record each area and year that has rows, but none that tell of the whole year."""
    keys = ["home", "subject", "flow", "year"]
    if _are_whole_years(rows):
        return
    number = group_numbers({key: rows[key].to_numpy() for key in keys}, *keys)
    is_told = pd.Series(number).isin(pd.unique(number[rows.index.isin(in_months(rows, 1, 12).index)])).to_numpy()
    lost = rows[~is_told].groupby(keys)["count"].sum()
    message = "The rows cover only part of the year, or one nationality, so the year's total counts as unknown."
    for (home, year), own in grouped(lost.reset_index(), "home", "year"):
        codes = subjects.homes[home].codes[own["subject"]]
        is_running = year == rows["year"].max()  # The last year may not be over.
        findings.add("row_not_used", subject, codes, message, year, own["count"], is_warning=not is_running)
