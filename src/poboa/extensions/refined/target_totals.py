"""The totals that a projection is steered to: combined forecasts, and totals that are known after the base."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
import pyarrow as pa

from poboa.extensions.projection.projected import Projected
from poboa.extensions.refined import combination
from poboa.extensions.refined.combination import Past, Weights
from poboa.method.levels import Level
from poboa.numerics.arrays import Array, ratio
from poboa.numerics.long_tables import dense
from poboa.settings import Resolved

LARGEST_GROWTH = 0.5  # a year; only an area of a handful of people has more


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
                combined = combination.top_growth(natural, own.past, weights)
            else:
                combined = combination.area_growth(growth, own.past, weights)
            growth = np.where(own.past.known_years > 0, combined, growth)
        above = targets[-1] if targets else None
        targets.append(combination.totals(own.totals[0], growth, own.known_totals, level.parents, above))
    return targets
