"""Future fertility (Projections 2012, "Proyección de la fecundidad").

The top has a log trend at each age. An area below it has log trends of three summaries (steps 1 to 3), which the
relational Gompertz model turns into rates (step 4). Schedules have the single ages 15 to 49 on their last axis.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from poboa.method.ages import AGES, FERTILE_AGES
from poboa.numerics.arrays import Array, Index, positive_log, ratio
from poboa.numerics.bands import band_sums, band_widths
from poboa.numerics.least_squares import fit_line
from poboa.numerics.roots import find_zero
from poboa.numerics.smoothing import smooth_4253h_twice

FIRST_AGE = FERTILE_AGES[0]
LEAST_SHARE_OF_PEAK = 1e-4  # of a smoothed rate: at zero, Gompertz could never give that age a birth
ALPHA_LIMIT, LOG_BETA_LIMIT = 1000.0, 3.0  # the ranges in which Gompertz's parameters are sought


def fit_log_trend(y: Array, years: ArrayLike, origin: ArrayLike, use: ArrayLike) -> tuple[Array, Array]:
    """a and b of y = a + b ln(t - t0), by least squares: the heading's first formula, and again in steps 1 to 3.

    Time is the last axis. Only the finite points in `use` count, and with fewer than two the result is NaN.
    """
    return fit_line(positive_log(np.subtract(years, origin)), y, use)


def log_trend(
    a: ArrayLike, b: ArrayLike, origin: ArrayLike, anchor_mean: ArrayLike, anchor_year: ArrayLike, years: ArrayLike
) -> Array:
    """y(t) = (a + b ln(t - t0)) times the mean of the anchor years, over the fit at the middle one (footnote 2).

    NaN where that fit is not positive (correction 8). A falling path is not stopped at zero.
    """
    a, b, anchor_mean, anchor_year = (np.expand_dims(part, -1) for part in (a, b, anchor_mean, anchor_year))
    at_anchor, fitted = (a + b * positive_log(np.subtract(t, origin)) for t in (anchor_year, years))
    return fitted * anchor_mean / np.where(at_anchor > 0, at_anchor, np.nan)


class Schedules(NamedTuple):
    """Projected fertility, [area, year]. A rate is the total times its age's share."""

    total: Array  # the TFR, which the document calls ISF
    shares: Array  # [area, year, age]
    alpha: Array
    beta: Array


def area_schedules(
    last_rates: Array, parents_rates: Array, differential: Array, median: Array, iqr: Array
) -> Schedules:
    """TFR = the parent's TFR times the differential DF (step 1), shared among ages by relational Gompertz (step 4).

    `last_rates` [area, age] are the observed ones, and `parents_rates` [area, year, age] are projected. The document
    transforms each year's schedule into the next. Such transforms compose, so all start here from the observed one,
    which is smoothed only once (correction 4).
    """
    least = LEAST_SHARE_OF_PEAK * last_rates.max(axis=-1, keepdims=True)
    standard = np.maximum(smooth_4253h_twice(last_rates), least)
    return Schedules(parents_rates.sum(axis=-1) * differential, *relational_gompertz(standard[:, None], median, iqr))


def grouped_fertility_rates(rates: Array, starts: Index) -> Array:
    """The rate of each band that begins at `starts` is the mean of its single ages' (footnote 5, correction 4)."""
    by_age = np.zeros((*rates.shape[:-1], len(AGES)))
    by_age[..., FERTILE_AGES] = rates
    return band_sums(by_age, starts) / band_widths(starts, len(AGES))


def gompit(p: ArrayLike) -> Array:
    """Y(p) = -ln(-ln p), infinite at 0 and 1 (step 4)."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return -np.log(-np.log(p))


def median_and_range(rates: Array) -> tuple[Array, Array]:
    """IMeM and RI (steps 2 and 3): the age by which half the TFR is reached, and the years between its quartiles."""
    cumulated = _cumulated_shares(rates)
    lower, median, upper = (_quantile(cumulated, p) for p in (0.25, 0.5, 0.75))
    return FIRST_AGE + median, upper - lower


def gompertz_shares(standard_rates: Array, alpha: ArrayLike, beta: ArrayLike) -> Array:
    """Each age's share of the TFR, from Y(F / TFR) = alpha + beta Y(standard F / TFR) (step 4; Zeng and others, 2000).

    F is fertility cumulated to the end of each age (correction 12), and beta is positive.
    """
    y = np.expand_dims(alpha, -1) + np.expand_dims(beta, -1) * gompit(_cumulated_shares(standard_rates))
    return np.diff(_inverse_gompit(y), axis=-1)


def relational_gompertz(standard_rates: Array, median: ArrayLike, iqr: ArrayLike) -> tuple[Array, Array, Array]:
    """The shares, alpha and beta that give the median age and interquartile range asked for (step 4).

    They start from beta = standard range / range and alpha = Y(0.5) - beta Y(standard F / TFR at the median). Those
    are approximations, so both are then solved for (corrections 3 and 11).
    Ages with no births in the standard get none. A target out of reach gives the nearest schedule, the median
    coming first. A NaN target, or a standard with no births, gives NaN.
    """
    shape = np.broadcast_shapes(standard_rates.shape[:-1], np.shape(median), np.shape(iqr))
    cumulated = _cumulated_shares(standard_rates)
    standard_range = _quantile(cumulated, 0.75) - _quantile(cumulated, 0.25)
    y = np.broadcast_to(gompit(cumulated), (*shape, cumulated.shape[-1])).reshape(-1, cumulated.shape[-1])
    position = np.clip(np.broadcast_to(median, shape).ravel() - FIRST_AGE, 0, y.shape[-1] - 1)
    target = np.clip(np.broadcast_to(iqr, shape).ravel(), 0.01, y.shape[-1])  # the edges of what a schedule can show

    def shortfall(log_beta: Array, rows: Index) -> Array:
        standard, beta = y[rows], np.exp(log_beta)
        alpha = _alpha_for_median(standard, position[rows], beta)
        spread = _model_quantile(standard, alpha, beta, 0.75) - _model_quantile(standard, alpha, beta, 0.25)
        return np.log(target[rows] / spread)

    start = np.log(np.broadcast_to(standard_range, shape).ravel() / target)
    beta = np.exp(find_zero(shortfall, start, slope=1.0, limit=LOG_BETA_LIMIT, tolerance=1e-9))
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
    return find_zero(excess, start, slope=np.log(2) / 2, limit=ALPHA_LIMIT, tolerance=1e-12)
