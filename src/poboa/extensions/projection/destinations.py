"""Where each area's leavers go: shares by pair, and by sex and age where rows give them."""

import numpy as np
import pandas as pd
import pyarrow as pa
from scipy import sparse

from poboa.method.ages import AGES, SEXES, cohort_counts, cohort_starts
from poboa.method.destinations import Pairs, Pool, Route
from poboa.method.levels import INTERNAL, Level
from poboa.numerics.arrays import Array, Index, ratio
from poboa.numerics.bands import band_sums
from poboa.numerics.raking import Partition
from poboa.numerics.smoothing import moving_average

LEAST_MOVES = 5.0  # an origin's moves of one sex and age; fewer are topped up at the pairs' total shares
ENOUGH_WITH_AGES = (
    0.9  # of the moves: with ages for as many, the destinations need no attraction to get their age pattern
)
BORROWING_AGES = 21  # a thin cell first borrows from a window of this many ages, and then from all


def total_shares(level: Level, table: pa.Table) -> dict[int, sparse.csr_array]:
    """By channel, [origin, destination], from `destination_shares`."""
    shares, pairs = {}, table.to_pandas()
    for channel, rows in pairs[pairs["origin"].isin(level.codes)].dropna().groupby("channel"):
        ends = tuple(level.codes.get_indexer(pd.Index(rows[end])) for end in ("origin", "destination"))
        values = rows["destination_share"].to_numpy()
        shares[level.channels.index(str(channel))] = sparse.csr_array((values, ends), shape=(len(level), len(level)))
    return shares


def moves_by_age(level: Level, table: pa.Table) -> Array | None:
    """[origin, destination, sex, age], from `destination_ages`. A row's moves are spread evenly over what it covers."""
    rows = table.to_pandas() if table.num_rows else None
    if rows is None or (rows := rows[rows["origin"].isin(level.codes)]).empty:
        return None
    origin, destination = (level.codes.get_indexer(pd.Index(rows[end])) for end in ("origin", "destination"))
    first, last = rows["age_from"].to_numpy(), rows["age_to"].to_numpy()
    steps = np.zeros((len(level), len(level), len(SEXES), len(AGES) + 1))
    for number, sex in enumerate(SEXES):
        share = np.where(rows["sex"].isna(), 0.5, rows["sex"] == sex)
        at_each_age = share * rows["moves"].to_numpy() / (last - first + 1)
        np.add.at(steps, (origin, destination, number, first), at_each_age)  # type: ignore[arg-type]
        np.add.at(steps, (origin, destination, number, last + 1), -at_each_age)  # type: ignore[arg-type]
    return np.maximum(np.cumsum(steps, axis=-1)[..., :-1], 0)


def preference_by_age(moves: Array, starts: Index) -> Array:
    """[origin, destination, sex, cohort]: a pair's share of its origin's leavers in a cell, over its share of all.

    Moves are smoothed as the calendars are. A pair without rows by sex or age has 1.
    """
    totals = moves.sum(axis=(2, 3), keepdims=True)
    of_all_ages = ratio(totals, totals.sum(axis=1, keepdims=True))
    shares = of_all_ages
    for smooth in (moving_average(moves, BORROWING_AGES) * BORROWING_AGES, moving_average(moves, passes=3)):
        own = band_sums(cohort_counts(smooth), cohort_starts(starts))
        in_cell = own.sum(axis=1, keepdims=True)
        added = np.maximum(LEAST_MOVES - in_cell, 0)
        shares = (own + added * shares) / (in_cell + added)
    return ratio(shares, of_all_ages, 1.0)


def routes(
    level: Level,
    starts: Index,
    shares: dict[int, sparse.csr_array],
    by_age: Array | None,
    leavers: Array,
    arrivals: Array,
) -> dict[int, Route]:
    """Moves between siblings follow observed pairs where there are any.

    Those between areas of different parents are shares of the parents' flows, and need a route only if pairs have ages.
    """
    found: dict[int, Route] = {channel: Pool(*ends) for channel, ends in level.own_pools.items()}
    everyone = Partition(np.zeros(len(level), dtype=int), 1)
    for channel in (channel for channel in level.channels_named(*INTERNAL) if channel in shares):
        own = None if by_age is None else by_age * (shares[channel].toarray() > 0)[..., None, None]
        has_ages = own is not None and bool(own.any())
        if has_ages or level.channels[channel].endswith("within"):
            pool = Pool(*level.own_pools.get(channel, (everyone, everyone)))
            preference = preference_by_age(own, starts) if own is not None and has_ages else None
            found[channel] = pairs = Pairs(pool, shares[channel], np.ones_like(arrivals[channel]), preference)
            if own is None or _share_with_ages(own, shares[channel], leavers[channel]) < ENOUGH_WITH_AGES:
                pairs.calibrate(leavers[channel], arrivals[channel])
    return found


def _share_with_ages(moves: Array, shares: sparse.csr_array, leavers: Array) -> float:
    has_ages = np.ptp(moves, axis=-1).max(axis=-1) > 1e-9
    return float(ratio(((shares.toarray() * has_ages).sum(axis=1) * leavers.sum(axis=(1, 2))).sum(), leavers.sum()))
