"""Prove that a file's totals are believable beside what the folder already has."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from poboa.inputs.contract import RESERVED_ENDS
from poboa.inputs.importing.file_report import Report, shown
from poboa.inputs.importing.places import Places
from poboa.inputs.importing.request import MEASURES
from poboa.inputs.importing.target_folder import TargetFolder
from poboa.inputs.problems import Unreadable


@dataclass(frozen=True)
class Leeway:
    """Two counts of one thing may differ by `factor`, and by `yearly` more for each year between them."""

    factor: float
    yearly: float

    def over(self, years: "pd.Series[float]") -> "pd.Series[float]":
        return self.factor * self.yearly**years


# For all the areas of a level together. One area alone may differ by `_ALONE` times more.
_LEEWAY = {
    "population": Leeway(1.25, 1.04),
    "births": Leeway(1.5, 1.05),
    "deaths": Leeway(1.5, 1.05),
    "migration": Leeway(3, 1.6),
}
_ALONE = Leeway(2, 1.3)
# Events in a year for each inhabitant: the least and the most that are believable.
_RATES = {"births": (0.002, 0.07), "deaths": (0.001, 0.1)} | dict.fromkeys(
    ("migration", "immigration", "emigration", "net_migration"), (0.0, 1.0)
)
_RATE_YEARS = 25


def check_size(totals: pd.DataFrame, folder: TargetFolder, report: Report) -> None:
    """`totals` has one row for each subject of the file."""
    name = folder.table.name
    for subject, own in totals.groupby("measure") if name == "controls" else [(name, totals)]:
        _check_subject(own.dropna(subset="count"), str(subject), folder, report)
    if report.measure_is_assumed and not report.has_known_size:
        raise _which_measure()
    if report.measure_is_assumed:
        report.note("the measure is population, going by its size; --measure says otherwise")


def _which_measure() -> Unreadable:
    return Unreadable(f"does not say what it projects. Give --measure: one of {', '.join(MEASURES)}.")


def _reference(name: str, folder: TargetFolder, report: Report) -> pd.DataFrame | None:
    totals = folder.totals(name)
    if totals is None:
        report.note(f"the folder's {name} has errors, so sizes were not compared with it: run `poboa check`")
    return None if totals is None or totals["count"].isna().all() else totals.dropna(subset="count")


def _check_subject(totals: pd.DataFrame, subject: str, folder: TargetFolder, report: Report) -> None:
    if totals.empty:
        return
    places = folder.places
    own = _by_area(totals, places)
    if subject in _LEEWAY and (like := _reference(subject, folder, report)) is not None:
        if subject == "migration":
            _compare(_nearest(_by_pair(totals, places), _by_pair(like, places)), subject, places, report)
        else:
            _compare_areas(own, _by_area(like, places), subject, places, report)
    if report.has_known_size:
        return
    if subject != "population" and (people := _reference("population", folder, report)) is not None:
        _compare_rates(own, _by_area(people, places), subject, places, report)
    for events in ("births", "deaths") if subject == "population" else ():
        if (counted := _reference(events, folder, report)) is not None:
            _compare_rates(_by_area(counted, places), own, events, places, report)


def _years(totals: pd.DataFrame) -> "pd.Series[int]":
    return (totals["date"] + pd.DateOffset(months=5)).dt.year if "date" in totals else totals["year"]


def _by_pair(totals: pd.DataFrame, places: Places) -> pd.DataFrame:
    """Moves, in the form of `_by_area`. A kind of move takes the place of a level."""
    kinds = [totals[end].map(lambda code: places.levels.get(code, code)) for end in ("origin", "destination")]
    area = totals["origin"] + " to " + totals["destination"]
    rows = {"area": area, "level": kinds[0] + " to " + kinds[1], "year": totals["year"], "count": totals["count"]}
    return pd.DataFrame(rows).astype({"year": int, "area": str})


def _by_area(totals: pd.DataFrame, places: Places) -> pd.DataFrame:
    """One total for each area and year, with the sums of areas whose sub-areas are all there."""
    if "origin" in totals:
        area = totals["origin"].mask(totals["origin"].isin(RESERVED_ENDS), totals["destination"])
    else:
        area = totals["area_code"]
    rows = pd.DataFrame({"area": area, "year": _years(totals).astype(int), "count": totals["count"].abs()})
    rows = rows[rows["area"].isin(places.levels)].groupby(["area", "year"], as_index=False).max()
    sub_areas = pd.Series(places.parents, dtype=object).value_counts()
    for depth in range(max(places.depths.values()), 0, -1):
        parts = rows[rows["area"].map(places.depths) == depth]
        if len(parts):
            sums = parts.groupby([parts["area"].map(places.parents), "year"])["count"].agg(count="sum", size="size")
            whole = sums.reset_index()
            whole = whole[whole["size"] == whole["area"].map(sub_areas)].drop(columns="size")
            rows = pd.concat([rows, whole], ignore_index=True).drop_duplicates(["area", "year"])
    return rows.assign(level=rows["area"].map(places.levels)).astype({"area": str})


def _nearest(own: pd.DataFrame, other: pd.DataFrame) -> pd.DataFrame:
    """Each of `own` totals with the `other` total of its area that is nearest in time, and the `gap` in years."""
    if own.empty or other.empty:
        return own.iloc[:0].assign(other=np.nan, other_year=np.nan, gap=np.nan)
    other = other.assign(other_year=other["year"]).rename(columns={"count": "other"}).drop(columns="level")
    pairs = pd.merge_asof(own.sort_values("year"), other.sort_values("year"), on="year", by="area", direction="nearest")
    return pairs.dropna(subset="other").assign(gap=lambda rows: (rows["year"] - rows["other_year"]).abs())


def _exceeds(count: "pd.Series[float]", most: "pd.Series[float]") -> "pd.Series[bool]":
    """By more than chance explains in a small count."""
    return count - most > 4 * np.sqrt(count) + 5


def _by_level(pairs: pd.DataFrame) -> pd.DataFrame:
    sums = {"count": "sum", "other": "sum", "gap": "max", "other_year": "max", "area": "first"}
    levels = pairs.groupby(["level", "year"]).agg(sums).join(pairs.groupby(["level", "year"]).size().rename("size"))
    return levels.reset_index()


def _where(row: "pd.Series[float]", places: Places) -> str:
    several = row.get("size", 1) > 1
    return f"{row['size']:,} places ({row['level']})" if several else places.title(str(row["area"]))


def _compare_areas(own: pd.DataFrame, like: pd.DataFrame, subject: str, places: Places, report: Report) -> None:
    pairs = _nearest(own, like)
    _compare(pairs, subject, places, report)
    leeway = _LEEWAY[subject].over(pairs["gap"]) * _ALONE.over(pairs["gap"])
    is_steady = ~pairs["area"].isin(
        set(places.geography.tables["area_changes"].frame[["old_code", "new_code"]].stack())
    )
    _doubt_far(pairs[is_steady & _are_far(pairs, leeway)], subject, places, report)
    known = set(like["area"])
    alone = own[~own["area"].isin(known)]
    above = {code: next(filter(known.__contains__, places.ancestors(code)), "") for code in alone["area"].unique()}
    parts = _nearest(alone.assign(part=alone["area"], area=alone["area"].map(above).astype(str)), like)
    for _, row in parts[_exceeds(parts["count"], parts["other"] * _LEEWAY[subject].over(parts["gap"]))][:1].iterrows():
        report.doubt(
            "size",
            f"gives {places.title(row['part'])} {subject} of {shown(row['count'])} in {row['year']}, but the folder "
            f"gives all of {places.title(row['area'])} only {shown(row['other'])} in {row['other_year']:.0f}.",
        )


def _are_far(pairs: pd.DataFrame, leeway: "pd.Series[float]") -> "pd.Series[bool]":
    return _exceeds(pairs["count"], pairs["other"] * leeway) | _exceeds(pairs["other"], pairs["count"] * leeway)


def _compare(pairs: pd.DataFrame, subject: str, places: Places, report: Report) -> None:
    if pairs.empty:
        return
    levels = _by_level(pairs)
    is_far = _are_far(levels, _LEEWAY[subject].over(levels["gap"]))
    _doubt_far(levels[is_far], subject, places, report)
    report.has_known_size = True
    if not is_far.any():
        row = levels.sort_values(["gap", "count"], ascending=[True, False]).iloc[0]
        report.proofs.append(f"its size is believable: {_side_by_side(row, subject, places)}")


def _side_by_side(row: "pd.Series[float]", subject: str, places: Places) -> str:
    return (
        f"{subject} of {shown(row['count'])} for {_where(row, places)} in {row['year']}, "
        f"where the folder has {shown(row['other'])} in {row['other_year']:.0f}"
    )


def _doubt_far(far: pd.DataFrame, subject: str, places: Places, report: Report) -> None:
    if len(far) and report.measure_is_assumed:
        raise _which_measure()
    if len(far):
        row = far.sort_values("gap", kind="stable").iloc[0]
        causes = "It may count only some people, or in other units, or be of another place or subject."
        report.doubt("size", f"gives {_side_by_side(row, subject, places)}. {causes}")


def _compare_rates(events: pd.DataFrame, people: pd.DataFrame, subject: str, places: Places, report: Report) -> None:
    pairs = _nearest(events, people)
    if (pairs := pairs[pairs["gap"] <= _RATE_YEARS]).empty:
        return
    levels, (least, most) = _by_level(pairs), _RATES[subject]
    is_far = _exceeds(levels["count"], levels["other"] * most) | _exceeds(levels["other"] * least, levels["count"])
    row = levels.assign(is_far=is_far).sort_values(["is_far", "other"]).iloc[-1]
    wording = (
        f"{subject.replace('_', ' ')} of {shown(row['count'])} for {_where(row, places)} in {row['year']}, "
        f"beside a population of {shown(row['other'])} in {row['other_year']:.0f}"
    )
    if is_far.any():
        report.doubt("size", f"would give {wording}. It may count only some people, or in other units.")
    else:
        report.proofs.append(f"its size is believable: {wording}")
