"""Making a level's year agree with the level above it."""

from dataclasses import replace

import numpy as np

from poboa.extensions.projection.hypotheses import Hypotheses
from poboa.extensions.projection.projected import Projected
from poboa.method.ages import AGES, ALREADY_BORN, band_sums, cohort_starts
from poboa.method.life_table import life_table
from poboa.method.step import Rates, Step, Targets, move_up
from poboa.numerics.arrays import SOLE_CHANNEL, Array, Index, ratio
from poboa.numerics.raking import Boxes, consistency_factors, parent_cells, rake

SHARE_FACTORS = (0.5, 2.0)  # how far keeping its share may move an area's departure rates


class Parent:
    """The year of the level above, in the bands of its children."""

    def __init__(self, hypotheses: Hypotheses, above: Projected, index: int) -> None:
        self.level, self.hypotheses, self.year = hypotheses.level, hypotheses, above.years[index]
        self.starts = above.hypotheses.starts
        self.ages: Index = np.searchsorted(self.starts, hypotheses.starts)
        self.cohorts = cohort_starts(self.ages)

    def _cells(self, values: Array, bands: Index, channels: tuple[int, ...] = (0,)) -> Boxes:
        return parent_cells(self.level.parents.for_counts, band_sums(values, bands), channels)

    def add_to(self, own: Targets) -> Targets:
        """Each kind of event sums to the parent's, and that comes before any other target."""
        step = self.year.step

        def families(moves: Array) -> list[Boxes]:
            return [
                self._cells(moves[list(each.parent_channels)].sum(axis=0), self.cohorts, each.channels)
                for each in self.level.families
            ]

        return Targets(
            births=[*own.births, self._cells(step.births, self.ages)],
            deaths=[*own.deaths, self._cells(step.deaths, self.cohorts)],
            departures=[*own.departures, *families(step.departures)],
            arrivals=[*own.arrivals, *families(step.arrivals)],
        )

    def with_constant_shares(self, rates: Rates, population: Array) -> Rates:
        """Departure rates at which each area has its share of the parent's flows, times what a scenario does to it.

        The shares set the rates and do not bind the step, since a village may not have the people to keep its own.
        """
        shares, parents = self.hypotheses.leaving_shares, self.level.parents
        if shares is None:
            return rates
        people, departures = rates.first_cohorts(population), rates.departures.copy()
        for family in (family for family in self.level.families if len(family.channels) == 1):
            [channel] = family.channels
            own = shares[channel] * ratio(
                departures[channel].sum(axis=-1), self.hypotheses.departures[channel].sum(axis=-1)
            )
            cells = self._cells(self.year.step.departures[list(family.parent_channels)].sum(axis=0), self.cohorts)
            totals = own * parents.each(ratio(cells.target.sum(axis=-1), parents.total(own), np.nan))
            expected = rake((departures[channel] * people)[None], [cells])[SOLE_CHANNEL].sum(axis=-1)
            departures[channel] *= np.nan_to_num(ratio(totals, expected, 1.0), nan=1.0).clip(*SHARE_FACTORS)[..., None]
        return replace(rates, departures=departures)

    def moves_inside(self, rates: Rates, population: Array) -> list[Boxes]:
        """The moves between a province's comarcas keep their ratio to its population, times what a scenario does."""
        if self.hypotheses.inside_ratio is None:
            return []
        parents, channel = self.level.parents, self.level.channels.index("within")
        now, held = (
            parents.total((each[channel, ..., ALREADY_BORN] * population).sum(axis=(1, 2)))
            for each in (rates.departures, self.hypotheses.departures)
        )
        moves = self.hypotheses.inside_ratio * parents.total(population.sum(axis=(1, 2))) * ratio(now, held, 1.0)
        return [Boxes(parents, np.array([0]), moves[:, None, None], (channel,))]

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
        own = ratio(step.rates.mortality[SOLE_CHANNEL], parents.each(common))
        rates = np.where((step.exposure > 0.01) & (own > 0), own, assumed)
        relative = ratio(rates, parents.each(ratio(parents.total(rates * exposure), parents.total(exposure))), 1.0)
        parents_rates = self.year.death_rates
        if len(self.ages) < len(self.starts):
            table = life_table(parents_rates, self.starts)
            parents_rates = ratio(band_sums(table.dx, self.ages), band_sums(table.Lx, self.ages))
        return parents.each(parents_rates) * period_factors(relative, len(self.ages) == len(AGES))


def period_factors(factors: Array, is_single: bool) -> Array:
    """Factors on cohorts' rates, as factors on the period rates of the ages that they pass through."""
    by_age = (factors[..., :-1] + factors[..., 1:]) / 2 if is_single else factors[..., 1:].copy()
    by_age[..., 0] = factors[..., 0]
    return by_age
