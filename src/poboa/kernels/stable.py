"""The stable population of given crude rates (Lotka): the last resort for an age structure."""

import numpy as np

from poboa.kernels.ages import AGES
from poboa.kernels.arrays import Array
from poboa.kernels.life_table import life_table

MORTALITY_LEVELS = np.geomspace(0.7, 15, 60)


def stable_shares(mx: Array, birth_rate: float, death_rate: float) -> Array:
    """[sex, age] shares L(x) exp(-r x), with the level of `mx` that best gives the birth rate.

    A population that does not grow, or whose rates are NaN, is taken as stationary: decline is seldom so steady.
    """
    growth = birth_rate - death_rate
    if not growth > 0:
        years = life_table(mx, AGES).Lx
        return years / years.sum()
    # Where mortality is high, the excess falls mostly on the young.
    levels = MORTALITY_LEVELS[:, None, None] ** (1 - AGES / 110)
    people = life_table(mx * levels, AGES).Lx * np.exp(-growth * (AGES + 0.5))
    best = people[np.abs(2 / people.sum(axis=(1, 2)) - birth_rate).argmin()]
    return best / best.sum()
