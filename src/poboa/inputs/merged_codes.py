"""Rows under the old and the new codes of a merger, which a build adds together."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import reduce

import numpy as np
import pandas as pd

from poboa.inputs.area_tables import Geography
from poboa.inputs.compact import expanded
from poboa.inputs.contract import RESERVED_ENDS
from poboa.inputs.numbers import format_number
from poboa.inputs.parsing import Rows
from poboa.inputs.row_totals import subject_columns, subject_totals

PLACE_COLUMNS = ("area_code", "origin", "destination")


@dataclass(frozen=True)
class Merger:
    """`parts` are the areas that went into `new_code`, each with the mergers that it came from in turn."""

    new_code: str
    parts: tuple["Merger", ...] = ()

    @property
    def old_codes(self) -> list[str]:
        return [code for part in self.parts for code in (part.new_code, *part.old_codes)]

    def is_covered_by(self, codes: Collection[str]) -> bool:
        """Whether these old codes leave none of its parts out."""
        return bool(self.parts) and all(part.new_code in codes or part.is_covered_by(codes) for part in self.parts)


def mergers_of(geography: Geography) -> list[Merger]:
    """Every merger, after those of its parts. Splits are not among them."""
    changes = geography.tables["area_changes"].frame
    changes = changes[~changes["old_code"].isin(geography.split_codes) & (changes["old_code"] != changes["new_code"])]
    parts = changes.groupby("new_code")["old_code"].agg(list).to_dict()

    def merger(code: str) -> Merger:
        return Merger(code, tuple(map(merger, parts.get(code, []))))

    return sorted((merger(str(code)) for code in parts), key=lambda each: len(each.old_codes))


def occasions(frame: pd.DataFrame, column: str, geography: Geography) -> "pd.Series[str]":
    """For each row, in words, what it counts apart from its place in `column`: `year 2012, origin abroad`."""
    parts = []
    for name in subject_columns(frame):
        if name == column:
            continue
        values = frame[name].astype(str)
        if name in PLACE_COLUMNS:
            today = {code: geography.successors.get(code, code) for code in values.unique()}
            depths = values.map({code: geography.depths.get(area, 0) for code, area in today.items()})
            values = values.where(values.isin(RESERVED_ENDS), "at depth " + depths.astype(str))
        parts.append(f"{name} " + values)
    return reduce(lambda words, part: words + ", " + part, parts)


def totals_by_code(frame: pd.DataFrame, column: str, geography: Geography) -> dict[str, dict[str, float]]:
    """By occasion, the total under each code that has a known count. It is NaN where a part is unknown."""
    has_count = frame.groupby(subject_columns(frame), dropna=False)["count"].transform("count") > 0
    if not has_count.any():
        return {}
    totals = subject_totals(frame[has_count])
    totals["occasion"] = occasions(totals, column, geography)
    found: dict[str, dict[str, float]] = {}
    for (occasion, code), counts in totals.groupby(["occasion", column])["count"]:
        found.setdefault(str(occasion), {})[str(code)] = float(counts.sum(skipna=False))
    return found


def note_double_counts(rows: Rows, geography: Geography) -> None:
    """Not an error: an area that absorbed another has figures of its own beside the other's."""
    mergers = mergers_of(geography)
    for column in PLACE_COLUMNS:
        if mergers and column in rows.frame and "count" in rows.frame:
            written = set(rows.frame[column].unique())
            for merger in mergers:
                if merger.new_code in written and written & set(merger.old_codes):
                    _note_overlap(rows, column, merger, geography)


def _overlaps(rows: Rows, column: str, merger: Merger, geography: Geography) -> Iterator[tuple[str, float, float]]:
    """Each occasion with figures under both kinds of code, with the total under the new code and under the old."""
    own = expanded(rows.frame[rows.frame[column].isin([merger.new_code, *merger.old_codes])])
    for occasion, totals in totals_by_code(own, column, geography).items():
        new = totals.pop(merger.new_code, 0.0)
        if new != 0 and (old := sum(totals.values())) != 0:
            yield occasion, new, old


def _note_overlap(rows: Rows, column: str, merger: Merger, geography: Geography) -> None:
    overlaps = list(_overlaps(rows, column, merger, geography))
    if not overlaps:
        return
    repeats = [overlap for overlap in overlaps if np.isclose(overlap[1], overlap[2])]
    occasion, total, _ = (repeats or overlaps)[0]
    others = f" (and {len(overlaps) - 1} more)" if len(overlaps) > 1 else ""
    verdict = (
        f"Both come to {format_number(total)}, so the same people are probably counted twice."
        if repeats
        else "If the new code's figures already hold the others, they are counted twice."
    )
    rows.log.note(
        rows.file,
        None,
        f"{column} {merger.new_code} has figures for {occasion}{others}, and so have the areas merged into it "
        f"({', '.join(merger.old_codes)}). A build adds them together. {verdict} Keep only one of the two, if so.",
    )
