"""Raking moves: arrivals and departures are tied by their pools, and by net migration."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from poboa.kernels.arrays import Array, Mask, ratio
from poboa.kernels.raking import MAX_SWEEPS, Boxes, Partition, has_settled

Pools = Mapping[int, tuple[Partition, Partition]]  # by channel: the pool that each area draws from, and sends to
RESIDUAL_SWEEPS = 20
RESIDUAL_TOLERANCE = 0.05  # persons in a cohort
ROW_TOLERANCE = 1e-4


def least_change(arrivals: Array, departures: Array, net: Array) -> Array:
    """The factor k for which k * arrivals - departures / k = net: the least change in relative entropy."""
    root = np.sqrt(net**2 + 4 * arrivals * departures)
    factor = np.where(net >= 0, ratio(net + root, 2 * arrivals, 1.0), ratio(2 * departures, root - net, 1.0))
    return np.clip(np.nan_to_num(factor, nan=1.0), 1e-12, 1e12)


@dataclass
class Moves:
    """[channel, area, sex, cell]"""

    arrivals: Array
    departures: Array


@dataclass
class NetMigration:
    """Net migration in boxes, and the flows [channel, area] that may change to meet it."""

    boxes: Boxes
    free_arrivals: Mask
    free_departures: Mask
    largest_factor: float = np.inf

    def impose(self, moves: Moves) -> Array:
        """Returns the net migration that there was."""
        flows = ((moves.arrivals, self.free_arrivals), (moves.departures, self.free_departures))
        (given_in, free_in), (given_out, free_out) = (self._given_and_free(*each) for each in flows)
        factor = least_change(free_in, free_out, self.boxes.target - given_in + given_out)
        factor = self.boxes.cells(
            np.clip(factor, 1 / self.largest_factor, self.largest_factor), moves.arrivals.shape[-1]
        )
        for (cube, is_free), change in zip(flows, (factor, 1 / factor), strict=True):
            for channel in np.flatnonzero(is_free.any(axis=1)):
                cube[channel] *= (
                    change if is_free[channel].all() else np.where(is_free[channel, :, None, None], change, 1)
                )
        return given_in + free_in - given_out - free_out

    def _given_and_free(self, cube: Array, is_free: Mask) -> list[Array]:
        return [
            self.boxes.sums(np.einsum("ca,casx->asx", chosen.astype(float), cube)[None])
            if chosen.any()
            else np.zeros(self.boxes.target.shape)
            for chosen in (~is_free, is_free)
        ]


def balance_pools(moves: Moves, pools: Pools) -> list[Array]:
    """As many arrive from each pool as leave for it, in every cell. Returns the gaps that there were."""
    gaps = []
    for channel, (drawn_from, sent_to) in pools.items():
        arriving, leaving = drawn_from.total(moves.arrivals[channel]), sent_to.total(moves.departures[channel])
        common = np.sqrt(arriving * leaving)
        gaps.append(arriving - leaving)
        moves.arrivals[channel] *= drawn_from.each(ratio(common, arriving))
        moves.departures[channel] *= sent_to.each(ratio(common, leaving))
    return gaps


@dataclass
class Margins:
    """Boxes that arrivals, and departures, must meet. Each list has the weakest first."""

    arrivals: Sequence[Boxes] = ()
    departures: Sequence[Boxes] = ()

    def impose(self, moves: Moves, prior: Moves) -> list[Array]:
        found = [boxes.impose(moves.arrivals, prior.arrivals) for boxes in self.arrivals]
        return found + [boxes.impose(moves.departures, prior.departures) for boxes in self.departures]


def rake_moves(
    prior: Moves,
    rows: Margins,
    parents: Margins,
    pools: Pools,
    net_rows: Sequence[NetMigration] = (),
    residual: NetMigration | None = None,
    between_siblings: NetMigration | None = None,
) -> Moves:
    """Moves that meet, from the weakest claim to the strongest: the residual of the stocks, rows, pools and parents.

    What the parents' flows undo of the residual is made good `between_siblings`, as far as those moves are unknown.
    """
    moves = Moves(prior.arrivals.copy(), prior.departures.copy())

    def sweep(first: Sequence[NetMigration], own: Margins, last: Sequence[NetMigration] = ()) -> list[Array]:
        found = [net.impose(moves) for net in first] + own.impose(moves, prior)
        if last:
            found += parents.impose(moves, prior) + [net.impose(moves) for net in last]
        return found + balance_pools(moves, pools) + parents.impose(moves, prior)

    def repeat(limit: int, tolerance: float, *claims: object) -> None:
        before: list[Array] = []
        for _ in range(limit):
            after = sweep(*claims)  # type: ignore[arg-type]
            if has_settled(before, after, tolerance):
                break
            before = after

    has_rows = bool(net_rows or rows.arrivals or rows.departures)
    is_shared = any(len(boxes.channels) > 1 for boxes in parents.arrivals)
    if residual is not None:
        last = [between_siblings] if between_siblings else []
        is_closed_at_once = not has_rows and not is_shared and len(pools) <= 1
        repeat(1 if is_closed_at_once else RESIDUAL_SWEEPS, RESIDUAL_TOLERANCE, [residual, *net_rows], rows, last)
    if has_rows or residual is None:
        repeat(MAX_SWEEPS, ROW_TOLERANCE, net_rows, rows)
    if is_shared:  # A parent's flow is split over two pools, which the rows must not be left to unbalance.
        repeat(MAX_SWEEPS, 1e-8, (), Margins())
    return moves
