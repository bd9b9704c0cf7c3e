"""The relational Gompertz model of fertility, steered by median age and interquartile range (Zeng and others 2000).

Y(F / TFR) = alpha + beta Y(standard F / TFR), where F is fertility cumulated to the end of each single age.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from poboa.numerics.arrays import Array, Index, ratio

ALPHA_LIMIT = 1000.0
LOG_BETA_LIMIT = 3.0


def gompit(p: ArrayLike) -> Array:
    """Y(p) = -ln(-ln p), infinite at 0 and 1."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return -np.log(-np.log(p))


def median_and_range(rates: Array, first_age: int = 15) -> tuple[Array, Array]:
    """The exact age by which half of the TFR is reached, and the years between its quartiles; NaN with no births."""
    cumulated = _cumulated_shares(rates)
    lower, median, upper = (_quantile(cumulated, p) for p in (0.25, 0.5, 0.75))
    return first_age + median, upper - lower


def gompertz_shares(standard_rates: Array, alpha: ArrayLike, beta: ArrayLike) -> Array:
    """Each age's share of the TFR for given parameters, with beta positive."""
    y = np.expand_dims(alpha, -1) + np.expand_dims(beta, -1) * gompit(_cumulated_shares(standard_rates))
    return np.diff(_inverse_gompit(y), axis=-1)


def relational_gompertz(
    standard_rates: Array, median: ArrayLike, iqr: ArrayLike, first_age: int = 15
) -> tuple[Array, Array, Array]:
    """The shares, alpha and beta that give the median age and interquartile range asked for.

    Beta starts as standard range / range, which is right only while the median stays put, and is then solved for.
    Ages with no births in the standard get none. A target out of reach gives the nearest schedule, the median
    coming first. A NaN target, or a standard with no births, gives NaN.
    """
    shape = np.broadcast_shapes(standard_rates.shape[:-1], np.shape(median), np.shape(iqr))
    cumulated = _cumulated_shares(standard_rates)
    standard_range = _quantile(cumulated, 0.75) - _quantile(cumulated, 0.25)
    y = np.broadcast_to(gompit(cumulated), (*shape, cumulated.shape[-1])).reshape(-1, cumulated.shape[-1])
    position = np.clip(np.broadcast_to(median, shape).ravel() - first_age, 0, y.shape[-1] - 1)
    target = np.clip(np.broadcast_to(iqr, shape).ravel(), 0.01, y.shape[-1])  # the edges of what a schedule can show

    def shortfall(log_beta: Array, rows: Index) -> Array:
        standard, beta = y[rows], np.exp(log_beta)
        alpha = _alpha_for_median(standard, position[rows], beta)
        spread = _model_quantile(standard, alpha, beta, 0.75) - _model_quantile(standard, alpha, beta, 0.25)
        return np.log(target[rows] / spread)

    start = np.log(np.broadcast_to(standard_range, shape).ravel() / target)
    beta = np.exp(_find_zero(shortfall, start, slope=1.0, limit=LOG_BETA_LIMIT, tolerance=1e-9))
    alpha, beta = _alpha_for_median(y, position, beta).reshape(shape), beta.reshape(shape)
    return gompertz_shares(standard_rates, alpha, beta), alpha, beta


def _inverse_gompit(y: Array) -> Array:
    with np.errstate(over="ignore"):
        return np.exp(-np.exp(-y))


def _cumulated_shares(rates: Array) -> Array:
    """F / TFR at each exact age, from 0 at the start of the first to 1 at the end of the last."""
    cumulated = np.cumulative_sum(np.asarray(rates), axis=-1, include_initial=True)
    return ratio(cumulated, cumulated[..., -1:], np.nan)


def _ends(values: Array, age: Index) -> Array:
    """The values at the start and at the end of one age of each schedule, stacked first."""
    return np.stack([np.take_along_axis(values, age[..., None] + k, axis=-1)[..., 0] for k in (0, 1)])


def _quantile(cumulated: Array, p: float) -> Array:
    age = np.asarray((cumulated[..., 1:-1] < p).sum(axis=-1))
    start, end = _ends(cumulated, age)
    return age + (p - start) / (end - start)


def _model_quantile(y: Array, alpha: Array, beta: Array, p: float) -> Array:
    """`_quantile` of the model's schedule, transforming only the one age in which it falls."""
    age = (y[:, 1:-1] < ((gompit(p) - alpha) / beta)[:, None]).sum(axis=-1)
    start, end = _inverse_gompit(alpha + beta * _ends(y, age))
    return age + ratio(p - start, end - start)


def _alpha_for_median(y: Array, position: Array, beta: Array) -> Array:
    """Starts from Y(0.5) - beta Y(standard F / TFR at the *projected* median), `position` years into the schedule."""
    age = np.minimum(np.nan_to_num(position).astype(np.intp), y.shape[-1] - 2)
    weights = np.stack([1 - (position - age), position - age])
    ends = _ends(y, age)

    def excess(alpha: Array, rows: Index) -> Array:
        return (weights[:, rows] * _inverse_gompit(alpha + beta[rows] * ends[:, rows])).sum(axis=0) - 0.5

    start = gompit(0.5) - beta * gompit((weights * _inverse_gompit(ends)).sum(axis=0))
    return _find_zero(excess, start, slope=np.log(2) / 2, limit=ALPHA_LIMIT, tolerance=1e-12)


def _find_zero(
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
