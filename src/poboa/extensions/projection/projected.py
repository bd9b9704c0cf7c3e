"""What a level's projection gives, as arrays."""

from dataclasses import dataclass

import numpy as np

from poboa.extensions.projection.hypotheses import ExtendedHypotheses
from poboa.extensions.scenarios.paths import Paths
from poboa.method.ages import AGES, MOTHER_AGES, TRIANGLES, evenly
from poboa.method.year import Year
from poboa.numerics.arrays import Array


@dataclass
class Projected:
    hypotheses: ExtendedHypotheses
    paths: Paths
    years: list[Year]

    @property
    def stocks(self) -> Array:
        """[year, area, sex, band], from the base on."""
        return np.array([self.hypotheses.population, *(year.population for year in self.years)])

    def by_single_age(self, measure: str, index: int) -> Array:
        """A measure in the year of this index, spread over the axis that its controls have."""
        starts = self.hypotheses.starts
        if measure == "population":
            return evenly(self.years[index - 1].population, starts, len(AGES))
        step = self.years[index].step
        if measure == "births":
            return evenly(step.births, starts, len(AGES))[..., MOTHER_AGES]
        flows = {"deaths": step.deaths, **self.hypotheses.level.flows(step.arrivals, step.departures)}
        return evenly(flows[measure], np.append(0, 2 * starts + 1), TRIANGLES)
