"""Controlled rounding as a network flow (Baranyai 1975; Cox and Ernst 1982).

Given two nested families of sums over a table, the cells can always be rounded so that every cell and every sum is
its own floor or ceiling. One family here runs down the tree's totals and into each leaf; the other runs through the
root's sexes and ages and then down the tree.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow

from poboa.errors import PoboaError
from poboa.numerics.arrays import Array, Index, Mask

Whole = NDArray[np.int64]

WHOLE = 1e-6  # a value this near a whole number counts as one
MODEST_ERROR = 0.75  # cells that would end further than this from their value move only if no others can
BLOCK_CELLS = 5000  # groups are split independently, and many small flows are faster than one large
HUB, SOURCE, SINK = 0, 1, 2


class Edges(NamedTuple):
    """One edge for each sum of a layer. `member` gives each cell's edge, and the sum must lie in low ... high."""

    member: Index
    tail: Index
    head: Index
    low: Whole
    high: Whole


def round_consistently(values: Array, ancestors: list[Index], bands: Index) -> Whole:
    """Round values[leaf, sex, age] so that sums over age, sex and territory stay within one of their true values.

    `ancestors[k][leaf]` numbers the leaf's ancestor at each level from the top down; `bands[age]` numbers age groups.
    Always a floor or a ceiling, and so exact if whole already: each cell; each leaf by sex and band, by sex and in
    total; each ancestor by sex and age and in total; the whole table by sex and band and by sex. Ancestors' sums
    by sex and by sex and band are a third family, for which no guarantee exists. They are rounded first and
    kept, except where that leaves no way to meet the others.
    """
    if not np.isfinite(values).all():
        raise PoboaError("only finite counts can be rounded")
    if values.size == 0:
        return values.astype(np.int64)
    leaves, sexes, ages = values.shape
    floors = np.floor(values + WHOLE)
    fractions = (values - floors).reshape(leaves, -1)
    sex, age = np.divmod(np.arange(sexes * ages), ages)
    areas = _nested(leaves, ancestors)
    columns = _nested(sexes * ages, [sex, np.asarray(bands)[age], np.arange(sexes * ages)], keep_repeats=True)
    by_sex = _round_table(fractions, areas, columns[:2], None)
    by_band = _round_table(fractions, areas, columns[:3], by_sex)
    by_age = _round_table(fractions, areas, columns, by_band)
    return floors.astype(np.int64) + by_age[:, columns[-1]].reshape(values.shape)


def _nested(size: int, groupings: list[Index], keep_repeats: bool = False) -> list[Index]:
    """One group of everything, then each grouping numbered from 0 within the groups of the one before."""
    levels = [np.zeros(size, dtype=np.intp)]
    for grouping in groupings:
        numbers = np.unique(grouping, return_inverse=True)[1]
        level = np.unique(levels[-1] * size + numbers, return_inverse=True)[1]
        if keep_repeats or level.max() > levels[-1].max():
            levels.append(level)
    return levels


def _cross(rows: Index, columns: Index) -> Index:
    """Each cell's number in the grouping by both `rows` and `columns`."""
    return (rows[:, None] * (columns.max() + 1) + columns).ravel()


def _round_table(fractions: Array, areas: list[Index], columns: list[Index], coarser: Whole | None) -> Whole:
    """Round the table of leaves by the finest of `columns`, keeping to the `coarser` table if that is possible."""
    leaf = np.arange(len(fractions))
    table = np.bincount(_cross(leaf, columns[-1]), fractions.ravel()).astype(np.float64).reshape(len(leaf), -1)
    first = np.unique(columns[-1], return_index=True)[1]
    total, *groups, finest = (grouping[first] for grouping in columns)
    rounded, balanced = np.rint(table).astype(np.int64), False
    if coarser is not None:
        rounded, balanced = _split_in_blocks(table, coarser, areas, groups[-1])
    if balanced:
        return rounded
    inward = [_cross(area, total) for area in areas] + [_cross(leaf, group) for group in (total, *groups)]
    outward = [_cross(areas[0], group) for group in groups] + [_cross(area, finest) for area in areas]
    rounded, balanced = _solve(table, rounded, _network(table.ravel(), inward, outward))
    if not balanced:
        raise PoboaError(f"counts cannot be rounded: those within {WHOLE} of a whole number hide a whole person in all")
    return rounded


