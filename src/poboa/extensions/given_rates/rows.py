"""The rows of `schedules` that give future rates, by the areas that they speak of. The rest are recorded."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from poboa.extensions.given_rates.schedules import ALL_AGES
from poboa.findings import Findings
from poboa.method.ages import FERTILE_AGES
from poboa.method.levels import Level
from poboa.numerics.arrays import Index

SERIES = ["schedule", "area_code"]
YOUNGEST_MOTHER = 10  # a group from below this age, such as "under 20", starts at 15
OPEN_GROUP_OF_MOTHERS = 5  # years: the least width of a group such as "50 and over"


class Series(NamedTuple):
    """One schedule's rows for one area or group."""

    code: str
    depth: int
    areas: Index  # positions in the level: one area, or a group's members
    rows: pd.DataFrame


def read_series(
    rows: pd.DataFrame, levels: Sequence[Level], years: range, findings: Findings
) -> dict[str, list[Series]]:
    """By schedule. Groups come before areas, whose own rows therefore hold."""
    rows = _with_closed_ages(_usable(rows, levels[0].codes[0], years, findings))
    places = {code: (depth, areas) for code, depth, areas in _places(levels)}
    order, series = {code: position for position, code in enumerate(places)}, {}
    for name, of_schedule in rows.groupby("schedule"):
        found = [Series(str(code), *places[str(code)], own) for code, own in of_schedule.groupby("area_code")]
        series[str(name)] = sorted(found, key=lambda each: order[each.code])
    return series


def _places(levels: Sequence[Level]) -> Iterator[tuple[str, int, Index]]:
    for level in levels:
        for groups in level.group_sets:
            for subject, code in enumerate(groups.codes):
                yield code, level.depth, np.flatnonzero(groups.areas.subject == subject)
        for area, code in enumerate(level.codes):
            yield code, level.depth, np.array([area])


def _usable(rows: pd.DataFrame, top: str, years: range, findings: Findings) -> pd.DataFrame:
    """A row without an area is the top area's."""

    def record(chosen: pd.Series, message: str, is_warning: bool) -> None:
        for name, code, year in rows.loc[chosen, [*SERIES, "year"]].drop_duplicates().itertuples(index=False):
            findings.add("rates_not_used", name, [code], message, int(year), is_warning=is_warning)

    def without(chosen: pd.Series, message: str, is_warning: bool = True) -> pd.DataFrame:
        record(chosen, message, is_warning)
        return rows[~chosen]

    rows = rows.assign(is_own=rows["area_code"].notna(), area_code=rows["area_code"].fillna(top))
    rows = without(
        rows["year"] < years[0], "Rates of emigration count only from the base year. Give the past's moves as counts."
    )
    rows = without(
        (rows["schedule"] == "fertility") & rows["sex"].isin(["M"]), "Fertility rates are women's, and these are men's."
    )
    rows = without(
        ~rows["is_own"] & rows.groupby([*SERIES, "year"])["is_own"].transform("any"),
        "The top area has rates of its own for this year, so those without an area were not needed.",
        is_warning=False,
    )
    rows = without(
        (rows["schedule"] == "migration")
        & rows["area_code"].isin(rows.loc[rows["schedule"] == "emigration", "area_code"]),
        "The area has future rates of emigration, which take the place of its rates of all departures.",
    )
    late_years = rows["year"].where(rows["year"] >= years[-1])
    last_needed = late_years.groupby([rows[name] for name in (*SERIES, "sex", "age_from")], dropna=False).transform(
        "min"
    )
    rows = without(rows["year"] > last_needed, "These rates are for a year beyond the horizon.", is_warning=False)
    record(rows["ax"].notna(), "Only the rates were used: future life tables keep the past's ax.", is_warning=False)
    return rows


def _with_closed_ages(rows: pd.DataFrame) -> pd.DataFrame:
    """An open group of mothers ends at 49, and a fertility rate without ages is that of women aged 15 to 49."""
    youngest = rows["age_from"].to_numpy(float, na_value=0)
    oldest = rows["age_to"].to_numpy(float, na_value=np.nan)
    is_fertility = (rows["schedule"] == "fertility").to_numpy()
    open_end = np.where(is_fertility, np.maximum(FERTILE_AGES[-1], youngest + OPEN_GROUP_OF_MOTHERS - 1), ALL_AGES[-1])
    oldest = np.where(np.isnan(oldest), open_end, oldest)
    is_open_below = is_fertility & (youngest < YOUNGEST_MOTHER) & (oldest >= FERTILE_AGES[0])
    youngest = np.where(is_open_below, FERTILE_AGES[0], youngest)
    return rows.assign(age_from=youngest, age_to=oldest, sex=rows["sex"].astype(object).mask(is_fertility))
