"""One validator for every table: repeated keys, cells that contradict each other, and gaps."""

from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np

from poboa.inputs import limits
from poboa.inputs.area_tables import Geography
from poboa.inputs.compact import combination_numbers
from poboa.inputs.contract import FLOW_MEASURES, INTERNAL_MEASURES, RESERVED_ENDS, SHARE_MEASURES
from poboa.inputs.gaps import check_gaps
from poboa.inputs.parsing import Rows, describe_row
from poboa.inputs.problems import quote
from poboa.inputs.year_start import JANUARY, YearStart

# Per person-year. Rates above these were almost surely given per thousand.
_HIGHEST_RATES = {"fertility": 1.0, "mortality": 10.0, "migration": 10.0, "emigration": 10.0}


def validate(rows: Rows, year_start: YearStart = JANUARY) -> None:
    """Apply each check that the table has the columns for."""
    if rows.frame.empty:
        return
    _check_keys(rows)
    if "month" in rows.frame:
        _check_months(rows, year_start)
    if "birth_year" in rows.frame:
        _check_birth_years(rows, year_start)
    for column, check in _CHECKS:
        if column in rows.frame:
            check(rows)


def _check_keys(rows: Rows) -> None:
    key = list(rows.contract.key)
    frame = rows.frame if rows.sound.all() else rows.frame[rows.sound]
    if "month" in key and frame["month"].notna().any():
        frame = frame.assign(semester=frame["semester"].mask(frame["month"].notna()))
    numbers = combination_numbers(frame, key)
    numbers.sort()
    if not (numbers[1:] == numbers[:-1]).any():
        return
    first = frame.groupby(key, dropna=False)["line"].transform("first").reindex(rows.frame.index)

    def describe(row: Any) -> str:
        repeats = f"repeats row {first[row.name]:.0f} ({describe_row(row, key)})"
        earlier = int(np.searchsorted(rows.frame["line"], first[row.name]))
        for header, cells in rows.remarks.items():
            if cells.index[earlier] != cells.index[row.name]:
                return (
                    f"{repeats} but for the column {quote(header)}, which {rows.contract.name} does not have. "
                    "It tells rows apart, so it cannot be passed over: add such rows together, or keep one of them."
                )
        return f"{repeats}. Keep one of them."

    rows.flag("repeated key", first < rows.frame["line"], describe)


def _check_ages(rows: Rows) -> None:
    start, end = rows.frame["age_from"], rows.frame["age_to"]
    rows.flag("ages", start > end, lambda row: f"age_from {row.age_from} is above age_to {row.age_to}. Swap them.")
    rows.flag(
        "ages",
        start.isna() & end.notna(),
        lambda row: f"age_to is {row.age_to} but age_from is blank. Give the first age, or blank both for all ages.",
    )


def _check_months(rows: Rows, year_start: YearStart) -> None:
    rows.flag(
        "semester",
        (year_start.model_months(rows.frame["month"]) + 5) // 6 != rows.frame["semester"],
        lambda row: f"month {row.month} is not in semester {row.semester}. Correct one, or blank the semester.",
    )


def _check_birth_years(rows: Rows, year_start: YearStart) -> None:
    """In a year a cohort has two ages, before and after its birthday. On 1 January it has only the first."""
    frame = rows.frame
    if frame["birth_year"].isna().all():
        return
    when = "date" if "date" in frame else "year"
    dates = year_start.model_dates(frame["date"]) if when == "date" else None
    year = frame["year"] if dates is None else dates.dt.year.astype("Int64")
    youngest = year - frame["birth_year"] - 1
    oldest = youngest + (1 if dates is None else dates.dt.day_of_year > 1)
    if dates is not None:  # On the eve of a reference date, a few have the next day's birthday still to come.
        youngest -= (dates.dt.day_of_year == 1) & (frame["date"].dt.day != year_start.day)
    rows.flag(
        "birth year",
        (oldest < frame["age_from"].fillna(0)) | (youngest > frame["age_to"].fillna(limits.AGE)),
        lambda row: (
            f"birth_year {row.birth_year} is not possible with {describe_row(row, [when, 'age_from', 'age_to'])}. "
            "Ages are completed years: correct the age or the birth year."
        ),
    )


