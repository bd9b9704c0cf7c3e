"""Adding up tabulations: those of sub-areas to their parent's, and those of merged areas to their successor's."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from poboa.method.levels import Level
from poboa.numerics.arrays import SOLE_CHANNEL, Array, Index, ratio
from poboa.numerics.raking import Boxes, Partition, rake
from poboa.reconstruct.evidence.tabulations import (
    Source,
    Tabulation,
    area_totals,
    best_totals,
    box_schemes,
    known_areas,
    weakest_first,
)


def lift(tabulations: Sequence[Tabulation], level: Level, sizes: Array | None = None) -> list[Tabulation]:
    """The sums for the level above. With the areas' `sizes`, also those of only some of a parent's sub-areas."""
    sums = [_sum(each, level.parents) for each in tabulations if each.unseen is None]
    for channels in sorted({each.channels for each in tabulations}):
        own = [each for each in tabulations if each.channels == channels]
        # These rank between the level's own rows and those of its groups.
        sums += _mixed_sums(_with_groups_shared_out(own, level), level.parents, level.depth - 0.25)
        if sizes is not None:
            parts = [each for each in own if each.detail > 1 or not each.areas.is_identity]
            sums += [_partial_sum(each, level.parents, sizes, sums) for each in (*parts, _known_totals(own, level))]
    return sums


def merged(tabulations: Sequence[Tabulation], successors: Partition, depth: float) -> list[Tabulation]:
    """The sums of the tabulations of areas that have since merged."""
    return [*(_sum(each, successors) for each in tabulations), *_mixed_sums(tabulations, successors, depth)]


def mean_rates(schedules: Sequence[Tabulation], level: Level, sizes: Array) -> list[Tabulation]:
    """Where all of a parent's sub-areas have a schedule, their mean by size stands for the parent's."""
    shares = ratio(sizes, level.parents.each(level.parents.total(sizes)))
    weighted = (replace(each, target=each.target * each.areas.total(shares)[:, None, None]) for each in schedules)
    return [_sum(each, level.parents) for each in weighted]


def _parent_of_subjects(rows: Tabulation, parents: Partition) -> Index:
    """-1 for a group that lies under several parents."""
    subject, parent = (each[rows.areas.subject >= 0] for each in (rows.areas.subject, parents.subject))
    result = np.full(rows.areas.size, -1)
    result[subject] = parent
    result[subject[result[subject] != parent]] = -1
    return result


def _sum(rows: Tabulation, parents: Partition) -> Tabulation:
    """Box by box. It is unknown where any part is."""
    subjects = Partition(_parent_of_subjects(rows, parents), parents.size)
    counted = parents.total(rows.areas.each(subjects.subject >= 0, False).astype(float))
    is_whole = (counted == parents.members) & (counted > 0)
    return replace(
        rows,
        areas=Partition.identity(parents.size),
        target=np.where(is_whole[:, None, None], subjects.total(rows.target), np.nan),
        provisional=subjects.total(rows.provisional.astype(float)) > 0,
        unstated=None if rows.unstated is None else subjects.total(rows.unstated),
    )


def _mixed_sums(tabulations: Sequence[Tabulation], parents: Partition, depth: float) -> Iterator[Tabulation]:
    """Parts with different detail or sources are in different tabulations.

    Their best ones still add up, in each set of boxes that all of them can give.
    """
    tabulations = weakest_first([each for each in tabulations if each.covers().any()])
    covered = [parents.total(each.covers().astype(float)) for each in tabulations]
    is_mixed = np.any([(each > 0) & (each < parents.members) for each in covered], axis=0)
    if not is_mixed.any():
        return
    totals, total_sources, provisional = best_totals(tabulations, len(parents.subject))
    is_derived = any(each.is_derived for each in tabulations)
    template = replace(tabulations[0], provisional=provisional, depth=depth, series=0, is_derived=is_derived)
    for starts, sexes in box_schemes(tabulations):
        target, sources = np.full((len(totals), sexes, len(starts)), np.nan), total_sources.copy()
        for each in tabulations:
            if each.can_give(starts, sexes):
                target[each.covers()], sources[each.covers()] = each.in_boxes(starts, sexes)[each.covers()], each.source
            else:  # Stronger rows hold, in the bands that both have.
                common = np.intersect1d(each.starts, starts)
                stronger = Boxes(each.areas, np.searchsorted(starts, common), each.in_boxes(common, sexes))
                target = rake(target[None], [stronger])[SOLE_CHANNEL]
        target *= ratio(totals, target.sum(axis=(1, 2)), 1.0)[:, None, None]
        weakest = np.zeros(parents.size, dtype=int)
        np.maximum.at(weakest, parents.subject, sources)
        for source in np.unique(weakest[is_mixed & (weakest < len(Source))]):
            own = np.where(parents.each(is_mixed & (weakest == source))[:, None, None], target, np.nan)
            yield _sum(replace(template, starts=starts, target=own, source=Source(source), unseen=None), parents)


def _with_groups_shared_out(tabulations: Sequence[Tabulation], level: Level) -> list[Tabulation]:
    """Only for summing: a group of siblings, such as an area before its split, counts as equal parts of its members.

    That is done where some member has no rows of its own, and the other members' rows then give way.
    """
    result = [each for each in tabulations if each.areas.is_identity]
    lacks_rows = ~known_areas([replace(each, channels=(SOLE_CHANNEL,)) for each in result], level)
    for rows in (each for each in tabulations if not each.areas.is_identity and each.unseen is None):
        groups, are_siblings = rows.areas, _parent_of_subjects(rows, level.parents) >= 0
        is_needed = are_siblings & (groups.total(lacks_rows.astype(float)) > 0) & rows.complete
        parts = np.where(is_needed[:, None, None], rows.target / groups.members[:, None, None], np.nan)
        members = groups.each(is_needed, False)[:, None, None]
        result = [
            replace(each, target=np.where(members, np.nan, each.target)) if each.depth >= level.depth else each
            for each in result
        ]
        target, provisional = groups.each(parts, np.nan), groups.each(rows.provisional, False)
        result.append(replace(rows, areas=level.areas, target=target, provisional=provisional, unstated=None))
    return result


def _known_totals(tabulations: Sequence[Tabulation], level: Level) -> Tabulation:
    """Each area's whole total, or else as much of it as its sub-areas give."""
    totals = best_totals(tabulations, len(level)).counts
    unseen = np.isnan(totals).astype(float)
    for each in tabulations:
        if each.is_floor and each.unseen is not None and each.detail == 1:
            fuller = each.unseen < unseen
            totals[fuller], unseen[fuller] = each.target[fuller, 0, 0], each.unseen[fuller]
    known = area_totals(level, totals, Source.estimate)
    return replace(known, channels=tabulations[0].channels, unseen=unseen, is_floor=True)


def _partial_sum(rows: Tabulation, parents: Partition, sizes: Array, sums: Sequence[Tabulation]) -> Tabulation:
    """For parents that have no whole sum in such detail: that of the sub-areas with rows, and the share `unseen`."""
    parent = _parent_of_subjects(rows, parents)
    whole = 1 - rows.unseen if rows.is_floor and rows.unseen is not None else rows.complete
    seen = np.where((parent >= 0) & rows.known.any(axis=(1, 2)), whole, 0.0)
    share = ratio(parents.total(rows.areas.each(seen, 0.0) * sizes), parents.total(sizes))
    for each in sums:
        if each.channels == rows.channels and each.detail >= rows.detail:
            share[each.complete] = 0
    share[np.isclose(share, 1, rtol=0, atol=1e-9)] = 0
    target = Partition(np.where(seen > 0, parent, -1), parents.size).total(rows.target)
    target = np.where(share[:, None, None] > 0, target, np.nan)
    return replace(rows, target=target, provisional=np.zeros(len(share), bool), unseen=1 - share, is_floor=True)
