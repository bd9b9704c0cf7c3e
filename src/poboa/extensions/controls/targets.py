"""One level's controls, as targets on its own bands."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from poboa.extensions.controls.bands import Bands
from poboa.extensions.controls.tabulations import Controls
from poboa.extensions.fixed_population import Fixed
from poboa.findings import Findings
from poboa.method.loop import Extension
from poboa.method.step import Rates, Targets
from poboa.method.year import January, Year
from poboa.numerics.arrays import Array
from poboa.numerics.raking import Boxes
from poboa.reconstruct.evidence.tabulations import Tabulation, record_differences

EVENTS = {"births": "births", "deaths": "deaths", "emigration": "departures", "immigration": "arrivals"}  # of `Targets`


@dataclass
class ControlTargets(Extension):
    controls: Controls
    base_year: int
    fixed: Fixed | None

    def targets(self, january: January, rates: Rates) -> Targets:
        """Counts by age are split between the cohorts that pass through each age."""
        hypotheses, year = january.hypotheses, self.base_year + january.index
        bands, mortality = Bands(hypotheses.starts, january.population), hypotheses.period_mortality[january.index]

        def on_bands(measure: str) -> list[Tabulation]:
            return [
                bands.event(each, measure, rates, mortality) for each in self.controls.of(measure, january.level, year)
            ]

        return Targets(**{event: on_bands(measure) for measure, event in EVENTS.items()})

    def stock_targets(self, january: January, population: Array) -> Sequence[Boxes]:
        """The controlled stock, less the fixed population."""
        bands, year = Bands(january.hypotheses.starts, population), self.base_year + january.index + 1
        found = [bands.stock(each) for each in self.controls.of("population", january.level, year)]
        if self.fixed is None:
            return found
        fixed = self.fixed.stocks[january.index + 1][None]
        return [replace(each, target=np.maximum(each.target - each.sums(fixed), 0)) for each in found]


def record_missed_controls(result: Year, year: int, findings: Findings) -> None:
    """Controls are those of the year's targets that are tabulations of input rows."""

    def record(measure: str, when: int, targets: Sequence[Boxes], cube: Array) -> None:
        controls = [each for each in targets if isinstance(each, Tabulation)]
        record_differences(findings, f"controls_{measure}", when, controls, cube)

    for measure, event in EVENTS.items():
        counts = getattr(result.step, event)
        record(measure, year, getattr(result.targets, event), counts if measure.endswith("migration") else counts[None])
    record("population", year + 1, result.stock_targets, result.population[None])
