"""Projected moves between pairs of areas: the observed shares, raked to the projection's margins."""

import numpy as np
import pandas as pd

from poboa.geography.levels import Level
from poboa.kernels.arrays import Array, Index
from poboa.kernels.raking import Boxes, Partition, rake
from poboa.projection.projected import Projected

FEW_AREAS = 100  # up to here, every pair has a row
RARE = 1e-6  # the starting share of a pair that was never observed


def project_pairs(projected: Projected, above: pd.DataFrame | None) -> pd.DataFrame | None:
    """`origin, destination, channel`, and a column of moves for each year. `above` is the same for the parents."""
    hypotheses, level = projected.hypotheses, projected.hypotheses.level
    frames = []
    sweeps = 1000 if len(level) <= FEW_AREAS else 50  # observed pairs alone seldom meet both margins exactly
    for channel, shares in sorted(hypotheses.shares.items()):
        if len(level) <= FEW_AREAS:
            origin, destination = np.nonzero(~np.eye(len(level), dtype=bool))
            inside = (level.channel_between(origin, destination) == channel) & (shares.sum(axis=1)[origin] > 0)
            origin, destination = origin[inside], destination[inside]
            prior = shares.toarray()[origin, destination] + RARE
        else:
            entries = shares.tocoo()
            origin, destination, prior = entries.row, entries.col, entries.data + RARE
        steps = [year.step for year in projected.years]
        margins = [
            _boxes(destination, np.stack([step.arrivals[channel].sum(axis=(1, 2)) for step in steps], axis=1)),
            _boxes(origin, np.stack([step.departures[channel].sum(axis=(1, 2)) for step in steps], axis=1)),
        ]
        cube = np.tile(prior[None, :, None, None], len(steps))
        if above is not None and level.channels[channel] == "across" and not level.has_edge:
            cube = rake(cube, [*margins, _parent_pairs(level, origin, destination, above)], sweeps)
        cube = rake(cube, margins, sweeps)
        # Where no pairs can meet both margins, they stay within them, and the rest is published as a total.
        margins[0].scale(cube, np.minimum(margins[0].factors(margins[0].sums(cube)), 1))
        moves = cube[0, :, 0]
        frames.append(pd.DataFrame(moves).assign(origin=origin, destination=destination, channel=channel))
    return pd.concat(frames, ignore_index=True) if frames else None


def _boxes(subject: Index, target: Array) -> Boxes:
    """The pairs play the part of areas, and the years that of ages."""
    return Boxes(Partition(subject, len(target)), np.arange(target.shape[1]), target[:, None])


def _parent_pairs(level: Level, origin: Index, destination: Index, above: pd.DataFrame) -> Boxes:
    parents = level.parents.subject
    known = pd.MultiIndex.from_frame(above[["origin", "destination"]])
    block = known.get_indexer(pd.MultiIndex.from_arrays([parents[origin], parents[destination]]))
    return _boxes(block, above.drop(columns=["origin", "destination", "channel"]).to_numpy())
