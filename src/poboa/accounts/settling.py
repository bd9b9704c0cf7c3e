"""Settling a level's whole past. Rates need exposures and exposures need rates, so it is done in rounds."""

from collections.abc import Mapping

import numpy as np

from poboa.accounts.account import Above
from poboa.accounts.dated_stocks import DatedStocks
from poboa.accounts.expected_migration import ExpectedMigration
from poboa.accounts.first_guess import first_guess, graduated
from poboa.accounts.history import Coverage, History
from poboa.accounts.known_stocks import KnownStocks, before_last, between
from poboa.accounts.path import Path
from poboa.accounts.registers import weigh_registers
from poboa.accounts.usual_moves import UsualMoves
from poboa.accounts.vital_rates import VitalRates
from poboa.evidence.observations import Observations
from poboa.evidence.tabulations import Tabulation, weakest_first
from poboa.frames.findings import Findings
from poboa.geography.levels import Level

ROUNDS = 2
ROUNDS_WITH_DATED_STOCKS = 4  # carrying them to January needs the path that they themselves shape


class Settled:
    """A level's path, with the rates behind it."""

    def __init__(
        self,
        observations: Observations,
        level: Level,
        years: range,
        above: Above | None,
        summed: Mapping[int, list[Tabulation]],
    ) -> None:
        """`summed` has further stocks by January: sums of the children's paths."""
        self.summed = summed
        self.observations, self.level, self.years, self.above = observations, level, years, above
        self.coverage = Coverage(observations, level, years)
        self.dated = DatedStocks(observations, level, years, self.coverage)
        self.stocks = self._known_stocks(None, Findings())
        self.history = first_guess(observations, level, years, self.stocks, above)
        self.fertility = VitalRates(observations, level, "births", years, above)
        self.mortality = VitalRates(observations, level, "deaths", years, above)
        self.usual_moves = UsualMoves(observations, level, self.coverage, self.history, above)
        self.migration = ExpectedMigration(self.usual_moves, self.coverage, self.history, above)
        rounds = ROUNDS_WITH_DATED_STOCKS if self.dated.dates else ROUNDS
        for number in range(rounds):
            if number > 0:
                self.stocks = self._known_stocks(
                    self.history, observations.findings if number == rounds - 1 else Findings()
                )
            self._start_round(is_first=number == 0)
            self._follow_stocks()

    def _known_stocks(self, history: History | None, findings: Findings) -> KnownStocks:
        carried = self.dated.roughly() if history is None else self.dated.carried(history, self, findings)
        januaries = [
            weakest_first(self.observations.stock_rows(self.level, year) + carried[year] + self.summed.get(year, []))
            for year in range(self.years[0], self.years[-1] + 2)
        ]
        rows = weigh_registers(januaries, self.level, self.coverage, history, findings)
        return KnownStocks(self.level, self.years, rows, self.above)

    def _start_round(self, is_first: bool) -> None:
        """Every year starts again from steady rates, which now know what the last round learned from the stocks."""
        history, stocks = self.history, self.stocks
        self.fertility.make_steady(history, self.coverage, before_last(stocks.has_ages) & (not is_first))
        self.mortality.make_steady(history, self.coverage, between(stocks.has_ages) & (not is_first))
        history.net_migration = self.migration.given.copy() if is_first else self.migration.from_spans(history, stocks)
        history.adjustment[:] = 0
        for january in () if is_first else np.unique(stocks.anchor):
            areas = stocks.anchor == january
            history.population[january, areas] = graduated(history.population[january], stocks, january)[areas]

    def _follow_stocks(self) -> None:
        """Totals first, then the spans between the finest stocks, and then the coarser stocks inside those."""
        stocks = self.stocks
        turnover = np.array([self.migration.turnover(self.history, index) for index in range(len(self.years))])
        path = Path(self.history, stocks, self.coverage, self.fertility, self.mortality, turnover)
        path.backwards()
        if (stocks.is_known != stocks.is_finest).any():
            path.forwards(stocks.is_known, by_age=False)
            path.forwards(stocks.is_finest, by_age=True)
        if ((stocks.bands > 1) != stocks.is_finest).any() and (stocks.bands == 1).any():
            path.forwards((stocks.bands > 1) | stocks.is_finest, by_age=True)
        path.forwards(stocks.is_known, by_age=True)
