"""Gaps that are one cohort's own. Each is allocated to that cohort's events in proportion to their variances."""

from collections.abc import Sequence

import numpy as np

from poboa.method.ages import AGES, ALREADY_BORN, NEWBORN, next_ages, with_newborn
from poboa.numerics.arrays import Array, Index, ratio
from poboa.reconstruct.accounts.cohort_model import Errors, ExpectedEvents, ModelYear, for_cohorts
from poboa.reconstruct.constants import BANDS_FOR_SINGLE_AGES, DEATHS_ERROR

LEAST_VARIANCE = 1e-3  # in people squared: a cohort whose events are all counted keeps its gap


def close_cohorts(
    years: Sequence[ModelYear], variances: Errors, gaps: Array, gap_variances: Array, errors: Errors
) -> None:
    """Add to `errors` what closes the gaps [January, area, sex, age], from the first of these years on.

    A cohort may have a gap on only one January. The gap is closed less the larger its own variance.
    """
    stock_variances, survivals, free_deaths = [variances.first], [], []
    for year in years:
        expected, index = year.expected, year.index
        deaths_free = 1 - year.counted_deaths.shares
        moves_free = 1 - year.counted_moves.shares * (1 - year.coverage_error)
        survivals.append(1 - expected.death_probability[index] * deaths_free)
        start = with_newborn(stock_variances[-1], variances.births[index] * expected.births[index] ** 2)
        free_deaths.append(expected.deaths[index] * deaths_free)
        deaths = variances.mortality[index] * free_deaths[-1] ** 2
        stock_variances.append(next_ages(start * survivals[-1] ** 2 + deaths + variances.migration[index] * moves_free))

    multipliers = gaps / (np.array(stock_variances) + gap_variances + LEAST_VARIANCE)
    for january, year in reversed(list(enumerate(years))):
        expected, index, at_end = year.expected, year.index, for_cohorts(multipliers[january + 1])
        at_start = at_end * survivals[january]
        errors.migration[index] += variances.migration[index] * at_end
        errors.mortality[index] -= variances.mortality[index] * free_deaths[january] * at_end
        errors.births[index] += variances.births[index] * expected.births[index] * at_start[..., NEWBORN]
        multipliers[january] += at_start[..., ALREADY_BORN]
    errors.first += variances.first * multipliers[0]


def sizes_from_deaths(expected: ExpectedEvents, open_ages: Index) -> tuple[Array, Array]:
    """[year, area, sex, age]: the size and its variance, NaN elsewhere, of the cohorts that no stock shows.

    Such a cohort is the sum of its later deaths (Vincent, 1951). Where those stop being counted in a closed age group,
    the people still alive are its deaths over the borrowed probability of death. `open_ages` [January, area] are the
    stocks', and zero without ages.
    """
    years = np.arange(len(open_ages))[:, None]
    youngest_unseen = np.where(open_ages > 0, open_ages - years, -np.inf).max(axis=0)  # by age on the first January
    is_unseen = (years + youngest_unseen)[:-1, :, None] <= AGES
    last_closed = expected.death_detail.open_age * (expected.death_detail.bands >= BANDS_FOR_SINGLE_AGES)
    is_closed = last_closed[..., None] > AGES + 1  # of the cohorts, whose first is the newborn
    goes_on = np.zeros_like(is_closed)
    goes_on[:-1, :, :-1] = np.logical_or.accumulate(is_closed[:0:-1])[::-1, :, 1:]
    is_last = (is_unseen & is_closed & ~goes_on & (open_ages.max(axis=0)[:, None] > 0))[:, :, None]
    deaths, probability = expected.deaths[..., ALREADY_BORN], expected.borrowed_death_probability[..., ALREADY_BORN]
    variance = ratio(deaths + 1 + (DEATHS_ERROR * deaths) ** 2, probability**2)
    return np.where(is_last, ratio(deaths, probability), np.nan), variance
