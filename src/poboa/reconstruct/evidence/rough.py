"""Approximate populations from the stock rows alone. They serve only as weights."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from poboa.method.levels import Level
from poboa.numerics.arrays import SOLE_CHANNEL, Array, ratio
from poboa.numerics.raking import rake
from poboa.reconstruct.evidence.tabulations import Tabulation


def rough_sizes(population: pd.DataFrame, levels: Sequence[Level]) -> list[Array]:
    """By depth, [area]: the largest count of each area, else its sub-areas', else the mean of its level."""
    detail = [population["area_code"], population["date"], population["source"]]
    detail += [population[name].isna() for name in ("sex", "age_from")]
    given = population["count"].groupby(detail, observed=True).sum().groupby(level=0, observed=True).max()
    sizes: list[Array] = []
    for level in reversed(levels):
        own = given.reindex(level.codes).to_numpy(float)
        if sizes:
            own = np.where(np.isnan(own) & level.subdivided, levels[level.depth + 1].parents.total(sizes[0]), own)
        usual = np.nanmean(own) if np.isfinite(own).any() else 1.0
        sizes.insert(0, np.nan_to_num(own, nan=usual) + 1e-3)
    return sizes


def rough_stocks(
    levels: Sequence[Level], sizes: Sequence[Array], rows: Sequence[Sequence[Tabulation]], structure: Array
) -> list[Array]:
    """By depth, [area, sex, age]: the parent's structure raked to the area's `rows` of any date, the finest last.

    `structure` [sex, age] is the top area's to start from.
    """
    stocks, above = [], structure[None]
    for level, size, own in zip(levels, sizes, rows, strict=True):
        shares = level.parents.each(ratio(above, above.sum(axis=(1, 2), keepdims=True))) + 1e-9
        finest_last = sorted((each for each in own if not each.is_floor), key=lambda each: each.detail)
        above = rake((shares * size[:, None, None])[None], finest_last, sweeps=1)[SOLE_CHANNEL]
        stocks.append(above)
    return stocks
