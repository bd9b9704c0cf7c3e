"""The array types of the kernels, and division that tolerates empty cells."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Index = NDArray[np.intp]

# A cube is [channel, area, sex, age]. Moves have several channels; stocks, births and deaths have only this one.
SOLE_CHANNEL = 0


def ratio(a: ArrayLike, b: ArrayLike, default: float = 0.0) -> Array:
    """a / b, and `default` where b is zero."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        quotient = np.asarray(np.divide(a, b, dtype=np.float64))
    np.copyto(quotient, default, where=np.equal(b, 0))
    return quotient


def positive_log(values: Array) -> Array:
    """The logarithm, and NaN where there is none."""
    return np.log(np.where(values > 0, values, np.nan))
