"""Our own methods, launched from a past year."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb

from poboa.backtest.truth import GROUP_STARTS, Stocks
from poboa.frames.long_tables import dense
from poboa.geography.levels import Level
from poboa.kernels.ages import SEXES
from poboa.runtime.replay import Project

PROJECTED = (
    "select area_code, year, sex, age_from as age, population from population_projection where scenario = 'central'"
)
ESTIMATED = "select area_code, year, sex, age, population from account_stocks where month = 1"
WITHHOLD = """
    delete from input_files where part = 'population' and date > make_date(?, 1, 1) and area_code not in (
        select area_code from input_files where part = 'areas' and level != ?
        union select group_code from input_files where part = 'area_groups'
    )"""


@dataclass
class Launch:
    kind: str  # projection or estimate
    method: str
    years: range  # from the launch on

    def run(self, project: Project, data: Path, settings: Mapping[str, Any], levels: Sequence[Level]) -> list[Stocks]:
        """A projection is as of the launch. An estimate sees everything but the lowest level's later stocks."""
        settings = {**settings, "method": self.method, "scenarios": "central"}
        if self.kind == "projection":
            settings |= {"base_year": self.years[0], "horizon": len(self.years) - 1}
            session = project.run(data, settings, ["population_projection"])
        else:

            def withhold(session: duckdb.DuckDBPyConnection, name: str) -> None:
                if name == "input_files":
                    session.execute(WITHHOLD, [self.years[0], levels[-1].name])

            session = project.run(data, settings, ["account_stocks"], after=withhold)
        with session:
            return read_stocks(session, PROJECTED if self.kind == "projection" else ESTIMATED, self.years, levels)


def read_stocks(session: duckdb.DuckDBPyConnection, query: str, years: range, levels: Sequence[Level]) -> list[Stocks]:
    table = session.sql(
        f"select area_code, year, sex, least(age - age % 5, {GROUP_STARTS[-1]}) as age, sum(population) as population "
        f"from ({query}) group by all"
    ).to_arrow_table()
    result = []
    for level in levels:
        cells = dense(
            table, {"year": years, "area_code": level.codes, "sex": SEXES, "age": GROUP_STARTS}, "population"
        )[0]
        result.append(Stocks(years, cells.sum(axis=(2, 3)), cells))
    return result
