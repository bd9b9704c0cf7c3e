"""Settling one span: what the stock at its far end shows is put into the unknown events of its years."""

from dataclasses import dataclass

import numpy as np

from poboa.method.ages import ALREADY_BORN, NEWBORN, last_cohorts, next_ages
from poboa.numerics.arrays import Array, Index, Mask, ratio
from poboa.reconstruct.constants import BIRTHS_ERROR, DEATHS_ERROR
from poboa.reconstruct.intercensal import LeastSquares, Reach

# How far an unknown event may be from what was expected, as a standard deviation over its expected size.
STEADY_MIGRATION_ERROR = 0.2  # at an age, in every year, over the moves in and out
YEARLY_MIGRATION_ERROR = 0.05  # likewise in one year, besides Poisson's chance
TINY = 1e-100
LAST_RESORT = 1e-9  # births and deaths take a gap in the total only where migration cannot


@dataclass
class Changes:
    """[year, area, sex, cohort], and births without the last."""

    births: Array
    deaths: Array
    net_migration: Array

    @property
    def people(self) -> Array:
        """What they add to each cohort by the end of the year."""
        added = self.net_migration - self.deaths
        added[..., NEWBORN] += self.births
        return added


@dataclass
class Span:
    """Some areas over the years between two Januaries. Arrays are [year, area, sex, cohort], and masks [year, area]."""

    is_forwards: bool  # the far end, at which the gap is seen, is the later January
    start: Array
    survival: Array
    deaths: Array
    turnover: Array  # moves in and out of unknown age
    knows_births: Mask
    knows_deaths: Mask
    knows_death_ages: Mask
    knows_net_migration: Mask

    def __post_init__(self) -> None:
        self.reach = Reach.forwards(self.survival) if self.is_forwards else Reach.backwards(self.survival)
        self.unknown_births = self.start[..., NEWBORN] * ~self.knows_births[..., None]

    def stock_changes(self, changes: Changes) -> Array:
        """[January, area, sex, age]: what the changes do to the stocks, the near end staying as it is."""
        added = changes.people
        stocks = np.zeros((len(added) + 1, *added[0, ..., ALREADY_BORN].shape))
        for year in range(len(added)) if self.is_forwards else reversed(range(len(added))):
            survival = self.survival[year]
            if self.is_forwards:
                added[year, ..., ALREADY_BORN] += stocks[year] * survival[..., ALREADY_BORN]
                stocks[year + 1] = next_ages(added[year])
            else:
                survivors = last_cohorts(stocks[year + 1], self.start[year]) - added[year]
                stocks[year] = (survivors / survival)[..., ALREADY_BORN]
        return stocks

    def close_total(self, gap: Array) -> Changes:
        """A gap in the total is migration, at the ages at which people move, in the years in which it is unknown."""
        total = gap.sum(axis=-1, keepdims=True)
        movers = self._movers(total) * ~self.knows_net_migration[..., None, None]
        unknown_deaths = self.deaths * ~self.knows_deaths[..., None, None]
        shape = Changes(LAST_RESORT * self.unknown_births, -LAST_RESORT * unknown_deaths, movers)
        factor = ratio(total, (shape.people * self.reach.persons).sum(axis=(0, 3))[..., None])
        # A stock that is far from its events must not leave fewer than no births or deaths.
        vital = np.clip(factor * LAST_RESORT, -0.9, 0.9)
        return Changes(self.unknown_births * vital.squeeze(axis=-1), -unknown_deaths * vital, movers * factor)

    def _movers(self, total: Array) -> Array:
        """Those who are added come as migrants usually do. Those taken away must be there, and an exodus takes all."""
        usual = self.turnover.sum(axis=(0, 3))[..., None]
        people = self.start * (self.turnover > 0)
        at_hand = self.turnover * np.minimum(people / np.maximum(self.turnover, 1), 1)
        exodus = ratio(np.maximum(-total - usual, 0), people.sum(axis=(0, 3))[..., None])
        return np.where(total >= 0, self.turnover, at_hand + exodus * people)

    def _explicable(self, gap: Array) -> Array:
        """Where every total of the span is known, the gap in the total is an adjustment, shared among the people."""
        is_closed = (self.knows_net_migration & self.knows_births & self.knows_deaths).all(axis=0)
        people = self.start[-1 if self.is_forwards else 0, ..., 1:]
        share = ratio(gap.sum(axis=(1, 2)), people.sum(axis=(1, 2))) * is_closed
        return gap - people * share[:, None, None]

    def close_ages(self, gap: Array, starts: Index) -> Changes:
        """Each unknown event takes a cohort's gap as far as it is uncertain: the newborn's births, the old's deaths."""
        migration = (STEADY_MIGRATION_ERROR * self.turnover) ** 2
        deaths_chance = self.deaths * ~self.knows_death_ages[..., None, None]
        deaths = (DEATHS_ERROR * deaths_chance) ** 2
        births_chance = self.unknown_births + (BIRTHS_ERROR * self.unknown_births) ** 2
        variance, chance = migration + deaths, self.turnover + deaths_chance
        chance += migration * (YEARLY_MIGRATION_ERROR / STEADY_MIGRATION_ERROR) ** 2
        chance[..., NEWBORN] += births_chance
        steady, by_chance = LeastSquares(starts, self.reach, np.sqrt(variance), chance).changes(self._explicable(gap))
        more_births = np.maximum(
            by_chance[..., NEWBORN] * ratio(births_chance, chance[..., NEWBORN]), -self.unknown_births
        )
        fewer_deaths = steady * deaths / (variance + TINY) + by_chance * deaths_chance / (chance + TINY)
        fewer_deaths = np.minimum(np.maximum(fewer_deaths, -4 * self.deaths), 0.8 * self.deaths)
        net_migration = steady + by_chance - fewer_deaths
        net_migration[..., NEWBORN] -= more_births
        return self._keeping_known_totals(Changes(more_births, -fewer_deaths, net_migration))

    def _keeping_known_totals(self, changes: Changes) -> Changes:
        def without_total(change: Array, weights: Array, is_known: Mask) -> Array:
            share = ratio(change.sum(axis=(2, 3)), weights.sum(axis=(2, 3))) * is_known
            return change - weights * share[..., None, None]

        deaths = without_total(changes.deaths, self.deaths, self.knows_deaths)
        net_migration = (changes.net_migration + deaths - changes.deaths) * (self.turnover > 0)
        return Changes(changes.births, deaths, without_total(net_migration, self.turnover, self.knows_net_migration))
