"""Moving cohorts back a year (reverse survival: Moultrie and others, Tools for Demographic Estimation, 2013)."""

import numpy as np

from poboa.kernels.arrays import Array, ratio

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


def open_group_by_cohort(population: Array, survival: Array) -> Array:
    """A January's ages [area, sex, age] as the cohorts of the year before: 100+ holds those then 99, and 100+.

    Reverse survival cannot tell the two apart, and a wrong split would grow with every year. So the open group is
    taken to have grown as the ages just below it did, in all the areas together.
    """
    a_year_before = (population[..., 1:] / survival[..., 1:-1])[..., AGES_BELOW_OPEN]
    growth = ratio(population[..., AGES_BELOW_OPEN].sum(), a_year_before.sum(), 1.0)
    oldest = population[..., -1]
    stayers = oldest * np.minimum(survival[..., -1] / np.clip(growth, 1 / FASTEST_GROWTH, FASTEST_GROWTH), 1)
    return np.concatenate([population[..., :-1], np.stack([oldest - stayers, stayers], axis=-1)], axis=-1)
