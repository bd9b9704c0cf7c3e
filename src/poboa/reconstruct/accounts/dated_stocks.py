"""Carrying a stock dated inside a year, such as a November census or a July estimate, to the next January."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from poboa.findings import Findings
from poboa.method.ages import NEWBORN, OPEN_AGE, by_cohort, next_ages, over_triangles
from poboa.method.levels import Level
from poboa.numerics.arrays import SOLE_CHANNEL, Array, ratio
from poboa.numerics.bands import band_sums
from poboa.numerics.raking import LEAST_PEOPLE, rake
from poboa.reconstruct.accounts.account import not_negative
from poboa.reconstruct.accounts.history import Coverage, History
from poboa.reconstruct.accounts.usual_moves import UsualMoves
from poboa.reconstruct.accounts.vital_rates import VitalRates
from poboa.reconstruct.evidence.fitting import fit
from poboa.reconstruct.evidence.observations import AXES, MOVES, VITAL_EVENTS, Observations
from poboa.reconstruct.evidence.tabulations import Source, Tabulation, best_totals, in_whole_ages, known, known_areas


class Rates(NamedTuple):
    fertility: VitalRates
    mortality: VitalRates
    usual_moves: UsualMoves


def leads_to_january(observations: Observations, level: Level, date: pd.Timestamp) -> bool:
    """A stock inside a year makes the next January an estimate, but 1 July only where no January is beside it."""
    levels, years = observations.levels[level.depth :], (date.year, date.year + 1)
    return (date.month, date.day) != (7, 1) or not any(
        observations.stock_rows(each, year) for each in levels for year in years
    )


class DatedStocks:
    def __init__(self, observations: Observations, level: Level, years: range, coverage: Coverage) -> None:
        self.observations, self.level, self.years, self.coverage = observations, level, years, coverage
        inside = [date for date in observations.stocks if date.day_of_year > 1 and date.year in years]
        self.dates = {date: rows for date in inside if (rows := self._worth_carrying(date))}

    @property
    def are_only_source(self) -> bool:
        """Whether some January has no rows of its own, and so rests on a carried stock alone."""
        januaries = (self.observations.stock_rows(self.level, date.year + 1) for date in self.dates)
        return not all(known_areas(rows, self.level, alone=False).all() for rows in januaries)

    def roughly(self) -> defaultdict[int, list[Tabulation]]:
        """By the year of the next January: the rows unchanged, as a first guess."""
        carried: defaultdict[int, list[Tabulation]] = defaultdict(list)
        for date, rows in self.dates.items():
            carried[date.year + 1] += [replace(in_whole_ages(each), is_carried=True) for each in rows]
        return carried

    def carried(self, history: History, rates: Rates, findings: Findings) -> defaultdict[int, list[Tabulation]]:
        """Likewise, with the events of the rest of their year. Of two dates in a year, the later ranks higher."""
        carried: defaultdict[int, list[Tabulation]] = defaultdict(list)
        for date, rows in self.dates.items():
            index = self.years.index(date.year)
            stock = fit(_on_path(history, index, _elapsed(date))[None] + LEAST_PEOPLE, rows, 2)[SOLE_CHANNEL]
            end = by_cohort(stock) + self._rest_of_year(date, history, rates, findings)
            january = next_ages(not_negative(end, self.level, "population", date.year, findings))
            own = [replace(_in_same_groups(each, january), series=366 - date.day_of_year) for each in rows]
            carried[date.year + 1] += own
            whole = rows[-1].complete
            message = "A stock dated inside the year before was carried to this 1 January with the events in between."
            amounts = (each.target.sum(axis=(1, 2))[whole] for each in (rows[-1], own[-1]))
            findings.add("stock_carried", "population", rows[-1].codes[whole], message, date.year + 1, *amounts)
        return carried

    def _worth_carrying(self, date: pd.Timestamp) -> list[Tabulation]:
        """Rows finer or better than the next January's own. A July register only has its change counted."""
        level = self.level
        later = self.observations.stock_rows(level, date.year + 1)

        def tells_more(rows: Tabulation) -> bool:
            if rows.source == Source.register and not leads_to_january(self.observations, level, date):
                return False
            bands = len(in_whole_ages(rows).starts)
            as_good = [
                each for each in later if len(each.starts) >= bands and each.source <= max(rows.source, Source.estimate)
            ]
            speaks = rows.speaks_of
            return bool((speaks & ~known_areas(as_good, level, alone=False)).any())

        return [each for each in self.observations.stocks[date][level.depth, date.year] if tells_more(each)]

    def _rest_of_year(self, date: pd.Timestamp, history: History, rates: Rates, findings: Findings) -> Array:
        """[area, sex, cohort]: births less deaths plus net migration. By month where known, else pro rata."""
        level, year, index, left = self.level, date.year, self.years.index(date.year), 1 - _elapsed(date)
        by_month = self.observations.in_months(date.month, 12) if date.day == 1 else None
        rows = {event: by_month[event][level.depth, year] if by_month else [] for event in AXES}
        exposure = history.exposure(index)
        [births], [deaths] = (
            fit(left * own.events(index, exposure)[None] + LEAST_PEOPLE, rows[own.event], AXES[own.event].cells_per_age)
            for own in (rates.fertility, rates.mortality)
        )
        change = left * self._net_migration(history, date) - by_cohort(deaths)
        if all(rows[event] for event in MOVES):
            is_counted = np.all(
                [known(rows[each], level.possible.shape) | ~level.possible for each in MOVES], axis=(0, 1)
            )
            came, went = (
                fit(left * rake(*rates.usual_moves.shaped(event, year, exposure)) + LEAST_PEOPLE, rows[event], 2)
                for event in MOVES
            )
            change[is_counted] = by_cohort((came - went).sum(axis=0) - deaths)[is_counted]
        change[..., NEWBORN] += births.sum(axis=-1)
        for event in VITAL_EVENTS:
            message = "No rows by month follow the stock dated inside this year, so the year's events apply pro rata."
            findings.add("events_assumed", event, level.where(~known_areas(rows[event], level)), message, year)
        return change

    def _net_migration(self, history: History, date: pd.Timestamp) -> Array:
        """The yearly net migration after `date`. Where it is not counted, that of the span which begins there."""
        index, elapsed = self.years.index(date.year), _elapsed(date)
        own, following = (history.net_migration[min(each, len(self.years) - 1)] for each in (index, index + 1))
        steady = own + elapsed * (following - own)
        lacking = np.nan_to_num(self._between_dated_stocks(history, date) - steady.sum(axis=(1, 2)))
        movers = np.abs(steady) + 1e-6 * history.start(index)
        steady += movers * ratio(lacking, movers.sum(axis=(1, 2)))[:, None, None]
        return np.where(self.coverage.net_total[index, :, None, None], own, steady)

    def _between_dated_stocks(self, history: History, date: pd.Timestamp) -> Array:
        """[area]: the yearly net migration to the next year's like stock, or else from the last's. NaN without one."""
        natural = history.births.sum(axis=2) - history.deaths.sum(axis=(2, 3))
        for first in (date, date - pd.DateOffset(years=1)):
            if first in self.dates and (last := first + pd.DateOffset(years=1)) in self.dates:
                (before, source, _), (after, next_source, _) = (
                    best_totals(self.dates[each], len(self.level)) for each in (first, last)
                )
                index, elapsed = self.years.index(first.year), _elapsed(first)
                net = after - before - (1 - elapsed) * natural[index] - elapsed * natural[index + 1]
                return np.where(source == next_source, net, np.nan)
        return np.full(len(self.level), np.nan)


def _elapsed(date: pd.Timestamp) -> float:
    return (date.month - 1 + (date.day - 1) / date.days_in_month) / 12


def _on_path(history: History, index: int, elapsed: float) -> Array:
    """[area, sex, triangle]: the path inside a year. The share `elapsed` of each cohort has had its birthday."""
    start, end = history.start(index), history.end(index)
    cohorts = start + elapsed * (end - start)
    stock = over_triangles(cohorts) * np.tile([elapsed, 1 - elapsed], OPEN_AGE + 1)
    stock[..., -1] = cohorts[..., -1]
    return stock


def _in_same_groups(rows: Tabulation, january: Array) -> Tabulation:
    """What a January's stock has in the age groups, and for the subjects, of rows dated before it."""
    starts = np.unique(np.minimum((rows.starts + 1) // 2, OPEN_AGE))
    sums = rows.areas.total(band_sums(january, starts))
    sums = sums if rows.target.shape[1] == 2 else sums.sum(axis=1, keepdims=True)
    speaks = rows.known.all(axis=(1, 2), keepdims=True) & (not rows.is_floor)
    return replace(rows, starts=starts, target=np.where(speaks, sums, np.nan), is_carried=True)
