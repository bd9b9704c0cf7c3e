"""Settling a level's whole past. Rates need exposures and exposures need rates, so it is done in rounds."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from poboa.findings import Findings
from poboa.method.levels import Level
from poboa.reconstruct.accounts.account import Above
from poboa.reconstruct.accounts.dated_stocks import DatedStocks, Rates
from poboa.reconstruct.accounts.expected_events import expected_events, stock_targets
from poboa.reconstruct.accounts.expected_migration import ExpectedMigration
from poboa.reconstruct.accounts.first_guess import first_guess, first_stock
from poboa.reconstruct.accounts.history import Coverage, History
from poboa.reconstruct.accounts.known_stocks import KnownStocks, before_last, between
from poboa.reconstruct.accounts.path import solve_path
from poboa.reconstruct.accounts.registers import weigh_registers
from poboa.reconstruct.accounts.usual_moves import UsualMoves
from poboa.reconstruct.accounts.vital_rates import VitalRates
from poboa.reconstruct.evidence.observations import VITAL_EVENTS, Observations
from poboa.reconstruct.evidence.tabulations import Tabulation, weakest_first

ROUNDS = 2
ROUNDS_WITH_DATED_STOCKS = 4  # carrying them to January needs the path that they themselves shape
Stocks = Mapping[int, list[Tabulation]]  # by the year of their January


@dataclass(frozen=True)
class Settled:
    """A level's path, with the rows and rates behind it."""

    observations: Observations
    level: Level
    years: range
    above: Above | None
    coverage: Coverage
    stocks: KnownStocks
    history: History
    fertility: VitalRates
    mortality: VitalRates
    usual_moves: UsualMoves


def settle(observations: Observations, level: Level, years: range, above: Above | None, summed: Stocks) -> Settled:
    """`summed` has further stocks: sums of the paths of sub-areas."""
    coverage = Coverage(observations, level, years)
    dated = DatedStocks(observations, level, years, coverage)

    def known_stocks(carried: Stocks, history: History | None, findings: Findings) -> KnownStocks:
        januaries = [
            weakest_first(observations.stock_rows(level, year) + carried[year] + summed.get(year, []))
            for year in range(years[0], years[-1] + 2)
        ]
        return KnownStocks(level, years, weigh_registers(januaries, level, coverage, history, findings), above)

    stocks = known_stocks(dated.roughly(), None, Findings())
    guess = first_guess(observations, level, years, stocks, above)
    fertility, mortality = (VitalRates(observations, level, event, years, above) for event in VITAL_EVENTS)
    usual_moves = UsualMoves(observations, level, coverage, guess, above)
    migration = ExpectedMigration(usual_moves, coverage, guess)
    settled = Settled(observations, level, years, above, coverage, stocks, guess, fertility, mortality, usual_moves)
    settled = _round(settled, guess, migration)
    rounds = ROUNDS_WITH_DATED_STOCKS if dated.are_only_source else ROUNDS
    for number in range(2, rounds + 1):
        findings = observations.findings if number == rounds else Findings()
        carried = dated.carried(settled.history, Rates(settled.fertility, settled.mortality, usual_moves), findings)
        stocks = known_stocks(carried, settled.history, findings)
        if dated.dates or _depends_on_path(settled, stocks):
            settled = _round(replace(settled, stocks=stocks), guess, migration)
    return settled


def _round(last: Settled, guess: History, migration: ExpectedMigration) -> Settled:
    """Expect steady rates, as the rows and the last round's path show them, and correct those to meet the stocks."""
    history, stocks, coverage, is_solved = last.history, last.stocks, last.coverage, last.history is not guess
    fertility = last.fertility.steady(history, coverage, before_last(stocks.has_ages) & is_solved)
    mortality = last.mortality.steady(history, coverage, between(stocks.has_ages) & is_solved)
    expected = expected_events(history, stocks, coverage, fertility, mortality, migration)
    first = first_stock(guess, history, stocks, coverage, last.above)
    targets, detail = stock_targets(history, stocks, is_solved)
    path = solve_path(last.years, expected, first, targets, detail, last.observations.settings.excluded_mortality_years)
    return replace(
        last,
        history=path.history.adjusted(coverage.net_total | stocks.is_break, expected.net_migration),
        fertility=fertility.scaled(path.fertility_factors),
        mortality=mortality.scaled(path.mortality_factors),
    )


def _depends_on_path(last: Settled, stocks: KnownStocks) -> bool:
    """Whether a further round would start from other stocks, or from rates that the last round's path has shown.

    The top always has one, since it has no parent from which to guess its first exposures.
    """
    coverage, is_shown = last.coverage, between(stocks.has_ages)[:, None]
    has_groups = any(not each.areas.is_identity for rows in stocks.rows for each in rows)
    lacks_totals = any(not (coverage.total[event] | is_shown).all() for event in VITAL_EVENTS)
    lends_ages = any((coverage.ages[event].any(axis=0) & ~coverage.ages[event]).any() for event in VITAL_EVENTS)
    has_moved = not np.array_equal(stocks.totals, last.stocks.totals, equal_nan=True)
    return last.above is None or has_groups or lacks_totals or lends_ages or has_moved
