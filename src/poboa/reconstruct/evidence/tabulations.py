"""A tabulation is a set of input rows that do not overlap, as boxes of a cube, with its rank among the others."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, IntEnum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from poboa.findings import Findings
from poboa.method.ages import OPEN_AGE
from poboa.method.levels import Level
from poboa.numerics.arrays import SOLE_CHANNEL, Array, Index, Mask
from poboa.numerics.bands import band_sums, band_widths
from poboa.numerics.plain_rows import Columns, groups, take
from poboa.numerics.raking import TOLERANCE, Boxes, Partition
from poboa.reconstruct.constants import BANDS_FOR_AGES, GIVEN_WAY, OVERRULED_PEOPLE, OVERRULED_SHARE, SIGNS_OF_ROUNDING
from poboa.reconstruct.evidence.age_schemes import disjoint_sets


class Source(IntEnum):
    """From the best to the weakest."""

    census = 0
    estimate = 1
    register = 2
    schedule = 3
    assumed = 4  # by us, for want of a row


class LeftOut(Enum):
    """What a box without a row means, where its subject has other rows."""

    unknown = auto()
    zero = auto()  # unless a coarser row leaves it a remainder
    zero_if_alone = auto()  # for counts of either sign, in which no remainder can be seen


@dataclass(kw_only=True)
class Tabulation(Boxes):
    codes: pd.Index
    provisional: Mask  # by subject
    source: Source = Source.estimate
    depth: float = 0  # of the rows behind it; a group ranks just above its members
    series: int = 0  # 0 for rows as given; more for sums of months or nationalities
    is_carried: bool = False  # a stock of another date, carried to this one
    is_derived: bool = False  # with counts that were imputed, or apportioned after a change of boundaries
    is_implied: bool = False  # net migration worked out from gross flows
    is_sum: bool = False  # of the rows of a lower level
    unstated: Array | None = None  # by subject, the events of no stated age that were shared among all ages
    unseen: Array | None = None  # by subject, the share of its sub-areas, or of a flow's origins, without rows
    rounding: int = 0  # the largest error of a count, where all are multiples of one base
    is_floor: bool = False  # a sum of only some sub-areas: the least that the parent can have

    @classmethod
    def of_totals(cls, areas: Partition, codes: pd.Index, totals: Array, source: Source, depth: float) -> "Tabulation":
        target, provisional = totals[:, None, None], np.zeros(len(codes), dtype=bool)
        return cls(areas, np.array([0]), target, codes=codes, provisional=provisional, source=source, depth=depth)

    @property
    def rank(self) -> tuple[float, ...]:
        """Lower wins: the better source, then the higher level, then the coarser row.

        A carried stock rests partly on borrowed events, so it comes after every official row of the day itself.
        Derived rows come after the given ones of their source. Among them the lower level, which assumes less, wins.
        """
        source = (self.source > Source.estimate, self.is_carried, self.source, self.is_derived)
        depth = -self.depth if self.is_derived else self.depth
        return (self.is_floor, *source, depth, self.series, -len(self.channels), self.detail)

    @cached_property
    def complete(self) -> Mask:
        whole = np.asarray(self.known.all(axis=(1, 2)))
        return whole if self.unseen is None else whole & (self.unseen == 0)

    @property
    def has_ages(self) -> bool:
        return len(self.starts) >= BANDS_FOR_AGES

    @property
    def speaks_of(self) -> Mask:
        """The areas of which it says anything."""
        return self.areas.each(np.asarray(self.known.any(axis=(1, 2))), False)

    def factors(self, sums: Array, may_be_empty: bool = True) -> Array:
        factors = super().factors(sums, may_be_empty)
        return np.maximum(factors, 1) if self.is_floor else factors

    def covers(self, alone: bool = True) -> Mask:
        """The areas of which it says everything: each `alone`, or also as a member of a group."""
        speaks = self.complete & ((self.areas.members == 1) | (not alone)) & (self.source != Source.assumed)
        return self.areas.each(speaks, False).astype(bool)

    def can_give(self, starts: Index, sexes: int) -> bool:
        """Whether its boxes add up to these."""
        return self.target.shape[1] >= sexes and bool(np.isin(starts, self.starts).all())

    def in_boxes(self, starts: Index, sexes: int) -> Array:
        """[area, sex, band]: the counts in coarser boxes, and NaN for the areas that it does not cover."""
        bands = band_sums(self.target, np.searchsorted(self.starts, starts))
        boxes = bands if sexes == 2 else bands.sum(axis=1, keepdims=True)
        return np.where(self.covers()[:, None, None], self.areas.each(boxes, np.nan), np.nan)


def box_schemes(tabulations: Sequence[Tabulation]) -> list[tuple[Index, int]]:
    """The age groups and number of sexes of a total, and of each of these tabulations."""
    schemes = {((0,), 1), *((tuple(each.starts), each.target.shape[1]) for each in tabulations)}
    return [(np.array(starts), sexes) for starts, sexes in sorted(schemes)]


def weakest_first(tabulations: Sequence[Tabulation]) -> list[Tabulation]:
    return sorted(tabulations, key=lambda tabulation: tabulation.rank, reverse=True)


def known(tabulations: Sequence[Tabulation], shape: Sequence[int], ages: bool = False, alone: bool = True) -> Mask:
    """[channel, area]: where the total is known, or with `ages` the age structure."""
    result = np.zeros(shape[:2], dtype=bool)
    for tabulation in tabulations:
        if tabulation.has_ages or not ages:
            result[list(tabulation.channels)] |= tabulation.covers(alone)
    return result


def known_areas(tabulations: Sequence[Tabulation], level: Level, ages: bool = False, alone: bool = True) -> Mask:
    """[area]: the same for stocks, births, deaths or net migration, which have one channel."""
    return known(tabulations, (1, len(level)), ages, alone)[SOLE_CHANNEL]


class Totals(NamedTuple):
    """[area]"""

    counts: Array  # NaN where no tabulation gives one
    sources: Index
    is_provisional: Mask


def best_totals(tabulations: Sequence[Tabulation], size: int) -> Totals:
    """Each area's total by its strongest tabulation."""
    totals, sources, provisional = np.full(size, np.nan), np.full(size, len(Source)), np.zeros(size, dtype=bool)
    for tabulation in weakest_first(tabulations):
        covered = tabulation.covers()
        subjects = tabulation.areas.subject[covered]
        totals[covered] = tabulation.target.sum(axis=(1, 2))[subjects]
        sources[covered], provisional[covered] = tabulation.source, tabulation.provisional[subjects]
    return Totals(totals, sources, provisional)


