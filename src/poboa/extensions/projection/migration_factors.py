"""Moving an area's net migration: a factor k [year, area] on all its arrivals, and 1/k on all its departures."""

import numpy as np
import pyarrow as pa

from poboa.method.levels import Level
from poboa.method.step import Step
from poboa.numerics.arrays import Array
from poboa.numerics.balancing import least_change
from poboa.numerics.long_tables import dense
from poboa.settings import Resolved

REVERSION = 0.7  # the share of the gap to long-run net migration that is left after a year
FACTORS = (0.1, 10.0)
HELD = ("held_rate", "arrival_rate", "departure_rate")


def migration_factors(level: Level, outlook: pa.Table, persistence: pa.Table, settings: Resolved) -> Array:
    """Towards the long run where there is an outlook. Else a residual fades as the level's past says it does."""
    years_ahead, areas = np.arange(settings.horizon)[:, None], {"area_code": level.codes}
    if outlook.num_rows:
        recent, long_run, held, arrivals, departures = dense(
            outlook, areas, "recent_rate", "long_run_rate", *HELD, default=0
        )
        wanted = long_run + (recent - long_run) * REVERSION**years_ahead
    else:
        lasting, held, arrivals, departures = dense(persistence, areas, "persistence", *HELD, default=0)
        wanted = held * lasting ** (1 + years_ahead / settings.internal_window_years)
    return least_change(arrivals, departures, arrivals - departures + wanted - held).clip(*FACTORS)


def towards_total(factor: Array, step: Step, total: Array) -> Array:
    """[area]: the factor with which a year's step would end nearer to `total`."""
    arrivals, departures = (each.sum(axis=(0, 2, 3)) for each in (step.arrivals, step.departures))
    lacking = total - step.end.sum(axis=(1, 2))
    change = least_change(arrivals, departures, arrivals - departures + lacking)
    return np.where(arrivals + departures > 1e-3, factor * change, factor).clip(*FACTORS)
