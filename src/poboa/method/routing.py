"""Where those who leave an area arrive. At a level of many areas, flows between pairs are kept only as factors."""

from copy import copy
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from poboa.numerics.arrays import Array, ratio
from poboa.numerics.raking import Partition

UNSEEN = 1e-12  # the share of a pair that was never observed: an origin without pairs sends to its whole pool
DENSE_UP_TO = 100
ATTRACTION_SWEEPS = 20


@dataclass
class Pool:
    """Leavers join a pool, and arrive in proportion to the arrivals that were expected."""

    draw: Partition
    send: Partition

    def arrivals(self, departures: Array, expected: Array) -> Array:
        return expected * self.draw.each(ratio(self.send.total(departures), self.draw.total(expected)))

    def taken(self, departures: Array, arrivals: Array) -> Array:
        """For each origin, its pool's arrivals over its departures."""
        return self.send.each(ratio(self.draw.total(arrivals), self.send.total(departures), 1.0))

    def with_attraction_times(self, factors: Array) -> "Pool":
        """The expected arrivals already carry each area's factor."""
        return self


class Pairs:
    """The flow from i to j in a cell is departures[i] * shares[i, j] * attraction[j] / (the sum of these over j).

    With a `preference` [origin, destination, sex, cohort], the shares differ from cell to cell.
    """

    def __init__(
        self, pool: Pool, shares: sparse.csr_array, attraction: Array, preference: Array | None = None
    ) -> None:
        self.pool, self.by_cell = pool, None
        self.is_dense = shares.shape[0] <= DENSE_UP_TO
        same_pool = pool.send.subject[:, None] == pool.draw.subject if self.is_dense else 0
        self.shares = shares.toarray() + UNSEEN * same_pool if self.is_dense else shares
        if preference is not None:
            self.by_cell = self.shares[..., None, None] * (preference + UNSEEN)
        self._attract(attraction)

    def _attract(self, attraction: Array) -> None:
        self.attraction = attraction
        if self.by_cell is not None:
            self._weights = ratio(1.0, np.einsum("odsx,dsx->osx", self.by_cell, attraction))
        else:
            self._weights = ratio(1.0, self._product(self.shares, attraction, self.pool.draw, self.pool.send))

    def _product(self, matrix: Array | sparse.sparray, values: Array, source: Partition, sink: Partition) -> Array:
        product = (matrix @ values.reshape(len(values), -1)).reshape(values.shape)
        return product if self.is_dense else product + UNSEEN * sink.each(source.total(values))

    def arrivals(self, departures: Array, expected: Array | None = None) -> Array:
        sent = departures * self._weights
        if self.by_cell is not None:
            return self.attraction * np.einsum("odsx,osx->dsx", self.by_cell, sent)
        return self.attraction * self._product(self.shares.T, sent, self.pool.send, self.pool.draw)

    def taken(self, departures: Array, arrivals: Array) -> Array:
        return self.pool.taken(departures, arrivals)

    def with_attraction_times(self, factors: Array) -> "Pairs":
        """The same pairs, with each area's attraction times its factor."""
        if (factors == 1).all():
            return self
        scaled = copy(self)
        scaled._attract(self.attraction * factors[:, None, None])
        return scaled

    def calibrate(self, departures: Array, expected: Array) -> "Pairs":
        """Set each destination's attraction by sex and age, so that it gets its expected share of arrivals."""
        target = self.pool.arrivals(departures, expected)
        for _ in range(ATTRACTION_SWEEPS):
            self._attract(np.clip(self.attraction * ratio(target, self.arrivals(departures), 1.0), 1e-2, 1e2))
        return self
