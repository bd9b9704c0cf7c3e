"""The stable population of given crude rates (Lotka): the last resort for an age structure."""

import numpy as np

from poboa.method.ages import AGES, OPEN_AGE
from poboa.method.life_table import life_table
from poboa.numerics.arrays import Array, ratio
from poboa.reconstruct.constants import LAST_CLOSED_AGES

MORTALITY_LEVELS = np.geomspace(0.7, 15, 60)
FASTER_DECLINES = np.linspace(0, 2, 401)  # the values of k that are tried inside an open group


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


def with_open_group_continued(stock: Array, stable: Array, open_age: int) -> Array:
    """[area, sex, age]: a stock whose open group goes on from the ages just below it, and keeps its total.

    Where the old have been growing in number, a stable population has too many of the very oldest. So inside the open
    group its cumulated decline with age, H, becomes (1 + k) H, with the k at which there is no step at the border.
    """
    if not LAST_CLOSED_AGES < open_age < OPEN_AGE - 1:
        return stock
    below = slice(open_age - LAST_CLOSED_AGES, open_age)
    level = ratio(stock[..., below].sum(axis=-1), stable[..., below].sum(axis=-1))
    decline = np.log(stable[..., below].mean(axis=-1, keepdims=True) / stable[..., open_age:])
    decline[..., -1] = decline[..., -2] + 1  # On average, those of 100 and over are one unit of H further on.
    tried = stable[..., open_age:] * np.exp(-FASTER_DECLINES[:, None, None, None] * decline)  # [k, area, sex, age]
    total = stock[..., open_age:].sum(axis=-1)
    best = np.abs(level * tried.sum(axis=-1) - total).argmin(axis=0)
    shape = np.take_along_axis(tried, best[None, ..., None], axis=0)[0]
    return np.concatenate([stock[..., :open_age], shape * ratio(total, shape.sum(axis=-1))[..., None]], axis=-1)
