"""The accounts as long tables."""

import numpy as np
import pandas as pd
import pyarrow as pa

from poboa.method.ages import ALREADY_BORN, COHORTS, FEMALE, FERTILE_AGES, SEXES, by_age, by_fertile_age, next_ages
from poboa.method.levels import DIRECTIONS, Level
from poboa.numerics.arrays import SOLE_CHANNEL, Array, Mask
from poboa.numerics.long_tables import long_table, with_lists
from poboa.reconstruct.accounts.account import Account
from poboa.reconstruct.accounts.known_stocks import before_last, between
from poboa.reconstruct.accounts.settling import Settled
from poboa.reconstruct.accounts.yearly_events import Years
from poboa.reconstruct.evidence.observations import MOVES, VITAL_EVENTS
from poboa.reconstruct.evidence.tabulations import Tabulation, known_areas


def _by_age(values: Array) -> Array:
    """A period measure on the axis of cohorts, where -1 is no age."""
    return np.concatenate([np.zeros_like(values[..., :1]), values], axis=-1)


def cells(level: Level, year: int, account: Account) -> pa.Table:
    """Each cohort's account, and beside it the period measures at that age."""
    cohorts, cubes = account.cohorts, account.events
    mothers = np.zeros_like(cohorts.start)
    mothers[:, FEMALE, FERTILE_AGES + 1] = by_fertile_age(cubes["births"][SOLE_CHANNEL].sum(axis=1))
    return long_table(
        {"year": [year], "area_code": level.codes, "sex": SEXES, "age": COHORTS},
        cohort_start=cohorts.start,
        deaths=cohorts.deaths,
        **level.flows(cohorts.moves_in, cohorts.moves_out),
        population_end=account.end,
        exposure=_by_age((cohorts.start[..., ALREADY_BORN] + next_ages(account.end)) / 2),
        births_at_age=mothers,
        deaths_at_age=_by_age(by_age(cubes["deaths"][SOLE_CHANNEL])),
    )


