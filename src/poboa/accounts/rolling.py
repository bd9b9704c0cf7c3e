"""The year-by-year loop of one level: from the first January with ages, forwards and then backwards."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.ndimage import uniform_filter1d

from poboa.accounts.events import as_counts, complete_moves, complete_vital, prepare
from poboa.accounts.evidence import AXES, KINDS, Evidence
from poboa.accounts.habits import Habit, Tilt
from poboa.accounts.priors import Events, borrowed_events
from poboa.accounts.rows import Statements
from poboa.accounts.statements import Statement, known, record_differences
from poboa.accounts.stocks import StockSeries
from poboa.geography import EXTERNAL, Level
from poboa.kernels.ages import AGES, by_cohort, last_cohorts, next_ages, triangle_exposure, with_newborn
from poboa.kernels.arrays import Array, Mask, ratio
from poboa.kernels.estimate_step import january_formula
from poboa.kernels.life_table import life_table
from poboa.kernels.raking import MAX_SWEEPS, Boxes, parent_cells, rake
from poboa.settings import Resolved

ROUGH_SWEEPS = 3  # enough for the first guess of the other January, which only gives exposures
EMPTY = 1e-10  # keeps an empty cell open to a row
Habits = tuple[Mapping[str, Habit], Tilt]


@dataclass
class Cohorts:
    """A period's events by cohort: [area, sex, cohort], and moves with a plane before."""

    start: Array  # the newborn's start is the births
    deaths: Array
    moves_in: Array
    moves_out: Array

    @classmethod
    def of(cls, population: Array, cubes: Mapping[str, Array]) -> "Cohorts":
        start = with_newborn(population, cubes["births"][0].sum(axis=-1))
        return cls(start, by_cohort(cubes["deaths"][0]), by_cohort(cubes["moves_in"]), by_cohort(cubes["moves_out"]))

    @cached_property
    def balance(self) -> Array:
        return self.start - self.deaths + self.moves_in.sum(axis=0) - self.moves_out.sum(axis=0)

    def survivors(self, level: Level, settings: Resolved) -> Array:
        """The method's own roll, which may be negative."""
        if settings.is_refined:
            return self.balance
        beyond = EXTERNAL if settings.estimates_border == "region" else (*EXTERNAL, "across", "edge_across")
        exits = self.deaths + self.moves_out[list(level.planes(*beyond))].sum(axis=0)
        return january_formula(self.start, exits, self.balance - self.start + exits)


@dataclass
class Account:
    """One level's year."""

    events: Events
    cohorts: Cohorts
    end: Array  # by cohort
    has_total: dict[str, Mask]  # for each kind of event, [plane, area]
    has_ages: dict[str, Mask]
    has_residual: Mask

    @property
    def adjustment(self) -> Array:
        return self.end - self.cohorts.balance


