"""Prove that parts add up to the file's own totals: over sex, age, nationality, months and places."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from poboa.inputs import limits
from poboa.inputs.importing.file_report import Report, shown
from poboa.inputs.importing.places import Places
from poboa.inputs.parsing import describe_row

EXCESS_ALLOWED = 0.001
_NOT_STATED_SHARE = 0.02
_MANY_FIGURES = 20
_UNSTATED = -1
# By role, the fields of a label such as `No consta`, until its figures have gone into a total.
NOT_STATED: dict[str, dict[str, Any]] = {
    "sex": {"sex": "?"},
    "age": {"age_from": _UNSTATED, "age_to": _UNSTATED},
    "month": {"month": _UNSTATED},
    "birth_year": {"birth_year": _UNSTATED},
    "nationality": {"nationality": "?"},
}


@dataclass(frozen=True)
class Axis:
    """`extent` gives the cells that a row's values stand for. A total may have a `shortfall` that is not stated."""

    role: str
    columns: tuple[str, ...]
    extent: Callable[..., set[Any]]
    shortfall: float = _NOT_STATED_SHARE

    def is_not_stated(self, frame: pd.DataFrame) -> "pd.Series[bool]":
        column, mark = next(iter(NOT_STATED[self.role].items()))
        return frame[column].isin([mark])


def _ages(first: Any, last: Any) -> set[int]:
    return set(range(0 if pd.isna(first) else first, (limits.AGE if pd.isna(last) else last) + 1))


def _months(semester: Any, month: Any) -> set[int]:
    if pd.notna(month):
        return {month}
    return set(range(1, 13) if pd.isna(semester) else range(6 * semester - 5, 6 * semester + 1))


def _one_of(*everything: Any) -> Callable[..., set[Any]]:
    return lambda value: set(everything) if pd.isna(value) else {value}


AXES = (
    Axis("birth_year", ("birth_year",), _one_of(*range(limits.FIRST_YEAR - limits.AGE, limits.LAST_YEAR + 1))),
    Axis("age", ("age_from", "age_to"), _ages),
    Axis("month", ("semester", "month"), _months),
    Axis("nationality", ("nationality",), _one_of("national", "foreign")),
    Axis("sex", ("sex",), _one_of("M", "F"), shortfall=0.005),
)


def axes_of(frame: pd.DataFrame) -> list[Axis]:
    """The axes by which some row is divided."""
    return [axis for axis in AXES if any(name in frame and frame[name].count() for name in axis.columns)]


@dataclass(frozen=True)
class Layout:
    """A frame's rows as series by label of one axis: row `i` is `counts[series[i], label[i]]`."""

    series: np.ndarray
    label: np.ndarray
    extents: list[set[Any]]
    counts: np.ndarray

    @classmethod
    def of(cls, frame: pd.DataFrame, axis: Axis, key: list[str]) -> "Layout":
        columns = list(axis.columns)
        label = frame.groupby(columns, dropna=False, sort=False).ngroup().to_numpy()
        extents = [axis.extent(*values) for values in frame[columns].drop_duplicates().itertuples(index=False)]
        others = [name for name in key if name not in columns]
        series = frame.groupby(others, dropna=False, sort=False).ngroup().to_numpy()
        counts = np.full((series.max() + 1, len(extents)), np.nan)
        counts[series, label] = frame["count"]
        return cls(series, label, extents, counts)

    def finest_parts(self, whole: int) -> list[int]:
        """Labels inside this one that do not overlap each other, the narrowest first."""
        parts: list[int] = []
        taken: set[Any] = set()
        for part in sorted(range(len(self.extents)), key=lambda part: len(self.extents[part])):
            if self.extents[part] < self.extents[whole] and not self.extents[part] & taken:
                parts.append(part)
                taken |= self.extents[part]
        return parts


def needed_ages(subject: str) -> set[int]:
    """The ages that a table must have to leave nobody out."""
    return set(range(15, 50) if subject == "births" else range(100))


def rounding_error(parts: np.ndarray | int, counts: np.ndarray) -> np.ndarray:
    """How far a total may be from its parts if each was rounded alone, to units or to tens, say."""
    distinct = np.unique(np.abs(counts[np.isfinite(counts) & (counts != 0)]))
    is_whole = len(distinct) >= _MANY_FIGURES and bool((distinct == distinct.round()).all())
    unit = int(np.gcd.reduce(distinct.astype(np.int64))) if is_whole else 1
    return np.asarray(unit * np.minimum(4 * np.sqrt((parts + 1) / 12), (parts + 1) / 2 * (1 + (unit > 1))))


def check_sums(frame: pd.DataFrame, key: list[str], subject: str, report: Report) -> None:
    for axis in axes_of(frame):
        layout = Layout.of(frame, axis, key)
        is_unstated = np.bincount(layout.label, axis.is_not_stated(frame), len(layout.extents)) > 0
        proven = sum(
            _check_label(frame, key, axis, layout, whole, np.flatnonzero(is_unstated), subject, report)
            for whole in range(len(layout.extents))
        )
        if proven:
            report.adds_up = True
            report.proofs.append(f"parts add up to {proven:,} total(s) over {axis.role.replace('_', ' ')}")


