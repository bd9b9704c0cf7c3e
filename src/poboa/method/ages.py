"""The age axes, and the moves between them. Age is always the last axis.

* 101 ages: 0 to 99, and 100+.
* 102 cohorts, by age on 1 January: -1 (born in the year) to 99, and 100+.
* 202 Lexis triangles: each age before (cohort x) and after (cohort x - 1) the birthday, the latter first.
  An age and a cohort are then both two neighbouring cells.
* 37 ages of the mother: under 15, 15 to 49, and 50+.
"""

import numpy as np

from poboa.numerics.arrays import Array, Index, ratio

SEXES = ("M", "F")
MALE, FEMALE = 0, 1
OPEN_AGE = 100
AGES = np.arange(OPEN_AGE + 1)
COHORTS = np.arange(-1, OPEN_AGE + 1)
NEWBORN, ALREADY_BORN = 0, slice(1, None)  # on an axis of cohorts; the latter are the ages of 1 January
TRIANGLES = 2 * len(AGES)
INFANT_TRIANGLES = slice(0, 2)  # age 0: of those born in the year, and of those born the year before
COHORT_STARTS = np.maximum(2 * COHORTS + 1, 0)  # among the triangles
FERTILE_AGES = np.arange(15, 50)
MOTHER_AGES = np.arange(FERTILE_AGES[0] - 1, FERTILE_AGES[-1] + 2)


def by_age(triangles: Array) -> Array:
    return triangles[..., ::2] + triangles[..., 1::2]


def by_cohort(triangles: Array) -> Array:
    middle = triangles[..., 1:-1:2] + triangles[..., 2::2]
    return np.concatenate([triangles[..., :1], middle, triangles[..., -1:]], axis=-1)


def over_triangles(cohorts: Array) -> Array:
    """Give each triangle the value of its cohort."""
    return np.repeat(cohorts, 2, axis=-1)[..., 1:-1]


def by_fertile_age(births: Array) -> Array:
    """Count the births to mothers under 15 at 15, and those from 50 at 49."""
    folded = births[..., 1:-1].copy()
    folded[..., 0] += births[..., 0]
    folded[..., -1] += births[..., -1]
    return folded


def with_newborn(population: Array, births: Array) -> Array:
    """Cohorts at their start: the births, then the ages of 1 January."""
    return np.concatenate([births[..., None], population], axis=-1)


def as_cohorts(by_age: Array) -> Array:
    """Values by age on the axis of cohorts. The newborn are taken to be like those aged 0."""
    return with_newborn(by_age, by_age[..., 0])


def next_ages(survivors: Array) -> Array:
    """Cohorts at the end of a year, as the ages of the next 1 January."""
    ages = survivors[..., :-1].copy()
    ages[..., -1] += survivors[..., -1]
    return ages


def last_cohorts(population: Array, weights: Array) -> Array:
    """The inverse of `next_ages`: the open group is split as the last two `weights` are."""
    share = ratio(weights[..., -2], weights[..., -2] + weights[..., -1], 0.5)
    oldest = population[..., -1]
    return np.concatenate([population[..., :-1], np.stack([oldest * share, oldest * (1 - share)], axis=-1)], axis=-1)


def triangle_exposure(start: Array, end: Array) -> Array:
    """Person-years in each triangle. The two of an age sum to the mean of its two Januaries."""
    closing = last_cohorts(end, start)
    exposure = np.stack([closing[..., :-1], start], axis=-1).reshape(*start.shape[:-1], TRIANGLES) / 2
    exposure[..., -1] += closing[..., -1] / 2
    return exposure


def at_risk_of_birth(people: Array) -> Array:
    """[area, sex of the newborn, mother's age] from people by sex and age: half of the women count for each sex."""
    return np.repeat(people[:, FEMALE][:, None, MOTHER_AGES] / 2, len(SEXES), axis=1)


def cohort_rates(rates: Array) -> Array:
    """A cohort's rate is the mean of the period rates at x and x + 1. The documents give no rule for this.

    The newborn get half the rate of age 0, being exposed for half a year.
    """
    means = (rates[..., :-1] + rates[..., 1:]) / 2
    return np.concatenate([rates[..., :1] / 2, means, means[..., -1:]], axis=-1)


def cohort_counts(counts: Array) -> Array:
    """Counts by age, each split in halves between the two cohorts that pass through it."""
    return by_cohort(np.repeat(counts / 2, 2, axis=-1))


def cohort_starts(age_starts: Index) -> Index:
    """Bands of ages as bands of cohorts, the newborn being a band of their own."""
    return np.concatenate([[0], age_starts + 1])
