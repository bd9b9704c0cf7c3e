"""What really happened: the input's own stock rows and their sums, never a derived cell."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from poboa.evidence.rows import AGE_AXIS, Subjects, own_tabulations, placed_rows, with_sums
from poboa.evidence.tabulations import LeftOut, best_totals
from poboa.geography.levels import Level
from poboa.kernels.ages import SEXES
from poboa.kernels.arrays import Array

GROUP_STARTS = np.arange(0, 90, 5)  # the age groups that are scored, to 85+


@dataclass
class Stocks:
    """A level's populations on each 1 January of `years`. NaN is unknown."""

    years: range
    totals: Array  # [year, area]
    cells: Array  # [year, area, sex, age group]

    @classmethod
    def unknown(cls, years: range, level: Level) -> "Stocks":
        shape = (len(years), len(level))
        return cls(years, np.full(shape, np.nan), np.full((*shape, len(SEXES), len(GROUP_STARTS)), np.nan))

    def during(self, years: range) -> "Stocks":
        positions = np.array(years) - self.years[0]
        inside = (positions >= 0) & (positions < len(self.years))
        totals, cells = (values[positions.clip(0, len(self.years) - 1)] for values in (self.totals, self.cells))
        totals[~inside] = cells[~inside] = np.nan
        return Stocks(years, totals, cells)


def read_truth(population: pd.DataFrame, levels: Sequence[Level]) -> list[Stocks]:
    """From `stg_population`, by depth."""
    subjects, rows = Subjects(levels), population[population["date"].dt.day_of_year == 1]
    tabulations = with_sums(
        own_tabulations(placed_rows(rows, subjects, AGE_AXIS), subjects, AGE_AXIS, LeftOut.unknown), levels
    )
    years = range(int(population["year"].min()), int(population["year"].max()) + 1)
    truth = [Stocks.unknown(years, level) for level in levels]
    for (depth, year), found in tabulations.items():
        stocks, index = truth[depth], year - years[0]
        stocks.totals[index] = best_totals(found, len(levels[depth]))[0]
        for each in found:
            if each.target.shape[1] == len(SEXES) and np.isin(GROUP_STARTS, each.starts).all():
                groups = np.add.reduceat(each.target, np.searchsorted(each.starts, GROUP_STARTS), axis=-1)
                stocks.cells[index, each.covers()] = groups[each.areas.subject[each.covers()]]
    return truth
