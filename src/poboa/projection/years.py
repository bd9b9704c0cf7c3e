"""The year-by-year loop of one level, consistent with the level above and with any controls."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from poboa.accounts.statements import Statement, record_differences
from poboa.findings import Findings
from poboa.geography import EXTERNAL
from poboa.kernels.ages import AGES, MOTHER_AGES, TRIANGLES, band_sums, cohort_starts, evenly
from poboa.kernels.arrays import Array, Index, ratio
from poboa.kernels.cohort_step import Rates, Step, Targets, cohort_step, move_up, next_population
from poboa.kernels.life_table import life_table
from poboa.kernels.raking import Boxes, consistency_factors, parent_cells, rake
from poboa.projection.controls import Controls
from poboa.projection.hypotheses import Hypotheses
from poboa.projection.paths import Paths
from poboa.settings import Resolved


@dataclass
class Year:
    """One level's year."""

    assumed: Rates
    step: Step
    end: Array  # after any adjustment
    moved: Array  # those of `end` who pass to the next band
    death_rates: Array  # period rates, as corrected

    @property
    def population(self) -> Array:
        """On the next 1 January."""
        return np.maximum(next_population(self.end, self.moved), 0)


@dataclass
class Projected:
    hypotheses: Hypotheses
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
        rates = paths.rates(hypotheses, index, settings.male_birth_share)
        parent = Parent(hypotheses, above, index) if above else None
        given = controls.on_events(hypotheses, year, index, population, rates) if controls else {}
        own = Targets(*(given.get(measure, []) for measure in ("births", "deaths", "emigration", "immigration")))
        if paths.emigrants is not None:
            volume = Boxes(level.areas, np.array([0]), paths.emigrants[index][None, :, None], level.planes(*EXTERNAL))
            own.departures = [volume, *own.departures]
        routes = {plane: route.tilted(hypotheses.tilt[index]) for plane, route in hypotheses.routes.items()}
        step = cohort_step(population, rates, routes, parent.add_to(own, rates) if parent else own)
        end, moved = parent.close(step) if parent else (step.end, step.end * hypotheses.ageing)
        stocks = controls.on_stock(hypotheses, year + 1, next_population(end, moved)) if controls else []
        if stocks:
            end, moved = _follow_stocks(hypotheses, end, moved, stocks, parent)
        assumed = hypotheses.period_mortality[index]
        risks = (
            parent.death_rates(step, rates.mortality[0])
            if parent
            else assumed * _by_age(ratio(step.rates.mortality[0], hypotheses.mortality[index], 1.0), True)
        )
        years.append(Year(rates, step, end, moved, risks))
        population = years[-1].population
        message = "The corrected rates would have taken more people than a cohort had, and were held at all of it."
        findings.add(
            "cohort_emptied",
            "projection",
            level.where((step.emptied & (step.start > 0.01)).any(axis=(1, 2))),
            message,
            year,
        )
        message = "Flows and correction factors did not settle. The last sweep's were used."
        findings.add("not_converged", "projection", [] if step.has_settled else level.codes[:1], message, year)
        cubes = {
            "births": step.births[None],
            "deaths": step.deaths[None],
            "emigration": step.departures,
            "immigration": step.arrivals,
        }
        for measure, cube in cubes.items():
            record_differences(findings, f"controls_{measure}", year, given.get(measure, []), cube)
        record_differences(findings, "controls_population", year + 1, stocks, population[None])
    return Projected(hypotheses, paths, years)