def _split_in_blocks(table: Array, sums: Whole, areas: list[Index], group: Index) -> tuple[Whole, bool]:
    step = max(1, BLOCK_CELLS * sums.shape[1] // table.size)
    parts = []
    for first in range(0, sums.shape[1], step):
        block = (group >= first) & (group < first + step)
        parts.append(_split(table[:, block], sums[:, first : first + step], areas, group[block] - first))
    return np.hstack([rounded for rounded, _ in parts]), all(balanced for _, balanced in parts)


def _split(table: Array, sums: Whole, areas: list[Index], group: Index) -> tuple[Whole, bool]:
    """Split sums[leaf, group] among the groups' columns, and say if the ancestors' columns came within bounds."""
    inward = [_cross(np.arange(len(table)), group)]
    outward = [_cross(area, np.arange(len(group))) for area in areas]
    given, *others = _network(table.ravel(), inward, outward)
    return _solve(
        table, np.rint(table).astype(np.int64), [given._replace(low=sums.ravel(), high=sums.ravel()), *others]
    )


def _solve(table: Array, start: Whole, network: list[Edges]) -> tuple[Whole, bool]:
    """Mend a first rounding, by moving the cells that are near a half before any other."""
    cells, error = start.ravel(), np.abs(table - start).ravel()
    for movable in (error > 1 - MODEST_ERROR, error >= 0):
        cells, balanced = _rebalance(cells, network, movable)
        if balanced:
            break
    return cells.reshape(table.shape), balanced


def _network(table: Array, inward: list[Index], outward: list[Index]) -> list[Edges]:
    """People flow from a hub down the `inward` sums, through the cells, and up the `outward` sums to the hub.

    The layers come in that order, except that the cells are last.
    """

    def layer(member: Index, tail: Index, head: Index) -> Edges:
        sums = np.bincount(member, table)
        tails, heads = np.empty((2, len(sums)), dtype=np.intp)
        tails[member], heads[member] = tail, head
        return Edges(
            member, tails, heads, np.floor(sums + WHOLE).astype(np.int64), np.ceil(sums - WHOLE).astype(np.int64)
        )

    members = inward + outward
    starts = SINK + 1 + np.cumsum([0] + [member.max() + 1 for member in members[:-1]])
    nodes = [start + member for start, member in zip(starts, members, strict=True)]
    hub = np.full(len(table), HUB)
    down, up = [hub, *nodes[: len(inward)]], [hub, *nodes[len(inward) :]]
    return [
        *(layer(member, above, own) for member, (above, own) in zip(inward, pairwise(down), strict=True)),
        *(layer(member, own, above) for member, (above, own) in zip(outward, pairwise(up), strict=True)),
        layer(np.arange(len(table)), down[-1], up[-1]),
    ]


def _rebalance(rounded: Whole, network: list[Edges], movable: Mask) -> tuple[Whole, bool]:
    """Force each sum into its bounds, and send what that leaves over at the nodes along edges that have room."""
    _, tail, head, low, high = zip(*network, strict=True)
    tails, heads, lows, highs = (np.concatenate(part) for part in (tail, head, low, high))
    flow = np.clip(np.concatenate([np.bincount(edges.member, rounded) for edges in network]), lows, highs)
    size = max(tails.max(), heads.max()) + 1
    surplus = np.bincount(heads, flow, size) - np.bincount(tails, flow, size)
    if not surplus.any():
        return rounded, True

    free = np.append(np.ones(len(flow) - len(rounded), dtype=bool), movable)
    node = np.arange(size)
    start = np.concatenate([tails, heads, np.full(size, SOURCE), node])
    end = np.concatenate([heads, tails, node, np.full(size, SINK)])
    room = np.concatenate([(highs - flow) * free, (flow - lows) * free, surplus, -surplus])
    used = room > 0
    graph = csr_array((room[used].astype(np.int32), (start[used], end[used])), shape=(size, size))
    result = maximum_flow(graph, SOURCE, SINK)
    return rounded + result.flow[tail[-1], head[-1]], result.flow_value == surplus[surplus > 0].sum()
