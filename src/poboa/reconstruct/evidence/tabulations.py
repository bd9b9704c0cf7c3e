"""A tabulation is a set of input rows that do not overlap, as boxes of a cube, with its rank among the others."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, IntEnum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from poboa.findings import Findings
from poboa.method.ages import OPEN_AGE, band_widths
from poboa.method.levels import Level
from poboa.numerics.arrays import SOLE_CHANNEL, Array, Index, Mask
from poboa.numerics.plain_rows import Columns, take
from poboa.numerics.raking import Boxes
from poboa.reconstruct.evidence.age_schemes import disjoint_sets

NEGLIGIBLE = 1e-6
GIVEN_WAY = 0.05  # persons: rows that are missed by more have given way
OVERRULED_SHARE, OVERRULED_PEOPLE = 0.01, 10  # an official row that gives way by more than both draws a warning
BANDS_FOR_AGES = 5  # with fewer age groups than this, ages do not count as known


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
    is_implied: bool = False  # net migration worked out from gross flows
    is_sum: bool = False  # of the rows of a lower level
    remainder: Array | None = None  # by subject, what a coarser row leaves to the boxes without a row
    unstated: Array | None = None  # by subject, the events of no stated age that were shared among all ages
    unseen: Array | None = None  # by subject, the share of its children, or of a flow's origins, without rows
    is_floor: bool = False  # a sum of only some children: the least that the parent can have

    @property
    def rank(self) -> tuple[float, ...]:
        """Lower wins: the better source, then the higher level, then the coarser row.

        A carried stock rests partly on borrowed events, so it comes after every official row of the day itself.
        """
        source = (self.source > Source.estimate, self.is_carried, self.source)
        return (self.is_floor, *source, self.depth, self.series, -len(self.channels), self.detail)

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
    return Tabulation(
        level.areas,
        np.array([0]),
        totals[:, None, None],
        codes=level.codes,
        provisional=np.zeros(len(level), dtype=bool),
        source=source,
        depth=level.depth,
    )


def in_whole_ages(rows: Tabulation) -> Tabulation:
    """A tabulation of triangles as one of ages. Where an age is in two boxes, it goes with the first."""
    is_by_cohort = (rows.starts[1:] % 2).all()
    starts = np.minimum((rows.starts + 1) // 2, OPEN_AGE) if is_by_cohort else rows.starts // 2
    distinct, first = np.unique(starts, return_index=True)
    return replace(rows, starts=distinct, target=np.add.reduceat(rows.target, first, axis=-1))


def from_rows(rows: Columns, template: Tabulation, length: int) -> Iterator[Tabulation]:
    """Tabulations from rows with `subject, sex, low, high, count, provisional`. Rows for one box are summed."""
    for sexes, chosen in ((1, rows["sex"] < 0), (2, rows["sex"] >= 0)):
        positions = np.flatnonzero(chosen)
        for members in disjoint_sets(*(rows[name][positions] for name in ("subject", "sex", "low", "high"))):
            yield _tabulation(take(rows, positions[members]), template, length, sexes)


def _tabulation(rows: Columns, template: Tabulation, length: int, sexes: int) -> Tabulation:
    is_edge = np.zeros(length + 1, dtype=bool)
    is_edge[0] = is_edge[rows["low"]] = is_edge[rows["high"]] = True
    starts, band = np.flatnonzero(is_edge[:-1]), np.cumsum(is_edge)[rows["low"]] - 1
    shape = (template.areas.size, sexes, len(starts))
    box = np.ravel_multi_index((rows["subject"], np.maximum(rows["sex"], 0), band), shape)
    sums, given = (np.bincount(box, weights, math.prod(shape)).reshape(shape) for weights in (rows["count"], None))
    provisional = np.bincount(rows["subject"], rows["provisional"], shape[0]) > 0
    # Until `settle_left_out`, minus infinity marks a box without a row, and NaN one whose count is blank.
    return replace(template, starts=starts, target=np.where(given > 0, sums, -np.inf), provisional=provisional)


def settle_left_out(tabulations: Sequence[Tabulation], left_out: LeftOut) -> None:
    """Give boxes without a row their meaning, among tabulations on the same subjects and channels.

    Events that a subject's rows leave out are zero, unless a coarser row leaves them a remainder.
    """
    sums = [np.where(np.isfinite(each.target), each.target, 0).sum(axis=2) for each in tabulations]
    by_sex = np.max([np.broadcast_to(each * (each.shape[1] - 1), (len(each), 2)) for each in sums], axis=0)
    total = np.max([by_sex.sum(axis=1), *(each.sum(axis=1) for each in sums)], axis=0)
    speakers = np.sum([np.isfinite(each.target).any(axis=(1, 2)) for each in tabulations], axis=0)
    has_rows, are_events = speakers > 0, left_out is LeftOut.zero
    has_blank = np.any([np.isnan(each.target).any(axis=(1, 2)) for each in tabulations], axis=0)
    for tabulation, own in zip(tabulations, sums, strict=True):
        absent = np.isneginf(tabulation.target)
        remainder = total - own.sum(axis=1)
        speaks = np.isfinite(tabulation.target).any(axis=(1, 2))
        is_zero = are_events & (remainder < NEGLIGIBLE) & (speaks | (has_rows & ~has_blank))
        is_zero |= (left_out is LeftOut.zero_if_alone) & speaks & (speakers == 1) & ~has_blank
        leaves = are_events & speaks & ~is_zero & ~has_blank & absent.any(axis=(1, 2))
        tabulation.target = np.where(absent, np.where(is_zero, 0, np.nan)[:, None, None], tabulation.target)
        tabulation.remainder = np.where(leaves, remainder, np.nan) if leaves.any() else None


def observed_cells(tabulations: Sequence[Tabulation], stock: Array) -> Mask:
    """The cells of a stock that an official row gives by itself, and that still equal it."""
    observed = np.zeros(stock.shape, dtype=bool)
    for each in tabulations:
        if each.source <= Source.estimate and not each.is_carried and each.target.shape[1] == 2:
            single = (each.areas.members == 1)[:, None, None] & (band_widths(each.starts, stock.shape[-1]) == 1)
            given = each.cells(np.where(single, each.target, np.nan), stock.shape[-1], np.nan)
            observed |= np.abs(given - stock) < 1e-3
    return observed


def record_differences(
    findings: Findings, subject: str, year: int, tabulations: Sequence[Tabulation], cube: Array
) -> None:
    """Record each area or group whose rows had to give way."""
    for each in tabulations:
        if each.unstated is not None and not each.is_sum:
            shared = each.unstated > NEGLIGIBLE
            message = "A total has more events than the rows by age. They were shared among all ages, as not stated."
            findings.add("age_not_stated", subject, each.codes[shared], message, year, used=each.unstated[shared])
        if each.source != Source.assumed and each.unseen is None and not (each.is_carried or each.is_implied):
            given, used = np.nan_to_num(each.target), each.sums(cube) * each.known
            misfit = np.abs(used - given).sum(axis=(1, 2))
            differs = misfit > GIVEN_WAY
            is_large = misfit > np.maximum(OVERRULED_SHARE * np.abs(given).sum(axis=(1, 2)), OVERRULED_PEOPLE)
            is_warning = is_large & (each.source <= Source.estimate and not each.is_sum)
            detail = "by age" if len(each.starts) > 1 else "by sex" if given.shape[1] == 2 else "in total"
            rows = f"{'summed ' * each.is_sum}{each.source.name} rows {detail}".replace("estimate", "given")
            message = f"The {rows} disagree with a better source, a higher level or a coarser row, and gave way."
            given_sum, used_sum = (values.sum(axis=(1, 2))[differs] for values in (given, used))
            findings.add(
                "rows_scaled", subject, each.codes[differs], message, year, given_sum, used_sum, is_warning[differs]
            )
