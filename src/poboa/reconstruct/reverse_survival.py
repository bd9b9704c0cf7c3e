"""Moving cohorts back a year (reverse survival: Moultrie and others, Tools for Demographic Estimation, 2013)."""

import numpy as np

from poboa.numerics.arrays import Array, Mask, ratio

HIGHEST_RATE = 1.0  # of death; at 2 nobody would survive, and nobody could be traced back
AGES_BELOW_OPEN = slice(90, 99)
FASTEST_GROWTH = 1.1  # of the oldest ages in a year, or its inverse


def cohort_survival(rates: Array) -> Array:
    """(1 - m/2) / (1 + m'/2) by cohort, from the death rates of the two triangles that it passes through."""
    half = np.minimum(rates, HIGHEST_RATE) / 2
    survival = np.ones((*rates.shape[:-1], rates.shape[-1] // 2 + 1))
    survival[..., 1:] -= half[..., 1::2]
    survival[..., :-1] /= 1 + half[..., ::2]
    survival[..., -1] /= 1 + half[..., -1]
    return survival


def open_group_before(population: Array, survival: Array) -> Array:
    """[area, sex]: those of 100 and over a year before `population`.

    Reverse survival cannot tell them from those who were 99, and a wrong split would grow with every year. So the open
    group is taken to have grown as the ages just below it did, in all the areas together.
    """
    a_year_before = (population[..., 1:] / survival[..., 1:-1])[..., AGES_BELOW_OPEN]
    growth = ratio(population[..., AGES_BELOW_OPEN].sum(), a_year_before.sum(), 1.0)
    return population[..., -1] / np.clip(growth, 1 / FASTEST_GROWTH, FASTEST_GROWTH)


def by_cohort_before(population: Array, oldest_survivors: Array) -> Array:
    """A January's ages as the cohorts of the year before. Those who are not `oldest_survivors` of 100+ were 99."""
    oldest = np.clip(oldest_survivors, 0, population[..., -1])
    return np.concatenate([population[..., :-1], np.stack([population[..., -1] - oldest, oldest], axis=-1)], axis=-1)


def from_later_deaths(deaths: Array, survival: Array, is_counted: Mask) -> Array:
    """[area, sex, age]: the old people of a January, as the sum of their later deaths (Vincent, 1951).

    `deaths` and `survival` are [year, area, sex, cohort] from that January on. Where a cohort's deaths stop being
    counted [year, area], or it joins the open group, those still alive are estimated from its last year's deaths.
    """
    alive = np.zeros_like(deaths[0, ..., 1:])
    for year in reversed(range(len(deaths))):
        survivors = (deaths[year] * ratio(survival[year], 1 - survival[year]))[..., 1:]
        if year + 1 < len(deaths):
            goes_on = is_counted[year + 1]
            survivors[goes_on, :, :-2] = alive[goes_on, :, 1:-1]
        alive = deaths[year, ..., 1:] + survivors
    return alive
