"""A level's past in outline, and what its rows tell of each year's events."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from poboa.method.ages import COHORTS, OPEN_AGE, last_cohorts, triangle_exposure, with_newborn
from poboa.method.levels import Level
from poboa.numerics.arrays import SOLE_CHANNEL, Array, Mask, ratio
from poboa.reconstruct.accounts.detail import Detail
from poboa.reconstruct.evidence.observations import EVENTS, MOVES, Observations
from poboa.reconstruct.evidence.tabulations import Source, Tabulation, best_totals, known, known_areas


@dataclass
class History:
    """A first axis of years is indexed from 0, which is `years[0]`."""

    years: range  # those with events
    population: Array  # [January, area, sex, age]: one more than the years
    births: Array  # [year, area, sex]
    deaths: Array  # [year, area, sex, cohort]
    net_migration: Array  # likewise
    adjustment: Array  # [year, area]: what a stock shows and no unknown event can explain

    @classmethod
    def without_events(cls, years: range, population: Array) -> "History":
        shape = (len(years), *population.shape[1:3], len(COHORTS))
        return cls(years, population, np.zeros(shape[:-1]), np.zeros(shape), np.zeros(shape), np.zeros(shape[:2]))

    def adjusted(self, is_held: Mask, held: Array) -> "History":
        """Where net migration `is_held` [year, area] to the total of `held`, the rest of it becomes an adjustment."""
        adjustment = (self.net_migration - held).sum(axis=(2, 3)) * is_held
        people = with_newborn(self.population[:-1], self.births)
        shared = people * ratio(adjustment, people.sum(axis=(2, 3)))[..., None, None]
        return replace(self, net_migration=self.net_migration - shared, adjustment=adjustment)

    def start(self, index: int) -> Array:
        """[area, sex, cohort]. The newborn's start is the births."""
        return with_newborn(self.population[index], self.births[index])

    def end(self, index: int) -> Array:
        """[area, sex, cohort]"""
        return last_cohorts(self.population[index + 1], np.maximum(self.start(index) - self.deaths[index], 0))

    def exposure(self, index: int) -> Array:
        """[area, sex, triangle]"""
        return triangle_exposure(self.population[index], self.population[index + 1])


class Coverage:
    """Which events rows give. By event, masks are [year, channel, area]; the others are [year, area]."""

    def __init__(self, observations: Observations, level: Level, years: range) -> None:
        def by_event(ages: bool, alone: bool) -> dict[str, Mask]:
            return {
                event: np.array([observations.knows(event, level, year, ages, alone) for year in years])
                for event in EVENTS
            }

        self.total, self.ages = by_event(ages=False, alone=True), by_event(ages=True, alone=True)
        self.total_in_group, self.ages_in_group = by_event(ages=False, alone=False), by_event(ages=True, alone=False)
        net = [observations.net_migration[level.depth, year] for year in years]
        self.net_migration = np.array([best_totals(rows, len(level)).counts for rows in net])  # NaN where unknown
        self.net_total = ~np.isnan(self.net_migration)
        self.net_ages = np.array([known_areas(rows, level, ages=True) for rows in net])
        self.move_totals = np.all([self.total[event] | ~level.possible for event in MOVES], axis=(0, 2))
        self.single_ages = {
            event: np.array([_by_single_age(observations.of(event, level, year), shown.shape[1:]) for year in years])
            for event, shown in self.total.items()
        }
        self.net_detail = Detail.of(net, len(level), lexis=True)
        deaths = [observations.events["deaths"][level.depth, year] for year in years]
        self.death_detail = Detail.of(deaths, len(level), lexis=True)
        self.net_single_ages = np.array([_by_single_age(rows, (1, len(level)))[SOLE_CHANNEL] for rows in net])


def _by_single_age(rows: Sequence[Tabulation], shape: Sequence[int]) -> Mask:
    """Inside an age group, the stocks may still have something to say of the events' ages."""
    return known([each for each in rows if len(each.starts) > OPEN_AGE / 2 and each.source < Source.schedule], shape)
