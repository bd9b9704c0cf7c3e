"""Solving some areas over a window of years: the errors in the expected events that make the path meet its stocks.

The least squares meets the stocks in age groups. What is left between the single ages of a group is each cohort's own,
and is allocated to that cohort's events in proportion to their variances.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from poboa.method.ages import AGES, COHORTS, SEXES
from poboa.numerics.arrays import Array, Index, Mask, ratio
from poboa.numerics.raking import LEAST_PEOPLE
from poboa.reconstruct.accounts.cohort_model import Errors, ExpectedEvents, ModelYear, Step, run
from poboa.reconstruct.accounts.detail import Detail, Scheme, boxes
from poboa.reconstruct.accounts.error_model import (
    IMPRINT,
    FirstStock,
    correlated_parts,
    independent_variances,
    whole_variances,
)
from poboa.reconstruct.accounts.single_cohorts import close_cohorts, sizes_from_deaths
from poboa.reconstruct.constants import BANDS_FOR_SINGLE_AGES, SOLVED_AGES
from poboa.reconstruct.intercensal import LeastSquares

COHORT_PASSES = 2  # each leaves about a tenth of the gaps between single ages


@cache
def solved_scheme(scheme: Scheme) -> Scheme:
    """The age groups in which the least squares meets a stock: no finer than `SOLVED_AGES`."""
    _, first = np.unique(np.searchsorted(SOLVED_AGES, scheme.starts, side="right"), return_index=True)
    return Scheme(tuple(scheme.starts[each] for each in first), scheme.sexes)


@dataclass(frozen=True)
class Window:
    expected: ExpectedEvents
    start: Array  # [area, sex, age]: the stock on the first January
    first: FirstStock | None  # its prior, unless an earlier window has settled it
    targets: Array  # [January, area, sex, age]: they count only in the boxes of `detail`
    detail: Detail
    spans: Index  # [year]: years with the same number lie between the same two stocks with ages

    def solve(self) -> tuple[Array, list[Step], Errors]:
        """The stocks, which meet the rows; the steps between them; and the errors found."""
        errors = Errors.zeros(*self.expected.births.shape[:2])
        if self._is_single[self.first is None :].all():  # Each cohort's gap in each year is seen by itself.
            self._close_single_ages(errors)
        elif self.rows:
            self._close_age_groups(errors)
        stocks, steps = run(self.years, self.start, errors)
        return np.array([self._met(january, stock) for january, stock in enumerate(stocks)]), steps, errors

    @cached_property
    def years(self) -> list[ModelYear]:
        return [ModelYear(self.expected, index) for index in range(len(self.expected.births))]

    @cached_property
    def rows(self) -> list[tuple[int, Array, Array]]:
        """The latest first: a January, its boxes [sex and age, row], and which areas have them [area, 1]."""
        return [
            (january, boxes(solved_scheme(scheme), len(AGES)), areas[:, None].astype(float))
            for january in reversed(range(self.first is None, len(self.targets)))
            for scheme, areas in self.detail.at(january)
        ]

    @cached_property
    def _is_single(self) -> Mask:
        return self.detail.bands >= BANDS_FOR_SINGLE_AGES

    def _met(self, january: int, stock: Array) -> Array:
        """A stock without negative cells, scaled to the rows of its January."""
        return _scaled(np.maximum(stock, 0), self.targets[january], self.detail.at(january))

    def _gaps(self, stocks: Array) -> Array:
        """[area, row]"""
        gaps = (self.targets - stocks).reshape(*stocks.shape[:2], -1)
        return np.concatenate([gaps[january] @ members * areas for january, members, areas in self.rows], axis=1)

    def _stocks(self, errors: Errors) -> Array:
        return run(self.years, self.start, errors)[0]

    def _close_age_groups(self, errors: Errors) -> None:
        """Closing single cohorts reopens a little of the groups' gaps, which are then closed again."""
        if self.first:
            errors.first += self.first.prior - self.start
            self._close_single_ages(errors, within_groups=True)
        variances, gaps = independent_variances(self.expected, self.first), self._gaps(self._stocks(errors))
        solver = LeastSquares(correlated_parts(self.expected, self.first), *self._effects(variances), gaps)
        has_cohort_gaps = self._is_single.any() or (self.expected.death_detail.bands >= BANDS_FOR_SINGLE_AGES).any()
        for number in range(1 + COHORT_PASSES * has_cohort_gaps):
            if number > 0:
                self._close_unseen_cohorts(errors)
                self._close_single_ages(errors)
                gaps = self._gaps(self._stocks(errors))
            multipliers = solver.multipliers(gaps)
            self._add_correlated(errors, solver.errors(multipliers))
            self._add_independent(errors, variances, self._by_january(multipliers))

    def _effects(self, variances: Errors) -> tuple[dict[str, Array], Array]:
        """H for the correlated errors, by unknown; and H V H' for the independent ones.

        One sweep from the last January to the first takes up each January's rows as it passes them. Single
        precision is enough for H, and halves the time.
        """
        years, areas, rows = self.years, len(self.start), sum(members.shape[1] for _, members, _ in self.rows)
        by_cohort = (self.spans[-1] + 1, areas, rows, len(SEXES), len(COHORTS))
        migration, mortality = np.zeros(by_cohort, np.float32), np.zeros(by_cohort, np.float32)
        level, births = np.zeros((2, 1, areas, rows, len(SEXES), len(years)))
        independent = np.zeros((areas, rows, rows))
        of_stock = self._with_rows(len(years), np.zeros((areas, 0, len(SEXES), len(AGES)), np.float32))
        for year in reversed(range(len(years))):
            if seen := of_stock.shape[1]:
                own, span = years[year].effects(of_stock), self.spans[year]
                free_deaths = self.expected.deaths[year] * self.expected.are_deaths_free[year, :, None, None]
                migration[span, :, :seen] += own.migration * self.expected.people[year, :, None].astype(np.float32)
                level[0, :, :seen, :, year], births[0, :, :seen, :, year] = own.level, own.births
                independent[:, :seen, :seen] += _covariance(own.migration, variances.migration[year])
                independent[:, :seen, :seen] += _covariance(own.births, variances.births[year])
                if free_deaths.any():
                    of_rate = own.fewer_deaths * -free_deaths[:, None].astype(np.float32)
                    mortality[span, :, :seen] += of_rate
                    independent[:, :seen, :seen] += _covariance(of_rate, variances.mortality[year])
                of_stock = own.stock
            of_stock = self._with_rows(year, of_stock)
        if self.first:
            independent += _covariance(of_stock, variances.first)
            migration[0] += np.tensordot(of_stock * self.first.imprint_weights[:, None], IMPRINT, axes=(-1, -1))
        named = dict(first=of_stock[None], migration=migration, level=level, mortality=mortality, births=births)
        return {unknown: each.reshape(*each.shape[:3], -1) for unknown, each in named.items()}, independent

    def _with_rows(self, january: int, of_stock: Array) -> Array:
        """The effects of one more person on later rows, followed by those on the rows of this January."""
        own = [
            (areas[..., None] * members.T).reshape(len(areas), -1, *of_stock.shape[2:])
            for each, members, areas in self.rows
            if each == january
        ]
        return np.concatenate([of_stock, *own], axis=1, dtype=of_stock.dtype) if own else of_stock

    def _by_january(self, multipliers: Array) -> Array:
        """[January, area, sex, age]: for each cell, the multiplier of its row."""
        cells, done = np.zeros(self.targets.shape), 0
        for january, members, areas in self.rows:
            own = multipliers[:, done : (done := done + members.shape[1])]
            cells[january] += (own * areas @ members.T).reshape(cells.shape[1:])
        return cells

    def _add_correlated(self, errors: Errors, found: dict[str, Array]) -> None:
        by_cohort = (-1, *errors.migration.shape[1:])
        rates = found["migration"].reshape(by_cohort)
        errors.migration += rates[self.spans] * self.expected.people
        if "mortality" in found:
            is_free = self.expected.are_deaths_free[..., None, None]
            errors.mortality += found["mortality"].reshape(by_cohort)[self.spans] * is_free
        for unknown, own in (("level", errors.level), ("births", errors.births)):
            if unknown in found:
                own += np.moveaxis(found[unknown].reshape(len(self.start), len(SEXES), -1), -1, 0)
        if self.first:
            errors.first += found["first"].reshape(self.start.shape) + rates[0] @ IMPRINT * self.first.imprint_weights

    def _add_independent(self, errors: Errors, variances: Errors, multipliers: Array) -> None:
        """Add V H' times the multipliers [January, area, sex, age]."""
        of_stock = multipliers[-1]
        for year in reversed(range(len(self.years))):
            own = self.years[year].effects(of_stock[:, None])
            errors.migration[year] += variances.migration[year] * own.migration[:, 0]
            errors.mortality[year] -= variances.mortality[year] * self.expected.deaths[year] * own.fewer_deaths[:, 0]
            errors.births[year] += variances.births[year] * own.births[:, 0]
            of_stock = own.stock[:, 0] + multipliers[year]
        errors.first += variances.first * of_stock

    def _close_single_ages(self, errors: Errors, within_groups: bool = False) -> None:
        """Close each stock in single ages, with its cohorts' events since the stock in single ages before it.

        `within_groups` closes only the first, and leaves the gaps of its age groups for the least squares to see.
        """
        variances, since = whole_variances(self.expected, self.first), 0
        for january in np.flatnonzero(self._is_single.any(axis=1)).tolist()[: 1 if within_groups else None]:
            stock = run(self.years[:january], self.start, errors)[0][-1]
            gaps = np.zeros((january - since + 1, *stock.shape))
            met = self._met(january, stock)
            if within_groups:
                met = _scaled(met, stock, [(solved_scheme(each), areas) for each, areas in self.detail.at(january)])
            gaps[-1] = (met - stock) * self._is_single[january, :, None, None]
            close_cohorts(self.years[since:january], variances, gaps, np.zeros(1), errors)
            variances.first[:], since = 0, january

    def _close_unseen_cohorts(self, errors: Errors) -> None:
        """Those that are in the open group of every stock are sized by their deaths."""
        sizes, size_variances = sizes_from_deaths(self.expected, self.detail.open_age)
        if self.first and not np.isnan(sizes).all():
            gaps = np.nan_to_num(sizes - self._stocks(errors)[:-1])
            close_cohorts(self.years[:-1], whole_variances(self.expected, self.first), gaps, size_variances, errors)


def _scaled(stock: Array, target: Array, schemes: Iterable[tuple[Scheme, Mask]]) -> Array:
    """The stock with the sums of the target, in the boxes of each scheme, for the areas that have it."""
    found, wanted = stock.reshape(len(stock), -1).copy(), target.reshape(len(stock), -1)
    for scheme, areas in schemes:
        members, own = boxes(scheme, len(AGES)), found[areas] + LEAST_PEOPLE
        found[areas] = own * (ratio(wanted[areas] @ members, own @ members) @ members.T)
    return found.reshape(stock.shape)


def _covariance(effects: Array, variances: Array) -> Array:
    """[area, row, row], from effects [area, row, ...] and their variances [area, ...]."""
    scaled = (effects * np.sqrt(variances).astype(effects.dtype)[:, None]).reshape(*effects.shape[:2], -1)
    return scaled @ scaled.mT
