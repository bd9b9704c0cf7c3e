"""Smoothers along the last axis."""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from poboa.errors import PoboaError
from poboa.numerics.arrays import Array, Index

NUGGET = 1e-3  # a little error in each mean, so that narrow bands do not make the curve swing


def moving_average(y: Array, terms: int = 5, passes: int = 1) -> Array:
    """A centred mean of `terms` values, `passes` times. Near an end the window shrinks on both sides alike."""
    if terms < 1 or terms % 2 == 0:
        raise PoboaError(f"a centred moving average needs an odd, positive number of terms, not {terms}")
    smooth = np.array(y, dtype=np.float64)
    size = smooth.shape[-1]
    reach = np.minimum(terms // 2, np.minimum(np.arange(size), np.arange(size)[::-1]))
    for _ in range(passes):
        total = smooth.copy()
        for k in range(1, reach.max(initial=0) + 1):
            total[..., k:-k] += smooth[..., : -2 * k] + smooth[..., 2 * k :]
        smooth = total / (2 * reach + 1)
    return smooth


@cache
def matern(size: int, length: float) -> Array:
    """The Matérn 3/2 correlation between `size` evenly spaced points: that of a curve that is smooth over `length`."""
    distance = np.sqrt(3) * np.abs(np.arange(size)[:, None] - np.arange(size)) / length
    return (1 + distance) * np.exp(-distance)


def curves_through_means(starts: Index, weights: Array, length: float) -> Array:
    """[band, cell]: values by band, times this, are the smoothest curve with those weighted means (kriging)."""
    means = np.eye(len(starts))[np.searchsorted(starts, np.arange(len(weights)), side="right") - 1].T * weights
    means /= means.sum(axis=1, keepdims=True)
    line = (np.arange(len(weights)) - len(weights) / 2) / length
    covariance = means @ (matern(len(weights), length) + 10 * (1 + np.outer(line, line)))  # mostly a straight line
    return np.linalg.solve(covariance @ means.T + NUGGET * np.eye(len(starts)), covariance).astype(float)


def smooth_4253h_twice(y: Array) -> Array:
    """Velleman and Hoaglin's (1981) resistant smoother: one pass, plus the same pass over its residuals.

    The ends are treated as in NAG's g10caf. It flattens a peak that spans few points, so give it single ages.
    Fewer than four points come back unchanged.
    """
    y = np.array(y, dtype=np.float64)
    if y.shape[-1] < 4:
        return y
    smooth = _pass_4253h(y)
    return smooth + _pass_4253h(y - smooth)


def _pass_4253h(y: Array) -> Array:
    z = _running_median(_running_median(_medians_of_4_then_2(y), 5), 3)
    first = np.median([z[..., 0], z[..., 1], 3 * z[..., 1] - 2 * z[..., 2]], axis=0)
    last = np.median([z[..., -1], z[..., -2], 3 * z[..., -2] - 2 * z[..., -3]], axis=0)
    z[..., 0], z[..., -1] = first, last
    z[..., 1:-1] = z[..., :-2] / 4 + z[..., 1:-1] / 2 + z[..., 2:] / 4
    return z


def _medians_of_4_then_2(y: Array) -> Array:
    between = (y[..., :-1] + y[..., 1:]) / 2
    between[..., 1:-1] = np.median(sliding_window_view(y, 4, axis=-1), axis=-1)
    z = y.copy()
    z[..., 1:-1] = (between[..., :-1] + between[..., 1:]) / 2
    return z


def _running_median(y: Array, terms: int) -> Array:
    """Each point takes the widest centred window, up to `terms`, that fits."""
    z = y.copy()
    for width in range(3, min(terms, y.shape[-1]) + 1, 2):
        z[..., width // 2 : -(width // 2)] = np.median(sliding_window_view(y, width, axis=-1), axis=-1)
    return z
