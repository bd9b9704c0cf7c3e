"""What rows say of net migration: as such, or as arrivals and departures. It sums to the parent's at every level."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from poboa.method.levels import Level
from poboa.numerics.arrays import Array, Index, Mask
from poboa.reconstruct.constants import BETWEEN_SIBLINGS
from poboa.reconstruct.evidence.rows import Tabulations, with_sums
from poboa.reconstruct.evidence.tabulations import (
    Source,
    Tabulation,
    area_totals,
    best_totals,
    box_schemes,
    weakest_first,
)


def net_tabulations(
    own: Tabulations, arrivals: Tabulations, departures: Tabulations, levels: Sequence[Level]
) -> Tabulations:
    """The rows of net migration, the differences of complete gross flows, and the sums of both for the levels above."""
    found: Tabulations = defaultdict(list, {key: list(rows) for key, rows in own.items()})
    for depth, year in sorted(set(arrivals) & set(departures)):
        found[depth, year] += _differences(arrivals[depth, year], departures[depth, year], levels[depth])
    return with_sums(found, levels)


def _differences(
    arrivals: Sequence[Tabulation], departures: Sequence[Tabulation], level: Level
) -> Iterator[Tabulation]:
    """Arrivals less departures, in each set of boxes in which both are known for every channel."""
    every_channel = tuple(range(len(level.channels)))
    # It outranks a row of net migration, since gross flows are not changed to meet one.
    template = replace(area_totals(level, np.zeros(len(level)), Source.census), is_implied=True)
    for starts, sexes in box_schemes(arrivals):
        came, left = (summed_channels(rows, level, every_channel, starts, sexes) for rows in (arrivals, departures))
        if not np.isnan(came - left).all():
            yield replace(template, starts=starts, target=came - left)


def summed_channels(
    rows: Sequence[Tabulation], level: Level, channels: Sequence[int], starts: Index, sexes: int
) -> Array:
    """[area, sex, band]: the moves by these channels together. NaN unless rows give all of them in these boxes."""
    sums = np.zeros((len(level), sexes, len(starts)))
    wanted: Mask = level.possible & np.isin(np.arange(len(level.channels)), channels)[:, None]
    counted = np.zeros_like(wanted)
    for each in reversed(weakest_first(rows)):
        if set(each.channels) <= set(channels) and each.can_give(starts, sexes):
            areas = each.covers() & ~counted[list(each.channels)].any(axis=0)
            sums[areas] += each.in_boxes(starts, sexes)[areas]
            counted[list(each.channels)] |= areas
    sums[(wanted & ~counted).any(axis=0)] = np.nan
    return sums


def add_likely_parent_flows(arrivals: Tabulations, departures: Tabulations, levels: Sequence[Level]) -> None:
    """Sub-areas' moves to and from `anywhere` include their parent's, and those between themselves.

    The parent's prior is their sum less the likely internal moves, so that its flows are compatible with their rows.
    """
    for level in reversed(levels[1:]):
        for year in sorted(year for depth, year in set(arrivals) & set(departures) if depth == level.depth):
            both = arrivals[level.depth, year], departures[level.depth, year]
            for channels in sorted({each.channels for rows in both for each in rows}):
                for tabulations, likely in zip(
                    (arrivals, departures), _parent_flows(both, level, channels), strict=False
                ):
                    tabulations[level.depth - 1, year].insert(0, likely)


def _parent_flows(both: Sequence[Sequence[Tabulation]], level: Level, channels: tuple[int, ...]) -> list[Tabulation]:
    """Arrivals and departures, or nothing unless these channels mix moves inside the parents with moves across."""
    families = [family for family in level.families if set(family.channels) <= set(channels)]
    if level.above is None or not families or sum(len(family.channels) for family in families) == len(channels):
        return []
    totals = [[replace(each, source=Source.estimate) for each in rows] for rows in both]
    came, left = (
        level.parents.total(summed_channels(rows, level, channels, np.array([0]), 1)[:, 0, 0]) for rows in totals
    )
    inside = BETWEEN_SIBLINGS * np.minimum(came, left) * (level.parents.members > 1)
    inside[~level.above.subdivided] = np.nan
    own = tuple(sorted(channel for family in families for channel in family.parent_channels))
    return [replace(area_totals(level.above, flow - inside, Source.assumed), channels=own) for flow in (came, left)]


def partly_known_net(
    net: Tabulations, levels: Sequence[Level], sizes: Sequence[Array], depth: int, year: int
) -> tuple[Array, Array]:
    """[area] each: the net migration of the parts of an area that have rows, and the share of its people in others."""
    level = levels[depth]
    totals = best_totals(net[depth, year], len(level)).counts
    given, unseen = np.zeros(len(level)), np.ones(len(level))
    if level.subdivided.any():
        parents = levels[depth + 1].parents
        below, lacking = partly_known_net(net, levels, sizes, depth + 1, year)
        given = parents.total(below)
        lacking_people, people = parents.total(lacking * sizes[depth + 1]), parents.total(sizes[depth + 1])
        unseen = np.divide(lacking_people, people, out=unseen, where=level.subdivided)
    return np.where(np.isnan(totals), given, totals), np.where(np.isnan(totals), unseen, 0.0)