class Roller:
    def __init__(
        self, evidence: Evidence, level: Level, januaries: Statements, years: range, above: "Roller | None"
    ) -> None:
        """`years` are those with events: the stocks run to the January after."""
        self.evidence, self.level, self.years, self.above = evidence, level, years, above
        moves_known = {year: self._all_moves_known(year) for year in years}
        self.stocks = StockSeries(level, januaries, range(years[0], years[-1] + 2), moves_known, evidence.findings)
        self.population: dict[int, Array] = {}
        self.accounts: dict[int, Account] = {}  # kept only for the level below

    def run(self) -> Iterator[tuple[int, Account]]:
        anchor = self.stocks.anchor
        self.population[anchor] = self._fit_stock(anchor, self._first_prior(anchor))
        at_anchor = habits = self._first_habits(anchor)
        for year in range(anchor, self.years[-1] + 1):
            self.stocks.weigh_register(year + 1, self.population[year])
            account, habits = self._step(year, habits, forwards=True)
            at_anchor = habits if year == anchor else at_anchor
            yield year, account
        habits = at_anchor
        for year in range(anchor - 1, self.years[0] - 1, -1):
            account, habits = self._step(year, habits, forwards=False)
            yield year, account

    def _known(self, kind: str, year: int, ages: bool = False, alone: bool = True) -> Mask:
        planes = len(self.level.channels) if kind.startswith("moves") else 1
        return known(self.evidence.on(kind, self.level, year), (planes, len(self.level)), ages, alone)

    def _all_moves_known(self, year: int) -> Mask:
        return np.all([self._known(kind, year) | ~self.level.possible for kind in KINDS[2:]], axis=(0, 1))

    def _first_prior(self, year: int) -> Array:
        """The parent's structure, or for the top area that of a stationary population."""
        if self.above is not None:
            return self.level.parents.each(
                self.above.population[year] / np.maximum(self.level.parents.members, 1)[:, None, None]
            )
        table = life_table(self.evidence.standards["mortality"].rates(year), AGES)
        total = self.stocks.totals(year)[0][0]
        return table.Lx[None] * np.nan_to_num(total, nan=1.0) / table.Lx.sum()

    def _fit_stock(self, year: int, prior: Array, sweeps: int = MAX_SWEEPS) -> Array:
        if any(each.has_ages and len(each.starts) < len(AGES) for each in self.stocks.rows[year]):
            # Fractions of a person are no knowledge of who is where in an age group, so thin cells are evened out.
            around = np.maximum(uniform_filter1d(prior, 7), 0)
            prior = prior + around / (1 + around)
        shaped, rows = prepare(prior[None] + EMPTY, self.stocks.rows[year])
        above = [parent_cells(self.level.parents, self.above.population[year])] if self.above else []
        return rake(shaped, [*rows, *above], sweeps)[0]

    def _parent(self, year: int) -> Account | None:
        return self.above.accounts[year] if self.above else None

    def _start_events(
        self, year: int, exposure: Array
    ) -> tuple[dict[str, Array], dict[str, list[Statement]], Events | None]:
        """The borrowed events, the statements and the parent's events."""
        parent = self._parent(year)
        events = parent.events if parent else None
        rows = {kind: as_counts(kind, self.evidence.on(kind, self.level, year), exposure) for kind in KINDS}
        return borrowed_events(self.evidence, self.level, year, exposure, events), rows, events

    def _first_habits(self, anchor: int) -> Habits:
        """Learn each kind's nearest known total and ages beforehand, so that the years before them can use them."""
        habits = {kind: Habit.blank() for kind in KINDS}
        by_distance = sorted(self.years, key=lambda year: abs(year - anchor + 0.25))
        nearest: dict[int, set[str]] = {}
        for kind in KINDS:
            for ages in (False, True):
                has = np.array([self._known(kind, year, ages, alone=False).any(axis=1) for year in by_distance])
                for plane in np.flatnonzero(has.any(axis=0)):
                    nearest.setdefault(by_distance[has[:, plane].argmax()], set()).add(kind)
        for year in (year for year in reversed(by_distance) if year in nearest):
            stock = self.population[anchor]
            borrowed, rows, _ = self._start_events(year, triangle_exposure(stock, stock))
            for kind in nearest[year]:
                cells = AXES[kind].cells_per_age
                seen = rake(*prepare(borrowed[kind], rows[kind], cells), ROUGH_SWEEPS)
                masks = (self._known(kind, year, ages, alone=False) for ages in (False, True))
                habits[kind] = habits[kind].learn(seen, borrowed[kind], next(masks), next(masks), cells)
        return habits, Tilt.blank()

    def _step(self, year: int, memory: Habits, forwards: bool) -> tuple[Account, Habits]:
        level, population, other = self.level, self.population, year + 1 if forwards else year
        habits, tilt = memory
        has_total, has_ages = ({kind: self._known(kind, year, ages) for kind in KINDS} for ages in (False, True))
        population[other] = population[year if forwards else year + 1]
        for sweeps in (ROUGH_SWEEPS, MAX_SWEEPS):
            exposure = triangle_exposure(population[year], population[year + 1])
            borrowed, rows, parent = self._start_events(year, exposure)
            priors = {kind: borrowed[kind] * habits[kind].factor for kind in KINDS}
            cubes = {kind: complete_vital(kind, level, priors[kind], rows[kind], parent, sweeps) for kind in KINDS[:2]}
            residuals = []
            if sweeps == MAX_SWEEPS:
                masks = (np.array([each[kind] for kind in KINDS[2:]]) for each in (has_total, has_ages))
                residuals = self.stocks.residuals(
                    year, self._net(year, cubes), next(masks), next(masks), rows["deaths"]
                )
            tilted = {"moves_in": priors["moves_in"] * tilt.factor, "moves_out": priors["moves_out"] / tilt.factor}
            cubes |= complete_moves(level, tilted, rows, parent, residuals, sweeps)
            cohorts = Cohorts.of(population[year], cubes)
            population[other] = self._fit_stock(other, self._other_january(year, cohorts, forwards))
        cohorts = Cohorts.of(population[year], cubes)
        account = Account(
            Events(cubes, exposure),
            cohorts,
            self._end(year, cohorts),
            has_total,
            has_ages,
            self.stocks.has_residual(year),
        )
        self._record(year, account, rows, other)
        learned = {}
        for kind in KINDS:
            total, ages = (self._known(kind, year, ages, alone=False) for ages in (False, True))
            learned[kind] = habits[kind].learn(cubes[kind], borrowed[kind], total, ages, AXES[kind].cells_per_age)
        return account, (learned, tilt.learn(cubes, priors, residuals))

    def _other_january(self, year: int, cohorts: Cohorts, forwards: bool) -> Array:
        """The prior for the January that is being worked out."""
        if forwards:
            return next_ages(np.maximum(cohorts.survivors(self.level, self.evidence.settings), 0))
        end = last_cohorts(self.population[year + 1], self.population[year])
        return np.maximum(end + cohorts.start - cohorts.balance, end / 4)[..., 1:]

    def _net(self, year: int, cubes: Mapping[str, Array]) -> Array:
        """Net migration by cohort as the stocks imply it, less a share of what the parent leaves unexplained."""
        survivors = with_newborn(self.population[year], cubes["births"][0].sum(axis=-1)) - by_cohort(cubes["deaths"][0])
        end = last_cohorts(self.population[year + 1], np.maximum(survivors, 0))
        parent = self._parent(year)
        unexplained = self.level.parents.each(ratio(parent.adjustment, parent.end)) * end if parent else 0
        return end - survivors - unexplained

    def _end(self, year: int, cohorts: Cohorts) -> Array:
        """The next January by cohort. The two oldest share an age, and are split so as to sum to the parent's."""
        stock, rolled, parent = self.population[year + 1], np.maximum(cohorts.balance, 0), self._parent(year)
        usual = self.level.parents.each(parent.end) if parent else cohorts.start
        unexplained = last_cohorts(np.abs(stock - next_ages(rolled)) + EMPTY, usual)
        end = last_cohorts(stock, rolled + unexplained)
        if parent is not None:
            oldest = Boxes(self.level.areas, np.array([0]), stock[..., -1:])
            end[..., -2:] = rake(end[None, ..., -2:], [parent_cells(self.level.parents, parent.end[..., -2:]), oldest])[
                0
            ]
        return end

    def _record(self, year: int, account: Account, rows: Mapping[str, list[Statement]], other: int) -> None:
        findings, codes = self.evidence.findings, self.level.codes
        for kind in KINDS:
            record_differences(findings, kind, year, rows[kind], account.events.cubes[kind])
        short = np.minimum(account.cohorts.survivors(self.level, self.evidence.settings), 0).sum(axis=(1, 2))
        if other > year:
            message = "More people died or left than some cohorts held. Those were set to zero, in adjustment."
            areas = short < -0.01
            findings.add("negative_cohort", "population", codes[areas], message, year, short[areas], 0)
