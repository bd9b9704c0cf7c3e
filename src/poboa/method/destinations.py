"""Internal arrivals: Ii[j] = the sum over origins i of departures[i] a[i, j], where a is the destination share.

Projections 2012, "Movimientos interprovinciales" and "Proyección de la migración interior gallega". Arrays are
[area, sex, cohort]. A pool is a set of areas whose arrivals must equal the departures of a set, usually the same.
"""

from copy import copy
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from poboa.numerics.arrays import Array, ratio
from poboa.numerics.raking import Partition

SHARE_FLOOR = 1e-12  # added to every share, so that an origin with no observed pair sends to its whole pool
DENSE_UP_TO = 100  # areas: with more, the shares are a sparse matrix
ATTRACTION_SWEEPS = 20


@dataclass
class Pool:
    """The route without observed pairs: a pool's departures are shared in proportion to each area's usual arrivals."""

    draw: Partition  # the pool that each area's arrivals come from
    send: Partition  # and that its departures go to

    def arrivals(self, departures: Array, expected: Array) -> Array:
        return expected * self.draw.each(ratio(self.send.total(departures), self.draw.total(expected)))

    def share_arriving(self, departures: Array, arrivals: Array) -> Array:
        """For each origin, its pool's arrivals over its departures."""
        return self.send.each(ratio(self.draw.total(arrivals), self.send.total(departures), 1.0))

    def with_attraction_times(self, factors: Array | float) -> "Pool":
        """The expected arrivals already carry each area's factor."""
        return self


class Pairs:
    """The route by observed pairs: a[i, j] is shares[i, j] preference[i, j] attraction[j], scaled to sum to 1 over j.

    Where pairs are known by sex and age, `preference` [origin, destination, sex, cohort] has that pattern. Where only
    their totals are, `attraction` stands in for it.
    """

    def __init__(
        self, pool: Pool, shares: sparse.csr_array, attraction: Array, preference: Array | None = None
    ) -> None:
        self.pool, self.by_cell = pool, None
        self.is_dense = shares.shape[0] <= DENSE_UP_TO
        same_pool = pool.send.subject[:, None] == pool.draw.subject if self.is_dense else 0
        self.shares = shares.toarray() + SHARE_FLOOR * same_pool if self.is_dense else shares
        if preference is not None:
            self.by_cell = self.shares[..., None, None] * (preference + SHARE_FLOOR)
        self._attract(attraction)

    def _attract(self, attraction: Array) -> None:
        self.attraction = attraction
        if self.by_cell is not None:
            self._weights = ratio(1.0, np.einsum("odsx,dsx->osx", self.by_cell, attraction))
        else:
            self._weights = ratio(1.0, self._product(self.shares, attraction, self.pool.draw, self.pool.send))

    def _product(self, matrix: Array | sparse.sparray, values: Array, source: Partition, sink: Partition) -> Array:
        product = (matrix @ values.reshape(len(values), -1)).reshape(values.shape)
        return product if self.is_dense else product + SHARE_FLOOR * sink.each(source.total(values))

    def arrivals(self, departures: Array, expected: Array | None = None) -> Array:
        sent = departures * self._weights
        if self.by_cell is not None:
            return self.attraction * np.einsum("odsx,osx->dsx", self.by_cell, sent)
        return self.attraction * self._product(self.shares.T, sent, self.pool.send, self.pool.draw)

    def share_arriving(self, departures: Array, arrivals: Array) -> Array:
        return self.pool.share_arriving(departures, arrivals)

    def with_attraction_times(self, factors: Array | float) -> "Pairs":
        """The same pairs, with each area's attraction times its factor."""
        if np.all(factors == 1):
            return self
        scaled = copy(self)
        scaled._attract(self.attraction * factors)
        return scaled

    def calibrate(self, departures: Array, expected: Array) -> "Pairs":
        """Set each destination's attraction by sex and age, so that it gets its expected share of arrivals."""
        target = self.pool.arrivals(departures, expected)
        for _ in range(ATTRACTION_SWEEPS):
            self._attract(np.clip(self.attraction * ratio(target, self.arrivals(departures), 1.0), 1e-2, 1e2))
        return self


Route = Pool | Pairs
