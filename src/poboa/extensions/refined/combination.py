"""Combining forecasts of an area's total (Bates and Granger, 1969; for small areas, Wilson, 2015 and 2017).

Growth is a yearly rate, [future year, area]. Below the top it is the area's less its parent's.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
import pyarrow as pa

from poboa.extensions.projection.projected import Projected
from poboa.method.levels import Level
from poboa.numerics.arrays import Array, ratio
from poboa.numerics.long_tables import dense
from poboa.numerics.raking import Partition
from poboa.settings import Resolved

SHORT_HISTORY = 2.0  # years: with as few, an area's long-run difference from its parent has a weight of one half
LARGEST_GROWTH = 0.5  # a year; only an area of a handful of people has more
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


def _totals(base: Array, growth: Array, known: Array, parents: Partition, parents_totals: Array | None) -> Array:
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


@dataclass
class CohortForecast:
    """A level as the cohorts alone project it, and its past."""

    level: Level
    totals: Array  # [January, area]
    natural_change: Array  # [year, area], in persons
    past: Past
    known_totals: Array  # [January, area], NaN where unknown

    @classmethod
    def of(cls, projected: Projected, trends: pa.Table, later_totals: pa.Table, settings: Resolved) -> "CohortForecast":
        level, steps = projected.hypotheses.level, [year.step for year in projected.years]
        past = dense(trends, {"area_code": level.codes}, *(each.name for each in fields(Past)), default=0)
        [known] = dense(
            later_totals, {"year": [*settings.years, settings.years.stop], "area_code": level.codes}, "population"
        )
        natural_change = np.array([step.births.sum(axis=(1, 2)) - step.deaths.sum(axis=(1, 2)) for step in steps])
        return cls(level, projected.stocks.sum(axis=(2, 3)), natural_change, Past(*past), known)

    @cached_property
    def growth(self) -> Array:
        return np.clip(np.diff(np.log(self.totals + 1e-9), axis=0), -LARGEST_GROWTH, LARGEST_GROWTH)


def weights_of(settings: Resolved) -> Weights | None:
    return Weights(*(getattr(settings, each.name) for each in fields(Weights))) if settings.combine_forecasts else None


def target_totals(forecasts: Sequence[CohortForecast], weights: Weights | None) -> list[Array]:
    """By depth, [January, area]. Without `weights`, or without a past, an area grows as its cohorts do."""
    targets: list[Array] = []
    for own in forecasts:
        level, growth = own.level, own.growth
        if level.above is not None:
            growth = growth - level.parents.each(forecasts[level.depth - 1].growth.T).T
        if weights is not None:
            if level.above is None:
                natural = ratio(own.natural_change, (own.totals[:-1] + own.totals[1:]) / 2)
                combined = top_growth(natural, own.past, weights)
            else:
                combined = area_growth(growth, own.past, weights)
            growth = np.where(own.past.known_years > 0, combined, growth)
        above = targets[-1] if targets else None
        targets.append(_totals(own.totals[0], growth, own.known_totals, level.parents, above))
    return targets