def _open_age(tabulations: list[Tabulation], cells_per_age: int) -> int:
    """The age above which these tabulations, at their finest, tell no ages apart."""
    return max((int(each.starts[-1]) // cells_per_age for each in tabulations if each.complete.any()), default=0)


def _has_triangles(deaths: Tabulation) -> bool:
    """Whether the rows have both a single age and the year of birth."""
    return bool((np.diff(deaths.starts) == 1).sum() > len(deaths.starts) / 2)


def years(completed: Years, year: int, account: Account, is_published: bool) -> pa.Table:
    """What was known of each area in a year."""
    settled, population = completed.settled, completed.population
    stocks, coverage, index = settled.stocks, settled.coverage, settled.years.index(year)
    births, deaths = (settled.observations.events[event][settled.level.depth, year] for event in VITAL_EVENTS)
    level = settled.level
    exposure = (population[year] + population[year + 1]) / 2
    table = long_table(
        {"year": [year], "area_code": settled.level.codes},
        is_published=is_published,
        exposure=exposure.sum(axis=(1, 2)),
        natural_change=account.events["births"].sum(axis=(0, 2, 3)) - account.cohorts.deaths.sum(axis=(1, 2)),
        population_end=population[year + 1].sum(axis=(1, 2)),
        has_end_total=~np.isnan(stocks.totals[index + 1]),
        has_start_ages=stocks.has_own_ages[index],
        has_end_ages=stocks.has_own_ages[index + 1],
        open_age=min(
            _open_age(stocks.rows[index] + stocks.rows[index + 1], 1),
            _open_age(settled.observations.of("deaths", settled.level, year), 2),
        ),
        has_births=coverage.total["births"][index, SOLE_CHANNEL],
        has_birth_ages=coverage.ages["births"][index, SOLE_CHANNEL],
        has_deaths=coverage.total["deaths"][index, SOLE_CHANNEL],
        has_death_ages=coverage.ages["deaths"][index, SOLE_CHANNEL],
        has_birth_sexes=known_areas([each for each in births if each.target.shape[1] == len(SEXES)], level),
        has_death_cohorts=known_areas([each for each in deaths if _has_triangles(each)], level),
        stocks_show_births=before_last(stocks.has_ages)[index],
        stocks_show_deaths=between(stocks.has_ages)[index],
    )
    return with_lists(table, exposure_by_age=exposure)


def flows(settled: Settled, year: int, account: Account) -> pa.Table:
    """Each area's total moves by channel, and how they were come by."""
    level, stocks, coverage, index = settled.level, settled.stocks, settled.coverage, settled.years.index(year)
    has_total, has_ages = (
        np.array([each[event][index] for event in MOVES]) for each in (coverage.total, coverage.ages)
    )
    has_net = (between(stocks.is_known) & ~stocks.is_break | coverage.net_total)[index]
    moves = np.array([by_age(account.events[event]) for event in MOVES])
    table = long_table(
        {"year": [year], "direction": DIRECTIONS, "channel": level.channels, "area_code": level.codes},
        moves=moves.sum(axis=(-2, -1)),
        basis=np.where(has_total | ~level.possible, "observed", np.where(has_net, "residual", "borrowed")),
        has_move_ages=has_ages,
    )
    return with_lists(table, moves_by_age=moves)


def record_assumptions(settled: Settled) -> None:
    level, stocks, findings = settled.level, settled.stocks, settled.observations.findings
    source = "the parent's" if settled.above else "a stable population's"
    message = f"No rows give this area's ages on any date, so they start as {source}."
    findings.add("ages_assumed", "population", level.where(~stocks.has_ages.any(axis=0)), message)
    has_one = ((stocks.bands > 1).sum(axis=0) == 1) & ~settled.coverage.net_ages.any(axis=0)
    message = "Only one stock has ages, and no migration has. " + (
        "Peaks and troughs of young adults beside the parent's are taken to stay at their ages, as students' do."
        if settled.above
        else "Peaks and troughs are taken to be large and small cohorts, which grow older."
    )
    findings.add("peaks_assumed", "population", level.where(has_one), message)
    message = "Migration is unknown, so this stock follows from steady rates between the nearest known ones."
    is_interpolated = (between(stocks.is_known) & ~settled.coverage.net_total)[:-1] & ~stocks.is_known[1:-1]
    for year, areas in enumerate(is_interpolated, settled.years[0] + 1):
        findings.add("stock_interpolated", "population", level.where(areas), message, year)


def record_revisions(completed: Years) -> None:
    """The gaps that `revise_intercensal` has spread."""
    settled, findings = completed.settled, completed.findings
    message = "The next stock differs from the counted events. This year has its part of that gap, as an adjustment."
    for year, adjustment in zip(settled.years, settled.history.adjustment * completed.is_revised, strict=True):
        areas = np.abs(adjustment) >= 1
        findings.add("gap_spread", "population", settled.level.where(areas), message, year, used=adjustment[areas])


def stocks(level: Level, year: int, month: int, stock: Array, observed: Mask, provisional: Mask) -> pa.Table:
    """Ages go in lists, as every row of a bundle pays for the columns of all its parts."""
    table = long_table(
        {"year": [year], "month": [month], "area_code": level.codes, "sex": SEXES}, is_provisional=provisional[:, None]
    )
    return with_lists(table, populations=np.where(stock < 1e-8, 0.0, stock), are_observed=observed)


def pairs(levels: list[Level], moves: pd.DataFrame) -> pa.Table:
    """Moves between pairs of areas. A level's own rows stand before the sums of a lower level's."""
    offsets = np.cumsum([0, *map(len, levels)])
    codes = np.concatenate([level.codes.to_numpy() for level in levels])
    if len(moves):
        moves = moves.sort_values("source_depth", kind="stable").drop_duplicates(
            ["depth", "year", "origin", "destination"]
        )
    start = offsets[moves["depth"].to_numpy(int)]
    ends = {end: pa.array(codes[start + moves[end].to_numpy(int)], pa.string()) for end in ("origin", "destination")}
    return pa.table(
        {
            "year": moves["year"].to_numpy(np.int32),
            **ends,
            "channel": pa.array(moves["channel"].tolist(), pa.string()),
            "moves": pa.array(moves["moves"].to_numpy(float), from_pandas=True),
        }
    )
