"""What the yearly loop takes, and what it gives. A band is a single age or an age group, as the level has them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from poboa.method.ages import AGES, cohort_starts
from poboa.method.destinations import Route
from poboa.method.levels import Level
from poboa.method.step import Rates, Step, Targets, next_population
from poboa.numerics.arrays import Array, Index
from poboa.numerics.bands import band_sums
from poboa.numerics.raking import Boxes


@dataclass
class Hypotheses:
    """One level's base population and future rates. Each comment ends with the table that the field is read from."""

    level: Level
    starts: Index  # the first age of each band; age_groups
    population: Array  # P, [area, sex, band]; base_population
    fertility: Array  # f, [year, area, band]; assumed_fertility_rates
    male_birth_share: float  # r; male_birth_share
    mortality: Array  # m, [year, area, sex, cohort]; assumed_death_rates
    period_mortality: Array  # by age at death, for life tables, [year, area, sex, band]; assumed_death_rates
    departures: Array  # e, [channel, area, sex, cohort]; migration_intensities and migration_calendars
    arrivals: Array  # IM in persons, on the same axes and from the same tables
    routes: Mapping[int, Route]  # a, by internal channel; destination_shares
    ageing: Array  # R, [area, sex, cohort]; ageing_shares
    # Only for comarcas, which are the highest level that is projected in groups:
    leaving_shares: Array | None  # of the parent's departures, [channel, area, sex]; migration_intensities
    inside_ratio: Array | None  # moves inside each parent per person, NaN if uncounted; window_net_migration

    @property
    def horizon(self) -> int:
        return len(self.fertility)

    @property
    def has_single_ages(self) -> bool:
        return len(self.starts) == len(AGES)

    def rates(self, index: int) -> Rates:
        """Those of the year `index` years after the base. Fertility is r f for boys and (1 - r) f for girls."""
        sexes = np.array([self.male_birth_share, 1 - self.male_birth_share])
        fertility = self.fertility[index][:, None] * sexes[:, None]
        return Rates(fertility[None], self.mortality[index][None], self.departures, self.arrivals)


@dataclass
class January:
    """A level on the 1 January that opens a projected year."""

    hypotheses: Hypotheses
    index: int  # years since the base
    population: Array  # [area, sex, band]
    parent: "Year | None"  # the same year at the level above, already projected; None at the top

    @property
    def level(self) -> Level:
        return self.hypotheses.level


@dataclass
class Year:
    """A level's projected year."""

    january: January
    assumed: Rates  # before the correction factors
    targets: Targets  # from extensions, for the events
    stock_targets: Sequence[Boxes]  # and for the next January
    step: Step
    death_rates: Array  # by age at death, as corrected, [area, sex, band]
    end: Array  # the step's survivors, adjusted to any stock targets here or above
    moved: Array  # those of `end` who move up to the next band

    @property
    def population(self) -> Array:
        """On the next 1 January."""
        return np.maximum(next_population(self.end, self.moved), 0)

    def band_positions(self, starts: Index) -> Index:
        """Where a lower level's bands, which begin at the ages `starts`, begin among this level's."""
        return np.searchsorted(self.january.hypotheses.starts, starts)

    def cohort_sums(self, values: Array, starts: Index) -> Array:
        """Values by this level's cohorts, summed to a lower level's."""
        return band_sums(values, cohort_starts(self.band_positions(starts)))
