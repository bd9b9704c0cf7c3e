"""The two migration regressions of the 2010 edition (IGE, Proxeccións a curto prazo 2010). Time is the last axis."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from poboa.numerics.arrays import Array, Mask
from poboa.numerics.least_squares import fit_instrumented

MIN_ROWS = 6
EXIT_MONTHS = 12
ENTRY_MONTHS = 24


def fit_intensity_regression(intensity: Array, arrivals: Array) -> Array:
    """b[..., 4] of ISE(t) = b0 + b1 ISE(t-1) + b2 IM(t) + b3 IM(t-1), by least squares over consecutive years.

    Rows that touch a NaN are skipped. NaN with fewer than six rows, or collinear regressors.
    """
    intensity, arrivals = np.broadcast_arrays(intensity, arrivals)
    regressors = np.stack([intensity[..., :-1], arrivals[..., 1:], arrivals[..., :-1]], axis=-2)
    return fit_instrumented(intensity[..., 1:], regressors, regressors, MIN_ROWS)


def project_intensity(
    coefficients: Array, last_intensity: ArrayLike, last_arrivals: ArrayLike, future_arrivals: Array
) -> Array:
    """The intensity in each future year. It may be negative: the caller judges the path."""
    b0, b1, b2, b3 = np.moveaxis(coefficients, -1, 0)[..., None]
    arrivals = _join(np.expand_dims(last_arrivals, -1), future_arrivals)
    return _recur(last_intensity, b1[..., 0], b0 + b2 * arrivals[..., 1:] + b3 * arrivals[..., :-1])


def fit_exit_regression(monthly_exits: Array, monthly_entries: Array) -> tuple[Array, Array, Array]:
    """b0, b1, b2 of S(m) = b0 + b1 S(m-1) + b2 E(m), with E(m-1) as the instrument for S(m-1).

    S sums the exits of the 12 months to m, and E the entries of the 24. Both series cover the same months. Rows
    that touch a NaN are skipped. NaN with fewer than six rows (30 months), or if the instrument says nothing.
    """
    s, e = np.broadcast_arrays(_moving_sum(monthly_exits, EXIT_MONTHS), _moving_sum(monthly_entries, ENTRY_MONTHS))
    regressors = np.stack([s[..., :-1], e[..., 1:]], axis=-2)
    instruments = np.stack([e[..., :-1], e[..., 1:]], axis=-2)
    b = fit_instrumented(s[..., 1:], regressors, instruments, MIN_ROWS)
    return b[..., 0], b[..., 1], b[..., 2]


def project_exits(
    coefficients: tuple[ArrayLike, ArrayLike, ArrayLike],
    monthly_exits: Array,
    monthly_entries: Array,
    future_monthly_entries: Array,
) -> Array:
    """The moving-year sum S for each future month. A December's S is that year's exits."""
    b0, b1, b2 = coefficients
    entries = _moving_sum(_join(monthly_entries, future_monthly_entries), ENTRY_MONTHS)
    forcing = np.expand_dims(b0, -1) + np.expand_dims(b2, -1) * entries[..., monthly_entries.shape[-1] :]
    return _recur(_moving_sum(monthly_exits, EXIT_MONTHS)[..., -1], b1, forcing)


def is_explosive(lag_coefficient: ArrayLike) -> Mask:
    """Whether a series with this weight on its own lag never settles. False for NaN, which is no fit at all."""
    return np.abs(lag_coefficient) >= 1


def _moving_sum(monthly: Array, months: int) -> Array:
    """The sum of the `months` that end at each month; NaN until there are so many."""
    return sliding_window_view(_join(np.full(months, np.nan), monthly), months, axis=-1)[..., 1:, :].sum(axis=-1)


def _join(past: Array, future: Array) -> Array:
    shape = np.broadcast_shapes(past.shape[:-1], future.shape[:-1])
    return np.concatenate([np.broadcast_to(part, (*shape, part.shape[-1])) for part in (past, future)], axis=-1)


def _recur(last: ArrayLike, lag: ArrayLike, forcing: Array) -> Array:
    """y(t) = lag y(t-1) + forcing(t), from y = last."""
    path = np.empty((*np.broadcast_shapes(np.shape(last), np.shape(lag), forcing.shape[:-1]), forcing.shape[-1]))
    with np.errstate(over="ignore"):
        for t in range(path.shape[-1]):
            last = path[..., t] = np.multiply(lag, last) + forcing[..., t]
    return path
