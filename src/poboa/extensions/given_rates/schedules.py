"""Each kind of schedule: its rates as a projection publishes them, and the hypotheses that lie behind them."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from poboa.extensions.projection.projected import Projected
from poboa.inputs import limits
from poboa.method.ages import (
    AGES,
    ALREADY_BORN,
    COHORTS,
    FERTILE_AGES,
    as_cohorts,
    cohort_rates,
    cohort_starts,
)
from poboa.method.levels import CHANNELS, EXTERNAL, INTERNAL
from poboa.method.life_table import life_table
from poboa.method.loop import Extension
from poboa.method.mortality import cohort_death_rates
from poboa.method.step import Rates
from poboa.method.year import Hypotheses, January
from poboa.numerics.arrays import SOLE_CHANNEL, Array, Index, Mask, ratio
from poboa.numerics.bands import band_sums, band_widths, evenly, spread

ALL_AGES = np.arange(limits.AGE + 1)  # rows may go on beyond the projection's open group
LEAST_WEIGHT = 1e-9  # of an age or an area with nobody in it


class DepartureFactors(Extension):
    """The hypotheses hold one set of departure rates for all years. These factors make them each year's own."""

    def __init__(self, hypotheses: Hypotheses) -> None:
        self.factors = np.ones((hypotheses.horizon, *hypotheses.departures.shape))  # [year, channel, area, sex, cohort]

    def rates(self, january: January, rates: Rates) -> Rates:
        return replace(rates, departures=rates.departures * self.factors[january.index])


class Schedule(ABC):
    """`starts` is always the first age of each of a level's bands."""

    changes_geometrically = False  # between given years; otherwise linearly

    @abstractmethod
    def rates(self, projected: Projected) -> Array:
        """After the correction factors."""

    @abstractmethod
    def exposure(self, projected: Projected) -> Array:
        """Person-years."""

    @abstractmethod
    def scale(self, projected: Projected, departures: DepartureFactors, factors: Array) -> None:
        """Multiply the level's hypotheses, in place."""

    def parents_events(self, projected: Projected) -> Array:
        """Each area's events that are its parent's too."""
        return self.rates(projected) * self.exposure(projected)

    def cell_starts(self, band_starts: Index) -> Index:
        """Bands of ages as bands of this schedule's cells."""
        return band_starts

    def rates_by_age(self, rates: Array, starts: Index) -> Array:
        """A level's rates for `ALL_AGES`."""
        return spread(rates, starts, len(ALL_AGES))

    def exposure_by_age(self, exposure: Array, starts: Index) -> Array:
        """[sex, cell] as [sex, age]. Those in the open group count at its first age."""
        return np.pad(evenly(exposure, starts, len(AGES)), [(0, 0), (0, len(ALL_AGES) - len(AGES))]) + LEAST_WEIGHT

    def standard_weights(self, rates: Array, exposure: Array) -> Array:
        """The weight of each age in the rate of a narrow age group."""
        return exposure

    def in_cells(self, rates: Array, exposure: Array, starts: Index) -> Array:
        """Rates for `ALL_AGES` as a level's."""
        weights = self.standard_weights(rates, exposure)
        return band_sums(rates * weights, starts) / band_sums(weights, starts)

    def cells_touched(self, ages: Mask, starts: Index) -> Mask:
        """The cells whose rates depend on any of these ages."""
        return self.in_cells(ages.astype(float), np.ones(ages.shape), starts) > 0


class Fertility(Schedule):
    """Its axis of sex has one place, for the mothers."""

    def rates(self, projected: Projected) -> Array:
        return np.array([year.step.rates.fertility[SOLE_CHANNEL].sum(axis=1)[:, None] for year in projected.years])

    def exposure(self, projected: Projected) -> Array:
        return np.array([year.step.women[:, None] for year in projected.years])

    def scale(self, projected: Projected, departures: DepartureFactors, factors: Array) -> None:
        projected.hypotheses.fertility *= factors.squeeze(axis=2)

    def standard_weights(self, rates: Array, exposure: Array) -> Array:
        """Equal, so that the TFR is the sum of each group's rate times its width."""
        return np.ones_like(rates)

    def in_cells(self, rates: Array, exposure: Array, starts: Index) -> Array:
        """As in the past, the births of mothers under 15 count at 15, and those from 50 at 49."""
        folded = np.zeros_like(rates)
        folded[..., FERTILE_AGES] = band_sums(rates, np.array([0, *FERTILE_AGES[1:]]))
        return super().in_cells(folded, exposure, starts)


