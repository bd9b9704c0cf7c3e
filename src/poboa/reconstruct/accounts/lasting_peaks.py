"""Peaks and troughs that stay at their age. A university town has many people of 20 in every year: they are not one
large cohort that will grow old there. Arrays are [area, sex, age]."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from poboa.method.ages import AGES, with_newborn
from poboa.numerics.arrays import Array, ratio
from poboa.numerics.steady import without_chance
from poboa.reconstruct.accounts.account import Above
from poboa.reconstruct.accounts.history import History
from poboa.reconstruct.accounts.known_stocks import KnownStocks

# How much of a difference from the parent stays at its age, where one stock is all that there is to go by.
USUALLY_STAYS = np.interp(AGES, [12, 16, 27, 40], [0.0, 1.0, 1.0, 0.0])
FEW_PEOPLE = 20.0  # of one sex and age: with as few, half of a peak is taken for chance
NEARBY_AGES = 11
YEARS_APART = 4  # for two stocks to show that a peak has not moved
MAY_STAY = np.interp(AGES, [8, 12, 50, 60], [0.0, 1.0, 1.0, 0.0])  # at other ages, births and deaths shape a pyramid


def lasting_net_migration(guess: History, stocks: KnownStocks, above: Above | None) -> Array:
    """[area, sex, cohort], per person in the area: the net migration that keeps peaks and troughs at their ages."""
    people, areas = guess.population, np.arange(len(stocks.level))
    if above is None:
        reference = np.exp(uniform_filter1d(uniform_filter1d(np.log(people + 1), NEARBY_AGES), NEARBY_AGES))
    else:
        reference = np.array([above.population[guess.years[0] + i] for i in range(len(people))])
        reference = reference[:, stocks.level.parents.subject]
    first, last = stocks.anchor, len(people) - 1 - stocks.is_finest[::-1].argmax(axis=0)
    stays = _has_stayed(*(_rise(people[each, areas], reference[each, areas]) for each in (first, last)))
    stays *= (stocks.has_ages.any(axis=0) & (last - first >= YEARS_APART))[:, None, None]
    stays *= MAY_STAY
    if above is not None:
        stays = np.maximum(stays, USUALLY_STAYS)
    net = _rise(people.mean(axis=0), reference.mean(axis=0)) * stays
    return with_newborn(net, np.zeros(net.shape[:2]))


def _rise(population: Array, reference: Array) -> Array:
    """Per person in the area: what each cohort must gain to have, a year on, the next age's share of the reference."""
    usual = reference * ratio(*(uniform_filter1d(each, 5) for each in (population, reference)))
    share = ratio(without_chance(population, usual, usual), reference)
    people = np.maximum(uniform_filter1d(population, NEARBY_AGES), 0)
    gain = np.diff(share, append=share[..., -1:]) * reference * people / (people + FEW_PEOPLE)
    return ratio(gain, population.sum(axis=(1, 2), keepdims=True))


def _has_stayed(earlier: Array, later: Array) -> Array:
    """From 0 to 1: how nearly two stocks rise and fall at the same ages."""
    apart, size = (uniform_filter1d(each, NEARBY_AGES) for each in ((later - earlier) ** 2, later**2 + earlier**2))
    return np.clip(1 - 4 * ratio(apart, size, 1.0), 0, 1)
