"""Carrying a stock dated within a year, such as a census of 1 November, to the next 1 January."""

from dataclasses import replace

import numpy as np
import pandas as pd

from poboa.accounts.account import Cohorts, at_least
from poboa.accounts.events import prepare
from poboa.accounts.evidence import AXES, KINDS, Evidence
from poboa.accounts.priors import borrowed_events
from poboa.evidence.rows import TRIANGLE_AXIS, Tabulations, own_tabulations, placed_rows, with_sums
from poboa.evidence.tabulations import Tabulation, known, weakest_first
from poboa.geography.levels import Level
from poboa.kernels.ages import AGES, band_sums, by_age, by_cohort, next_ages, triangle_exposure
from poboa.kernels.arrays import Array
from poboa.kernels.life_table import life_table
from poboa.kernels.raking import Partition, rake


def januaries(evidence: Evidence) -> Tabulations:
    """Every tabulation on a 1 January: given, carried and summed. A 1 July is carried only without a January near."""
    tabulations, table = evidence.stocks_on(1), evidence.population
    # A level has a January if it or a level below it has rows, and that January is beside two Julys.
    has_january = {
        (above, year - back)
        for (depth, year), found in tabulations.items()
        if found
        for above in range(depth + 1)
        for back in (0, 1)
    }
    for day, rows in table[table["date"].dt.day_of_year > 1].groupby("date"):
        date = pd.Timestamp(str(day))
        placed = placed_rows(rows, evidence.subjects, TRIANGLE_AXIS)
        if (date.month, date.day) == (7, 1):
            depths = np.array([level.depth for level, _, _ in evidence.subjects.homes])
            placed = placed[np.array([(depth, date.year) not in has_january for depth in depths])[placed["home"]]]
        dated = own_tabulations(placed, evidence.subjects, TRIANGLE_AXIS, False)
        late = evidence.in_months(date.month, 12)[0] if dated and date.day == 1 else None
        for (depth, year), found in dated.items():
            if found:
                tabulations[depth, year + 1] += _carry(
                    evidence, evidence.levels[depth], date, weakest_first(found), late
                )
    return with_sums(tabulations, evidence.levels, sizes=evidence.sizes)


def stock_within_year(evidence: Evidence, level: Level, year: int, elapsed: float, rows: list[Tabulation]) -> Array:
    """[area, sex, triangle] from rows alone: the share `elapsed` of each age has had its birthday this year."""
    stationary = life_table(evidence.standards["mortality"].rates(year), AGES).Lx
    prior = np.stack([stationary * elapsed, stationary * (1 - elapsed)], axis=-1).reshape(2, -1)
    return rake(*prepare(np.tile(prior, (1, len(level), 1, 1)), rows, 2))[0]


def _carry(
    evidence: Evidence, level: Level, date: pd.Timestamp, rows: list[Tabulation], late: dict[str, Tabulations] | None
) -> list[Tabulation]:
    year = date.year
    remaining = (13 - date.month - (date.day - 1) / date.days_in_month) / 12
    stock = stock_within_year(evidence, level, year, 1 - remaining, rows)
    cubes = _late_events(evidence, level, date, by_age(stock), remaining, late)
    change = Cohorts.of(np.zeros_like(by_age(stock)), cubes).balance
    january = next_ages(at_least(by_cohort(stock) + change, 0, level, "population", year, evidence.findings))
    carried = []
    for each in rows:
        starts = np.unique(np.minimum((each.starts + 1) // 2, AGES[-1]))
        sums = each.areas.total(band_sums(january, starts))
        sums = sums if each.target.shape[1] == 2 else sums.sum(axis=1, keepdims=True)
        target = np.where(each.complete[:, None, None], sums, np.nan)
        carried.append(replace(each, starts=starts, target=target, series=1))
    strongest, whole = rows[-1], rows[-1].complete
    message = f"The stock of {date:%Y-%m-%d} was carried to the next 1 January with the events in between."
    amounts = (each.target.sum(axis=(1, 2))[whole] for each in (strongest, carried[-1]))
    evidence.findings.add("stock_carried", "population", strongest.codes[whole], message, year + 1, *amounts)
    return carried


def _late_events(
    evidence: Evidence,
    level: Level,
    date: pd.Timestamp,
    stock: Array,
    remaining: float,
    late: dict[str, Tabulations] | None,
) -> dict[str, Array]:
    """The events from `date` to the end of its year: by month where given, else the share `remaining` of the year's."""
    year, findings = date.year, evidence.findings
    priors = borrowed_events(evidence, level, year, triangle_exposure(stock, stock) * remaining, None)
    cubes, has_total = {}, {}
    for kind, prior in priors.items():
        annual = [
            replace(each, target=each.target * remaining, remainder=None)
            for each in evidence.events[kind][level.depth, year]
        ]
        monthly = late[kind][level.depth, year] if late else []
        cubes[kind], has_total[kind] = prior, known(annual + monthly, prior.shape)
        for tabulations in (_from_ancestors(evidence, kind, level, year, remaining), annual, monthly):
            cubes[kind] = rake(*prepare(cubes[kind] + prior * 1e-9, tabulations, AXES[kind].cells_per_age))
        if kind in KINDS[:2] or has_total[kind].any():
            message = f"No rows by month follow {date:%Y-%m-%d}: the year's events or standard rates apply pro rata."
            lacks = (~known(monthly, prior.shape) & (has_total[kind] | (kind in KINDS[:2]))).any(axis=0)
            findings.add("events_assumed", kind, level.where(lacks), message, year)
    both = has_total["moves_in"] & has_total["moves_out"]
    message = f"Moves after {date:%Y-%m-%d} are not known in both directions, and are taken to cancel."
    findings.add("events_assumed", "migration", level.where((~both & level.possible).any(axis=0)), message, year)
    return cubes | {kind: cubes[kind] * both[:, :, None, None] for kind in KINDS[2:]}


def _from_ancestors(evidence: Evidence, kind: str, level: Level, year: int, remaining: float) -> list[Tabulation]:
    """The year's births or deaths in the areas that this level's wholly make up, pro rata."""
    tabulations, above = [], level.above if kind in KINDS[:2] else None
    while above is not None:
        areas = Partition(level.ancestors(above), len(above))
        tabulations += [
            replace(each, areas=areas, target=each.target * remaining, remainder=None)
            for each in evidence.events[kind][above.depth, year]
            if each.areas.is_identity and each.unseen is None
        ]
        above = above.above if above.subdivided.all() else None
    return tabulations
