"""Brass's (1975) relational model of mortality: logit l = alpha + beta logit(standard l)."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from poboa.numerics.arrays import Array, Mask
from poboa.numerics.least_squares import fit_line


def logit(lx: Array) -> Array:
    """0.5 ln((1 - l) / l) for survivors with radix 1. It is infinite where all or none survive."""
    return -0.5 * special.logit(lx)


def fit_brass(lx: Array, standard_lx: Array, use: Mask | None = None) -> tuple[Array, Array]:
    """Alpha and beta by least squares over the ages in `use` with finite logits; NaN if fewer than three remain."""
    return fit_line(logit(standard_lx), logit(lx), True if use is None else use, min_points=3)


def brass_survivors(standard_lx: Array, alpha: ArrayLike, beta: ArrayLike) -> Array:
    """l = 1 / (1 + exp(2 (alpha + beta logit(standard l)))). A standard of exactly 1 or 0 stays so."""
    y = logit(standard_lx)
    fitted = np.expand_dims(alpha, -1) + np.expand_dims(beta, -1) * np.where(np.isinf(y), 0.0, y)
    return np.where(np.isinf(y), standard_lx, special.expit(-2 * fitted))
