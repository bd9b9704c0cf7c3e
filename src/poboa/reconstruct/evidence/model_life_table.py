"""A model life table for deaths that have no ages, with a level and a shape (after Wilmoth and others, 2012).

ln m(x) is the standard's, plus a multiple of each of a few curves. The multiples are fitted to the total of deaths, and
to the survival of cohorts between two stocks.
"""

from collections.abc import Mapping

import numpy as np
from scipy.optimize import least_squares

from poboa.method.ages import AGES, as_cohorts, next_ages
from poboa.method.life_table import life_table
from poboa.method.mortality import cohort_death_rates
from poboa.numerics.arrays import SOLE_CHANNEL, Array
from poboa.numerics.bands import band_sums
from poboa.numerics.raking import rake
from poboa.reconstruct.constants import (
    CENSUS_ERROR,
    DEATHS_ERROR,
    MORTALITY_CURVE_AGES,
    MORTALITY_CURVES,
    SURVIVAL_YEARS,
    UNUSUAL_MIGRATION,
)
from poboa.reconstruct.evidence.tabulations import Tabulation

_BY_AGE = np.array([np.interp(AGES, MORTALITY_CURVE_AGES, curve) for curve in MORTALITY_CURVES.values()])
_BY_SEX = np.array([(1, -1) if name == "sex" else (1, 1) for name in MORTALITY_CURVES])
CURVES = _BY_SEX[:, :, None] * _BY_AGE[:, None]  # [curve, sex, age]


def fitted_mortality(
    standard: Array, migration: Array, stocks: Mapping[float, Tabulation], deaths: Mapping[int, float]
) -> Array:
    """[sex, age]: the rates of one area, from its stocks by time in years, and its total deaths by year.

    Net migration is unknown. It is a multiple of the `migration` schedule, with an error of its own in each age group.
    """
    end = max(stocks)
    start = min(stocks, key=lambda time: abs(end - time - SURVIVAL_YEARS))
    first, last, span = stocks[start], stocks[end], end - start
    growth = np.log(last.target.sum() / first.target.sum()) / span if span else 0.0
    distance = {year: max(start - year, year + 1 - end, 0) for year in deaths}
    years = np.array([year for year in deaths if distance[year] <= min(distance.values()) + 1])
    counted = sum(deaths[year] for year in years)
    midway = (last.starts - int(span / 2) + 2).clip(0, AGES[-1])  # about the age of each group in mid-span
    survival_error = span * (UNUSUAL_MIGRATION * migration + DEATHS_ERROR * standard)[:, midway]

    def rates(multiples: Array) -> Array:
        """Below the standard's level, the age pattern changes no further."""
        level, *shape = multiples[1:]
        return standard * np.exp(np.tensordot([max(level, 0), *shape], CURVES, 1) + min(level, 0))

    def errors(multiples: Array) -> Array:
        table = life_table(rates(multiples), AGES)
        stable = table.Lx * np.exp(-growth * AGES)
        before, after = (rake(stable[None, None], [rows])[SOLE_CHANNEL, 0] for rows in (first, last))
        exposure = sum(
            people * np.exp(growth * (years + 0.5 - time)).sum() / 2 for people, time in ((before, start), (after, end))
        )
        yearly = np.exp(as_cohorts(multiples[0] * migration) - cohort_death_rates(table))
        found, carried = (band_sums(each, last.starts) for each in (after, _carried(before, yearly, span)))
        of_survival = _standardised(found, carried, survival_error)[:, last.starts >= span].ravel()
        return np.concatenate([multiples, of_survival, [_standardised(counted, (table.mx * exposure).sum(), 0)]])

    return rates(least_squares(errors, np.zeros(1 + len(CURVES))).x)


def _carried(people: Array, yearly: Array, span: float) -> Array:
    """[sex, age] after `span` years, in each of which every cohort is multiplied by its `yearly` factor."""
    for part in np.diff([*np.arange(span), span]):
        people = people + part * (next_ages(as_cohorts(people) * yearly) - people)
    return people


def _standardised(found: Array | float, expected: Array, error: Array | float) -> Array:
    """The log of their ratio, over its standard deviation from this `error`, from counting and from chance."""
    return np.log((found + 1) / (expected + 1)) / np.sqrt(error**2 + CENSUS_ERROR**2 + 1 / (found + 1))
