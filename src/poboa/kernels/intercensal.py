"""The change by age that carries one known stock into the next, by generalised least squares (Stone, Champernowne
and Meade, 1942).

A cohort's gap at the far end of a span may have arisen at any age that it passed through. Neighbouring cohorts passed
through nearly the same ages, so together they show where: the rates that, held steady over the span, best close every
gap. What is left is each cohort's own chance, and is spread along it.

Arrays are [year of the span, area, sex, cohort].
"""

from dataclasses import dataclass

import numpy as np

from poboa.kernels.ages import AGES, COHORTS, OPEN_AGE, band_sums
from poboa.kernels.arrays import Array, Index, ratio

LIKE_NEXT_AGE = 0.8  # the correlation between the steady changes at two neighbouring ages
AGE_CORRELATION = LIKE_NEXT_AGE ** np.abs(COHORTS[:, None] - COHORTS)
AREAS_AT_ONCE = 256


@dataclass
class Reach:
    """What one more person at the end of a year, in a cohort, does to the stock at the far end of the span."""

    age: Index  # [year, cohort]: the cohort's age there, or -1 if it was not yet born
    persons: Array

    @classmethod
    def forwards(cls, survival: Array) -> "Reach":
        years_left = np.arange(len(survival))[::-1]
        persons = np.ones_like(survival)
        for year in reversed(range(len(survival) - 1)):
            persons[year] = (survival[year + 1] * persons[year + 1])[..., np.minimum(COHORTS + 1, OPEN_AGE) + 1]
        return cls(np.minimum(COHORTS + 1 + years_left[:, None], OPEN_AGE), persons)

    @classmethod
    def backwards(cls, survival: Array) -> "Reach":
        """One more arrival means fewer people before."""
        persons = -1 / survival
        persons[0, ..., 0] = 0
        for year in range(1, len(survival)):
            persons[year, ..., 1:] *= -persons[year - 1, ..., :-1]
            persons[year, ..., 0] = 0
        return cls(np.maximum(COHORTS - np.arange(len(survival))[:, None], -1), persons)


def closing_changes(gap: Array, starts: Index, reach: Reach, steady: Array, chance: Array) -> tuple[Array, Array]:
    """The steady change and the chance one that together close `gap` [area, sex, age] in the bands from `starts`.

    `steady` is the standard deviation of a change that is the same in every year and smooth across age. `chance` is the
    variance of one that is each cell's own. Where both are zero the gap stays.
    """
    band = np.searchsorted(starts, AGES, side="right") - 1
    band_of_cohort = np.where(reach.age >= 0, band[reach.age], 0)
    gap, by_steady, by_chance = band_sums(gap, starts), np.empty_like(steady), np.empty_like(steady)
    in_band = (band_of_cohort[..., None] == np.arange(len(starts))).astype(float)  # [year, cohort, band]
    if len(steady) == 1 and len(starts) > len(AGES) / 2:  # One year of single ages: each cohort's gap is its own.
        variance = (reach.persons**2 * (steady**2 + chance))[0] @ in_band[0]
        weight = reach.persons * ratio(gap, variance)[..., band_of_cohort[0]]
        return steady**2 * weight, chance * weight
    for first in range(0, len(gap), AREAS_AT_ONCE):
        areas = slice(first, first + AREAS_AT_ONCE)
        persons, deviation, variance = reach.persons[:, areas], steady[:, areas], chance[:, areas]
        effect = np.zeros((*gap[areas].shape, len(COHORTS)))  # [area, sex, band, cohort]
        for year, bands in enumerate(band_of_cohort):
            effect[..., bands, np.arange(len(COHORTS))] += persons[year] * deviation[year]
        spread = (effect.reshape(-1, len(COHORTS)) @ AGE_CORRELATION).reshape(effect.shape)
        covariance = spread @ effect.mT
        diagonal = np.einsum("...ii->...i", covariance)
        diagonal += (persons**2 * variance @ in_band[:, None]).sum(axis=0)
        is_closed = diagonal == 0
        diagonal += 1e-9 * diagonal + is_closed
        multiplier = np.linalg.solve(covariance, (gap[areas] * ~is_closed)[..., None])
        by_steady[:, areas] = deviation * (spread.mT @ multiplier)[..., 0]
        by_chance[:, areas] = variance * persons * np.moveaxis(multiplier[..., band_of_cohort, 0], -2, 0)
    return by_steady, by_chance
