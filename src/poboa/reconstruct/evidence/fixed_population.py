"""Barracks, prisons and halls: people who are replaced and do not age. They are held out, and added back."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from poboa.errors import PoboaError
from poboa.method.ages import AGES, SEXES
from poboa.method.levels import Level
from poboa.numerics.arrays import SOLE_CHANNEL, Array, ratio
from poboa.numerics.long_tables import grouped
from poboa.numerics.raking import LEAST_PEOPLE, rake
from poboa.reconstruct.constants import FIXED_EXCESS
from poboa.reconstruct.evidence.rows import AGE_AXIS, Subjects, own_tabulations, placed_rows
from poboa.reconstruct.evidence.tabulations import LeftOut, Tabulation, weakest_first


class FixedPopulation:
    def __init__(self, rows: pd.DataFrame, subjects: Subjects, rough_stocks: Sequence[Array]) -> None:
        """Inside an age group, or a larger area, it is shared out as the `rough_stocks` of each level are."""
        self.levels, self.rough_stocks = subjects.levels, rough_stocks
        self.dates: list[pd.Timestamp] = []
        self.stocks: list[list[Array]] = []  # from each of the dates on, by depth
        for date in sorted(rows["date"].unique()):
            so_far = rows[rows["date"] <= date]
            in_force = so_far[so_far["date"] == so_far.groupby("given_code")["date"].transform("max")]
            self.dates.append(date)
            self.stocks.append(self._at_every_level(self._given(_without_superseded(in_force), subjects)))

    def on(self, level: Level, date: pd.Timestamp) -> Array:
        """[area, sex, age]"""
        position = bisect_right(self.dates, date)
        return self.stocks[position - 1][level.depth] if position else np.zeros((len(level), len(SEXES), len(AGES)))

    def held_out(self, rows: Tabulation, level: Level, date: pd.Timestamp) -> Tabulation:
        """A stock's rows without the fixed population."""
        fixed = self.on(level, date)
        boxes = rows.sums((fixed if date.day_of_year == 1 else np.repeat(fixed / 2, 2, axis=-1))[None])
        excess = np.nan_to_num(boxes - rows.target).max(axis=(1, 2))
        is_wholly_given = rows.detail == 1 or not rows.is_sum
        if not rows.is_floor and is_wholly_given and (np.nansum(boxes - rows.target, axis=(1, 2)) > FIXED_EXCESS).any():
            raise PoboaError(
                f"On {date:%Y-%m-%d} the fixed population of {rows.codes[excess.argmax()]} is "
                f"{boxes[excess.argmax()].sum():,.0f}, more than its whole population. Correct fixed_population."
            )
        left = np.maximum(rows.target - boxes, 0)
        # Where some ages have fewer people than are fixed, the total is still kept.
        wanted = np.maximum(np.nansum(rows.target - boxes, axis=(1, 2), keepdims=True), 0)
        return replace(rows, target=left * ratio(wanted, np.nansum(left, axis=(1, 2), keepdims=True)))

    def _given(self, rows: pd.DataFrame, subjects: Subjects) -> list[Array]:
        given = [np.zeros_like(each) for each in self.rough_stocks]
        for _, own in grouped(rows.assign(year=0), "given_code"):
            found = own_tabulations(placed_rows(own, subjects, AGE_AXIS), subjects, AGE_AXIS, LeftOut.zero)
            for (depth, _), tabulations in found.items():
                speaks = tabulations[0].speaks_of[:, None, None]
                prior = (self.rough_stocks[depth] + LEAST_PEOPLE) * speaks
                given[depth] += rake(prior[None], weakest_first(tabulations))[SOLE_CHANNEL]
        return given

    def _at_every_level(self, given: list[Array]) -> list[Array]:
        """What a parent's rows have beyond its sub-areas' is shared among them, and every level is then summed."""
        stocks = [each.copy() for each in given]
        for level in reversed(self.levels[1:]):
            stocks[level.depth - 1] = np.maximum(stocks[level.depth - 1], level.parents.total(stocks[level.depth]))
        for level in self.levels[1:]:
            parents, weights = level.parents, self.rough_stocks[level.depth] + LEAST_PEOPLE
            beyond = stocks[level.depth - 1] - parents.total(stocks[level.depth])
            stocks[level.depth] += weights * parents.each(ratio(beyond, parents.total(weights)))
        return stocks


def _without_superseded(rows: pd.DataFrame) -> pd.DataFrame:
    """Later rows under a merged area's own code replace those of its parts."""
    own_date = rows["date"].where(rows["given_code"] == rows["area_code"]).groupby(rows["area_code"]).transform("max")
    return rows[~(rows["date"] < own_date)]
