"""What the rows of a level say of the level above: where all of a parent's children have rows, their sum."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from poboa.method.ages import band_sums
from poboa.method.levels import Level
from poboa.numerics.arrays import SOLE_CHANNEL, Array, Index, ratio
from poboa.numerics.raking import Boxes, Partition, rake
from poboa.reconstruct.evidence.tabulations import Source, Tabulation, area_totals, best_totals, known, weakest_first


def lift(tabulations: Sequence[Tabulation], level: Level, sizes: Array | None = None) -> list[Tabulation]:
    lifted = [each for each in (_lift(tabulation, level) for tabulation in tabulations) if each is not None]
    for channels in sorted({tabulation.channels for tabulation in tabulations}):
        own = _with_groups_shared_out([each for each in tabulations if each.channels == channels], level)
        own = weakest_first([each for each in own if each.covers().any()])
        if any((each.covers() != own[0].covers()).any() for each in own):
            lifted += _mixed_sums(own, level)
    if sizes is not None and level.above is not None:
        # Areas' own totals go up together, as the best that is known of each.
        shaped = [each for each in tabulations if each.detail > 1 or not each.areas.is_identity]
        totals = [
            _known_totals(tabulations, channels, level) for channels in sorted({each.channels for each in tabulations})
        ]
        lifted += [each for each in (_part(tabulation, level, sizes, lifted) for tabulation in shaped + totals) if each]
    return lifted


def _with_groups_shared_out(tabulations: Sequence[Tabulation], level: Level) -> list[Tabulation]:
    """Only for summing: a group of siblings, such as an area before its split, counts as equal parts of its members.

    That is done where some member has no rows of its own, and the other members' rows then give way.
    """
    result = [each for each in tabulations if each.areas.is_identity]
    lacks_rows = ~known([replace(each, channels=(SOLE_CHANNEL,)) for each in result], (1, len(level)))[0]
    for rows in (each for each in tabulations if not each.areas.is_identity and each.unseen is None):
        groups, parent = rows.areas, level.parents.subject.astype(float)
        are_siblings = groups.total(np.abs(parent - groups.each(groups.total(parent) / groups.members))) == 0
        is_needed = are_siblings & (groups.total(lacks_rows.astype(float)) > 0) & rows.complete
        parts = np.where(is_needed[:, None, None], rows.target / groups.members[:, None, None], np.nan)
        members = groups.each(is_needed, False).astype(bool)[:, None, None]
        result = [
            replace(each, target=np.where(members, np.nan, each.target)) if each.depth >= level.depth else each
            for each in result
        ]
        target, provisional = groups.each(parts, np.nan), groups.each(rows.provisional, False)
        result.append(replace(rows, areas=level.areas, codes=level.codes, target=target, provisional=provisional))
    return result


def _known_totals(tabulations: Sequence[Tabulation], channels: tuple[int, ...], level: Level) -> Tabulation:
    """Each area's whole total, or else as much of it as its children give."""
    own = [each for each in tabulations if each.channels == channels]
    totals = best_totals(own, len(level)).counts
    unseen = np.isnan(totals).astype(float)
    for each in own:
        if each.is_floor and each.unseen is not None and each.detail == 1:
            fuller = each.unseen < unseen
            totals[fuller], unseen[fuller] = each.target[fuller, 0, 0], each.unseen[fuller]
    return replace(area_totals(level, totals, Source.estimate), channels=channels, unseen=unseen, is_floor=True)


def _part(tabulation: Tabulation, level: Level, sizes: Array, lifted: Sequence[Tabulation]) -> Tabulation | None:
    """For a parent of which only some children have these rows: their sum, and the share of it that is `unseen`."""
    assert level.above is not None
    subject, parent = tabulation.areas.subject, level.parents.subject
    seen = tabulation.complete.astype(float)
    if tabulation.is_floor and tabulation.unseen is not None:
        seen = (1 - tabulation.unseen) * tabulation.known.any(axis=(1, 2))
    home = np.full(tabulation.areas.size, -1)
    home[subject[subject >= 0]] = parent[subject >= 0]
    seen[subject[(subject >= 0) & (home[subject] != parent)]] = 0  # a group that straddles parents
    share = ratio(level.parents.total(tabulation.areas.each(seen, 0.0) * sizes), level.parents.total(sizes))
    for each in lifted:
        if each.channels == tabulation.channels and each.detail >= tabulation.detail:
            share[each.complete] = 0
    share[share > 1 - 1e-9] = 0
    if not share.any():
        return None
    sums = Partition(np.where(seen > 0, home, -1), len(level.above)).total(tabulation.target)
    return replace(
        tabulation,
        areas=level.above.areas,
        codes=level.above.codes,
        target=np.where(share[:, None, None] > 0, sums, np.nan),
        provisional=np.zeros(len(share), dtype=bool),
        is_sum=True,
        unseen=1 - share,
        is_floor=True,
    )


