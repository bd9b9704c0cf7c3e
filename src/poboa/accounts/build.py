"""The accounts of every level, from the top of the tree down, as tables."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from poboa.accounts import july, output
from poboa.accounts.census import januaries
from poboa.accounts.evidence import KINDS, Evidence, Inputs
from poboa.accounts.priors import Events
from poboa.accounts.rolling import Roller
from poboa.accounts.status import Status
from poboa.evidence.rows import Tabulations, with_sums
from poboa.evidence.tabulations import Source, best_totals, observed_cells, record_differences
from poboa.frames.findings import Findings
from poboa.frames.long_tables import Parts
from poboa.geography.levels import Level
from poboa.kernels.arrays import Array
from poboa.settings import Resolved


class Accounts:
    def __init__(self, levels: list[Level], inputs: Inputs, settings: Resolved) -> None:
        self.levels, self.base_year = levels, settings.base_year
        self.evidence = evidence = Evidence(levels, inputs, settings, Findings())
        self.januaries, self.julys = januaries(evidence), with_sums(evidence.stocks_on(7), levels)
        after_events = (year + 1 for year in _years(evidence.events[kind] for kind in KINDS[:2]))
        latest = max([self.base_year, *_years([self.januaries]), *after_events])
        self.last_january = self.base_year if settings.is_as_of else latest
        self.has_last_july = self.last_january in _years([self.julys, *evidence.first_semester.values()])
        self.july_priors: dict[int, dict[int, Array]] = defaultdict(dict)  # by year and depth
        self.semesters: dict[tuple[int, int], Events] = {}  # by depth and year
        self.register_offsets: dict[tuple[int, int], Array] = {}  # likewise
        self.statuses: list[Status] = []

    def tables(self) -> Parts:
        """The parts `cells`, `years`, `flows`, `stocks`, `pairs` and `findings`."""
        yield "cells", output.NO_CELLS
        evidence, above = self.evidence, None
        for level in self.levels:
            rows = [self.januaries, *evidence.events.values(), *evidence.schedules.values()]
            first = min([self.base_year - 1, *_years(rows, level.depth)])
            roller = Roller(
                evidence, level, self.januaries, range(first, self.last_january + self.has_last_july), above
            )
            yield from self._roll(roller)
            self.statuses.append(Status(roller, self.statuses[-1] if above else None))
            yield from self._januaries(roller)
            above = roller
        for year in sorted(self.july_priors):
            yield from self._july(year)
        yield "pairs", output.pairs(self.levels, evidence.pairs)
        yield "findings", evidence.findings.table()

    def _roll(self, roller: Roller) -> Parts:
        level = roller.level
        for year, account in roller.run():
            is_published = year >= roller.stocks.years_with_rows[0]
            semester = july.first_semester(
                self.evidence, level, year, account, self.semesters.get((level.depth - 1, year))
            )
            if is_published:
                self.july_priors[year][level.depth] = july.july_prior(self.evidence, level, year, account, semester)
                self.register_offsets[level.depth, year] = july.register_offset(roller, year)
            if level.subdivided.any():
                roller.accounts[year], self.semesters[level.depth, year] = account, semester
            if year < self.last_january:
                yield "cells", output.cells(level, year, account)
                yield "years", output.years(roller, year, account, is_published)
                yield "flows", output.flows(level, year, account)

    def _januaries(self, roller: Roller) -> Parts:
        level, series = roller.level, roller.stocks
        for year in range(series.years_with_rows[0], self.last_january + 1):
            stock = roller.population[year]
            record_differences(self.evidence.findings, "population", year, series.rows[year], stock[None])
            observed = observed_cells(series.given[year], stock)
            yield "stocks", output.stocks(level, year, 1, stock, observed, self.statuses[level.depth].january[year])

    def _july(self, year: int) -> Parts:
        priors = self.july_priors.pop(year)
        rows = {
            depth: [
                july.weigh_register(
                    july.by_ages(each), self.register_offsets[depth, year], year, self.evidence.findings
                )
                for each in self.julys[depth, year]
            ]
            for depth in priors
        }
        stocks = july.reconcile(self.evidence, year, priors, rows)
        for depth in sorted(priors):
            _, sources, flagged = best_totals(rows[depth], len(stocks[depth]))
            provisional = np.where(sources < Source.register, flagged, self.statuses[depth].july[year])
            observed = observed_cells(rows[depth], stocks[depth])
            yield "stocks", output.stocks(self.levels[depth], year, 7, stocks[depth], observed, provisional)


def _years(tabulations: Iterable[Tabulations], from_depth: int = 0) -> set[int]:
    return {year for each in tabulations for (depth, year), found in each.items() if found and depth >= from_depth}