def _check_label(
    frame: pd.DataFrame,
    key: list[str],
    axis: Axis,
    layout: Layout,
    whole: int,
    unstated: np.ndarray,
    subject: str,
    report: Report,
) -> int:
    """Returns how many of the label's figures equal the sum of their parts."""
    parts = layout.finest_parts(whole)
    if not parts:
        return 0
    covered = set().union(*(layout.extents[part] for part in parts))
    is_total = layout.extents[whole] == axis.extent(*[None] * len(axis.columns))
    needed = needed_ages(subject) if axis.role == "age" and is_total else layout.extents[whole]
    cells = layout.counts[:, parts + (list(unstated) if is_total else [])]
    is_complete = ~np.isnan(layout.counts[:, parts]).any(axis=1) & (needed <= covered)
    totals, sums = layout.counts[:, whole], np.nansum(cells, axis=1)
    error = rounding_error(len(parts), layout.counts)
    shortfall = axis.shortfall if is_total and not len(unstated) else 0
    is_wrong = _is_wrong(totals, sums, is_complete, error, shortfall, signed=subject == "net_migration")
    if is_wrong.any():
        series = int(is_wrong.argmax())
        row = frame[(layout.series == series) & (layout.label == whole)].iloc[0]
        _doubt(describe_row(row, key), totals[series], sums[series], f"by {axis.role}", int(is_wrong.sum()), report)
    is_sum = np.abs(totals - sums) <= error
    if axis.role == "age" and is_total and subject not in ("births", "net_migration"):
        _check_has_all_ages(covered, totals, is_sum, report)
    return int(is_sum.sum())


def _is_wrong(
    totals: np.ndarray, sums: np.ndarray, is_complete: np.ndarray, error: np.ndarray, shortfall: float, signed: bool
) -> np.ndarray:
    """Some parts can only be too many, and if they may be negative they prove nothing."""
    slack = error + EXCESS_ALLOWED * np.abs(totals)
    exceeds = (sums - totals > slack) & (is_complete | (not signed))
    return np.asarray(exceeds | (is_complete & (totals - sums > slack + shortfall * np.abs(totals))))


def _doubt(what: str, total: float, parts: float, how: str, number: int, report: Report) -> None:
    others = f", and {number - 1:,} more totals are out too" if number > 1 else ""
    report.doubt(
        "sums",
        f"gives {shown(total)} for {what}, but its parts {how.replace('_', ' ')} add up to {shown(parts)}{others}. "
        "Either a label means something else, or these are not counts.",
    )


def _check_has_all_ages(covered: set[int], totals: np.ndarray, is_sum: np.ndarray, report: Report) -> None:
    """A large total that some ages use up is the total of those ages."""
    known = ~np.isnan(totals)
    lacks_many = min(covered) >= 15 or max(covered) < 65
    if lacks_many and is_sum[known].all() and totals[known].sum() >= 500:
        span = f"{min(covered)} and over" if max(covered) == limits.AGE else f"{min(covered)} to {max(covered)}"
        report.doubt("everyone", f"has only the ages {span}, and they add up to its total. So it leaves people out.")


def check_sums_of_places(frame: pd.DataFrame, key: list[str], places: Places, subject: str, report: Report) -> None:
    """Compare each area with its descendants of every level. Merged areas may have lain under another parent."""
    known = frame[frame["count"].notna()]
    others = [name for name in key if name != "area_code"]
    rows = pd.DataFrame({"area": known["area_code"], "count": known["count"]})
    rows["series"] = known.groupby(others, dropna=False, sort=False).ngroup()
    is_retired = ~rows["area"].isin(places.levels)
    retired = rows[is_retired].assign(count=rows["count"].abs()).groupby("series")["count"].sum()
    links = _links(set(rows["area"][~is_retired].unique()), places)
    if links.empty:
        return
    sums = rows.merge(links, on="area").groupby(["whole", "depth", "needed", "series"])["count"].agg(["sum", "size"])
    wholes = rows.reset_index(names="row").rename(columns={"area": "whole"})
    pairs = sums.reset_index().merge(wholes, on=["whole", "series"])
    is_complete = (pairs["size"] == pairs["needed"]).to_numpy()
    error = rounding_error(pairs["size"].to_numpy(), rows["count"].to_numpy())
    totals, parts = pairs["count"].to_numpy(), pairs["sum"].to_numpy()
    slack = error + pairs["series"].map(retired).fillna(0).to_numpy()
    is_wrong = _is_wrong(totals, parts, is_complete, slack, _NOT_STATED_SHARE, signed=subject == "net_migration")
    if report.has_other_places:  # The places that were left may hold the rest.
        is_wrong &= (parts > totals) & (subject != "net_migration")
    if is_wrong.any():
        first = int(is_wrong.argmax())
        what = describe_row(frame.loc[pairs["row"].iloc[first]], key)
        _doubt(what, totals[first], parts[first], "in the areas under it", int(is_wrong.sum()), report)
    if proven := int((is_complete & (np.abs(totals - parts) <= error)).sum()):
        report.adds_up |= bool((pairs["size"] > 1).any())
        report.proofs.append(f"areas add up to {proven:,} total(s) of larger areas")


def _links(codes: set[str], places: Places) -> pd.DataFrame:
    """Each area with each one above it that has figures too, and how many of its depth make up that one."""
    wholes = {above for code in codes for above in places.ancestors(code)} & codes
    links = [
        (code, above, depth)
        for code, depth in (places.depths.items() if wholes else ())
        for above in places.ancestors(code)
        if above in wholes
    ]
    frame = pd.DataFrame(links, columns=["area", "whole", "depth"])
    is_leaf = ~frame["area"].isin(set(places.parents.values()))
    first_leaves = frame["depth"].where(is_leaf).groupby(frame["whole"]).transform("min")
    needed = frame.groupby(["whole", "depth"])["area"].transform("size").where(frame["depth"] <= first_leaves, -1)
    return frame.assign(needed=needed)[frame["area"].isin(codes)]
