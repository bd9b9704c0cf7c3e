"""Projected moves between pairs of areas: the observed shares, raked to the projection's margins."""

import numpy as np
import pandas as pd
from scipy import sparse

from poboa.extensions.projection.projected import Projected
from poboa.method.levels import Level
from poboa.numerics.arrays import Array, Index
from poboa.numerics.raking import Boxes, Partition, rake

ALL_PAIRS_UP_TO = 100  # areas: with no more, every pair has a row
UNOBSERVED_SHARE = 1e-6  # the starting share of a pair that was never observed


def project_pairs(projected: Projected, above: pd.DataFrame | None) -> pd.DataFrame | None:
    """`origin, destination, channel`, and a column of moves for each year. `above` is the same for the parents."""
    level, frames = projected.hypotheses.level, []
    for channel, shares in sorted(projected.hypotheses.shares.items()):
        pairs = _pairs(level, channel, shares)
        follows_parents = level.channels[channel] == "across" and not level.has_edge
        moves = _raked(projected, channel, pairs, above if follows_parents else None)
        frames.append(pd.DataFrame(moves).assign(origin=pairs.row, destination=pairs.col, channel=channel))
    return pd.concat(frames, ignore_index=True) if frames else None


def _pairs(level: Level, channel: int, shares: sparse.csr_array) -> sparse.coo_array:
    """[origin, destination]: the shares of the pairs that get a row. Among many areas, those are the observed ones."""
    if len(level) > ALL_PAIRS_UP_TO:
        return shares.tocoo()
    origin, destination = np.nonzero(~np.eye(len(level), dtype=bool))
    inside = (level.channel_between(origin, destination) == channel) & (shares.sum(axis=1)[origin] > 0)
    ends = origin[inside], destination[inside]
    return sparse.coo_array((shares.toarray()[ends], ends), shares.shape)


def _raked(projected: Projected, channel: int, pairs: sparse.coo_array, above: pd.DataFrame | None) -> Array:
    """[pair, year]: moves that sum to each area's arrivals and departures, and if they can to the parents' pairs."""
    level, steps = projected.hypotheses.level, [year.step for year in projected.years]
    sweeps = 1000 if len(level) <= ALL_PAIRS_UP_TO else 50  # observed pairs alone seldom meet both margins exactly
    arrivals = _boxes(pairs.col, np.stack([step.arrivals[channel].sum(axis=(1, 2)) for step in steps], axis=1))
    departures = _boxes(pairs.row, np.stack([step.departures[channel].sum(axis=(1, 2)) for step in steps], axis=1))
    cube = np.tile((pairs.data + UNOBSERVED_SHARE)[None, :, None, None], len(steps))
    if above is not None:
        cube = rake(cube, [arrivals, departures, _parent_pairs(level, pairs.row, pairs.col, above)], sweeps)
    cube = rake(cube, [arrivals, departures], sweeps)
    # Where no pairs can meet both margins, they stay within them, and the rest is published as a total.
    arrivals.scale(cube, np.minimum(arrivals.factors(arrivals.sums(cube)), 1))
    return cube.reshape(-1, len(steps))


def _boxes(subject: Index, target: Array) -> Boxes:
    """Boxes of a cube that has pairs on its axis of areas, and years on its axis of ages."""
    return Boxes(Partition(subject, len(target)), np.arange(target.shape[1]), target[:, None])


def _parent_pairs(level: Level, origin: Index, destination: Index, above: pd.DataFrame) -> Boxes:
    parents = level.parents.subject
    known = pd.MultiIndex.from_frame(above[["origin", "destination"]])
    block = known.get_indexer(pd.MultiIndex.from_arrays([parents[origin], parents[destination]]))
    return _boxes(block, above.drop(columns=["origin", "destination", "channel"]).to_numpy())
