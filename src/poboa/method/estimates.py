"""The formulas that carry an estimate from 1 January to the next, and to 1 July (IGE, 2021)."""

import numpy as np

from poboa.numerics.arrays import Array, ratio


def january_formula(start: Array, exits: Array, other_change: Array) -> Array:
    """P' = (P - (D+E)/2 + IM + Ii - Ei) / (1 + (D+E)/(2P)), and the plain balance where P is zero.

    `exits` is D + E and `other_change` is IM + Ii - Ei. The result can be negative: the caller records that.
    """
    formula = (start - exits / 2 + other_change) / (1 + ratio(exits, 2 * start))
    return np.where(start > 0, formula, start - exits + other_change)


def pool_oldest(start: Array, exits: Array) -> Array:
    """The exits of cohorts 99 and 100+ at the one rate that they share."""
    people, together = (each[..., -2:].sum(axis=-1, keepdims=True) for each in (start, exits))
    oldest = np.where(people > 0, start[..., -2:] * ratio(together, people), exits[..., -2:])
    return np.concatenate([exits[..., :-2], oldest], axis=-1)


def july_ages(cohorts: Array) -> Array:
    """Cohorts on 1 July as ages: half of each has had its birthday, with half of its events.

    The formula is homogeneous, so halving a cohort's result is halving its stock and its events.
    """
    ages = cohorts[..., 1:] / 2
    ages[..., 1:] += cohorts[..., 1:-1] / 2
    ages[..., 0] += cohorts[..., 0]
    ages[..., -1] += cohorts[..., -1] / 2
    return ages
