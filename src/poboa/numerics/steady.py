"""Steady rates: a year without evidence is like the nearest years that have some. Year is the first axis."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from poboa.numerics.arrays import Array, Mask, ratio

OLDER_YEAR_WEIGHT = 0.6  # beyond the known years, each counts this much of the one nearer
WINDOW_YEARS = 4
FEWEST_AREAS = 10
BORROWED_EVENTS = 5.0  # the weight of the borrowed level against an area's own, in events
BORROWED_EVENTS_PER_AGE = 1.0  # and of the borrowed age pattern


def from_known_years(values: Array, is_known: Mask, speaks_for_others: Mask | bool = True) -> Array:
    """Each year's own value where it is known. Else the line between the means of the known years on either side.

    `is_known` has the leading axes of `values`. Where no year is known the result is zero.
    """
    if is_known.all():
        return values
    trailing = (...,) + (None,) * (values.ndim - is_known.ndim)
    usable = is_known & speaks_for_others
    before, years_since = _running_mean(values, usable[trailing])
    after, years_until = (each[::-1] for each in _running_mean(values[::-1], usable[::-1][trailing]))
    nearness_before, nearness_after = 1 / years_since, 1 / years_until
    share_before = ratio(nearness_before, nearness_before + nearness_after)
    return np.where(is_known[trailing], values, before * share_before + after * (1 - share_before))


def _running_mean(values: Array, usable: Mask) -> tuple[Array, Array]:
    """For each year, the weighted mean of the usable years before it, and how long ago the last was."""
    means, distances = np.zeros(values.shape), np.full(usable.shape, np.inf)
    weight = np.zeros(usable.shape[1:])
    for year in range(1, len(values)):
        is_new = usable[year - 1]
        weight = np.where(is_new, OLDER_YEAR_WEIGHT * weight + 1, weight)
        means[year] = means[year - 1]
        if is_new.any():
            means[year] += ratio(is_new, weight) * np.where(is_new, values[year - 1] - means[year - 1], 0.0)
        distances[year] = np.where(is_new, 1, distances[year - 1] + 1)
    return means, distances


def persistence(rates: Array, is_known: Mask, people: Array) -> float:
    """The correlation of areas' rates [year, area] between the last window of known years and the one before.

    With too few areas or years to estimate it, 1.
    """
    years = min(WINDOW_YEARS, int(np.median(is_known.sum(axis=0))) // 2)
    if rates.shape[1] < FEWEST_AREAS or years == 0:
        return 1.0
    years_back = np.cumsum(is_known[::-1], axis=0)[::-1] - 1
    later, earlier = ((rates * (is_known & (years_back // years == window))).sum(axis=0) for window in (0, 1))
    weights = np.sqrt(people)
    return float(
        np.clip(ratio(weights @ (later * earlier), np.sqrt((weights @ later**2) * (weights @ earlier**2)), 1.0), 0, 1)
    )


def years_from_known(is_known: Mask) -> Array:
    """[year, area]: how far the nearest known year is."""
    since, until = (_running_mean(np.zeros(is_known.shape), each)[1] for each in (is_known, is_known[::-1]))
    return np.where(is_known, 0, np.minimum(since, until[::-1]))


def relative_level(observed: Array, expected: Array) -> Array:
    """A standardised ratio, drawn towards 1 where events are few."""
    return (observed + BORROWED_EVENTS) / (expected + BORROWED_EVENTS)


def relative_pattern(observed: Array, expected: Array) -> Array:
    """The same by age, smoothed. The second round gives back what smoothing took from the slopes."""
    observed = smooth_ages(observed) + BORROWED_EVENTS_PER_AGE
    pattern = observed / (smooth_ages(expected) + BORROWED_EVENTS_PER_AGE)
    return pattern * observed / (smooth_ages(expected * pattern) + BORROWED_EVENTS_PER_AGE)


def smooth_ages(values: Array) -> Array:
    """Two moving averages of three ages, of counts that are not negative."""
    return np.maximum(uniform_filter1d(uniform_filter1d(values, 3), 3), 0)


def beyond_chance(net_migration: Array, variance: Array) -> Array:
    """Net migration by age without its noise. Chance is less in a smooth pattern, which therefore mostly stays."""
    smooth = uniform_filter1d(uniform_filter1d(net_migration, 3), 3)
    return without_chance(net_migration, variance, without_chance(smooth, variance / 5, np.zeros(1)))


def without_chance(counts: Array, variance: Array, smooth: Array | None = None) -> Array:
    """Counts by age, smoothed except where they stand out by more than chance would make them (Wiener's filter)."""
    smooth = uniform_filter1d(uniform_filter1d(counts, 3), 3) if smooth is None else smooth
    standing_out = uniform_filter1d((counts - smooth) ** 2, 3)
    return smooth + (counts - smooth) * np.clip(1 - 2 * ratio(variance, standing_out, 1.0), 0, 1)
