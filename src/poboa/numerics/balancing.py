"""Raking moves: arrivals and departures are tied by their pools, and by net migration."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from poboa.numerics.arrays import Array, Mask, ratio
from poboa.numerics.raking import MAX_SWEEPS, Boxes, Partition, has_settled
from poboa.numerics.two_cores import side_by_side

Pools = Mapping[int, tuple[Partition, Partition]]  # by channel: the pool that each area draws from, and sends to
RESIDUAL_SWEEPS = 20
RESIDUAL_TOLERANCE = 0.05  # persons in a cohort
ROW_TOLERANCE = 1e-4
POOL_TOLERANCE = 1e-8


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
        def impose_on(flow: tuple[Sequence[Boxes], Array, Array]) -> list[Array]:
            margins, cube, own_prior = flow
            return [boxes.impose(cube, own_prior) for boxes in margins]

        flows = (self.arrivals, moves.arrivals, prior.arrivals), (self.departures, moves.departures, prior.departures)
        arrivals, departures = side_by_side(impose_on, flows, moves.arrivals[0].size * bool(self.arrivals))
        return arrivals + departures


@dataclass
class _Sweep:
    """One pass over claims, from the weakest to the strongest. The pools and the parents always come last."""

    parents: Margins
    pools: Pools
    net_migration: Sequence[NetMigration] = ()
    rows: Margins = field(default_factory=Margins)
    between_siblings: NetMigration | None = None

    def impose(self, moves: Moves, prior: Moves) -> list[Array]:
        """Returns the sums that it found."""
        found = [net.impose(moves) for net in self.net_migration] + self.rows.impose(moves, prior)
        if self.between_siblings is not None:
            found += [*self.parents.impose(moves, prior), self.between_siblings.impose(moves)]
        return found + balance_pools(moves, self.pools) + self.parents.impose(moves, prior)

    def repeat(self, moves: Moves, prior: Moves, sweeps: int, tolerance: float) -> None:
        before: list[Array] = []
        for _ in range(sweeps):
            after = self.impose(moves, prior)
            if has_settled(before, after, tolerance):
                break
            before = after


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
    has_rows = bool(net_rows or rows.arrivals or rows.departures)
    is_shared = any(len(boxes.channels) > 1 for boxes in parents.arrivals)
    if residual is not None:
        is_closed_at_once = not has_rows and not is_shared and len(pools) <= 1
        every_claim = _Sweep(parents, pools, [residual, *net_rows], rows, between_siblings)
        every_claim.repeat(moves, prior, 1 if is_closed_at_once else RESIDUAL_SWEEPS, RESIDUAL_TOLERANCE)
    if has_rows or residual is None:
        _Sweep(parents, pools, net_rows, rows).repeat(moves, prior, MAX_SWEEPS, ROW_TOLERANCE)
    if is_shared:  # A parent's flow is split over two pools, which the rows must not be left to unbalance.
        _Sweep(parents, pools).repeat(moves, prior, MAX_SWEEPS, POOL_TOLERANCE)
    return moves
