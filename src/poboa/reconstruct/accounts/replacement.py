"""The fixed population's part in the accounts. It does not age: each year its cohorts leave, and others come."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import pyarrow as pa

from poboa.method.ages import COHORTS, SEXES, with_newborn
from poboa.numerics.long_tables import long_table
from poboa.reconstruct.evidence.fixed_population import FixedPopulation


def fixed_cohorts(fixed: FixedPopulation, years: range) -> Iterator[pa.Table]:
    """Each cohort's start, arrivals, departures and end, for the areas that have any. A parent's are its sub-areas'."""
    for year in years:
        below = None
        for level in reversed(fixed.levels):
            now, later = (fixed.on(level, pd.Timestamp(each, 1, 1)) for each in (year, year + 1))
            start = with_newborn(now, np.zeros(now.shape[:2]))
            end = np.concatenate([later, np.zeros_like(later[..., :1])], axis=-1)
            arrivals = np.maximum(end - start, 0)
            if below is not None:
                arrivals[level.subdivided] = fixed.levels[level.depth + 1].parents.total(below)[level.subdivided]
            below, areas = arrivals, (start + end).any(axis=(1, 2))
            if areas.any():
                yield long_table(
                    {"year": [year], "area_code": level.codes[areas], "sex": SEXES, "age": COHORTS},
                    cohort_start=start[areas],
                    immigration=arrivals[areas],
                    emigration=np.maximum(start + arrivals - end, 0)[areas],
                    population_end=end[areas],
                )