class Parent:
    """The year of the level above, in the bands of its children."""

    def __init__(self, hypotheses: Hypotheses, above: Projected, index: int) -> None:
        self.level, self.hypotheses, self.year = hypotheses.level, hypotheses, above.years[index]
        self.starts = above.hypotheses.starts
        self.ages: Index = np.searchsorted(self.starts, hypotheses.starts)
        self.cohorts = cohort_starts(self.ages)

    def _cells(self, values: Array, bands: Index, planes: tuple[int, ...] = (0,)) -> Boxes:
        return parent_cells(self.level.parents, band_sums(values, bands), planes)

    def add_to(self, own: Targets, rates: Rates) -> Targets:
        """Each kind of event sums to the parent's, and that comes before any other target."""
        step = self.year.step

        def families(moves: Array) -> list[Boxes]:
            return [
                self._cells(moves[list(each.parent_planes)].sum(axis=0), self.cohorts, each.planes)
                for each in self.level.families
            ]

        return Targets(
            births=[*own.births, self._cells(step.births, self.ages)],
            deaths=[*own.deaths, self._cells(step.deaths, self.cohorts)],
            departures=[
                *([] if own.departures else self._constant_shares(rates)),
                *own.departures,
                *families(step.departures),
            ],
            arrivals=[*own.arrivals, *families(step.arrivals)],
        )

    def _constant_shares(self, rates: Rates) -> Iterator[Boxes]:
        """Each area keeps its share of the parent's departures, times whatever a scenario does to its rates."""
        shares, parents = self.hypotheses.leaving_shares, self.level.parents
        for family in self.level.families:
            if shares is not None and len(family.planes) == 1:
                [plane] = family.planes
                own = shares[plane] * ratio(*(each.departures[plane].sum(axis=-1) for each in (rates, self.hypotheses)))
                total = self.year.step.departures[list(family.parent_planes)].sum(axis=(0, 3))
                target = own * parents.each(ratio(total, parents.total(own), np.nan))
                yield Boxes(self.level.areas, np.array([0]), target[..., None], family.planes)

    @property
    def end(self) -> Array:
        return band_sums(self.year.end, self.cohorts)

    @property
    def crossing(self) -> Array:
        """Those who pass from the last of the parent's bands in each of the children's."""
        return self.year.moved[..., np.append(self.cohorts[1:] - 1, -1)]

    def close(self, step: Step) -> tuple[Array, Array]:
        """The children's survivors, with their share of any adjustment of the parent's, and those who move up."""
        parents, end = self.level.parents, step.end
        if self.year.end is not self.year.step.end:
            end = (end + 1e-12) * parents.each(consistency_factors(end + 1e-12, parents, self.end))
        is_single = len(self.hypotheses.starts) == len(AGES)
        return end, move_up(end, self.hypotheses.ageing, parents, None if is_single else self.crossing)

    def death_rates(self, step: Step, assumed: Array) -> Array:
        """The parent's period rates, times each child's risk relative to the parent's in the corrected cohort rates."""
        parents, exposure = self.level.parents, step.exposure + 1e-9
        # The factor is the same for all, but for controls. In a nearly empty cohort it is only noise.
        common = ratio(parents.total(step.deaths), parents.total(assumed * exposure), 1.0)
        own = ratio(step.rates.mortality[0], parents.each(common))
        rates = np.where((step.exposure > 0.01) & (own > 0), own, assumed)
        relative = ratio(rates, parents.each(ratio(parents.total(rates * exposure), parents.total(exposure))), 1.0)
        lent = self.year.death_rates
        if len(self.ages) < len(self.starts):
            table = life_table(lent, self.starts)
            lent = ratio(band_sums(table.dx, self.ages), band_sums(table.Lx, self.ages))
        return parents.each(lent) * _by_age(relative, len(self.ages) == len(AGES))


def _by_age(factors: Array, is_single: bool) -> Array:
    """Factors on cohorts' rates, as factors on the period rates of the ages that they pass through."""
    by_age = (factors[..., :-1] + factors[..., 1:]) / 2 if is_single else factors[..., 1:].copy()
    by_age[..., 0] = factors[..., 0]
    return by_age


def _follow_stocks(
    hypotheses: Hypotheses, end: Array, moved: Array, stocks: Sequence[Statement], parent: Parent | None
) -> tuple[Array, Array]:
    """Rake those who stay in each band and those who move up. A band of the next January is two neighbouring pieces."""

    def pieces(whole: Array, part: Array) -> Array:
        return np.stack([np.maximum(whole - part, 0), part], axis=-1).reshape(*whole.shape[:-1], -1)

    statements: list[Boxes] = [
        replace(each, starts=np.where(each.starts > 0, 2 * each.starts + 1, 0)) for each in stocks
    ]
    if parent:
        statements.append(parent_cells(hypotheses.level.parents, pieces(parent.end, parent.crossing)))
    raked = rake(pieces(end + 1e-12, moved + 1e-12 * hypotheses.ageing)[None], statements)[0]
    return raked[..., ::2] + raked[..., 1::2], raked[..., 1::2]
