"""Which rows by month, semester or nationality add up to a whole period."""

import numpy as np
import pandas as pd

from poboa.findings import Findings
from poboa.numerics.long_tables import grouped
from poboa.reconstruct.constants import FEWEST_IN_A_MONTH, TOO_MANY_TO_MISS
from poboa.reconstruct.evidence.rows import Subjects

# A row's `series` is the sum of those that apply to it, and 0 for everyone in a whole year.
BY_NATIONALITY, BY_SEMESTER, BY_MONTH = 1, 2, 4
SUBJECT_AND_YEAR = ["home", "subject", "flow", "year"]


def in_months(rows: pd.DataFrame, first: int, last: int) -> pd.DataFrame:
    """The rows that tell of these months, numbered by `series`: sets of rows that add up without counting twice.

    Months, semesters and nationalities are summed only where a level's rows for the year cover them all.
    """
    if (first, last) == (1, 12) and not has_part_years(rows) and not rows["nationality"].any():
        return rows
    span = rows["last_month"] - rows["first_month"] + 1
    rows = rows.assign(
        series=BY_NATIONALITY * (rows["nationality"] > 0) + BY_SEMESTER * (span == 6) + BY_MONTH * (span == 1)
    )
    usable = _series_covers(rows, first, last) & ~_lacks_months(rows, first, last).to_numpy()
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


def has_part_years(rows: pd.DataFrame) -> bool:
    return bool((rows["last_month"] - rows["first_month"] < 11).any())


def _lacks_months(rows: pd.DataFrame, first: int, last: int) -> pd.Series:
    """The rows of an area whose events are too many for one of these months to have had none."""
    is_inside = (rows["first_month"] <= last) & (rows["last_month"] >= first)
    series = rows.assign(inside=rows["first_month"].where(is_inside)).groupby([*SUBJECT_AND_YEAR, "series"])
    span = rows["last_month"] - rows["first_month"] + 1
    monthly = series["count"].transform("sum") / (span * series["first_month"].transform("nunique"))
    missing = last - first + 1 - span * series["inside"].transform("nunique")
    return (monthly * missing >= TOO_MANY_TO_MISS) & (monthly >= FEWEST_IN_A_MONTH)


def record_partial_years(rows: pd.DataFrame, subjects: Subjects, subject: str, findings: Findings) -> None:
    """Record each area and year that has rows, but none that tell of the whole year."""
    if len(usable := in_months(rows, 1, 12)) == len(rows):
        return
    totals = rows.groupby(SUBJECT_AND_YEAR)["count"].sum()
    lost = totals.drop(usable.groupby(SUBJECT_AND_YEAR).size().index)
    message = "The rows cover only part of the year, or one nationality, so the year's total counts as unknown."
    for (home, year), own in grouped(lost.reset_index(), "home", "year"):
        codes = subjects.homes[home].codes[own["subject"]]
        is_running = year == rows["year"].max()  # The last year may not be over.
        findings.add("row_not_used", subject, codes, message, year, own["count"], is_warning=not is_running)
