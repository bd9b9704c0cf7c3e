"""Factors on the rates of some sub-areas, and those with which their parent still has the sum of their events.

A factor of NaN marks a rate that nothing has set. Masks of the parents are in the parents' own cells.
"""

import numpy as np

from poboa.extensions.given_rates.schedules import Schedule
from poboa.extensions.projection.projected import Projected
from poboa.numerics.arrays import Array, Mask, ratio
from poboa.numerics.bands import band_sums, spread

SIBLING_BOUNDS = (0.5, 2.0)  # on the factor by which fitted rates give way to a sibling's, in one round


class Families:
    def __init__(self, schedule: Schedule, projected: Projected, above: Projected) -> None:
        self.parents, self.events = projected.hypotheses.level.parents, schedule.parents_events(projected)
        self.starts = schedule.cell_starts(above.years[0].band_positions(projected.hypotheses.starts))
        self.parents_cells = len(schedule.cell_starts(above.hypotheses.starts))

    def inherited(self, of_parents: Mask) -> Mask:
        """For each area and cell, whether its parent is marked at all the ages of that cell."""
        return (band_sums((~of_parents).astype(float), self.starts) == 0)[:, self.parents.subject]

    def with_siblings_kept(self, factors: Array, to_fitted: Array, is_bound: Mask) -> Array:
        """Siblings keep their fitted rates, unless rates are given for an area around them."""
        is_kept = np.isnan(factors) & self._has_any(factors)[:, self.parents.subject] & ~self.inherited(is_bound)
        return np.where(is_kept, to_fitted, factors)

    def parents_factors(self, factors: Array) -> Array:
        """A parent gains the events that its sub-areas gain."""
        change = 1 + ratio(self._gained(factors), self._total(self.events))
        return spread(np.where(self._has_any(factors), change, np.nan), self.starts, self.parents_cells)

    def with_siblings_giving_way(self, factors: Array, is_given: Mask) -> Array:
        """Where the parent's rates are given, siblings lose the events that the other sub-areas gain."""
        is_free = np.isnan(factors)
        change = np.clip(1 - ratio(self._gained(factors), self._total(self.events * is_free)), *SIBLING_BOUNDS)
        return np.where(is_free & self.inherited(is_given), change[:, self.parents.subject], factors)

    def _has_any(self, factors: Array) -> Mask:
        return self._total(~np.isnan(factors) * 1.0) > 0

    def _gained(self, factors: Array) -> Array:
        return self._total(np.nan_to_num(self.events * (factors - 1)))

    def _total(self, values: Array) -> Array:
        return np.array([self.parents.total(year) for year in values])
