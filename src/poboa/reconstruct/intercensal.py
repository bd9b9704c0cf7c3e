"""The change by age that carries one known stock into the next, by generalised least squares (Stone, Champernowne
and Meade, 1942).

A cohort's gap at the far end of a span may have arisen at any age that it passed through. Neighbouring cohorts passed
through nearly the same ages, so together they show where: the rates that, held steady over the span, best close every
gap. What is left is each cohort's own chance, and is spread along it.

Arrays are [year of the span, area, sex, cohort].
"""

from dataclasses import dataclass

import numpy as np

from poboa.method.ages import AGES, COHORTS, NEWBORN, OPEN_AGE, band_sums
from poboa.numerics.arrays import Array, Index, ratio

LIKE_NEXT_AGE = 0.9  # the correlation between the steady changes at two neighbouring ages
AGE_CORRELATION = LIKE_NEXT_AGE ** np.abs(COHORTS[:, None] - COHORTS)
AREAS_AT_ONCE = 32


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
        persons[0, ..., NEWBORN] = 0
        for year in range(1, len(survival)):
            persons[year, ..., 1:] *= -persons[year - 1, ..., :-1]
            persons[year, ..., NEWBORN] = 0
        return cls(np.maximum(COHORTS - np.arange(len(survival))[:, None], -1), persons)


class LeastSquares:
    """Closes gaps [area, sex, age] at the far end of a span, in the bands of age that begin at `starts`.

    `steady` is the standard deviation of a change that is the same in every year and smooth across age. `chance` is the
    variance of one that is each cell's own. Where both are zero a gap stays.
    """

    def __init__(self, starts: Index, reach: Reach, steady: Array, chance: Array) -> None:
        self.starts, self.steady, self.chance_effect = starts, steady, chance * reach.persons
        band = np.searchsorted(starts, AGES, side="right") - 1
        self.band = np.where(reach.age >= 0, band[reach.age], 0)  # [year, cohort]
        in_band = (self.band[..., None] == np.arange(len(starts))).astype(float)  # [year, cohort, band]
        self.steady_effect = steady * reach.persons
        # In one year of single ages each cohort's gap is its own, and says nothing of its neighbours'.
        self.is_by_cohort = len(steady) == 1 and len(starts) > len(AGES) / 2
        variance = self.chance_effect * reach.persons + (self.steady_effect**2 if self.is_by_cohort else 0)
        self.variance = (
            (variance.reshape(len(variance), -1, len(COHORTS)) @ in_band).sum(axis=0).reshape(*steady.shape[1:3], -1)
        )

    def changes(self, gap: Array) -> tuple[Array, Array]:
        """The steady change and the chance one that together close the gap."""
        gap = band_sums(gap, self.starts)
        if self.is_by_cohort:
            multiplier = ratio(gap, self.variance)
            rates = self.steady_effect[0] * multiplier[..., self.band[0]]
        else:
            blocks = [
                self._solve(gap, slice(first, first + AREAS_AT_ONCE)) for first in range(0, len(gap), AREAS_AT_ONCE)
            ]
            multiplier, rates = (np.concatenate(each) for each in zip(*blocks, strict=True))
        return self.steady * rates, self.chance_effect * np.moveaxis(multiplier[..., self.band], -2, 0)

    def _solve(self, gap: Array, areas: slice) -> tuple[Array, Array]:
        """The multipliers (H C H' + V)^-1 gap, and the steady rates C H' times them."""
        effect = np.zeros((len(self.starts), len(COHORTS), *gap[areas].shape[:2]))
        for bands, own in zip(self.band, self.steady_effect[:, areas], strict=True):
            effect[bands, np.arange(len(COHORTS))] += np.moveaxis(own, -1, 0)
        effect = np.ascontiguousarray(np.moveaxis(effect, (0, 1), (2, 3)))  # H: [area, sex, band, cohort]
        spread = (effect.reshape(-1, len(COHORTS)) @ AGE_CORRELATION).reshape(effect.shape)
        covariance = spread @ effect.mT
        diagonal = np.einsum("...ii->...i", covariance)
        diagonal += self.variance[areas]
        is_closed = diagonal == 0
        diagonal += 1e-9 * diagonal + is_closed
        multiplier = np.linalg.solve(covariance, (gap[areas] * ~is_closed)[..., None])
        return multiplier[..., 0], (multiplier.mT @ spread)[..., 0, :]
