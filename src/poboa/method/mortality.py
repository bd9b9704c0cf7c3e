"""Future mortality (Projections 2012, "Proyección de la mortalidad").

The top has an exponential trend in q at each age: the heading's first list of steps, "Spain" below. Every other area
follows its parent by Brass's (1975) logits: its last list, "comarcas", which repeats that for provinces.
Single ages from 0 are the last axis.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from poboa.method.ages import AGES
from poboa.method.life_table import LifeTable, death_rates, life_table
from poboa.numerics.arrays import Array, Mask, positive_log, ratio
from poboa.numerics.least_squares import fit_line
from poboa.numerics.smoothing import moving_average

OLD_AGES = slice(95, 100)  # the documents project no rate for 100+, so it changes as these ages' do
HIGHEST_RISK = 0.95  # of a projected q below the open group
EXTINCTION_RATE = 2.0  # exits over (P + P')/2 when P' is 0: the highest rate that a cohort can have


def fit_mortality_slopes(qx: Array, years: ArrayLike, use: ArrayLike) -> Array:
    """Beta of q = exp(alpha + beta t): smooth q across age, fit ln q on t, and smooth beta (Spain, steps 1 to 4).

    `qx` is [..., year, age], and `use` marks its cells that count. A zero has no logarithm and is left out of the
    fit, though it counts in the moving averages. NaN where an age and its neighbours have no deaths.
    """
    used = np.broadcast_to(np.asarray(use, dtype=bool), qx.shape)
    _, beta = fit_line(np.asarray(years, dtype=np.float64), positive_log(smooth_across_age(qx)).mT, used.mT)
    return smooth_across_age(beta)


def smooth_across_age(values: Array) -> Array:
    """Two moving averages of five ages (Spain, steps 1 and 4), passing over NaN. Age 0 is left out: correction 9."""
    known = np.isfinite(values[..., 1:])
    total = moving_average(np.where(known, values[..., 1:], 0.0), passes=2)
    weight = moving_average(known.astype(np.float64), passes=2)
    return np.concatenate([values[..., :1], ratio(total, weight, np.nan)], axis=-1)


def fit_mortality_level(qx: Array, t: Array, beta: Array) -> Array:
    """exp(alpha) = sum(q w) / sum(w^2), with w = exp(beta t): least squares on q itself (Spain, step 5).

    `qx` [..., year, age] is observed in the anchor years `t`. Count `t` from among them, so that w cannot overflow.
    """
    w = np.exp(beta[..., None, :] * t[:, None])
    return (qx * w).sum(axis=-2) / (w**2).sum(axis=-2)


def trend_life_table(level: Array, beta: Array, t: float, open_rate: Array, ax: Array) -> LifeTable:
    """The table of q = exp(alpha + beta t) (Spain, step 6). `level` is exp(alpha), and `open_rate` is m at t = 0."""
    change = np.exp(beta * t)
    return _table_with_open_group(
        _closed_rates(level * change, ax), open_rate * change[..., OLD_AGES].mean(axis=-1), ax
    )


def mean_survivors(rates: Array, window: Mask) -> Array:
    """The mean of l(x) over the yearly life tables of a window (comarcas, step 1).

    `rates` are [area, sex, year, age], and `window` is [area, year].
    """
    weights = ratio(window, window.sum(axis=1, keepdims=True))
    return (life_table(rates, AGES).lx * weights[:, None, :, None]).sum(axis=2)


def logit(lx: Array) -> Array:
    """Logit l = ln((1 - l) / l) / 2, for a radix of 1 (comarcas, step 2). It is infinite where all or none survive."""
    return -0.5 * special.logit(lx)


def fit_brass(lx: Array, parents_lx: Array, use: Mask | bool = True) -> tuple[Array, Array]:
    """Alpha and beta of logit l = alpha + beta logit(parent's l), by least squares on the ages in `use` (step 2).

    Infinite logits are left out (correction 8), and with fewer than three ages the result is NaN.
    """
    return fit_line(logit(parents_lx), logit(lx), use, min_points=3)


def brass_survivors(parents_lx: Array, alpha: ArrayLike, beta: ArrayLike) -> Array:
    """l = 1 / (1 + exp(2 (alpha + beta logit(parent's l)))) (comarcas, step 3). An l of exactly 1 or 0 stays so."""
    y = logit(parents_lx)
    fitted = np.expand_dims(alpha, -1) + np.expand_dims(beta, -1) * np.where(np.isinf(y), 0.0, y)
    return np.where(np.isinf(y), parents_lx, special.expit(-2 * fitted))


def brass_life_table(parents_lx: Array, parents_rates: Array, alpha: Array, beta: Array, ax: Array) -> LifeTable:
    """The table of q = 1 - l[x+1] / l[x] (comarcas, step 4).

    Its rate at 100+ is the parent's, times the ratio of their summed rates at ages 95 to 99 (correction 7).
    """
    lx = brass_survivors(parents_lx, alpha, beta)
    closed = _closed_rates(1 - ratio(lx[..., 1:], lx[..., :-1]), ax)
    relative = ratio(closed[..., OLD_AGES].sum(axis=-1), parents_rates[..., OLD_AGES].sum(axis=-1), 1.0)
    return _table_with_open_group(closed, parents_rates[..., -1] * relative, ax)


def cohort_death_rates(table: LifeTable) -> Array:
    """m = (L[x] - L[x+1]) over their mean, by cohort (Projections 2010, "Proxección da mortalidade"; correction 2).

    The newborn have l0 and L0 in place of the two L. Cohorts 99 and 100+ share one rate, from T99 and T100.
    """
    born = _rate_between(table.lx[..., :1], table.Lx[..., :1])
    closed = _rate_between(table.Lx[..., :-2], table.Lx[..., 1:-1])
    oldest = _rate_between(table.Tx[..., -2:-1], table.Tx[..., -1:])
    return np.concatenate([born, closed, oldest, oldest], axis=-1)


def grouped_death_rates(table: LifeTable, ages: ArrayLike) -> Array:
    """m = q / (n (1 - q/2)) for the groups that start at `ages`, from a table by single age (comarcas, step 4).

    The newborn come first. They and the open group take the table's cohort rates (correction 7).
    """
    starts = np.asarray(ages, dtype=np.intp)
    q = 1 - ratio(table.lx[..., starts[1:]], table.lx[..., starts[:-1]])
    closed = q / (np.diff(starts) * (1 - q / 2))
    born = _rate_between(table.lx[..., :1], table.Lx[..., :1])
    x = min(starts[-1], table.Tx.shape[-1] - 2)
    oldest = _rate_between(table.Tx[..., x : x + 1], table.Tx[..., x + 1 : x + 2])
    return np.concatenate([born, closed, oldest], axis=-1)


def _rate_between(start: Array, end: Array) -> Array:
    return ratio(start - end, (start + end) / 2, EXTINCTION_RATE)


def _closed_rates(qx: Array, ax: Array) -> Array:
    return death_rates(np.clip(qx, 0, HIGHEST_RISK), ax[..., :-1])


def _table_with_open_group(rates: Array, open_rate: Array, ax: Array) -> LifeTable:
    return life_table(np.concatenate([rates, open_rate[..., None]], axis=-1), AGES, ax)