def area_totals(level: Level, totals: Array, source: Source) -> Tabulation:
    """The tabulation of one total for each area."""
    return Tabulation.of_totals(level.areas, level.codes, totals, source, level.depth)


def in_whole_ages(rows: Tabulation) -> Tabulation:
    """A tabulation of triangles as one of ages. Where an age is in two boxes, it goes with the first."""
    is_by_cohort = (rows.starts[1:] % 2).all()
    starts = np.minimum((rows.starts + 1) // 2, OPEN_AGE) if is_by_cohort else rows.starts // 2
    distinct, first = np.unique(starts, return_index=True)
    return replace(rows, starts=distinct, target=np.add.reduceat(rows.target, first, axis=-1))


def from_rows(rows: Columns, template: Tabulation, length: int) -> list[Tabulation]:
    """Tabulations from rows with `subject, series, sex, low, high, count, provisional`. Rows for one box are summed.

    A box without a row is minus infinity, and one whose count is blank is NaN.
    """
    return [
        _tabulation(take(own, members), replace(template, series=series), length, 1 + by_sex)
        for (series, by_sex), own in groups({**rows, "by_sex": rows["sex"] >= 0}, "series", "by_sex")
        for members in disjoint_sets(own["subject"], own["sex"], own["low"], own["high"])
    ]


def _tabulation(rows: Columns, template: Tabulation, length: int, sexes: int) -> Tabulation:
    is_edge = np.zeros(length + 1, dtype=bool)
    is_edge[0] = is_edge[rows["low"]] = is_edge[rows["high"]] = True
    starts, band = np.flatnonzero(is_edge[:-1]), np.cumsum(is_edge)[rows["low"]] - 1
    shape = (template.areas.size, sexes, len(starts))
    box = np.ravel_multi_index((rows["subject"], np.maximum(rows["sex"], 0), band), shape)
    sums, given = (np.bincount(box, weights, math.prod(shape)).reshape(shape) for weights in (rows["count"], None))
    provisional = np.bincount(rows["subject"], rows["provisional"], shape[0]) > 0
    target, rounding = np.where(given > 0, sums, -np.inf), _rounding(rows["count"][rows["leeway"] == 0])
    return replace(template, starts=starts, target=target, provisional=provisional, rounding=rounding)


def _rounding(counts: Array) -> int:
    """Counts that are rounded at random to a base, for privacy, are wrong by up to one less than the base."""
    distinct = pd.unique(counts[~np.isnan(counts)])
    is_evident = len(distinct) >= SIGNS_OF_ROUNDING and (distinct % 1 == 0).all()
    return int(np.gcd.reduce(distinct.astype(int))) - 1 if is_evident else 0


def observed_cells(tabulations: Sequence[Tabulation], stock: Array) -> Mask:
    """The cells of a stock that an official row gives by itself, and that still equal it."""
    observed = np.zeros(stock.shape, dtype=bool)
    for each in tabulations:
        if each.source <= Source.estimate and not (each.is_carried or each.is_derived) and each.target.shape[1] == 2:
            single = (each.areas.members == 1)[:, None, None] & (band_widths(each.starts, stock.shape[-1]) == 1)
            given = each.cells(np.where(single, each.target, np.nan), stock.shape[-1], np.nan)
            observed |= np.abs(given - stock) < 1e-3
    return observed


def record_differences(
    findings: Findings, subject: str, year: int, tabulations: Sequence[Tabulation], cube: Array
) -> None:
    """Record each area or group whose rows were completed by an assumption, or had to give way."""
    rounding = max((each.rounding for each in tabulations), default=0)  # Totals are too few to show their own.
    for each in tabulations:
        if each.unstated is not None and not each.is_sum:
            shared = each.unstated > TOLERANCE
            message = "A total has more events than the rows by age. They were shared among all ages, as not stated."
            findings.add("age_not_stated", subject, each.codes[shared], message, year, used=each.unstated[shared])
        if each.is_derived and not each.is_sum:
            message = "Suppressed counts were imputed, or the rows of former areas were apportioned to this one."
            speaks = np.flatnonzero(each.known.any(axis=(1, 2)))
            findings.add("rows_derived", subject, each.codes[speaks], message, year)
        is_given = not (each.is_carried or each.is_implied or each.is_derived)
        if is_given and each.source != Source.assumed and each.unseen is None:
            given, used = np.nan_to_num(each.target), each.sums(cube) * each.known
            differs = np.abs(used - given).sum(axis=(1, 2)) > GIVEN_WAY
            is_warning = _is_overruled(given, used, rounding) & (each.source <= Source.estimate and not each.is_sum)
            detail = "by age" if len(each.starts) > 1 else "by sex" if given.shape[1] == 2 else "in total"
            rows = f"{'summed ' * each.is_sum}{each.source.name} rows {detail}".replace("estimate", "given")
            message = f"The {rows} disagree with a better source, a higher level or a coarser row, and gave way."
            given_sum, used_sum = (values.sum(axis=(1, 2))[differs] for values in (given, used))
            findings.add(
                "rows_scaled", subject, each.codes[differs], message, year, given_sum, used_sum, is_warning[differs]
            )


def _is_overruled(given: Array, used: Array, rounding: int) -> Mask:
    """[subject]: whether its counts moved by much more than their rounding explains, box by box or in their sum."""
    boxes = given[0].size
    by_box = np.abs(used - given).sum(axis=(1, 2)) - rounding * boxes / 2
    in_sum = np.abs((used - given).sum(axis=(1, 2))) - rounding * 2 * np.sqrt(boxes)
    return np.maximum(by_box, in_sum) > np.maximum(OVERRULED_SHARE * np.abs(given).sum(axis=(1, 2)), OVERRULED_PEOPLE)
