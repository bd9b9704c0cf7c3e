"""One level's controls, as targets on its own bands."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from poboa.extensions.controls.bands import Bands
from poboa.extensions.controls.tabulations import CHANNELS, Controls
from poboa.extensions.fixed_population import Fixed
from poboa.findings import Findings
from poboa.method.levels import Level
from poboa.method.loop import Extension
from poboa.method.step import Rates, Targets
from poboa.method.year import January, Year
from poboa.numerics.arrays import Array
from poboa.numerics.raking import Boxes
from poboa.reconstruct.evidence.tabulations import Tabulation, record_differences

EVENTS = {  # by measure, its field in `Targets`
    "births": "births",
    "deaths": "deaths",
    "immigration": "arrivals",
    "emigration": "departures",
    "internal_in": "arrivals",
    "internal_out": "departures",
}


@dataclass
class ControlTargets(Extension):
    controls: Controls
    base_year: int
    fixed: Fixed | None

    def targets(self, january: January, rates: Rates) -> Targets:
        """Internal arrivals are other areas' departures, so they are no target, and are met by correcting rates."""
        return sum(
            (
                Targets(**{event: self.events(measure, january, rates)})
                for measure, event in EVENTS.items()
                if measure != "internal_in"
            ),
            Targets(),
        )

    def events(self, measure: str, january: January, rates: Rates) -> list[Tabulation]:
        """Counts by age are split between the cohorts that pass through each age."""
        hypotheses, year = january.hypotheses, self.base_year + january.index
        bands, mortality = Bands(hypotheses.starts, january.population), hypotheses.period_mortality[january.index]
        return [bands.event(each, measure, rates, mortality) for each in self.controls.of(measure, january.level, year)]

    def stock_rows(self, level: Level, index: int) -> list[Tabulation]:
        """Those of the January that ends the year of this index, in their own age groups."""
        return self.controls.of("population", level, self.base_year + index + 1)

    def stocks(self, year: Year) -> list[Tabulation]:
        """The controlled stock at the year's end, less the fixed population."""
        january = year.january
        bands = Bands(january.hypotheses.starts, year.population)
        found = [bands.stock(each) for each in self.stock_rows(january.level, january.index)]
        if self.fixed is None:
            return found
        fixed = self.fixed.stocks[january.index + 1][None]
        return [replace(each, target=np.maximum(each.target - each.sums(fixed), 0)) for each in found]

    def record_missed(self, year: Year, stocks: Sequence[Tabulation], findings: Findings) -> None:
        when = self.base_year + year.january.index
        for measure, event in EVENTS.items():
            counts, rows = getattr(year.step, event), self.events(measure, year.january, year.assumed)
            cube = counts if measure in CHANNELS else counts[None]
            record_differences(findings, f"controls_{measure}", when, rows, cube)
        record_differences(findings, "controls_population", when + 1, stocks, year.population[None])


@dataclass
class StockTargets(Extension):
    """The last resort: what no event can take is an adjustment."""

    stocks: Sequence[Boxes]

    def stock_targets(self, january: January, population: Array) -> Sequence[Boxes]:
        return self.stocks
