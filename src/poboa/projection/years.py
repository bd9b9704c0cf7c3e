"""The year-by-year loop of one level, consistent with the level above and with any controls."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from poboa.evidence.tabulations import Tabulation, record_differences
from poboa.frames.findings import Findings
from poboa.geography.levels import IN, OUT, Level
from poboa.kernels.arrays import Array, ratio
from poboa.kernels.cohort_step import Rates, Step, Targets, cohort_step, next_population
from poboa.kernels.raking import Boxes, parent_cells, rake
from poboa.projection.consistency import Parent, period_factors
from poboa.projection.controls import Controls
from poboa.projection.hypotheses import Hypotheses
from poboa.projection.paths import Paths
from poboa.projection.projected import Projected, Year
from poboa.projection.targets import nearer_to_targets, volume_targets
from poboa.settings import Resolved

ROUNDS_FOR_RATES = 25  # to meet a target of fertility or life expectancy, which correction factors move
EVENTS = ("births", "deaths", "emigration", "immigration")  # the measures of controls, in the order of `Targets`


def project_level(
    hypotheses: Hypotheses,
    paths: Paths,
    above: Projected | None,
    controls: Controls | None,
    settings: Resolved,
    findings: Findings,
) -> Projected:
    level, population, years = hypotheses.level, hypotheses.population, []
    for index, year in enumerate(settings.years):
        parent = Parent(hypotheses, above, index) if above else None
        rates = paths.rates(hypotheses, index, population)
        rates = parent.with_constant_shares(rates, population) if parent else rates
        given = controls.on_events(hypotheses, year, index, population, rates) if controls else {}
        own = Targets(*(given.get(measure, []) for measure in EVENTS))
        own.arrivals = [*volume_targets(hypotheses, paths, index, IN), *own.arrivals]
        inside = parent.moves_inside(rates, population) if parent else []
        own.departures = [*inside, *volume_targets(hypotheses, paths, index, OUT), *own.departures]
        routes = {channel: route.tilted(hypotheses.tilt[index]) for channel, route in hypotheses.routes.items()}
        for _ in range(ROUNDS_FOR_RATES):
            step = cohort_step(population, rates, routes, parent.add_to(own) if parent else own)
            risks = _period_death_rates(hypotheses, index, step, rates, parent)
            if (nearer := nearer_to_targets(hypotheses, paths, index, rates, step, risks)) is None:
                break
            rates = nearer
        end, moved = parent.close(step) if parent else (step.end, step.end * hypotheses.ageing)
        stocks = controls.on_stock(hypotheses, year + 1, index, next_population(end, moved)) if controls else []
        if stocks:
            end, moved = _follow_stocks(hypotheses, end, moved, stocks, parent)
        years.append(Year(rates, step, end, moved, risks))
        population = years[-1].population
        _record(findings, level, year, step, given)
        record_differences(findings, "controls_population", year + 1, stocks, population[None])
    return Projected(hypotheses, paths, years)


def _period_death_rates(hypotheses: Hypotheses, index: int, step: Step, assumed: Rates, parent: Parent | None) -> Array:
    if parent:
        return parent.death_rates(step, assumed.mortality[0])
    corrections = ratio(step.rates.mortality[0], hypotheses.mortality[index], 1.0)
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
    raked = rake(pieces(end + 1e-12, moved + 1e-12 * hypotheses.ageing)[None], tabulations)[0]
    return raked[..., ::2] + raked[..., 1::2], raked[..., 1::2]
