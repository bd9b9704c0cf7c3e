"""Moves between pairs of areas: each area's arrivals and departures that they give, at their level and above.

In these rows `subject` is the origin, and `other` the destination.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from poboa.method.levels import IN, INTERNAL, OUT, Level
from poboa.numerics.arrays import Mask
from poboa.numerics.plain_rows import Columns, group_numbers, groups, joined, take
from poboa.reconstruct.evidence.age_schemes import disjoint_sets
from poboa.reconstruct.evidence.rows import ROW_COLUMNS, TRIANGLE_AXIS, Expected, Subjects, own_tabulations
from poboa.reconstruct.evidence.tabulations import LeftOut, Source, Tabulation


def total_rows(subject: np.ndarray, **columns: object) -> dict[str, np.ndarray]:
    """Rows for both sexes and all ages, which are zero unless `columns` give their count."""
    box = {"subject": subject, "sex": -1, "low": 0, "high": TRIANGLE_AXIS.length, "source": int(Source.estimate)}
    values = dict.fromkeys(ROW_COLUMNS, np.int8(0)) | box | columns
    return {name: np.broadcast_to(np.asarray(each), len(subject)) for name, each in values.items()}


def is_total(rows: Columns) -> Mask:
    return (rows["sex"] < 0) & (rows["high"] - rows["low"] == TRIANGLE_AXIS.length)


def pair_totals(rows: Columns) -> Columns:
    """One total for each pair and year: its row for everyone if it has one, else the sum of its fullest detail."""
    keys = ("home", "year", "subject", "other")
    _, first, pair = np.unique(group_numbers(rows, *keys), return_index=True, return_inverse=True)
    count, leeway, is_settled = np.full(len(first), np.nan), np.zeros(len(first)), np.zeros(len(first), bool)
    kinds = {"pair": pair, "is_part": ~is_total(rows) | (rows["series"] > 0), "by_sex": rows["sex"] >= 0}
    for (is_part, *_), own in groups({**rows, **kinds}, "is_part", "series", "by_sex"):
        for members in disjoint_sets(own["pair"], own["sex"], own["low"], own["high"]):
            summed = partial(np.bincount, own["pair"][members], minlength=len(first))
            sums = summed(own["count"][members])
            is_fuller = (summed() > 0) & ~is_settled & (sums > np.nan_to_num(count, nan=-1))
            count[is_fuller], leeway[is_fuller] = sums[is_fuller], summed(own["leeway"][members])[is_fuller]
            is_settled |= is_fuller & (not is_part)
    provisional = np.bincount(pair, rows["provisional"], len(first)) > 0
    return total_rows(**{name: rows[name][first] for name in keys}, count=count, leeway=leeway, provisional=provisional)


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