def _mixed_sums(tabulations: Sequence[Tabulation], level: Level) -> Iterator[Tabulation]:
    """Children with different detail or sources are in different tabulations. Their best ones still add up,
    in each set of boxes that all of them can give."""
    totals, total_sources, provisional = best_totals(tabulations, len(level))
    for starts, sexes in sorted({((0,), 1), *((tuple(each.starts), each.target.shape[1]) for each in tabulations)}):
        target, sources = np.full((len(level), sexes, len(starts)), np.nan), total_sources.copy()
        for each in tabulations:
            if each.target.shape[1] >= sexes and np.isin(starts, each.starts).all():
                covered = each.covers()
                boxes = band_sums(each.target[each.areas.subject[covered]], np.searchsorted(each.starts, starts))
                target[covered] = boxes if sexes == 2 else boxes.sum(axis=1, keepdims=True)
                sources[covered] = each.source
            else:
                target = _scaled_to(each, target, np.array(starts))
        target *= ratio(totals, target.sum(axis=(1, 2)), 1.0)[:, None, None]
        weakest = np.zeros(level.parents.size, dtype=int)
        np.maximum.at(weakest, level.parents.subject, sources)
        for source in np.unique(weakest[weakest < len(Source)]):
            children = replace(
                area_totals(level, totals, Source(source)),
                starts=np.array(starts),
                target=np.where((weakest == source)[level.parents.subject, None, None], target, np.nan),
                channels=tabulations[0].channels,
                provisional=provisional,
                depth=level.depth - 0.25,  # between the level's own rows and its groups'
            )
            if (summed := _lift(children, level)) is not None:
                yield summed


def _scaled_to(stronger: Tabulation, boxes: Array, starts: Index) -> Array:
    """Areas' boxes [area, sex, band] once they have given way to stronger rows, in the bands that both can give."""
    common = np.intersect1d(stronger.starts, starts)
    target = np.where(stronger.covers()[:, None, None], stronger.areas.each(stronger.target, np.nan), np.nan)
    target = band_sums(target, np.searchsorted(stronger.starts, common))
    target = target if boxes.shape[1] == 2 else target.sum(axis=1, keepdims=True)
    common_boxes = Boxes(Partition.identity(len(boxes)), np.searchsorted(starts, common), target)
    return rake(boxes[None], [common_boxes])[SOLE_CHANNEL]


def _lift(tabulation: Tabulation, level: Level) -> Tabulation | None:
    if level.above is None or tabulation.unseen is not None:
        return None
    subject, parent = tabulation.areas.subject, level.parents.subject
    home = np.full(tabulation.areas.size, -1)
    home[subject[subject >= 0]] = parent[subject >= 0]
    straddles = np.bincount(subject[(subject >= 0) & (home[subject] != parent)], minlength=len(home)) > 0
    whole = level.parents.total(((subject < 0) | straddles[subject]).astype(float)) == 0
    subjects = Partition(home, len(level.above))
    target = np.where((whole & level.above.subdivided)[:, None, None], subjects.total(tabulation.target), np.nan)
    if np.isnan(target).all():
        return None
    provisional = subjects.total(tabulation.provisional.astype(float)) > 0
    return replace(
        tabulation,
        areas=level.above.areas,
        codes=level.above.codes,
        target=target,
        provisional=provisional,
        is_sum=True,
        remainder=None,
    )


def mean_rates(schedules: Sequence[Tabulation], level: Level, sizes: Array) -> list[Tabulation]:
    """Where all of a parent's children have a schedule, their mean by size stands for the parent's."""
    shares = ratio(sizes, level.parents.each(level.parents.total(sizes)))
    weighted = (replace(each, target=each.target * each.areas.total(shares)[:, None, None]) for each in schedules)
    return [mean for mean in (_lift(each, level) for each in weighted) if mean is not None]
