"""A level's path through its known stocks: cohorts are moved year by year, and each span is settled as it ends."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from poboa.method.ages import (
    ALREADY_BORN,
    NEWBORN,
    OPEN_AGE,
    as_cohorts,
    by_cohort,
    next_ages,
    triangle_exposure,
    with_newborn,
)
from poboa.numerics.arrays import SOLE_CHANNEL, Array, Index, Mask, ratio
from poboa.numerics.raking import EMPTY, rake
from poboa.reconstruct.accounts.history import Coverage, History
from poboa.reconstruct.accounts.known_stocks import KnownStocks
from poboa.reconstruct.accounts.spans import Changes, Span
from poboa.reconstruct.accounts.vital_rates import VitalRates, share_surviving
from poboa.reconstruct.evidence.fitting import binding_rows
from poboa.reconstruct.reverse_survival import by_cohort_before, cohort_survival, open_group_before

STOCK_SWEEPS = 10
LEAST_STAYERS = 0.25  # going backwards, no more than the rest of a cohort is taken to have arrived in one year


@dataclass
class LastMet:
    """[area]: the January on which the path last met a stock of any kind, one with ages, and one of the finest."""

    total: Index
    ages: Index
    finest: Index


@dataclass
class Path:
    """Changes `history` and the rates in place. A January or a year is given by its index."""

    history: History
    stocks: KnownStocks
    coverage: Coverage
    fertility: VitalRates
    mortality: VitalRates
    turnover: Array  # [year, area, sex, cohort]: moves in and out of unknown age
    is_last_round: bool

    def __post_init__(self) -> None:
        self.knows_net_migration = self.coverage.net_total | self.stocks.is_break
        self._rows = [binding_rows(rows) for rows in self.stocks.rows_at_parents_level]

    def backwards(self) -> None:
        """From each area's anchor to the first January: the past that steady rates would have turned into it."""
        anchor = self.stocks.anchor
        last_met = LastMet(anchor.copy(), anchor.copy(), anchor.copy())
        for year in reversed(range(anchor.max())):
            self._step_back(year, year < anchor)
            self.history.adjustment[year] -= self._meet(year, self.stocks.is_known[year] & (year < anchor), last_met)

    def forwards(self) -> None:
        """From each area's anchor to the last January."""
        anchor = self.stocks.anchor
        last_met = LastMet(anchor.copy(), anchor.copy(), anchor.copy())
        for year in range(anchor.min(), len(self.history.years)):
            self._step(year, year >= anchor)
            self.history.adjustment[year] += self._meet(
                year + 1, self.stocks.is_known[year + 1] & (year >= anchor), last_met
            )

    def account_for_children(self) -> Array:
        """Children traced back to their year of birth show the births. If those are known, the difference migrated.

        It is spread over the cohort's years until its ages were first seen. Returns it, [year, area, sex, cohort].
        """
        history, anchor = self.history, self.stocks.anchor
        migration = np.zeros_like(history.net_migration)
        for born in range(anchor.max()):
            rolled = history.births[born] + (history.net_migration[born] - history.deaths[born])[..., NEWBORN]
            gap = (history.population[born + 1, ..., 0] - rolled) * (born < anchor)[:, None]
            knows_births = self.coverage.total["births"][born, SOLE_CHANNEL, :, None]
            factor = np.where(knows_births, 1.0, np.maximum(ratio(gap, history.births[born]) + 1, 0.01))
            history.births[born] *= factor
            self.fertility.scale(slice(born, born + 1), slice(None), factor)
            years = np.arange(born, min(anchor.max(), born + OPEN_AGE))
            is_unseen = np.cumsum(self.stocks.has_ages[years] & (years > born)[:, None], axis=0) == 0
            moving = self.turnover[years, :, :, years - born] * (is_unseen & (years[:, None] < anchor))[..., None]
            own = migration[years, :, :, years - born] = moving * ratio(gap * knows_births, moving.sum(axis=0))
            still_to_come = own.sum(axis=0) - np.cumsum(own, axis=0)
            cohort = (years + 1, slice(None), slice(None), years - born)
            history.population[cohort] = np.maximum(history.population[cohort] - still_to_come, 0)
        history.net_migration += migration
        return migration

    def _step(self, year: int, areas: Mask) -> None:
        """P' = P - D + net migration, with births and deaths at their rates on a guess of P'."""
        history, population = self.history, self.history.population[year]
        survivors = as_cohorts(population) * cohort_survival(self.mortality.rates[year])
        guess = next_ages(np.maximum(survivors + history.net_migration[year], 0))
        self._vital_events(year, triangle_exposure(population, guess), areas)
        end = history.start(year) - history.deaths[year] + history.net_migration[year]
        history.population[year + 1, areas] = next_ages(np.maximum(end, 0))[areas]

    def _step_back(self, year: int, areas: Mask) -> None:
        """P = P' + D - net migration."""
        history, later = self.history, self.history.population[year + 1]
        survival, net_migration = cohort_survival(self.mortality.rates[year]), history.net_migration[year]
        oldest = open_group_before(later, survival)
        guess = np.maximum(by_cohort_before(later, oldest * survival[..., -1]) - net_migration, 0) / survival
        self._vital_events(year, triangle_exposure(guess[..., ALREADY_BORN], later), areas)
        end = by_cohort_before(later, oldest - history.deaths[year, ..., -1])
        stayers = np.maximum(end - net_migration, LEAST_STAYERS * end)
        history.population[year, areas] = (stayers + history.deaths[year])[areas, :, ALREADY_BORN]
        net_migration[areas, :, ALREADY_BORN] = (end - stayers)[areas, :, ALREADY_BORN]

    def _vital_events(self, year: int, exposure: Array, areas: Mask) -> None:
        self.history.births[year, areas] = self.fertility.events(year, exposure).sum(axis=-1)[areas]
        self.history.deaths[year, areas] = by_cohort(self.mortality.events(year, exposure))[areas]

    def _meet(self, january: int, areas: Mask, last_met: LastMet) -> Array:
        """Settle the spans that end here: the total since the last total, and the ages since they were last as fine.

        Returns what no unknown event could explain of each area's total.
        """
        if not areas.any():
            return np.zeros(len(areas))
        stocks, stock = self.stocks, self.history.population[january]
        scheme = stocks.scheme[january]
        for span, years, members, gap in self._spans(january, areas, last_met.total, self._fitted(january)):
            self._apply(span.close_total(gap), span, years, members)
        has_bands, is_finest = areas & (scheme > 0), areas & (scheme > 0) & stocks.is_finest[january]
        follows_coarser = is_finest & (last_met.ages != last_met.finest)
        coarser = stocks.scheme[last_met.ages, np.arange(len(scheme))]
        self._close_ages(
            january,
            has_bands & ~is_finest | follows_coarser,
            last_met.ages,
            np.where(is_finest, coarser, scheme),
            last_met,
        )
        self._close_ages(january, is_finest, last_met.finest, scheme, last_met)
        met = self._fitted(january)
        unexplained = (met - stock).sum(axis=(1, 2)) * areas
        stock[areas] = met[areas]
        last_met.total[areas], last_met.ages[has_bands], last_met.finest[is_finest] = january, january, january
        return unexplained

    def _close_ages(self, january: int, areas: Mask, near: Index, scheme: Index, last_met: LastMet) -> None:
        """Totals that were met on the way must stay. That reopens a little of the gap, so it is closed twice."""
        for own in np.unique(scheme[areas]):
            for _ in range(2):
                has_known_totals = False
                for span, years, members, gap in self._spans(
                    january, areas & (scheme == own), near, self._fitted(january)
                ):
                    span.knows_net_migration = span.knows_net_migration | (near != last_met.total)[members]
                    self._apply(span.close_ages(gap, self.stocks.schemes[own]), span, years, members)
                    has_known_totals |= bool(span.knows_net_migration.any())
                if not (has_known_totals and self.is_last_round):
                    break

    def _spans(
        self, january: int, areas: Mask, near: Index, target: Array
    ) -> Iterator[tuple[Span, slice, Index | slice, Array]]:
        """For the areas that share a near end: their span, its years, their positions and their gap to `target`."""
        for end in np.unique(near[areas]):
            chosen = areas & (near == end)
            members = slice(None) if chosen.all() else np.flatnonzero(chosen)
            years, gap = (
                slice(min(end, january), max(end, january)),
                (target - self.history.population[january])[members],
            )
            yield self._span(years, members, is_forwards=january > end), years, members, gap

    def _fitted(self, january: int) -> Array:
        return rake(self.history.population[january][None] + EMPTY, self._rows[january], STOCK_SWEEPS)[SOLE_CHANNEL]

    def _span(self, years: slice, areas: Index | slice, is_forwards: bool) -> Span:
        history, coverage = self.history, self.coverage
        start = with_newborn(history.population[years, areas], history.births[years, areas])
        deaths, is_counted = history.deaths[years, areas], coverage.single_ages["deaths"][years, SOLE_CHANNEL, areas]
        return Span(
            is_forwards,
            start=start,
            survival=share_surviving(start, deaths, history.net_migration[years, areas], is_counted),
            deaths=deaths,
            turnover=self.turnover[years, areas],
            knows_births=coverage.total["births"][years, SOLE_CHANNEL, areas],
            knows_deaths=coverage.total["deaths"][years, SOLE_CHANNEL, areas],
            knows_death_ages=is_counted,
            knows_net_migration=self.knows_net_migration[years, areas],
        )

    def _apply(self, changes: Changes, span: Span, years: slice, areas: Index | slice) -> None:
        history, januaries, added = self.history, slice(years.start, years.stop + 1), span.stock_changes(changes)
        history.net_migration[years, areas] += changes.net_migration
        history.population[januaries, areas] = np.maximum(history.population[januaries, areas] + added, 0)
        for rates, events, change in (
            (self.fertility, history.births, changes.births),
            (self.mortality, history.deaths, changes.deaths),
        ):
            if np.abs(change).max() > 1e-6:
                factor = np.maximum(1 + change / (events[years, areas] + EMPTY), 0.01)
                rates.scale(years, areas, factor)
                events[years, areas] *= factor
