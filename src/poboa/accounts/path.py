"""A level's path through its known stocks: cohorts are moved year by year, and each span is settled as it ends."""

from dataclasses import dataclass

import numpy as np

from poboa.accounts.history import Coverage, History
from poboa.accounts.known_stocks import KnownStocks
from poboa.accounts.spans import Changes, Span
from poboa.accounts.vital_rates import VitalRates, share_surviving
from poboa.evidence.fitting import binding_rows
from poboa.kernels.ages import by_cohort, last_cohorts, next_ages, triangle_exposure, with_newborn
from poboa.kernels.arrays import Array, Index, Mask, ratio
from poboa.kernels.raking import EMPTY, rake
from poboa.kernels.reverse_survival import cohort_survival, open_group_by_cohort

STOCK_SWEEPS = 10
LEAST_STAYERS = 0.25  # going backwards, no more than the rest of a cohort is taken to have arrived in one year


@dataclass
class Path:
    """Changes `history` and the rates in place. A January or a year is given by its index."""

    history: History
    stocks: KnownStocks
    coverage: Coverage
    fertility: VitalRates
    mortality: VitalRates
    turnover: Array  # [year, area, sex, cohort]: moves in and out of unknown age

    def __post_init__(self) -> None:
        self.knows_net_migration = self.coverage.net_total | self.stocks.is_break
        self._rows = [binding_rows(rows) for rows in self.stocks.rows_at_parents_level]

    def backwards(self) -> None:
        """From each area's anchor to the first January: the past that steady rates would have turned into it."""
        anchor = self.stocks.anchor
        last_met = anchor.copy()
        for year in reversed(range(anchor.max())):
            self._step_back(year, year < anchor)
            self._meet(year, self.stocks.is_known[year] & (year < anchor), last_met, by_age=True)

    def forwards(self, januaries: Mask, by_age: bool) -> None:
        """From the first January to the last, through the stocks marked in `januaries` [January, area]."""
        last_met = np.zeros(januaries.shape[1], dtype=int)
        for year in range(len(self.history.years)):
            self._step(year)
            self._meet(year + 1, januaries[year + 1], last_met, by_age)

    def _step(self, year: int) -> None:
        """P' = P - D + net migration, with births and deaths at their rates on a guess of P'."""
        history, population = self.history, self.history.population[year]
        change = history.net_migration[year] + history.adjustment[year]
        survivors = with_newborn(population, population[..., 0]) * cohort_survival(self.mortality.rates[year])
        guess = next_ages(np.maximum(survivors + change, 0))
        self._vital_events(year, triangle_exposure(population, guess))
        end = history.start(year) - history.deaths[year] + change
        history.population[year + 1] = next_ages(np.maximum(end, 0))

    def _step_back(self, year: int, areas: Mask) -> None:
        """P = P' + D - net migration."""
        history, later = self.history, self.history.population[year + 1]
        survival, net_migration = cohort_survival(self.mortality.rates[year]), history.net_migration[year]
        end = open_group_by_cohort(later, survival)
        stayers = np.maximum(end - net_migration, LEAST_STAYERS * end)
        self._vital_events(year, triangle_exposure((stayers / survival)[..., 1:], later))
        history.population[year, areas] = (stayers + history.deaths[year])[areas, :, 1:]

    def _vital_events(self, year: int, exposure: Array) -> None:
        self.history.births[year] = self.fertility.events(year, exposure).sum(axis=-1)
        self.history.deaths[year] = by_cohort(self.mortality.events(year, exposure))

    def _meet(self, january: int, areas: Mask, last_met: Index, by_age: bool) -> None:
        """Settle the span of each of `areas` since it last met a stock. What that leaves is an adjustment."""
        if not areas.any():
            return
        history, stock = self.history, self.history.population[january]
        gap, scheme = self._fitted(january) - stock, self.stocks.scheme[january] * by_age
        for near, own_scheme in np.unique(np.column_stack([last_met, scheme])[areas], axis=0):
            members = np.flatnonzero(areas & (last_met == near) & (scheme == own_scheme))
            years = slice(min(near, january), max(near, january))
            span = self._span(years, members, is_forwards=january > near)
            changes = span.close(gap[members], self.stocks.schemes[own_scheme] if own_scheme else None)
            self._apply(changes, span, years, members)
        met = self._fitted(january)
        if not by_age:
            met = stock * ratio(met.sum(axis=(1, 2)), stock.sum(axis=(1, 2)), 1.0)[:, None, None]
        if january > last_met[areas].max():
            history.adjustment[january - 1, areas] += last_cohorts(met - stock, history.start(january - 1))[areas]
        stock[areas], last_met[areas] = met[areas], january

    def _fitted(self, january: int) -> Array:
        return rake(self.history.population[january][None] + EMPTY, self._rows[january], STOCK_SWEEPS)[0]

    def _span(self, years: slice, areas: Index, is_forwards: bool) -> Span:
        history, coverage = self.history, self.coverage
        start = with_newborn(history.population[years, areas], history.births[years, areas])
        deaths, is_counted = history.deaths[years, areas], coverage.single_age_deaths[years, areas]
        return Span(
            is_forwards,
            start=start,
            survival=share_surviving(start, deaths, history.net_migration[years, areas], is_counted),
            deaths=deaths,
            turnover=self.turnover[years, areas],
            knows_births=coverage.total["births"][years, 0, areas],
            knows_deaths=coverage.total["deaths"][years, 0, areas],
            knows_death_ages=is_counted,
            knows_net_migration=self.knows_net_migration[years, areas],
        )

    def _apply(self, changes: Changes, span: Span, years: slice, areas: Index) -> None:
        history, januaries = self.history, slice(years.start, years.stop + 1)
        history.net_migration[years, areas] += changes.net_migration
        history.population[januaries, areas] = np.maximum(
            history.population[januaries, areas] + span.stock_changes(changes), 0
        )
        for rates, events, change in (
            (self.fertility, history.births, changes.births),
            (self.mortality, history.deaths, changes.deaths),
        ):
            if change.any():
                factor = np.maximum(1 + ratio(change, events[years, areas]), 0.01)
                rates.scale(years, areas, factor)
                events[years, areas] *= factor