class Mortality(Schedule):
    """Its cells are ages at death, as in a life table."""

    changes_geometrically = True

    def rates(self, projected: Projected) -> Array:
        return np.array([year.death_rates for year in projected.years])

    def exposure(self, projected: Projected) -> Array:
        stocks = projected.stocks
        return (stocks[:-1] + stocks[1:]) / 2

    def scale(self, projected: Projected, departures: DepartureFactors, factors: Array) -> None:
        hypotheses = projected.hypotheses
        hypotheses.period_mortality *= factors
        if hypotheses.has_single_ages:
            rates = self.rates(projected)
            new, old = (cohort_death_rates(life_table(each, AGES)) for each in (rates * factors, rates))
            hypotheses.mortality *= ratio(new, old, 1.0)
        else:
            hypotheses.mortality *= as_cohorts(factors)

    def standard_weights(self, rates: Array, exposure: Array) -> Array:
        """L, so that the life expectancy is that of the abridged table."""
        return life_table(rates + LEAST_WEIGHT, ALL_AGES).Lx + LEAST_WEIGHT**2

    def cells_touched(self, ages: Mask, starts: Index) -> Mask:
        return band_sums(ages.astype(float), starts) > 0


@dataclass
class Departures(Schedule):
    """Its cells are cohorts. One factor serves all its `channels`, which therefore keep their shares."""

    channels: tuple[str, ...]

    def _channels(self, projected: Projected) -> list[int]:
        return list(projected.hypotheses.level.channels_named(*self.channels))

    def rates(self, projected: Projected) -> Array:
        return np.array([year.step.rates.departures[self._channels(projected)].sum(axis=0) for year in projected.years])

    def exposure(self, projected: Projected) -> Array:
        return np.array([year.step.exposure for year in projected.years])

    def scale(self, projected: Projected, departures: DepartureFactors, factors: Array) -> None:
        departures.factors[:, self._channels(projected)] *= factors[:, None]

    def parents_events(self, projected: Projected) -> Array:
        leaving = {channel for family in projected.hypotheses.level.families for channel in family.channels}
        channels = sorted(leaving.intersection(self._channels(projected)))
        return np.array([year.step.departures[channels].sum(axis=0) for year in projected.years])

    def cell_starts(self, band_starts: Index) -> Index:
        return cohort_starts(band_starts)

    def rates_by_age(self, rates: Array, starts: Index) -> Array:
        return super().rates_by_age(rates[..., ALREADY_BORN], starts)

    def exposure_by_age(self, exposure: Array, starts: Index) -> Array:
        """Half of that of each of the two cohorts that pass through an age."""
        cohorts = evenly(exposure, cohort_starts(starts), len(COHORTS))
        return super().exposure_by_age((cohorts[..., :-1] + cohorts[..., 1:]) / 2, AGES)

    def in_cells(self, rates: Array, exposure: Array, starts: Index) -> Array:
        cohorts = cohort_rates(rates[..., : len(AGES)])
        return band_sums(cohorts, cohort_starts(starts)) / band_widths(cohort_starts(starts), len(COHORTS))


SCHEDULES: dict[str, Schedule] = {
    "fertility": Fertility(),
    "mortality": Mortality(),
    "emigration": Departures(EXTERNAL),
    "internal_out": Departures(INTERNAL),
    "migration": Departures(CHANNELS),
}
# What each schedule of the input sets. Its parts keep their fitted shares.
PARTS = {
    "fertility": ["fertility"],
    "mortality": ["mortality"],
    "emigration": ["emigration"],
    "migration": ["emigration", "internal_out"],
}
