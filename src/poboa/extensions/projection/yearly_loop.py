"""The year-by-year loop of one level, consistent with the level above and with any controls."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from poboa.extensions.projection.consistency import Parent, period_factors
from poboa.extensions.projection.controls import Controls
from poboa.extensions.projection.hypotheses import Hypotheses
from poboa.extensions.projection.migration_factors import towards_total
from poboa.extensions.projection.paths import Paths
from poboa.extensions.projection.projected import Projected, Year
from poboa.extensions.projection.targets import nearer_to_targets, volume_targets
from poboa.findings import Findings
from poboa.method.levels import IN, OUT, Level
from poboa.method.step import Rates, Step, Targets, cohort_step, next_population
from poboa.numerics.arrays import SOLE_CHANNEL, Array, ratio
from poboa.numerics.raking import Boxes, parent_cells, rake
from poboa.reconstruct.evidence.tabulations import Tabulation, record_differences
from poboa.settings import Resolved

ROUNDS_FOR_RATES = 25  # to meet a target of fertility or life expectancy, which correction factors move
ROUNDS_FOR_TOTALS = 4
NEAR_TOTAL = 2e-4  # as a share of it
EVENTS = ("births", "deaths", "emigration", "immigration")  # the measures of controls, in the order of `Targets`


@dataclass
class LevelProjection:
    hypotheses: Hypotheses
    paths: Paths
    above: Projected | None
    controls: Controls | None
    settings: Resolved
    findings: Findings

    def run(self, totals: Array | None = None) -> Projected:
        """With `totals` [January, area], the hypotheses' migration factors are changed so as to reach them."""
        population, years = self.hypotheses.population, []
        for index in range(self.settings.horizon):
            parent = Parent(self.hypotheses, self.above, index) if self.above else None
            if totals is not None:
                self._steer(index, population, parent, totals[index + 1])
            years.append(self._year(index, population, parent))
            population = years[-1].population
        return Projected(self.hypotheses, self.paths, years)

    def _steer(self, index: int, population: Array, parent: Parent | None, total: Array) -> None:
        factors = self.hypotheses.migration_factor
        factors[index] = factors[max(index - 1, 0)]
        for _ in range(ROUNDS_FOR_TOTALS):
            step = self._step(index, population, parent, self._rates(index, population, parent), {})
            if (np.abs(step.end.sum(axis=(1, 2)) - total) <= NEAR_TOTAL * total + 0.5).all():
                break
            factors[index] = towards_total(factors[index], step, total)

    def _year(self, index: int, population: Array, parent: Parent | None) -> Year:
        hypotheses, controls, year = self.hypotheses, self.controls, self.settings.base_year + index
        rates = self._rates(index, population, parent)
        given = controls.on_events(hypotheses, year, index, population, rates) if controls else {}
        for _ in range(ROUNDS_FOR_RATES):
            step = self._step(index, population, parent, rates, given)
            death_rates = _period_death_rates(hypotheses, index, step, rates, parent)
            if (nearer := nearer_to_targets(hypotheses, self.paths, index, rates, step, death_rates)) is None:
                break
            rates = nearer
        end, moved = parent.close(step) if parent else (step.end, step.end * hypotheses.ageing)
        stocks = controls.on_stock(hypotheses, year + 1, index, next_population(end, moved)) if controls else []
        if stocks:
            end, moved = _follow_stocks(hypotheses, end, moved, stocks, parent)
        result = Year(rates, step, end, moved, death_rates)
        _record(self.findings, hypotheses.level, year, step, given)
        record_differences(self.findings, "controls_population", year + 1, stocks, result.population[None])
        return result

    def _rates(self, index: int, population: Array, parent: Parent | None) -> Rates:
        rates = self.paths.rates(self.hypotheses, index, population)
        return parent.with_constant_shares(rates, population) if parent else rates

    def _step(
        self,
        index: int,
        population: Array,
        parent: Parent | None,
        rates: Rates,
        controls: Mapping[str, list[Tabulation]],
    ) -> Step:
        """From the weakest claim up: the method's ratios, the scenario's targets, controls, the parent."""
        hypotheses, own = self.hypotheses, Targets(*(controls.get(measure, []) for measure in EVENTS))
        inside = parent.moves_inside(rates, population) if parent else []
        own.arrivals = [*volume_targets(hypotheses, self.paths, index, IN), *own.arrivals]
        own.departures = [*inside, *volume_targets(hypotheses, self.paths, index, OUT), *own.departures]
        factor = hypotheses.migration_factor[index]
        routes = {channel: route.with_attraction_times(factor) for channel, route in hypotheses.routes.items()}
        return cohort_step(population, rates, routes, parent.add_to(own) if parent else own)


def _period_death_rates(hypotheses: Hypotheses, index: int, step: Step, assumed: Rates, parent: Parent | None) -> Array:
    if parent:
        return parent.death_rates(step, assumed.mortality[SOLE_CHANNEL])
    corrections = ratio(step.rates.mortality[SOLE_CHANNEL], hypotheses.mortality[index], 1.0)
    return hypotheses.period_mortality[index] * period_factors(corrections, is_single=True)


def _record(findings: Findings, level: Level, year: int, step: Step, controls: Mapping[str, list[Tabulation]]) -> None:
    emptied = level.where((step.emptied & (step.start > 0.01)).any(axis=(1, 2)))
    message = "The corrected rates would have taken more people than a cohort had, and were held at all of it."
    findings.add("cohort_emptied", "projection", emptied, message, year)
    message = "Flows and correction factors did not settle. The last sweep's were used."
    findings.add(
        "not_converged", "projection", [] if step.has_settled else level.codes[:1], message, year, is_warning=True
    )
    cubes = (step.births[None], step.deaths[None], step.departures, step.arrivals)
    for measure, cube in zip(EVENTS, cubes, strict=True):
        record_differences(findings, f"controls_{measure}", year, controls.get(measure, []), cube)


def _follow_stocks(
    hypotheses: Hypotheses, end: Array, moved: Array, stocks: Sequence[Tabulation], parent: Parent | None
) -> tuple[Array, Array]:
    """Rake those who stay in each band and those who move up. A band of the next January is two neighbouring pieces."""

    def pieces(whole: Array, part: Array) -> Array:
        return np.stack([np.maximum(whole - part, 0), part], axis=-1).reshape(*whole.shape[:-1], -1)

    tabulations: list[Boxes] = [
        replace(each, starts=np.where(each.starts > 0, 2 * each.starts + 1, 0)) for each in stocks
    ]
    if parent:
        tabulations.append(parent_cells(hypotheses.level.parents, pieces(parent.end, parent.crossing)))
    raked = rake(pieces(end + 1e-12, moved + 1e-12 * hypotheses.ageing)[None], tabulations)[SOLE_CHANNEL]
    return raked[..., ::2] + raked[..., 1::2], raked[..., 1::2]
