"""The fixed population in a projection: it takes no part in the cohort step, and is added to its results."""

from dataclasses import dataclass

import pyarrow as pa

from poboa.method.ages import ALREADY_BORN, COHORTS, SEXES, cohort_starts
from poboa.method.levels import Level
from poboa.numerics.arrays import Array, Index
from poboa.numerics.bands import band_sums
from poboa.numerics.long_tables import dense
from poboa.settings import Resolved


@dataclass
class Fixed:
    """[year, area, sex, band of cohorts], from the base year to the last January."""

    start: Array
    immigration: Array  # the yearly replacement of its members
    emigration: Array
    end: Array

    @classmethod
    def read(cls, table: pa.Table, level: Level, starts: Index, settings: Resolved) -> "Fixed | None":
        """From `fixed_cohorts`."""
        if not table.num_rows:
            return None
        axes = {"year": [*settings.years, settings.years.stop], "area_code": level.codes, "sex": SEXES, "age": COHORTS}
        columns = dense(table, axes, "population_start", "immigration", "emigration", "population_end", default=0)
        return cls(*band_sums(columns, cohort_starts(starts)))

    @property
    def stocks(self) -> Array:
        """[year, area, sex, band]"""
        return self.start[..., ALREADY_BORN]
