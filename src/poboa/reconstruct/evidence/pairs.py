"""Moves between pairs of areas: each area's arrivals and departures that they give, at their level and above.

In these rows `subject` is the origin, and `other` the destination.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from poboa.method.levels import IN, INTERNAL, OUT, Level
from poboa.numerics.arrays import Mask
from poboa.numerics.plain_rows import Columns, group_numbers, joined, take
from poboa.reconstruct.evidence.rows import TRIANGLE_AXIS, Expected, Subjects, own_tabulations
from poboa.reconstruct.evidence.tabulations import LeftOut, Source, Tabulation


def total_rows(subject: np.ndarray, **columns: object) -> dict[str, np.ndarray]:
    """Rows for both sexes and all ages."""
    whole = {"sex": -1, "low": 0, "high": TRIANGLE_AXIS.length, "series": 0, "source": int(Source.estimate)}
    values = {
        **whole,
        "count": 0.0,
        "provisional": False,
        "leeway": 0,
        "is_apportioned": False,
        "predecessor": 0,
        "subject": subject,
        **columns,
    }
    return {name: np.broadcast_to(np.asarray(each), len(subject)) for name, each in values.items()}


def is_total(rows: Columns) -> Mask:
    return (rows["sex"] < 0) & (rows["high"] - rows["low"] == TRIANGLE_AXIS.length)


def pair_totals(rows: Columns) -> Columns:
    """One total for each pair and year: its row for everyone if it has one, else the sum of its fullest detail."""
    pair = ["home", "year", "subject", "other"]
    if (is_total(rows) & (rows["series"] == 0)).all() and pd.Index(group_numbers(rows, *pair)).is_unique:
        return total_rows(**{name: rows[name] for name in (*pair, "count", "leeway", "provisional")})
    rows = _without_nested_ages(rows, [*pair, "series", "sex", "first_month", "nationality"])
    frame = pd.DataFrame({**rows, "is_whole": is_total(rows) & (rows["series"] == 0), "by_sex": rows["sex"] >= 0})
    details = frame.groupby([*pair, "is_whole", "series", "by_sex"])
    sums = pd.concat(
        [details[["count", "leeway"]].sum(skipna=False), details["provisional"].any()], axis=1
    ).reset_index()
    sums["is_whole"] &= sums["count"].notna()
    fullest_last = sums.sort_values(["is_whole", "count"], na_position="first", kind="stable")
    best = fullest_last.drop_duplicates(pair, keep="last")
    return total_rows(**{name: best[name].to_numpy() for name in (*pair, "count", "leeway", "provisional")})


def _without_nested_ages(rows: Columns, series: list[str]) -> Columns:
    """Leave out the rows whose ages lie within those of a wider row of the same series."""
    number = np.unique(group_numbers(rows, *series), return_inverse=True)[1]
    order = np.lexsort((-rows["high"], rows["low"], number))
    reach = (number * (TRIANGLE_AXIS.length + 1) + rows["high"])[order]  # It rises from each series to the next.
    return take(rows, order[reach > np.append(-1, np.maximum.accumulate(reach)[:-1])[: len(reach)]])


@dataclass
class YearOfPairs:
    """One year's rows between areas of the level `source`, as seen from a `level` at or above it."""

    rows: Columns
    has_rows: Mask  # by area of the source: whether its departures to the others are known
    source: Level
    level: Level
    year: int

    def __post_init__(self) -> None:
        level, ancestor = self.level, self.source.ancestors(self.level)
        # An area is covered if it is wholly made of the source's areas, and seen if all of those have rows.
        self.covered = np.bincount(ancestor, minlength=len(level)) > 0
        between = self.source.above
        while between is not None and between.depth >= level.depth:
            self.covered[between.ancestors(level)[~between.subdivided]] = False
            between = between.above
        self.seen = self.covered & (np.bincount(ancestor, ~self.has_rows, len(level)) == 0)
        origin, destination = ancestor[self.rows["subject"]], ancestor[self.rows["other"]]
        rows = {
            **self.rows,
            "subject": origin,
            "other": destination,
            "flow": level.channel_between(origin, destination),
        }
        self.rows = take(rows, (origin != destination) & self.seen[origin] & self.covered[destination])

    def margins(self, subjects: Subjects, expected: Expected | None) -> Iterator[tuple[int, list[Tabulation]]]:
        """By direction, for each channel. Arrivals from origins of which only some have rows are only a part."""
        level = self.level
        counts = [level.partners(each.astype(float)) for each in (~self.covered, ~self.seen, np.ones(len(level)))]
        for channel in level.channels_named(*INTERNAL):
            uncovered, unseen, partners = (each[level.channels[channel]] for each in counts)
            arrives, leaves = self.covered & (unseen < partners), self.seen & (uncovered == 0)
            share = unseen / np.maximum(partners, 1) * arrives
            found = self._tabulations(subjects, expected, channel, "other", arrives)
            yield IN, [replace(each, unseen=share if share.any() else None) for each in found]
            yield OUT, self._tabulations(subjects, expected, channel, "subject", leaves)

    def totals(self) -> Columns:
        """`origin, destination, channel, moves`: each pair of the level's areas, for both sexes and all ages."""
        rows = take(self.rows, is_total(self.rows) & (self.rows["series"] == 0))
        _, first, pair = np.unique(group_numbers(rows, "subject", "other"), return_index=True, return_inverse=True)
        when = {"depth": self.level.depth, "source_depth": self.source.depth, "year": self.year}
        return {
            **{name: np.full(len(first), value) for name, value in when.items()},
            "origin": rows["subject"][first],
            "destination": rows["other"][first],
            "channel": np.array(self.level.channels)[rows["flow"][first]],
            "moves": np.bincount(pair, rows["count"] + rows["leeway"] / 2, len(first)),
        }

    def _tabulations(
        self, subjects: Subjects, expected: Expected | None, channel: int, end: str, speaks: Mask
    ) -> list[Tabulation]:
        depth, rows = self.level.depth, self.rows
        own = take({**rows, "subject": rows[end]}, (rows["flow"] == channel) & speaks[rows[end]])
        both = joined([total_rows(np.flatnonzero(speaks), year=self.year, flow=channel), own])
        both["home"] = np.full(len(both["year"]), depth)
        found = own_tabulations(both, subjects, TRIANGLE_AXIS, LeftOut.zero, expected, lambda home, flow: (flow,))
        return [
            replace(each, depth=self.source.depth, is_sum=self.source is not self.level)
            for each in found[depth, self.year]
        ]
