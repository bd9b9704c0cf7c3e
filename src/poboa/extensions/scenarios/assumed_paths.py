"""One series of assumptions, as a value for each projected year and as a factor on what is projected so far."""

import numpy as np
import pandas as pd

from poboa.errors import PoboaError
from poboa.method.migration import link
from poboa.numerics.arrays import Array, Index, ratio

# The slope with which each link arrives, over its mean slope. The others arrive level.
LAST_SLOPES = {"linear": 1.0, "parabola_from_level": 2.0}


def assumed_factor(rows: pd.DataFrame, years: Index, projected: Array, slope: float = 0.0) -> Array:
    """Each year's multiplier of what is `projected` so far. `slope` is the last observed one, for a path of levels."""
    first = rows.iloc[0]
    match first["kind"]:
        case "level":
            factor = ratio(path_through(rows, years, projected[0], slope), projected, 1.0)
        case "difference":
            factor = ratio(path_through(rows, years, 0.0) + projected, projected, 1.0)
        case _:
            factor = path_through(rows, years, 1.0)
    if (factor < 0).any():
        raise PoboaError(
            f"The assumptions take {first['measure']} in {first['area_code']} below zero in {years[factor < 0][0]}."
        )
    return factor


def path_through(rows: pd.DataFrame, years: Index, value: float, slope: float = 0.0) -> Array:
    """From `value` in the year before the first, along each row's link to its value, and level after the last.

    A cubic link leaves with the slope with which the link before it arrived, and the first link with `slope`.
    """
    year, path = years[0] - 1, np.full(len(years), value)
    for target_year, target, curve in rows[["year", "value", "link"]].itertuples(index=False):
        path[years > min(year, target_year)] = target
        between = (years > year) & (years < target_year)
        if between.any():
            path[between] = link(curve, year, value, target_year, target, years[between], slope)
        if target_year >= years[0]:
            slope = LAST_SLOPES.get(curve, 0.0) * (target - value) / (target_year - year)
        year, value = target_year, target
    return path
