"""The accounts of every level, from the top of the tree down, as tables."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np
import pandas as pd
import pyarrow as pa

from poboa.accounts import july, output
from poboa.accounts.census import januaries
from poboa.accounts.evidence import KINDS, Evidence, Inputs
from poboa.accounts.priors import Events
from poboa.accounts.rolling import Roller
from poboa.accounts.rows import Statements, with_sums
from poboa.accounts.statements import Source, best_totals, observed_cells, record_differences
from poboa.accounts.status import Status
from poboa.findings import Findings
from poboa.geography import Level
from poboa.kernels.arrays import Array
from poboa.settings import Resolved
from poboa.tables import stack


def build_accounts(levels: list[Level], inputs: Inputs, settings: Resolved) -> dict[str, pa.Table | pd.DataFrame]:
    """The parts `cells`, `years`, `flows`, `stocks`, `pairs` and `findings`."""
    evidence = Evidence(levels, inputs, settings, Findings())
    stocks, julys = januaries(evidence), with_sums(evidence.stocks_on(7), levels)
    events = [*evidence.events.values(), *evidence.schedules.values()]
    vital = [evidence.events[kind] for kind in KINDS[:2]]
    last_january = max([settings.base_year, *_years([stocks]), *(year + 1 for year in _years(vital))])
    if settings.is_as_of:
        last_january = settings.base_year
    last_year = last_january - 1 + (last_january in _years([julys, *evidence.first_semester.values()]))
    parts: dict[str, list[pa.Table]] = defaultdict(list, cells=[output.NO_CELLS])
    july_priors: dict[int, dict[int, Array]] = defaultdict(dict)
    statuses: list[Status] = []
    above: Roller | None = None
    semesters: dict[int, Events] = {}
    for level in levels:
        years = range(min([settings.base_year - 1, *_years([stocks, *events], level.depth)]), last_year + 1)
        roller = Roller(evidence, level, stocks, years, above)
        first_published = roller.stocks.years_with_rows[0]
        parent_semesters, semesters = semesters, {}
        for year, account in roller.run():
            semester = july.first_semester(evidence, level, year, account, parent_semesters.get(year))
            if year >= first_published:
                july_priors[year][level.depth] = july.july_prior(evidence, level, account, semester)
            if level.subdivided.any():
                roller.accounts[year], semesters[year] = account, semester
            if year < last_january:
                parts["cells"].append(output.cells(level, year, account))
                parts["years"].append(output.years(roller, year, account, year >= first_published))
                parts["flows"].append(output.flows(level, year, account))
        statuses.append(Status(roller, statuses[-1] if statuses else None))
        for year in range(years[0], last_january + 1):
            stock, given = roller.population[year], roller.stocks.given[year]
            record_differences(evidence.findings, "population", year, roller.stocks.rows[year], stock[None])
            if year >= first_published:
                observed = observed_cells(given, stock)
                parts["stocks"].append(output.stocks(level, year, 1, stock, observed, statuses[-1].january[year]))
        above = roller
    for year, priors in sorted(july_priors.items()):
        rows = [[july.by_ages(each) for each in julys[level.depth, year]] for level in levels]
        for depth, stock in sorted(july.reconcile(evidence, year, priors, rows).items()):
            if depth in priors:
                _, sources, flagged = best_totals(rows[depth], len(stock))
                provisional = np.where(sources < Source.register, flagged, statuses[depth].july[year])
                observed = observed_cells(rows[depth], stock)
                parts["stocks"].append(output.stocks(levels[depth], year, 7, stock, observed, provisional))
    return {
        **{name: stack(tables) for name, tables in parts.items()},
        "pairs": output.pairs(levels, evidence.pairs),
        "findings": evidence.findings.table(),
    }


def _years(statements: Iterable[Statements], from_depth: int = 0) -> set[int]:
    return {year for each in statements for (depth, year), found in each.items() if found and depth >= from_depth}
