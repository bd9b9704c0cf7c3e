"""What a backtest compares: a level's populations, births and deaths, year by year."""

from dataclasses import dataclass, fields

import numpy as np

from poboa.method.ages import SEXES
from poboa.numerics.arrays import Array

GROUP_STARTS = np.arange(0, 90, 5)  # the five-year groups that are scored, to 85+
GROUP_NAMES = (*(f"{age}-{age + 4}" for age in GROUP_STARTS[:-1]), f"{GROUP_STARTS[-1]}+")
BROAD_STARTS = np.array([0, 20, 65])
BROAD_NAMES = ("0-19", "20-64", "65+")
EVENTS = ("births", "deaths")


@dataclass
class Stocks:
    """NaN is unknown, so that each array can be known without the more detailed ones."""

    years: range
    totals: Array  # [year, area]
    broad_groups: Array  # [year, area, broad group]
    groups: Array  # [year, area, five-year group]
    cells: Array  # [year, area, sex, five-year group]
    events: Array  # [year, area, event], in the year before

    @classmethod
    def unknown(cls, years: range, areas: int) -> "Stocks":
        shapes = [(), (len(BROAD_STARTS),), (len(GROUP_STARTS),), (len(SEXES), len(GROUP_STARTS)), (len(EVENTS),)]
        return cls(years, *(np.full((len(years), areas, *shape), np.nan) for shape in shapes))

    @classmethod
    def of_cells(cls, years: range, cells: Array) -> "Stocks":
        """A sex axis of length one is both sexes together."""
        stocks = cls.unknown(years, cells.shape[1])
        stocks.groups = cells.sum(axis=2)
        stocks.broad_groups = np.add.reduceat(stocks.groups, np.searchsorted(GROUP_STARTS, BROAD_STARTS), axis=-1)
        stocks.totals = stocks.groups.sum(axis=-1)
        if cells.shape[2] == len(SEXES):
            stocks.cells = cells
        return stocks

    @property
    def arrays(self) -> list[Array]:
        return [getattr(self, each.name) for each in fields(self)[1:]]

    def during(self, years: range) -> "Stocks":
        positions = np.array(years) - self.years[0]
        inside = (positions >= 0) & (positions < len(self.years))
        result = Stocks.unknown(years, self.totals.shape[1])
        for chosen, own in zip(result.arrays, self.arrays, strict=True):
            chosen[inside] = own[positions[inside]]
        return result
