"""Raking moves: those in and those out are tied by their pools, and by the net migration that stocks imply."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from poboa.kernels.arrays import Array, Mask, ratio
from poboa.kernels.raking import MAX_SWEEPS, Boxes, Partition, has_settled

Pools = Mapping[int, tuple[Partition, Partition]]
NET_SWEEPS = 30
NET_TOLERANCE = 0.01


def least_change(arrivals: Array, departures: Array, net: Array) -> Array:
    """The factor k for which k * arrivals - departures / k = net: the least change in relative entropy."""
    root = np.sqrt(net**2 + 4 * arrivals * departures)
    factor = np.where(net >= 0, ratio(net + root, 2 * arrivals, 1.0), ratio(2 * departures, root - net, 1.0))
    return np.clip(np.nan_to_num(factor, nan=1.0), 0.1, 10.0)  # a larger change takes more sweeps


@dataclass
class Residual:
    """Net migration in boxes, to be met by the moves that are `free` [direction, channel, area]."""

    net: Boxes
    free: Mask

    def impose(self, moves: Sequence[Array]) -> Array:
        sums = np.array([[self.net.sums(channel[None]) for channel in cube] for cube in moves])
        free = self.free[..., None, None]
        arrivals, departures = (sums * free).sum(axis=1)
        given = (sums * ~free).sum(axis=1)
        factor = least_change(arrivals, departures, self.net.target - given[0] + given[1])
        for cube, movable, change in zip(moves, free, (factor, 1 / factor), strict=True):
            for channel in np.flatnonzero(movable.any(axis=(1, 2, 3))):
                cube[channel] *= self.net.cells(np.where(movable[channel], change, 1.0), cube.shape[-1])
        return arrivals - departures


def balance_pools(moves: Sequence[Array], pools: Pools) -> list[Array]:
    """As many arrive from each pool as leave for it, in every cell. Returns the gaps that there were."""
    gaps = []
    for channel, ends in pools.items():
        arriving, leaving = (pool.total(cube[channel]) for pool, cube in zip(ends, moves, strict=True))
        common = np.sqrt(arriving * leaving)
        gaps.append(arriving - leaving)
        for pool, cube, total in zip(ends, moves, (arriving, leaving), strict=True):
            cube[channel] *= pool.each(ratio(common, total))
    return gaps


def rake_moves(
    priors: Sequence[Array],
    rows: Sequence[Sequence[Boxes]],
    parents: Sequence[Sequence[Boxes]],
    pools: Pools,
    residuals: Sequence[Residual] = (),
    sweeps: int = MAX_SWEEPS,
) -> list[Array]:
    """Moves in and out that meet, from the weakest claim to the strongest: residuals, rows, pools and parents."""
    moves = [prior.copy() for prior in priors]

    def impose(tabulations: Sequence[Sequence[Boxes]]) -> list[Array]:
        return [
            boxes.impose(cube, prior)
            for cube, prior, own in zip(moves, priors, tabulations, strict=True)
            for boxes in own
        ]

    def settle(nets: Sequence[Residual], own: Sequence[Sequence[Boxes]], limit: int, tolerance: float) -> None:
        before: list[Array] = []
        for _ in range(limit):
            after = [*(net.impose(moves) for net in nets), *impose(own), *balance_pools(moves, pools), *impose(parents)]
            if has_settled(before, after, tolerance):
                break
            before = after

    if residuals:
        settle(residuals, rows, min(sweeps, NET_SWEEPS), NET_TOLERANCE)
    settle((), rows, sweeps, 1e-5)
    shared = {channel for boxes in parents[0] if len(boxes.channels) > 1 for channel in boxes.channels}
    if shared:  # a parent's flow is split over two pools, which the rows must not be left to unbalance
        settle((), [(), ()], sweeps, 1e-8)
    return moves
