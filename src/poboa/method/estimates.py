"""The formulas that carry an estimate from 1 January to the next, and to 1 July (Estimates 2021, section 3)."""

import numpy as np

from poboa.numerics.arrays import Array, ratio


def balance(start: Array, deaths: Array, net_migration: Array) -> Array:
    """P' = P - D + (IM + Ii - E - Ei), for the top and the provinces. The result can be negative."""
    return start - deaths + net_migration


def january_formula(start: Array, exits: Array, other_change: Array) -> Array:
    """P' = (P - (D+E)/2 + IM + Ii - Ei) / (1 + (D+E)/(2P)), and the balance where P is 0 (3.1; correction 6).

    `exits` is D + E and `other_change` is IM + Ii - Ei. The result can be negative: the caller records that.
    """
    formula = (start - exits / 2 + other_change) / (1 + ratio(exits, 2 * start))
    return np.where(start > 0, formula, start - exits + other_change)


def pool_oldest(start: Array, exits: Array) -> Array:
    """The exits of cohorts 99 and 100+ at the one rate that they share (3.1, the formula for the open group)."""
    people, together = (each[..., -2:].sum(axis=-1, keepdims=True) for each in (start, exits))
    oldest = np.where(people > 0, start[..., -2:] * ratio(together, people), exits[..., -2:])
    return np.concatenate([exits[..., :-2], oldest], axis=-1)


def july_ages(cohorts: Array) -> Array:
    """Cohorts on 1 July as ages: half of each has had its birthday, with half of its events (3.2; correction 5).

    The formula is homogeneous, so halving a cohort's result is halving its stock and its events.
    """
    ages = cohorts[..., 1:] / 2
    ages[..., 1:] += cohorts[..., 1:-1] / 2
    ages[..., 0] += cohorts[..., 0]
    ages[..., -1] += cohorts[..., -1] / 2
    return ages
