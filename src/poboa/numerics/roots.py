"""Many equations in one unknown, solved at once."""

from collections.abc import Callable

import numpy as np

from poboa.numerics.arrays import Array, Index, ratio


def find_zero(
    rising: Callable[[Array, Index], Array], start: Array, slope: float, limit: float, tolerance: float
) -> Array:
    """Zeros of many rising functions within +-limit, or the nearer limit where there is none.

    Secant steps, with bisection when one leaves the bracket or gains little. SciPy's solvers either ignore a good
    start or fail without a change of sign.
    """
    zero = np.full_like(start, np.nan)
    rows = np.flatnonzero(~np.isnan(start))
    x = np.clip(start[rows], -limit, limit)
    low, high = np.full_like(x, -limit), np.full_like(x, limit)
    last_x, last_value = x, np.full_like(x, np.inf)
    while rows.size:
        value = rising(x, rows)
        zero[rows] = np.where(np.isnan(value), np.nan, x)
        low, high = np.where(value < 0, x, low), np.where(value < 0, high, x)
        secant = x - ratio(value, ratio(value - last_value, x - last_x, slope), np.nan)
        trusted = (low < secant) & (secant < high) & (np.abs(value) < 0.7 * np.abs(last_value))
        going = (np.abs(value) > tolerance) & (high - low > tolerance)
        rows, last_x, last_value = rows[going], x[going], value[going]
        x, low, high = np.where(trusted, secant, (low + high) / 2)[going], low[going], high[going]
    return zero
