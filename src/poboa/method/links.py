"""Paths from a last observed value to a target (IGE, Proxeccións a curto prazo 2010, migration hypotheses)."""

import numpy as np
from numpy.typing import ArrayLike

from poboa.errors import PoboaError
from poboa.numerics.arrays import Array


def link(
    kind: str,
    start_year: float,
    start_value: float,
    end_year: float,
    end_value: float,
    years: ArrayLike,
    start_slope: float = 0.0,
) -> Array:
    """The value in each of `years`: `start_value` up to the start, the curve, then `end_value` from the end on.

    A `step` jumps at once, and a `step_in_year` in the end year. A `parabola` arrives level and a
    `parabola_from_level` starts level. A `cubic` leaves with `start_slope` a year and arrives level.
    """
    if end_year < start_year:
        raise PoboaError(f"a link that starts in {start_year} cannot end in {end_year}")
    span = end_year - start_year
    elapsed = np.asarray(years, dtype=np.float64) - start_year
    started = np.heaviside(elapsed, 0.0)
    s = np.clip(elapsed / span, 0, 1) if span else started
    progress = {
        "linear": s,
        "step": started,
        "step_in_year": np.heaviside(elapsed - span, 1.0),
        "parabola": 1 - (1 - s) ** 2,
        "parabola_from_level": s**2,
        "cubic": s**2 * (3 - 2 * s),
    }
    if kind not in progress:
        raise PoboaError(f"unknown link {kind!r}: use one of {', '.join(progress)}")
    momentum = start_slope * span * s * (1 - s) ** 2 if kind == "cubic" else 0.0
    return start_value * (1 - progress[kind]) + end_value * progress[kind] + momentum
