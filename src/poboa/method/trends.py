"""Trends in time: logarithmic for fertility, exponential for mortality (IGE, Proyecciones a corto plazo 2012)."""

import numpy as np
from numpy.typing import ArrayLike

from poboa.numerics.arrays import Array, Mask, ratio
from poboa.numerics.least_squares import fit_line
from poboa.numerics.smoothing import moving_average


def fit_log_trend(y: Array, years: ArrayLike, origin: float, use: ArrayLike) -> tuple[Array, Array]:
    """Least squares of y = a + b ln(t - origin) on the finite points in `use`; NaN with fewer than two."""
    return fit_line(_log(np.subtract(years, origin)), y, use)


def log_trend(
    a: ArrayLike, b: ArrayLike, origin: float, anchor_mean: ArrayLike, anchor_year: ArrayLike, years: ArrayLike
) -> Array:
    """(a + b ln(t - origin)) times anchor_mean / (the fit at anchor_year), with time last.

    NaN where the fit at the anchor is not positive. A falling path is not stopped at zero.
    """
    a, b, anchor_mean, anchor_year = (np.expand_dims(part, -1) for part in (a, b, anchor_mean, anchor_year))
    at_anchor = a + b * _log(anchor_year - origin)
    return (a + b * _log(np.subtract(years, origin))) * anchor_mean / np.where(at_anchor > 0, at_anchor, np.nan)


def damped_years(years_ahead: Array, damping: float) -> Array:
    """How many years of change a trend has made, if each repeats `damping` of the last (Gardner and McKenzie, 1985)."""
    return years_ahead if damping == 1 else damping * (1 - damping**years_ahead) / (1 - damping)


def fit_mortality_trend(qx: Array, years: ArrayLike, use: ArrayLike, anchor: ArrayLike) -> tuple[Array, Array]:
    """Alpha and beta of q = exp(alpha + beta t), from q[..., year, age] at closed single ages from 0.

    Smooth q across age; fit ln q on the cells in `use` [year, age]; smooth beta; refit alpha by least squares on
    the observed q of the `anchor` years. A zero has no logarithm and is left out of the fit of beta, but counts in
    the means. An age with no deaths in the anchor years takes its level from the smoothed q of all years in use.
    NaN where an age and its neighbours have too few deaths for either.
    """
    t = np.asarray(years, dtype=np.float64)
    used = np.broadcast_to(np.asarray(use, dtype=bool), qx.shape).mT
    smooth = _smooth_after_infancy(qx).mT
    beta = _smooth_after_infancy(fit_line(t, _log(smooth), used)[1])
    alpha = _refit_alpha(qx.mT, t, beta, np.asarray(anchor, dtype=bool))
    return np.where(np.isnan(alpha), _refit_alpha(smooth, t, beta, used), alpha), beta


def _log(values: Array) -> Array:
    return np.log(np.where(values > 0, values, np.nan))


def _smooth_after_infancy(values: Array) -> Array:
    """Two five-term means across the known ages from 1. Age 0 would leak infant deaths into ages 1 to 4."""
    known = np.isfinite(values[..., 1:])
    total = moving_average(np.where(known, values[..., 1:], 0.0), passes=2)
    weight = moving_average(known.astype(np.float64), passes=2)
    return np.concatenate([values[..., :1], ratio(total, weight, np.nan)], axis=-1)


def _refit_alpha(q: Array, t: Array, beta: Array, use: Mask) -> Array:
    """exp(alpha) = sum(q w) / sum(w^2) with w = exp(beta t), on time counted from the last year to avoid overflow."""
    use = use & np.isfinite(q)
    w = np.where(use, np.exp(beta[..., None] * (t - t.max())), 0.0)
    return _log(ratio((np.where(use, q, 0.0) * w).sum(axis=-1), (w * w).sum(axis=-1))) - beta * t.max()
