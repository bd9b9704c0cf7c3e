"""Moving an area's net migration: a factor k [year, area] on all its arrivals, and 1/k on all its departures."""

from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from poboa.method.consistency import consistent_step
from poboa.method.levels import Level
from poboa.method.loop import Extension
from poboa.method.migration import with_constant_shares
from poboa.method.step import Rates, Step, Targets
from poboa.method.year import January
from poboa.numerics.arrays import Array
from poboa.numerics.balancing import least_change
from poboa.numerics.long_tables import dense
from poboa.settings import Resolved

REVERSION = 0.7  # the share of the gap to long-run net migration that is left after a year
FACTOR_BOUNDS = (0.1, 10.0)  # on k
STEERING_ROUNDS = 4
TOTAL_TOLERANCE = 2e-4  # as a share of the total
HELD = ("held_rate", "arrival_rate", "departure_rate")


def migration_factors(level: Level, outlook: pa.Table, persistence: pa.Table, settings: Resolved) -> Array:
    """With an outlook, net migration reverts to its long-run mean. Without one, which includes `official`, net
    migration that is a residual decays at the correlation between the last two windows.
    """
    years_ahead, areas = np.arange(settings.horizon)[:, None], {"area_code": level.codes}
    if outlook.num_rows:
        recent, long_run, held, arrivals, departures = dense(
            outlook, areas, "recent_rate", "long_run_rate", *HELD, default=0
        )
        wanted = long_run + (recent - long_run) * REVERSION**years_ahead
    else:
        lasting, held, arrivals, departures = dense(persistence, areas, "persistence", *HELD, default=0)
        wanted = held * lasting ** (1 + years_ahead / settings.internal_window_years)
    return least_change(arrivals, departures, arrivals - departures + wanted - held).clip(*FACTOR_BOUNDS)


@dataclass
class MigrationFactors(Extension):
    factors: Array  # k

    def rates(self, january: January, rates: Rates) -> Rates:
        return _with_factor(rates, self.factors[january.index])


@dataclass
class SteerToTotals(MigrationFactors):
    """Solves for each year's k, in place, so that the areas reach their `totals` [January, area]."""

    totals: Array

    def rates(self, january: January, rates: Rates) -> Rates:
        factor, total = self.factors[max(january.index - 1, 0)], self.totals[january.index + 1]
        for _ in range(STEERING_ROUNDS):
            step = consistent_step(january, with_constant_shares(january, _with_factor(rates, factor)), Targets())
            if (np.abs(step.end.sum(axis=(1, 2)) - total) <= TOTAL_TOLERANCE * total + 0.5).all():
                break
            factor = towards_total(factor, step, total)
        self.factors[january.index] = factor
        return super().rates(january, rates)


def towards_total(factor: Array, step: Step, total: Array) -> Array:
    """[area]: the factor with which a year's step would end nearer to `total`."""
    arrivals, departures = (each.sum(axis=(0, 2, 3)) for each in (step.arrivals, step.departures))
    lacking = total - step.end.sum(axis=(1, 2))
    change = least_change(arrivals, departures, arrivals - departures + lacking)
    return np.where(arrivals + departures > 1e-3, factor * change, factor).clip(*FACTOR_BOUNDS)


def _with_factor(rates: Rates, factor: Array) -> Rates:
    k = factor[:, None, None]
    return replace(rates, arrivals=rates.arrivals * k, departures=rates.departures / k, attraction=k)
