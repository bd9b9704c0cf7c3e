"""What controls do to a level's rates: a factor on every rate of every year."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from poboa.extensions.projection.held_migration import RATE_FLOOR
from poboa.method.ages import COHORTS, cohort_starts
from poboa.method.loop import Extension
from poboa.method.step import Rates
from poboa.method.year import Hypotheses, January, Year
from poboa.numerics.arrays import Array, ratio
from poboa.numerics.bands import band_widths

Cubes = dict[str, Array]  # by event, on the axes of its rates

RATE_OF_EVENT = {"births": "fertility", "deaths": "mortality", "departures": "departures", "arrivals": "arrivals"}
# The largest factor, and the inverse of the least. That of moves can raise a flow from its floor.
LARGEST_FACTOR = {"births": 10.0, "deaths": 10.0, "departures": 1e20, "arrivals": 1e20}


@dataclass
class Corrections(Extension):
    factors: list[Cubes]  # by year

    def rates(self, january: January, rates: Rates) -> Rates:
        """An area attracts moves between known pairs by the factor on its internal arrivals."""
        factors, routed = self.factors[january.index], list(january.hypotheses.routes)
        scaled = {rate: getattr(rates, rate) * factors[event] for event, rate in RATE_OF_EVENT.items()}
        attraction = ratio(scaled["arrivals"][routed].sum(axis=0), rates.arrivals[routed].sum(axis=0), 1.0)
        return Rates(**scaled, attraction=rates.attraction * attraction)

    def as_corrections(self, years: Sequence[Year]) -> list[Year]:
        """The years with these factors taken out of their assumed rates, so that `correction_factors` shows them."""
        result = []
        for year, factors in zip(years, self.factors, strict=True):
            assumed = {rate: getattr(year.assumed, rate) / factors[event] for event, rate in RATE_OF_EVENT.items()}
            result.append(replace(year, assumed=Rates(**assumed)))
        return result

    def multiply(self, index: int, changes: Cubes) -> None:
        self.factors[index] = self.factors[index] | {
            event: np.clip(self.factors[index][event] * change, 1 / LARGEST_FACTOR[event], LARGEST_FACTOR[event])
            for event, change in changes.items()
        }


def first_factors(hypotheses: Hypotheses) -> Cubes:
    """1, except that departure rates at their floor take the ages of the area's arrivals, in case they must rise."""
    by_age = hypotheses.arrivals.sum(axis=0) / band_widths(cohort_starts(hypotheses.starts), len(COHORTS))
    profile = ratio(by_age, by_age.mean(axis=(1, 2), keepdims=True), 1.0)
    departures = np.where(hypotheses.departures > 2 * RATE_FLOOR, 1.0, profile)
    return {event: np.ones(1) for event in RATE_OF_EVENT} | {"departures": departures}