def _check_moves(rows: Rows) -> None:
    rows.flag(
        "ends",
        rows.frame["origin"].isin(RESERVED_ENDS) & rows.frame["destination"].isin(RESERVED_ENDS),
        lambda row: f"the move from {row.origin} to {row.destination} touches no area. Make one end an area or group.",
    )


def _check_schedules(rows: Rows) -> None:
    frame = rows.frame
    rows.flag(
        "rate",
        frame["rate"] > frame["schedule"].map(_HIGHEST_RATES),
        lambda row: f"a {row.schedule} rate of {row.rate:g} is too high. Rates are per person, not per thousand.",
    )
    rows.flag(
        "ax",
        frame["ax"] > frame["age_to"] - frame["age_from"] + 1,
        lambda row: f"ax {row.ax:g} is longer than the age group. It is the years lived in it by those who die in it.",
    )


def _check_assumptions(rows: Rows) -> None:
    measure, kind, value = rows.frame["measure"], rows.frame["kind"], rows.frame["value"]
    rows.flag(
        "scenario",
        rows.frame["scenario"].str.lower() == "observed",
        lambda row: f"scenario {quote(row.scenario)} is reserved for the past. Choose another name.",
    )
    rows.flag(
        "sign",
        (value < 0) & (kind != "difference"),
        lambda row: f"value {row.value:g} is negative, which a {row.kind} cannot be. For a fall, use kind difference.",
    )
    rows.flag(
        "internal migration",
        (measure == "internal_migration") & (kind != "ratio"),
        lambda row: f"internal_migration cannot be a {row.kind}. Set kind to ratio.",
    )
    rows.flag(
        "share",
        measure.isin(SHARE_MEASURES) & (kind != "ratio") & (value.abs() > 1),
        lambda row: f"value {row.value:g} is not a share. Write it between 0 and 1, not as a percentage.",
    )
    rows.flag(
        "nationality",
        rows.frame["nationality"].notna() & ~measure.isin(FLOW_MEASURES + SHARE_MEASURES),
        lambda row: f"{row.measure} has no nationality: only immigration and emigration do. Leave it blank.",
    )


_CHECKS: tuple[tuple[str, Callable[[Rows], None]], ...] = (
    ("age_from", _check_ages),
    ("origin", _check_moves),
    ("schedule", _check_schedules),
    ("scenario", _check_assumptions),
    ("source", check_gaps),
)


def check_internal_controls(controls: Rows, geography: Geography) -> None:
    """Internal moves are between the areas of one level."""
    if not (geography.complete and geography.depths):
        return
    frame, sizes = controls.frame, Counter(geography.depths.values())
    is_internal = frame["measure"].isin(INTERNAL_MEASURES)
    alone = [code for code, depth in geography.depths.items() if sizes[depth] == 1]
    controls.flag(
        "internal moves",
        is_internal & frame["area_code"].isin(alone),
        lambda row: (
            f"{row.measure} counts moves between the areas of one level, and {quote(row.area_code)} is alone in "
            "its level. Use immigration or emigration."
        ),
    )
    controls.flag(
        "internal moves",
        is_internal & frame["area_code"].isin(list(geography.groups)),
        lambda row: f"{row.measure} is for areas, and {quote(row.area_code)} is a group. Give its members' moves.",
    )


def check_levels_are_populated(population: Rows, geography: Geography) -> None:
    """A level takes its people from its own rows or from those below it."""
    frame = population.frame
    if not geography.depths or any(error.file == population.file for error in population.log.errors):
        return
    codes = frame["area_code"][frame["count"].notna()].unique()
    deepest = max((geography.depths.get(geography.successors.get(code, code), -1) for code in codes), default=-1)
    areas = geography.tables["areas"].frame
    for level in areas["level"][areas["area_code"].map(geography.depths) > deepest].dropna().unique():
        message = f"has no count for level {quote(level)} or any below it. Add some, or take the level out of areas."
        population.log.error(population.file, None, message)
