"""Combining forecasts of an area's total (Bates and Granger, 1969; for small areas, Wilson, 2015 and 2017).

Growth is a yearly rate, [future year, area]. Below the top it is the area's less its parent's.
"""

from dataclasses import dataclass

import numpy as np

from poboa.numerics.arrays import Array, ratio
from poboa.numerics.raking import Partition

SHORT_HISTORY = 2.0  # years: with as few, an area's long-run difference from its parent has a weight of one half
SMALL_AREA = 3000.0  # people: with as few, its latest swing has a weight of one half


@dataclass(frozen=True)
class Weights:
    """The settings of the same names."""

    cohort_weight: float
    trend_weight: float
    swing_weight: float
    swing_damping: float
    growth_saturation: float
    top_migration_weight: float


@dataclass
class Past:
    """[area]: the columns of `growth_trends`."""

    known_years: Array
    people: Array
    long_run_growth: Array
    long_run_net_migration: Array
    recent_growth: Array

    def swing(self, years_ahead: Array, damping: float) -> Array:
        """Recent growth less long-run growth, decaying geometrically."""
        return (self.recent_growth - self.long_run_growth) * damping**years_ahead


def top_growth(natural_change: Array, past: Past, weights: Weights) -> Array:
    """A weighted mean of projected and long-run natural change, plus weighted long-run migration, plus the swing."""
    years_ahead = np.arange(len(natural_change), dtype=float)[:, None]
    long_run_natural = past.long_run_growth - past.long_run_net_migration
    natural = long_run_natural + (natural_change - long_run_natural) * np.maximum(
        weights.cohort_weight, _least_cohort_weight(years_ahead)
    )
    return (
        natural
        + weights.top_migration_weight * past.long_run_net_migration
        + past.swing(years_ahead, weights.swing_damping)
    )


def area_growth(cohort_growth: Array, past: Past, weights: Weights) -> Array:
    """A weighted mean of the cohort projection, the area's own trend and, for the rest, its parent's growth."""
    years_ahead = np.arange(len(cohort_growth), dtype=float)[:, None]
    trend = past.long_run_growth * past.known_years / (past.known_years + SHORT_HISTORY)
    swing = past.swing(years_ahead, weights.swing_damping) * past.people / (past.people + SMALL_AREA)
    growth = weights.cohort_weight * cohort_growth + weights.trend_weight * trend + weights.swing_weight * swing
    # Fast growth fades as a suburb fills, and fast decline as a town empties.
    return growth / (1 + weights.growth_saturation * np.abs(growth) * (years_ahead + 1))


def _least_cohort_weight(years_ahead: Array) -> Array:
    """It rises from 0 in year 5 to 1 in year 20, which is beyond the years that backtests cover."""
    return np.clip((years_ahead - 5) / 15, 0, 1)


def totals(base: Array, growth: Array, known: Array, parents: Partition, parents_totals: Array | None) -> Array:
    """[January, area] from the base on. `known` totals, NaN elsewhere, stand; siblings sum to their parent's."""
    result = [base]
    for year, rate in enumerate(growth, 1):
        grown = result[-1] * np.exp(rate)
        is_known = ~np.isnan(known[year])
        if parents_totals is not None:
            left = parents_totals[year] - parents.total(np.nan_to_num(known[year]))
            grown *= parents.each(ratio(np.maximum(left, 0), parents.total(grown * ~is_known)))
        result.append(np.where(is_known, known[year], grown))
    return np.array(result)
