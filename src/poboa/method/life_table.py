"""Period life tables (Preston, Heuveline and Guillot 2001, chapter 3), which the documents take as known."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from poboa.numerics.arrays import Array, ratio

# The corners of Andreev and Kingkade's (2015) broken line for a0 against m0, averaged over the sexes.
INFANT_RATES = (0.0, 0.0201, 0.0760)
INFANT_AX = (0.1492, 0.1085, 0.3066)
GOMPERTZ_SLOPE = 0.096  # the yearly rise of ln m that Reed and Merrell's formula implies
INFANT_DEATHS_IN_BIRTH_YEAR = 0.86  # the share of deaths at age 0 that fall in the calendar year of birth


class LifeTable(NamedTuple):
    """The usual columns, with radix 1 and age on the last axis. `ax` is in years."""

    mx: Array
    qx: Array
    ax: Array
    lx: Array
    dx: Array
    Lx: Array
    Tx: Array
    ex: Array

    @property
    def e0(self) -> Array:
        """Life expectancy at birth."""
        return self.ex[..., 0]


def life_table(mx: Array, ages: ArrayLike, ax: Array | None = None) -> LifeTable:
    """The table for death rates in groups that start at `ages`, the last open.

    Where `ax` is absent or NaN, standard rules apply and the open group has L = l / m; with `ax` it has L = l a.
    An open group with neither deaths nor `ax` has no life expectancy: T and e are NaN. Where l is 0, e is 0.
    """
    mx, ages = np.asarray(mx, dtype=np.float64), np.asarray(ages)
    n, m = np.diff(ages), mx[..., :-1]
    ax = _given_or(ax, _standard_ax(mx, ages))
    a = np.minimum(ax[..., :-1], ratio(1.0, m, np.inf))  # at a = 1 / m everyone dies in the group
    q = np.minimum(n * m / (1 + (n - a) * m), 1.0)
    one = np.ones_like(ax[..., -1:])
    qx = np.concatenate([q, one], axis=-1)
    lx = np.concatenate([one, np.cumprod(1 - q, axis=-1)], axis=-1)
    dx = lx * qx
    ax = np.concatenate([a, ax[..., -1:]], axis=-1)
    Lx = np.where(dx == 0, 0.0, ax * dx)
    Lx[..., :-1] += n * lx[..., 1:]
    Tx = np.cumsum(Lx[..., ::-1], axis=-1)[..., ::-1]
    return LifeTable(np.broadcast_to(mx, lx.shape).copy(), qx, ax, lx, dx, Lx, Tx, ratio(Tx, lx))


def death_rates(qx: Array, ax: Array | None = None) -> Array:
    """m = q / (1 - (1 - a) q) at closed single ages from 0: the inverse of `life_table`."""
    qx = np.asarray(qx, dtype=np.float64)
    q0 = m0 = qx[..., 0]
    for _ in range(10):  # a0 depends on m0, so weakly that each round gains nearly two digits
        m0 = q0 / (1 - (1 - _infant_ax(m0)) * q0)
    standard = np.full_like(qx, 0.5)
    standard[..., 0] = _infant_ax(m0)
    return ratio(qx, 1 - (1 - _given_or(ax, standard)) * qx, np.inf)


def _given_or(given: Array | None, standard: Array) -> Array:
    return standard if given is None else np.where(np.isnan(given), standard, given)


def _infant_ax(m0: Array) -> Array:
    return np.interp(m0, INFANT_RATES, INFANT_AX)


def _standard_ax(mx: Array, ages: Array) -> Array:
    n = np.diff(ages)
    wide = np.flatnonzero(n > 1)
    ax = np.full_like(mx, 0.5)
    ax[..., wide] = _greville_ax(mx[..., wide], n[wide], np.where(ages[wide] < 5, 0.0, GOMPERTZ_SLOPE))
    if n.size and ages[0] == 0 and n[0] == 1:
        ax[..., 0] = _infant_ax(mx[..., 0])
    ax[..., -1] = ratio(1.0, mx[..., -1], np.nan)
    return ax


def _greville_ax(m: Array, n: Array, slope: Array) -> Array:
    """Greville's (1943) a = n/2 - n^2 (m - slope) / 12, in Reed and Merrell's form, which keeps q below 1."""
    hazard = n * m + slope * n**3 * m**2 / 12
    a = ratio(1.0, m) - n * ratio(np.exp(-hazard), -np.expm1(-hazard))
    return np.minimum(np.where(hazard < 1e-6, n / 2 - n**2 * (m - slope) / 12, a), n)
