"""One series of assumptions, as a value for each projected year and as a factor on what is projected now."""

import numpy as np
import pandas as pd

from poboa.errors import PoboaError
from poboa.kernels.arrays import Array, Index, ratio
from poboa.kernels.links import link


def assumed_factor(rows: pd.DataFrame, years: Index, now: Array, slope: float = 0.0) -> Array:
    """The factor on `now` in each year. A level leaves from `now`, and by a cubic link with this `slope`."""
    first = rows.iloc[0]
    match first["kind"]:
        case "level":
            factor = ratio(path_through(rows, years, now[0], slope), now, 1.0)
        case "difference":
            factor = ratio(path_through(rows, years, 0.0) + now, now, 1.0)
        case _:
            factor = path_through(rows, years, 1.0)
    if (factor < 0).any():
        raise PoboaError(
            f"The assumptions take {first['measure']} in {first['area_code']} below zero in {years[factor < 0][0]}."
        )
    return factor


def path_through(rows: pd.DataFrame, years: Index, value: float, slope: float | None = None) -> Array:
    """From `value` in the year before the first, along each row's link to its value, and level after the last.

    With a `slope`, each link starts at the slope with which the one before it ended.
    """
    year, path = years[0] - 1, np.full(len(years), value)
    for target_year, target, curve in rows[["year", "value", "link"]].itertuples(index=False):
        path[years > min(year, target_year)] = target
        between = (years > year) & (years < target_year)
        if between.any():
            path[between] = link(curve, year, value, target_year, target, years[between], slope or 0.0)
        if slope is not None and target_year >= years[0]:
            slope = (target - value) / (target_year - year) if curve == "linear" else 0.0
        year, value = target_year, target
    return path
