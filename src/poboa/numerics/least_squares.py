"""Many small regressions at once, each on its own usable points."""

import numpy as np
from numpy.typing import ArrayLike

from poboa.numerics.arrays import Array, Mask, ratio

SINGULAR = 1e-10  # the smallest singular value of a correlation matrix that still counts as full rank


def fit_line(x: ArrayLike, y: ArrayLike, use: ArrayLike = True, min_points: int = 2) -> tuple[Array, Array]:
    """Intercept and slope of y on x along the last axis, from the finite points in `use`.

    Both are NaN with fewer than `min_points`, or where x does not vary.
    """
    usable = np.isfinite(x) & np.isfinite(y) & np.asarray(use, dtype=bool)
    x_mean, dx = _centre(x, usable)
    y_mean, dy = _centre(y, usable)
    slope = ratio((dx * dy).sum(axis=-1), (dx * dx).sum(axis=-1), np.nan)
    slope = np.where(usable.sum(axis=-1) >= min_points, slope, np.nan)
    return y_mean - slope * x_mean, slope


def fit_instrumented(y: Array, regressors: Array, instruments: Array, min_points: int) -> Array:
    """The constant, then b = (Z'X)^-1 Z'y, for X and Z shaped [..., variable, point]. Z = X is least squares.

    Points with a missing value are left out. All are NaN with fewer than `min_points`, or where Z'X is singular.
    """
    usable = np.isfinite(y) & np.isfinite(regressors).all(axis=-2) & np.isfinite(instruments).all(axis=-2)
    y_mean, dy = _centre(y, usable)
    x_mean, dx = _centre(regressors, usable[..., None, :])
    _, dz = _centre(instruments, usable[..., None, :])
    x_size = np.linalg.norm(dx, axis=-1, keepdims=True)
    z = ratio(dz, np.linalg.norm(dz, axis=-1, keepdims=True))
    correlation = z @ ratio(dx, x_size).mT
    solvable = (usable.sum(axis=-1) >= min_points) & (np.linalg.svdvals(correlation)[..., -1] > SINGULAR)
    correlation = np.where(solvable[..., None, None], correlation, np.eye(correlation.shape[-1]))
    slopes = ratio(np.linalg.solve(correlation, z @ dy[..., None]), x_size)[..., 0]
    constant = y_mean - (slopes * x_mean).sum(axis=-1)
    return np.where(solvable[..., None], np.concatenate([constant[..., None], slopes], axis=-1), np.nan)


def _centre(values: ArrayLike, usable: Mask) -> tuple[Array, Array]:
    """The mean of the usable points and their deviations from it: zero at the others, and all zero for a constant."""
    kept = np.where(usable, values, 0.0)
    mean = ratio(kept.sum(axis=-1), usable.sum(axis=-1))
    deviations = np.where(usable, kept - mean[..., None], 0.0)
    varies = np.abs(deviations).max(axis=-1, initial=0.0) > 1e-13 * np.abs(mean)
    return mean, deviations * varies[..., None]
