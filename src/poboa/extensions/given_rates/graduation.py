"""From the rows of one schedule and area to a rate for every cell and projected year."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.ndimage import uniform_filter1d

from poboa.extensions.given_rates.schedules import ALL_AGES, Schedule
from poboa.method.ages import SEXES
from poboa.numerics.arrays import Array, Index, Mask

WIDEST_NARROW_GROUP = 10  # years of age
YOUNGEST_OLD_AGE = 75  # a group that starts here or later is narrow too
LEAST_RATE = 1e-10  # stands for a given zero, which no later factor could scale
LEAST_PATTERN = 1e-6  # added to the fitted rates, so that ages at which they are zero have an even pattern and no trend
SMOOTHED_AGES = 5
SMOOTHED_PASSES = 8
LARGEST_SMOOTHED_FACTOR = 5.0  # in one pass
MAX_SWEEPS = 50
TOLERANCE = 1e-6
DISAGREEMENT = 0.01  # a row whose ages end further from its rate, as a share, was overruled


class GivenPath(NamedTuple):
    rates: Array  # [year, sex, cell], NaN in the cells that no row gives in any year
    disagreeing_years: list[int]  # those with overlapping rows that cannot all be met


def given_path(
    schedule: Schedule, rows: pd.DataFrame, fitted: Array, exposure: Array, starts: Index, years: range
) -> GivenPath:
    """`fitted` and `exposure` are [year, sex, cell]. A year beyond the horizon takes those of the last."""
    given, disagreeing = {}, []
    for year in np.unique(rows["year"]).tolist():
        index = min(year, years[-1]) - years[0]
        own = YearOfRows(schedule, rows[rows["year"] == year], schedule.exposure_by_age(exposure[index], starts))
        rates = own.graduated(schedule.rates_by_age(fitted[index], starts))
        cells = schedule.in_cells(rates, own.exposure, starts)
        given[year] = np.where(schedule.cells_touched(own.is_given, starts), cells, np.nan)
        if not np.allclose(own.means(rates), own.wanted, rtol=DISAGREEMENT):
            disagreeing.append(year)
    return GivenPath(through_years(given, fitted, years, schedule.changes_geometrically), disagreeing)


class YearOfRows:
    """Rates and exposure are [sex, age]."""

    def __init__(self, schedule: Schedule, rows: pd.DataFrame, exposure: Array) -> None:
        youngest, oldest, rates = (rows[name].to_numpy(float) for name in ("age_from", "age_to", "rate"))
        sexes = np.array([rows["sex"].fillna(sex).to_numpy() == sex for sex in SEXES[: len(exposure)]]).T
        ages = (youngest[:, None] <= ALL_AGES) & (oldest[:, None] >= ALL_AGES)
        self.schedule, self.exposure, self.wanted = schedule, exposure, np.maximum(rates, LEAST_RATE)
        self.covers: Mask = sexes[..., None] & ages[:, None]  # [row, sex, age]
        self.is_given: Mask = self.covers.sum(axis=0) > 0
        self.is_narrow = (oldest - youngest < WIDEST_NARROW_GROUP) | (youngest >= YOUNGEST_OLD_AGE)

    def means(self, rates: Array) -> Array:
        """[row]: the rate of its sexes and ages together. A wide group's is its events over its person-years."""
        standard = self.schedule.standard_weights(rates, self.exposure)
        weights = self.covers * np.where(self.is_narrow[:, None, None], standard, self.exposure)
        return (weights * rates).sum(axis=(1, 2)) / weights.sum(axis=(1, 2))

    def graduated(self, fitted: Array) -> Array:
        """The `fitted` rates, scaled so that each row's ages have its rate.

        The first passes smooth the factors across age, so that there is no step between groups. The rest are iterative
        proportional fitting from the widest rows to the narrowest, which therefore hold where rows disagree.
        """
        rates, sizes = fitted + LEAST_PATTERN * self.is_given, self.covers.sum(axis=(1, 2))
        largest = np.log(LARGEST_SMOOTHED_FACTOR)
        for _ in range(SMOOTHED_PASSES):
            needed = self._log_factors(rates, sizes > 0).clip(-largest, largest)
            rates = rates * np.exp(uniform_filter1d(needed, SMOOTHED_AGES, mode="nearest") * self.is_given)
        for _ in range(MAX_SWEEPS):
            before = rates
            for size in np.unique(sizes)[::-1]:
                rates = rates * np.exp(self._log_factors(rates, sizes == size))
            if np.allclose(rates, before, rtol=TOLERANCE, atol=0):
                break
        return rates

    def _log_factors(self, rates: Array, chosen: Mask) -> Array:
        """[sex, age]: the mean of those that the `chosen` rows over it need."""
        needed, covers = np.log(self.wanted / self.means(rates))[chosen], self.covers[chosen]
        return np.tensordot(needed, covers, 1) / np.maximum(covers.sum(axis=0), 1)


def through_years(given: dict[int, Array], fitted: Array, years: range, is_geometric: bool) -> Array:
    """Interpolate each cell between the years that give it. After the last it changes as the fitted rate does.

    Like a scenario's path, it starts from the first fitted rate, placed in the year before the base.
    """
    dates, values = np.array([years[0] - 1, *given]), np.array([fitted[0], *given.values()])
    path = np.full(fitted.shape, np.nan)
    for sex, cell in np.argwhere(~np.isnan(values[1:]).all(axis=0)):
        is_known = ~np.isnan(values[:, sex, cell])
        known, rates = dates[is_known], np.maximum(values[is_known, sex, cell], LEAST_RATE)
        between = np.exp(np.interp(years, known, np.log(rates))) if is_geometric else np.interp(years, known, rates)
        trend, last = fitted[:, sex, cell] + LEAST_PATTERN, min(known[-1], years[-1]) - years[0]
        path[:, sex, cell] = between * np.where(np.arange(len(years)) > last, trend / trend[last], 1.0)
    return path
