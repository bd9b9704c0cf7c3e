"""Our own methods, launched from a past year."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import duckdb
import numpy as np
import pyarrow as pa

from poboa.errors import PoboaError
from poboa.evaluation.backtest.outcomes import Truth
from poboa.evaluation.backtest.stocks import EVENTS, GROUP_STARTS, Stocks
from poboa.method.ages import SEXES
from poboa.numerics.long_tables import dense
from poboa.runtime.replay import Project

MOST_LAUNCHES = 5

ESTIMATED = """
    select area_code, year, sex, unnest(range(101)) as age, unnest(populations) as population
    from account_stock_lists where month = 1"""
PROJECTED = f"""
    {ESTIMATED} and year < (select base_year from settings)
    union all
    select area_code, year, sex, age_from, population from population_projection"""
PROJECTED_EVENTS = """
    select area_code, year + 1 as year, sum(births) as births, sum(deaths) as deaths
    from projected_cells group by all"""
WITHHOLD = """
    delete from input_files__population where date > make_date(?, 1, 1) and area_code not in (
        select area_code from input_files where part = 'areas' and level != ?
        union select group_code from input_files where part = 'area_groups'
    )"""


def launch_spans(truth: Truth, launches: list[int], horizon: int) -> list[range]:
    """The years from each launch on. By default, launches are every third year back from four before the last stock."""
    lowest = truth.stocks[-1]
    known = np.array(lowest.years)[~np.isnan(lowest.totals).all(axis=1)].tolist()
    if len(known) < 2:
        raise PoboaError(
            f"A backtest needs stock rows for the level {truth.levels[-1].name!r} on at least two Januaries, "
            "or on another same day of two years."
        )
    for year in launches:
        if not known[0] <= year < known[-1]:
            raise PoboaError(
                f"A launch must be from {known[0]} to {known[-1] - 1}, to have stocks on both sides, not {year}."
            )
    usual = [year for year in range(known[-1] - 4, known[0] + 2, -3) if year in known][:MOST_LAUNCHES]
    return [range(year, min(year + horizon, known[-1]) + 1) for year in sorted(set(launches) or usual or known[-2:-1])]


@dataclass
class Forecast:
    stocks: list[Stocks]  # by depth
    volatility: pa.Table | None = None  # of a projection: `area_volatility` at its launch


@dataclass
class Launch:
    kind: str  # projection or estimate
    method: str
    years: range  # from the launch on
    without: Mapping[str, Any] = field(default_factory=dict)  # refinements that are turned off, and their values then

    @property
    def name(self) -> str:
        return "_without_".join([self.method, *self.without])

    def run(self, project: Project, data: Path, settings: Mapping[str, Any], truth: Truth) -> Forecast:
        settings = {**settings, "method": self.method, "scenarios": "central", **self.without}
        return (self._project if self.kind == "projection" else self._estimate)(project, data, settings, truth)

    def _project(self, project: Project, data: Path, settings: Mapping[str, Any], truth: Truth) -> Forecast:
        """As of the launch: it sees nothing later."""
        as_of = {**settings, "base_year": self.years[0], "horizon": len(self.years) - 1}
        with project.run(
            data, as_of, ["account_stock_lists", "population_projection", "projected_cells", "area_volatility"]
        ) as session:
            by_depth = read_stocks(session, PROJECTED, self.years, truth)
            events = session.sql(PROJECTED_EVENTS).to_arrow_table()
            for level, stocks in zip(truth.levels, by_depth, strict=True):
                stocks.events = np.moveaxis(
                    dense(events, {"year": self.years, "area_code": level.codes}, *EVENTS), 0, -1
                )
            return Forecast(by_depth, session.table("area_volatility").to_arrow_table())

    def _estimate(self, project: Project, data: Path, settings: Mapping[str, Any], truth: Truth) -> Forecast:
        """It sees everything but the lowest level's later stocks."""

        def withhold(session: duckdb.DuckDBPyConnection, name: str) -> None:
            if name == "input_files":
                session.execute(WITHHOLD, [self.years[0], truth.levels[-1].name])

        with project.run(data, settings, ["account_stock_lists"], after=withhold) as session:
            return Forecast(read_stocks(session, ESTIMATED, self.years, truth))


def read_stocks(session: duckdb.DuckDBPyConnection, query: str, years: range, truth: Truth) -> list[Stocks]:
    """By depth, on the days of the true stocks. A day inside a year lies on the line between two Januaries."""
    table = session.sql(
        f"select area_code, year, sex, least(age - age % 5, {GROUP_STARTS[-1]}) as age, sum(population) as population "
        f"from ({query}) group by all"
    ).to_arrow_table()
    result = []
    for level in truth.levels:
        axes = {"year": range(years[0] - 1, years.stop), "area_code": level.codes, "sex": SEXES, "age": GROUP_STARTS}
        [januaries] = dense(table, axes, "population")
        earlier, later = januaries[:-1], januaries[1:]
        cells = later if truth.part_of_year == 1 else earlier + truth.part_of_year * (later - earlier)
        result.append(Stocks.of_cells(years, cells))
    return result
