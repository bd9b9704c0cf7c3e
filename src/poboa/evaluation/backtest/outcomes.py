"""The observed outcomes: the input's own rows and their sums, never a derived cell."""

from collections.abc import Sequence
from dataclasses import dataclass

import duckdb
import numpy as np
import pandas as pd

from poboa.evaluation.backtest.stocks import BROAD_STARTS, EVENTS, GROUP_STARTS, Stocks
from poboa.method.ages import SEXES
from poboa.method.levels import Level, read_levels
from poboa.numerics.arrays import Array, Index
from poboa.reconstruct.evidence.observations import AXES
from poboa.reconstruct.evidence.periods import in_months
from poboa.reconstruct.evidence.rows import AGE_AXIS, Subjects, own_tabulations, placed_rows, with_sums
from poboa.reconstruct.evidence.tabulations import LeftOut, Tabulation, best_totals

MODELS = ("stg_population", "stg_area_groups", "stg_births", "stg_deaths")

# Of the days of the year on which lowest areas have stocks twice or more, the year's first, else the commonest.
STOCK_DAY = """
    select month(date), day(date)
    from stg_population
    where area_code in (select area_code from stg_areas qualify depth = max(depth) over ())
    group by all
    having count(distinct date) > 1
    order by dayofyear(min(date)) = 1 desc, count(distinct date) desc, month(date), day(date)
"""


@dataclass
class Truth:
    """A stock of a day inside a year is listed under the next year: it is the last that a launch then would see."""

    levels: list[Level]
    stocks: list[Stocks]  # by depth
    part_of_year: float  # how much of the year before has passed on the day of the stocks: 1 for a year's first day

    @classmethod
    def read(cls, session: duckdb.DuckDBPyConnection) -> "Truth":
        levels = read_levels(session.table("stg_areas").df(), session.table("stg_area_groups").df())
        month, day = [*session.sql(STOCK_DAY).fetchall(), (1, 1)][0]
        part_of_year = (month - 1 + (day - 1) / 30) / 12 or 1.0
        rows = session.execute("from stg_population where month(date) = ? and day(date) = ?", [month, day]).df()
        if part_of_year < 1:
            rows = rows[rows["birth_year"].isna()].assign(year=rows["year"] + 1)
        stocks = _stocks(rows, levels)
        for index, event in enumerate(EVENTS):
            _add_events(stocks, index, session.table(f"stg_{event}").df(), levels)
        return cls(levels, stocks, part_of_year)


def _stocks(population: pd.DataFrame, levels: Sequence[Level]) -> list[Stocks]:
    subjects = Subjects(levels)
    own = own_tabulations(placed_rows(population, subjects, AGE_AXIS), subjects, AGE_AXIS, LeftOut.unknown)
    years = range(min(population["year"], default=0), max(population["year"], default=0) + 1)
    by_depth = [Stocks.unknown(years, len(level)) for level in levels]
    for (depth, year), weakest_first in with_sums(own, levels).items():
        stocks, index = by_depth[depth], year - years[0]
        stocks.totals[index] = best_totals(weakest_first, len(levels[depth])).counts
        for rows in weakest_first:
            if np.isin(BROAD_STARTS, rows.starts).all():
                stocks.broad_groups[index, rows.covers()] = _in_groups(rows, BROAD_STARTS).sum(axis=1)
            if np.isin(GROUP_STARTS, rows.starts).all():
                cells = _in_groups(rows, GROUP_STARTS)
                stocks.groups[index, rows.covers()] = cells.sum(axis=1)
                if cells.shape[1] == len(SEXES):
                    stocks.cells[index, rows.covers()] = cells
    return by_depth


def _in_groups(rows: Tabulation, starts: Index) -> Array:
    """[covered area, sex, group]"""
    groups = np.add.reduceat(rows.target, np.searchsorted(rows.starts, starts), axis=-1)
    return groups[rows.areas.subject[rows.covers()]]


def _add_events(by_depth: Sequence[Stocks], index: int, table: pd.DataFrame, levels: Sequence[Level]) -> None:
    subjects, axis = Subjects(levels), AXES[EVENTS[index]]
    own = own_tabulations(in_months(placed_rows(table, subjects, axis), 1, 12), subjects, axis, LeftOut.zero)
    for (depth, year), found in with_sums(own, levels).items():
        stocks = by_depth[depth]
        if year + 1 in stocks.years:
            stocks.events[stocks.years.index(year + 1), :, index] = best_totals(found, len(levels[depth])).counts
