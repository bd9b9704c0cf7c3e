"""Settling a level's whole past. Rates need exposures and exposures need rates, so it is done in rounds."""

from collections.abc import Mapping

import numpy as np

from poboa.findings import Findings
from poboa.method.ages import AGES, OPEN_AGE
from poboa.method.levels import Level
from poboa.numerics.arrays import SOLE_CHANNEL, Array, ratio
from poboa.reconstruct.accounts.account import Above
from poboa.reconstruct.accounts.dated_stocks import DatedStocks
from poboa.reconstruct.accounts.expected_migration import ExpectedMigration
from poboa.reconstruct.accounts.first_guess import first_guess, graduated
from poboa.reconstruct.accounts.history import Coverage, History
from poboa.reconstruct.accounts.known_stocks import KnownStocks, before_last, between
from poboa.reconstruct.accounts.lasting_peaks import lasting_net_migration
from poboa.reconstruct.accounts.path import Path
from poboa.reconstruct.accounts.registers import weigh_registers
from poboa.reconstruct.accounts.usual_moves import UsualMoves
from poboa.reconstruct.accounts.vital_rates import VitalRates
from poboa.reconstruct.evidence.observations import VITAL_EVENTS, Observations
from poboa.reconstruct.evidence.tabulations import Source, Tabulation, weakest_first
from poboa.reconstruct.reverse_survival import cohort_survival, from_later_deaths

YOUNGEST_FROM_DEATHS = 80  # below this age, too many of a cohort migrate or are still alive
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
        peaks = lasting_net_migration(self.history, self.stocks, above)
        self.migration = ExpectedMigration(self.usual_moves, self.coverage, self.history, peaks)
        self.of_children: Array | float = 0.0  # the net migration that children traced back to their birth have shown
        rounds = self._rounds()
        for number in range(rounds):
            if number > 0:
                self.stocks = self._known_stocks(
                    self.history, observations.findings if number == rounds - 1 else Findings()
                )
            self._start_round(is_first=number == 0)
            self._follow_stocks(is_last_round=number == rounds - 1)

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
        history.net_migration = (
            self.migration.given.copy() if is_first else self.migration.from_spans(history, stocks, self.of_children)
        )
        history.adjustment[:] = 0
        for january in () if is_first else np.unique(stocks.anchor):
            areas = stocks.anchor == january
            single_ages = graduated(self._with_open_group_from_deaths(january), stocks, january)
            history.population[january, areas] = single_ages[areas]

    def _with_open_group_from_deaths(self, january: int) -> Array:
        """Where deaths are counted by single age, they tell the ages inside a stock's open group."""
        stock = self.history.population[january]
        is_counted = self.coverage.single_ages["deaths"][january:, SOLE_CHANNEL]
        open_age = self.stocks.open_age[january]
        if not (is_counted[:1] & (open_age < OPEN_AGE)).any():
            return stock
        survival = np.array([cohort_survival(self.mortality.borrowed(year)) for year in self.years[january:]])
        shown = from_later_deaths(self.history.deaths[january:], survival, is_counted)
        is_open = (np.maximum(open_age, YOUNGEST_FROM_DEATHS)[:, None, None] <= AGES) & is_counted[0, :, None, None]
        open_stock, open_shown = ((each * is_open).sum(axis=-1, keepdims=True) for each in (stock, shown))
        scale = ratio(open_stock, open_shown, np.nan)
        return np.where(is_open & np.isfinite(scale), 0.99 * shown * scale + 0.01 * stock, stock)

    def _follow_stocks(self, is_last_round: bool) -> None:
        turnover = self.migration.turnover(self.history)
        path = Path(self.history, self.stocks, self.coverage, self.fertility, self.mortality, turnover, is_last_round)
        if self.stocks.anchor.any():
            path.backwards()
            children = path.account_for_children()
            total = children.sum(axis=(2, 3)) * path.knows_net_migration
            self.of_children += children - turnover * ratio(total, turnover.sum(axis=(2, 3)))[..., None, None]
        path.forwards()

    def _rounds(self) -> int:
        if self.dated.are_only_source:
            return ROUNDS_WITH_DATED_STOCKS
        has_vital_events = all(self.coverage.total[event].all() for event in VITAL_EVENTS)
        is_whole = (self.stocks.sources < Source.register) & self.stocks.is_finest & (self.stocks.open_age == OPEN_AGE)
        return 1 if is_whole.all() and has_vital_events and not self.dated.dates else ROUNDS
