"""The accounts of every level, from the top of the tree down, as tables."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from poboa.findings import Findings
from poboa.method.levels import Level
from poboa.numerics.arrays import Array
from poboa.numerics.long_tables import Parts
from poboa.reconstruct.accounts import account_tables, july
from poboa.reconstruct.accounts.account import Above, Account, Events
from poboa.reconstruct.accounts.dated_stocks import leads_to_january
from poboa.reconstruct.accounts.replacement import fixed_cohorts
from poboa.reconstruct.accounts.scattered_stocks import partly_known, require_stocks, sums_of_paths
from poboa.reconstruct.accounts.settling import settle
from poboa.reconstruct.accounts.status import Status
from poboa.reconstruct.accounts.yearly_events import Years
from poboa.reconstruct.evidence.observations import VITAL_EVENTS, Inputs, Observations
from poboa.reconstruct.evidence.rows import Tabulations
from poboa.reconstruct.evidence.tabulations import Source, Tabulation, best_totals, observed_cells, record_differences
from poboa.settings import Resolved

TRIAL_RUNS = 2  # in the first, sub-areas borrow rates from parents whose ages are still only guessed


class Accounts:
    def __init__(self, levels: list[Level], inputs: Inputs, settings: Resolved) -> None:
        self.levels, self.base_year = levels, settings.base_year
        self.observations = observations = Observations(levels, inputs, settings, Findings())
        self.last_january = self.base_year if settings.is_as_of else self._last_january_with_evidence()
        require_stocks(observations, self.last_january)
        has_july_rows = any(observations.stock_rows(level, self.last_january, 7) for level in levels)
        self.has_last_july = has_july_rows or self.last_january in _years(observations.in_months(1, 6).values())
        self.summed_stocks: list[dict[int, list[Tabulation]]] = [{} for _ in levels]  # by depth and January
        self.julys: dict[int, dict[int, Array]] = defaultdict(dict)  # the priors, by year and depth
        self.july_rows: dict[int, dict[int, list[Tabulation]]] = defaultdict(dict)  # likewise
        self.semesters: dict[tuple[int, int], Events | None] = {}  # by depth and year
        self.statuses: list[Status] = []

    def tables(self) -> Parts:
        """The parts `cells`, `years`, `flows`, `stocks`, `fixed`, `pairs` and `findings`."""
        if any(partly_known(self.observations, level) for level in self.levels):
            for _ in range(TRIAL_RUNS):
                self._sum_scattered_stocks()
        for years, accounts in self._levels():
            self.statuses.append(Status(years.settled, self.statuses[-1] if self.statuses else None))
            for year, account in accounts:
                yield from self._year(years, year, account)
            yield from self._januaries(years)
        for year in sorted(self.julys):
            yield from self._july(year)
        if self.observations.fixed:
            every_year = range(
                self._years_of(self.levels[0])[0], max(self.last_january, self.observations.settings.years.stop + 1)
            )
            yield from (("fixed", table) for table in fixed_cohorts(self.observations.fixed, every_year))
        yield "pairs", account_tables.pairs(self.levels, self.observations.pairs)
        yield "findings", self.observations.findings.table()

    def _levels(self) -> Iterator[tuple[Years, Iterator[tuple[int, Account]]]]:
        """Each level with its accounts, which must be read before the next level."""
        above = None
        for level in self.levels:
            settled = settle(self.observations, level, self._years_of(level), above, self.summed_stocks[level.depth])
            years = Years(settled)
            above = Above(years.population, {}, dict(enumerate(settled.stocks.is_known, settled.years[0])))
            yield years, _kept_in(above.accounts, years.accounts()) if level.subdivided.any() else years.accounts()

    def _sum_scattered_stocks(self) -> None:
        """A trial run finds the sub-areas' paths, whose sums their parents then follow."""
        findings, self.observations.findings = self.observations.findings, Findings()
        paths = []
        for years, accounts in self._levels():
            paths.append(dict(enumerate(years.history.population, years.settled.years[0])))
            for _ in accounts:
                pass
        self.observations.findings, self.summed_stocks = findings, sums_of_paths(self.observations, paths)

    def _last_january_with_evidence(self) -> int:
        observations = self.observations
        after_events = [year + 1 for year in _years(observations.events[event] for event in VITAL_EVENTS)]
        return max([self.base_year, *after_events, *(self._januaries_of(level)[-1] for level in self.levels)])

    def _januaries_of(self, level: Level) -> list[int]:
        """Those that the level's stock rows are dated on, or lead to."""
        dates = [date for date, rows in self.observations.stocks.items() if rows[level.depth, date.year]]
        return sorted(
            date.year + (date.day_of_year > 1 and leads_to_january(self.observations, level, date)) for date in dates
        ) or [self.base_year]

    def _first_stock(self, level: Level) -> tuple[int, int]:
        """The year and month of the first reference date that is published: that of the first row, or the next."""
        dates = [
            date
            for date, rows in self.observations.stocks.items()
            for each in self.levels[level.depth :]
            if rows[each.depth, date.year]
        ]
        first = min(dates)
        return (first.year, first.month) if (first.month, first.day) in ((1, 1), (7, 1)) else (first.year + 1, 1)

    def _years_of(self, level: Level) -> range:
        observations = self.observations
        rows = [*observations.stocks.values(), *observations.events.values(), *observations.schedules.values()]
        first = min([self.base_year - 1, *_years([*rows, observations.net_migration], level.depth)])
        return range(first, self.last_january + self.has_last_july)

    def _year(self, years: Years, year: int, account: Account) -> Parts:
        observations, level, first = self.observations, years.level, self._first_stock(years.level)
        semester = july.first_semester(
            observations, level, year, account, self.semesters.pop((level.depth - 1, year), None)
        )
        if level.subdivided.any():
            self.semesters[level.depth, year] = semester
        if (year, 7) >= first:
            self.julys[year][level.depth] = july.july_prior(observations, level, year, account, semester)
            self.july_rows[year][level.depth] = july.july_rows(years, year)
        if year < self.last_january:
            yield "cells", account_tables.cells(level, year, account)
            yield "years", account_tables.years(years, year, account, is_published=(year, 1) >= first)
            yield "flows", account_tables.flows(years.settled, year, account)

    def _januaries(self, years: Years) -> Parts:
        level, settled, findings = years.level, years.settled, self.observations.findings
        account_tables.record_assumptions(settled)
        account_tables.record_revisions(years)
        first = self._first_stock(level)
        for year in (year for year in years.population if first <= (year, 1) and year <= self.last_january):
            stock = years.population[year]
            record_differences(findings, "population", year, settled.stocks.rows[year - settled.years[0]], stock[None])
            observed = observed_cells(self.observations.stock_rows(level, year), stock)
            yield (
                "stocks",
                account_tables.stocks(
                    level,
                    year,
                    1,
                    self.observations.with_fixed(stock, level, year, 1),
                    observed,
                    self.statuses[level.depth].january[year],
                ),
            )

    def _july(self, year: int) -> Parts:
        priors, rows = self.julys.pop(year), self.july_rows.pop(year)
        stocks = july.reconcile(self.observations, year, priors, rows)
        for depth in sorted(priors):
            _, sources, flagged = best_totals(rows[depth], len(stocks[depth]))
            provisional = np.where(sources < Source.register, flagged, self.statuses[depth].july[year])
            observed = observed_cells(rows[depth], stocks[depth])
            stock = self.observations.with_fixed(stocks[depth], self.levels[depth], year, 7)
            yield "stocks", account_tables.stocks(self.levels[depth], year, 7, stock, observed, provisional)


def _kept_in(kept: dict[int, Account], accounts: Iterable[tuple[int, Account]]) -> Iterator[tuple[int, Account]]:
    for year, account in accounts:
        kept[year] = account
        yield year, account


def _years(tabulations: Iterable[Tabulations], from_depth: int = 0) -> set[int]:
    return {year for each in tabulations for (depth, year), found in each.items() if found and depth >= from_depth}
