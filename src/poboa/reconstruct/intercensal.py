"""Generalised least squares for population accounts (Stone, Champernowne and Meade, 1942).

The unknowns are errors in the expected events, with covariance C. H says what each error does to each row, and the
errors that close the rows' gaps are C H' (H C H')^-1 gap. C is a sum of independent parts. The size of some parts is
estimated from each area's own gaps, by empirical Bayes (MacKay, 1992).
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from poboa.numerics.arrays import Array
from poboa.numerics.smoothing import matern
from poboa.reconstruct.constants import DRIFT, LARGEST_SCALE, PRIOR_WEIGHT, SEX_CORRELATION

VARIANCE_STEPS = 3
# A row's own variance: in people squared, and as a share of its independent variance. With it, rows that repeat or
# contradict each other still have a solution.
ROW_VARIANCE, RIDGE = 0.05, 1e-5
SMALLEST_COMPONENT = 1e-3  # principal components with less of the largest one's variance are dropped


@dataclass(frozen=True)
class ErrorPart:
    """Correlated errors in one unknown: `deviation * (factor @ z)`, where z is standard normal."""

    unknown: str
    deviation: Array  # [area, cell]: the standard deviation
    factor: Array  # [cell, component], or one for each area: a square root of the correlation
    largest_scale: float = 1.0  # above 1, the variance is estimated from the area's gaps, up to this many times


@cache
def smooth_factor(
    cells: int, length: float, sex_correlation: float = SEX_CORRELATION, within: range | None = None
) -> Array:
    """[sex and cell, component]: a square root of the correlation of errors that are alike over `length` cells.

    With `within`, the other cells have no error.
    """
    has_error = np.isin(np.arange(cells), within or range(cells))
    sexes = np.array([[1, sex_correlation], [sex_correlation, 1]])
    variances, components = np.linalg.eigh(np.kron(sexes, matern(cells, length) * np.outer(has_error, has_error)))
    kept = variances > SMALLEST_COMPONENT * variances[-1]
    return components[:, kept] * np.sqrt(variances[kept])


class LeastSquares:
    """`effects` has H for each unknown, [span, area, row, cell]. `independent` [area, row, row] is H V H' for the
    errors that are each cell's own. `gaps` [area, row] are those from which the parts' variances are estimated."""

    def __init__(
        self, parts: Sequence[ErrorPart], effects: Mapping[str, Array], independent: Array, gaps: Array
    ) -> None:
        self.parts = parts
        self.loadings = [_loadings(part, effects[part.unknown]) for part in parts]
        ridge = (ROW_VARIANCE + RIDGE * independent) * np.eye(gaps.shape[1])
        covariances, largest = [each @ each.mT for each in self.loadings], np.array([p.largest_scale for p in parts])
        self.scales, self.precision = _estimate_scales(covariances, largest, independent + ridge, gaps)
        self.spans = {unknown: len(each) for unknown, each in effects.items()}

    def multipliers(self, gaps: Array) -> Array:
        """[area, row]: (H C H')^-1 gap."""
        return (self.precision @ gaps[..., None])[..., 0]

    def errors(self, multipliers: Array) -> dict[str, Array]:
        """By unknown, [span, area, cell]: the correlated parts of C H' times the multipliers."""
        found: dict[str, Array] = {}
        for part, loadings, scale in zip(self.parts, self.loadings, self.scales, strict=True):
            spans = self.spans[part.unknown]
            z = (scale[:, None, None] * multipliers[:, None] @ loadings).reshape(len(scale), spans, -1)
            errors = (_span_factor(spans) @ z @ part.factor.mT).swapaxes(0, 1) * part.deviation
            found[part.unknown] = found.get(part.unknown, 0) + errors
        return found


def _span_factor(spans: int) -> Array:
    """A square root of the correlation between spans: the share `DRIFT` of a variance is each span's own."""
    return np.linalg.cholesky(1 - DRIFT + DRIFT * np.eye(spans)).astype(float)


def _loadings(part: ErrorPart, effects: Array) -> Array:
    """[area, row, component]: what each component of z does to each row."""
    by_span = (effects * part.deviation[:, None].astype(effects.dtype)) @ part.factor.astype(effects.dtype)
    return np.concatenate(list(np.tensordot(_span_factor(len(effects)), by_span, axes=(0, 0))), axis=-1)


def _estimate_scales(
    covariances: Sequence[Array], largest: Array, independent: Array, gaps: Array
) -> tuple[Array, Array]:
    """The factor on each part's variance, [part, area], and the inverse of H C H' with those factors.

    A factor is the part's fitted sum of squares over its degrees of freedom, both increased by `PRIOR_WEIGHT`.
    """
    scales = np.ones((len(covariances), len(gaps)))

    def inverse() -> Array:
        parts = (scale[:, None, None] * each for scale, each in zip(scales, covariances, strict=True))
        return np.linalg.inv(sum(parts, independent)).astype(float, copy=False)

    precision = inverse()
    for _ in range(VARIANCE_STEPS if any(largest > 1) else 0):
        multipliers = precision @ gaps[..., None]
        for part in np.flatnonzero(largest > 1).tolist():
            squares = scales[part] ** 2 * (multipliers.mT @ covariances[part] @ multipliers)[:, 0, 0]
            freedom = scales[part] * np.einsum("ars,ars->a", precision, covariances[part])
            scales[part] = np.clip(
                (PRIOR_WEIGHT + squares) / (PRIOR_WEIGHT + freedom), 1 / LARGEST_SCALE, largest[part]
            )
        precision = inverse()
    return scales, precision
