"""The model behind the least squares: from a first stock and errors in the expected events, every later stock.

A cohort ends the year at P - D + net migration. Counted births stand, and deaths and net migration keep their counted
sums. The model is linear in the errors, about the path that was found last, so a cohort may be negative here.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from poboa.method.ages import AGES, ALREADY_BORN, COHORTS, FEMALE, NEWBORN, SEXES, next_ages, with_newborn
from poboa.numerics.arrays import Array, Index, Mask
from poboa.numerics.raking import LEAST_PEOPLE
from poboa.reconstruct.accounts.detail import CountedSums, Detail


@dataclass(frozen=True)
class ExpectedEvents:
    """Each year's events before the stocks correct them, and how far they may be corrected.

    Arrays are [year, area, sex, cohort], or as many of those axes as they need.
    """

    births: Array
    fixed_births: Array  # those that do not follow the number of women
    births_per_woman: Array  # [year, area, child's sex, woman's age]: zero where births are counted
    deaths: Array
    death_probability: Array
    borrowed_death_probability: Array  # that of the parent or the standard, whatever the rows say
    death_detail: Detail
    net_migration: Array
    net_detail: Detail  # a total that is not counted may also be held, so that only `level` changes it
    people: Array  # those at about each age, to whom a rate of net migration applies
    turnover: Array  # arrivals plus departures
    coverage_error: Array  # [year, area]: the share of an error in counted moves that stands
    level_ages: Array  # the shares in which an error in the total of net migration falls on the cohorts
    level_deviation: Array  # [year, area]: its standard deviation, in people
    sex_deviation: Array  # likewise, of the men who are counted for as many women
    level_span: Index  # [year, area]: years with the same number lie between the same two known totals
    are_births_free: Mask  # [year, area]: whether the stocks may correct them
    are_deaths_free: Mask  # likewise

    def part(self, years: slice, areas: Index) -> "ExpectedEvents":
        return ExpectedEvents(*(getattr(self, field.name)[years, areas] for field in fields(self)))


@dataclass
class Errors:
    """The unknowns, or a variance for each of them."""

    first: Array  # [area, sex, age]: people in the first stock
    migration: Array  # [year, area, sex, cohort]: people
    level: Array  # [year, area, sex]: people
    mortality: Array  # [year, area, sex, cohort]: relative
    births: Array  # [year, area, sex]: relative

    @classmethod
    def zeros(cls, years: int, areas: int) -> "Errors":
        cells = (years, areas, len(SEXES), len(COHORTS))
        first = np.zeros((areas, len(SEXES), len(AGES)))
        return cls(first, np.zeros(cells), np.zeros(cells[:3]), np.zeros(cells), np.zeros(cells[:3]))


class Effects(NamedTuple):
    """What one more of each unknown in a year does to some rows: [area, row], then the unknown's own axes."""

    stock: Array  # at the start of the year
    migration: Array
    level: Array
    fewer_deaths: Array
    births: Array


class Step(NamedTuple):
    births: Array
    deaths: Array
    next_stock: Array


class ModelYear:
    """One year of the model."""

    def __init__(self, expected: ExpectedEvents, index: int) -> None:
        self.expected, self.index = expected, index
        self.counted_moves = CountedSums(expected.net_detail, index, expected.turnover[index])
        self.counted_deaths = CountedSums(expected.death_detail, index, expected.deaths[index] + LEAST_PEOPLE)
        self.coverage_error = expected.coverage_error[index, :, None, None]

    def step(self, stock: Array, errors: Errors) -> Step:
        """From the stock [area, sex, age] at its start."""
        expected, year = self.expected, self.index
        undone = self.counted_moves.shared_out(errors.migration[year]) * (1 - self.coverage_error)
        level = errors.level[year, :, :, None] * expected.level_ages[year]
        net_migration = expected.net_migration[year] + errors.migration[year] - undone + level

        births = expected.fixed_births[year] + (expected.births_per_woman[year] * stock[:, FEMALE, None]).sum(axis=-1)
        births += errors.births[year] * expected.births[year]
        start = with_newborn(stock, births)

        deaths = expected.death_probability[year] * (start + net_migration / 2)
        deaths += errors.mortality[year] * expected.deaths[year]
        deaths += self.counted_deaths.shared_out(expected.deaths[year] - deaths)
        return Step(births, deaths, next_ages(start - deaths + net_migration))

    def effects(self, of_next_stock: Array) -> Effects:
        """The chain rule, from the effects [area, row, sex, age] of one more person on the next January."""
        expected = self.expected

        def by_row(values: Array) -> Array:
            return values[self.index, :, None].astype(of_next_stock.dtype)

        of_end = for_cohorts(of_next_stock)
        of_fewer_deaths = self.counted_deaths.less_means(of_end)
        lost = of_fewer_deaths * by_row(expected.death_probability)
        of_start, of_arrival = of_end - lost, of_end - lost / 2
        of_stock, of_birth = of_start[..., ALREADY_BORN], of_start[..., NEWBORN]
        if expected.births_per_woman[self.index].any():
            of_stock[:, :, FEMALE] += of_birth @ by_row(expected.births_per_woman)[:, 0]
        return Effects(
            stock=of_stock,
            migration=self.counted_moves.less_means(of_arrival, self.coverage_error[..., 0]),
            level=np.einsum("arsx,asx->ars", of_arrival, by_row(expected.level_ages)[:, 0]),
            fewer_deaths=of_fewer_deaths,
            births=of_birth * by_row(expected.births),
        )


def for_cohorts(by_next_age: Array) -> Array:
    """Give each cohort the value of its age on the next January."""
    return np.concatenate([by_next_age, by_next_age[..., -1:]], axis=-1)


def run(years: Sequence[ModelYear], first: Array, errors: Errors) -> tuple[Array, list[Step]]:
    """The stocks [January, area, sex, age], and the steps between them."""
    stocks, steps = [first + errors.first], []
    for year in years:
        steps.append(year.step(stocks[-1], errors))
        stocks.append(steps[-1].next_stock)
    return np.array(stocks), steps
