"""The year-by-year loop of one level: from the first January with ages, forwards and then backwards."""

from collections.abc import Iterator, Mapping

import numpy as np
from scipy.ndimage import uniform_filter1d

from poboa.accounts.account import Account, Cohorts, at_least
from poboa.accounts.events import as_counts, complete_moves, complete_vital, prepare
from poboa.accounts.evidence import AXES, KINDS, Evidence
from poboa.accounts.habits import Memory
from poboa.accounts.priors import Events, borrowed_events
from poboa.accounts.stocks import StockSeries
from poboa.evidence.rows import Tabulations
from poboa.evidence.tabulations import Tabulation, best_totals, known, record_differences
from poboa.frames.findings import Findings
from poboa.geography.levels import Level
from poboa.kernels.ages import AGES, by_cohort, last_cohorts, next_ages, triangle_exposure, with_newborn
from poboa.kernels.arrays import Array, Mask, ratio
from poboa.kernels.raking import MAX_SWEEPS, Boxes, parent_cells, rake
from poboa.kernels.stable import stable_shares

ROUGH_SWEEPS = 3  # enough for the first guess of the other January, which only gives exposures
EMPTY = 1e-10  # keeps an empty cell open to a row


class Roller:
    def __init__(
        self, evidence: Evidence, level: Level, januaries: Tabulations, years: range, above: "Roller | None"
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
        at_anchor = memory = self._first_memory(anchor)
        for year in range(anchor, self.years[-1] + 1):
            self.stocks.weigh_register(year + 1, self.population[year])
            account, memory = self._step(year, memory, forwards=True)
            at_anchor = memory if year == anchor else at_anchor
            yield year, account
        memory = at_anchor
        for year in range(anchor - 1, self.years[0] - 1, -1):
            account, memory = self._step(year, memory, forwards=False)
            yield year, account

    def _known(self, year: int, ages: bool = False, alone: bool = True) -> dict[str, Mask]:
        """For each kind of event, [channel, area]."""
        level = self.level
        shapes = {kind: (len(level.channels) if kind.startswith("moves") else 1, len(level)) for kind in KINDS}
        return {kind: known(self.evidence.on(kind, level, year), shape, ages, alone) for kind, shape in shapes.items()}

    def _all_moves_known(self, year: int) -> Mask:
        return np.all([self._known(year)[kind] | ~self.level.possible for kind in KINDS[2:]], axis=(0, 1))

    def _first_prior(self, year: int) -> Array:
        """The parent's structure, or for the top area the stable one of its nearest known crude rates."""
        level, lacks = self.level, self.level.where(~self.stocks.has_ages(year))
        source = "the parent's" if self.above else "a stable population's"
        message = f"No rows give the ages on the January from which this level starts, so they follow {source}."
        self.evidence.findings.add("ages_assumed", "population", lacks, message, year)
        if self.above is not None:
            return level.parents.each(self.above.population[year] / np.maximum(level.parents.members, 1)[:, None, None])
        total = np.nan_to_num(self.stocks.totals(year)[0][0], nan=self.evidence.sizes[0][0])
        counts = (
            [
                best_totals(self.evidence.events[kind][0, each], 1)[0][0]
                for each in sorted(self.years, key=lambda each: abs(each - year))
            ]
            for kind in KINDS[:2]
        )
        births, deaths = (next((each for each in own if each >= 0), np.nan) / max(total, 1) for own in counts)
        return total * stable_shares(self.evidence.standards["mortality"].rates(year), births, deaths)[None]

    def _fit_stock(self, year: int, prior: Array) -> Array:
        grouped = [each for each in self.stocks.rows[year] if len(each.starts) < len(AGES)]
        if (areas := known(grouped, (1, len(self.level)), ages=True)[0]).any():
            # Fractions of a person are no knowledge of who is where in an age group, so thin cells are evened out.
            around = np.maximum(uniform_filter1d(prior, 7), 0)
            prior = prior + around / (1 + around) * areas[:, None, None]
        shaped, rows = prepare(prior[None] + EMPTY, self.stocks.rows[year])
        above = [parent_cells(self.level.parents, self.above.population[year])] if self.above else []
        return rake(shaped, [*rows, *above])[0]

    def _parent(self, year: int) -> Account | None:
        return self.above.accounts[year] if self.above else None

    def _start_events(
        self, year: int, exposure: Array
    ) -> tuple[dict[str, Array], dict[str, list[Tabulation]], Events | None]:
        """The borrowed events, the tabulations and the parent's events."""
        parent = self._parent(year)
        events = parent.events if parent else None
        rows = {kind: as_counts(kind, self.evidence.on(kind, self.level, year), exposure) for kind in KINDS}
        return borrowed_events(self.evidence, self.level, year, exposure, events), rows, events

    def _learn(self, memory: Memory, year: int, seen: Mapping[str, Array], borrowed: Mapping[str, Array]) -> Memory:
        """A row for a group teaches its members too."""
        return memory.learn(seen, borrowed, self._known(year, alone=False), self._known(year, ages=True, alone=False))

    def _first_memory(self, anchor: int) -> Memory:
        """Learn each kind's nearest known total and ages beforehand, so that the years before them can use them."""
        by_distance = sorted(self.years, key=lambda year: abs(year - anchor + 0.25))
        nearest: dict[int, set[str]] = {}
        for ages in (False, True):
            masks = [self._known(year, ages, alone=False) for year in by_distance]
            for kind in KINDS:
                has = np.array([each[kind].any(axis=1) for each in masks])
                for channel in np.flatnonzero(has.any(axis=0)):
                    nearest.setdefault(by_distance[has[:, channel].argmax()], set()).add(kind)
        memory, exposure = Memory.blank(), triangle_exposure(self.population[anchor], self.population[anchor])
        for year in (year for year in reversed(by_distance) if year in nearest):
            borrowed, rows, _ = self._start_events(year, exposure)
            seen = {
                kind: rake(*prepare(borrowed[kind], rows[kind], AXES[kind].cells_per_age), ROUGH_SWEEPS)
                for kind in nearest[year]
            }
            memory = self._learn(memory, year, seen, borrowed)
        return memory

    def _step(self, year: int, memory: Memory, forwards: bool) -> tuple[Account, Memory]:
        """A rough pass guesses the other January. With its exposures and its residual, a second pass is final."""
        level, population, other = self.level, self.population, year + 1 if forwards else year
        has_total, has_ages = self._known(year), self._known(year, ages=True)
        population[other] = population[year if forwards else year + 1]
        for is_final, sweeps in ((False, ROUGH_SWEEPS), (True, MAX_SWEEPS)):
            exposure = triangle_exposure(population[year], population[year + 1])
            borrowed, rows, parent = self._start_events(year, exposure)
            priors = memory.priors(borrowed)
            cubes = {kind: complete_vital(kind, level, priors[kind], rows[kind], parent, sweeps) for kind in KINDS[:2]}
            residuals = []
            if is_final:
                totals, ages = (np.array([each[kind] for kind in KINDS[2:]]) for each in (has_total, has_ages))
                residuals = self.stocks.residuals(year, self._net(year, cubes), totals, ages, rows["deaths"])
            cubes |= complete_moves(level, memory.tilt.apply(priors), rows, parent, residuals, sweeps)
            prior = self._other_january(year, cubes, forwards, self.evidence.findings if is_final else Findings())
            population[other] = self._fit_stock(other, prior)
        for kind in KINDS:
            record_differences(self.evidence.findings, kind, year, rows[kind], cubes[kind])
        cohorts, has_residual = Cohorts.of(population[year], cubes), self.stocks.has_residual(year)
        account = Account(Events(cubes, exposure), cohorts, self._end(year, cohorts), has_total, has_ages, has_residual)
        learned = self._learn(memory, year, cubes, borrowed)
        return account, Memory(learned.habits, memory.tilt.learn(cubes, priors, residuals))

    def _other_january(self, year: int, cubes: Mapping[str, Array], forwards: bool, findings: Findings) -> Array:
        """The prior for the January that is being worked out. Backwards, arrivals are at most 3/4 of a cohort."""
        level, cohorts = self.level, Cohorts.of(self.population[year], cubes)
        if forwards:
            survivors = cohorts.survivors(level, self.evidence.settings)
            return next_ages(at_least(survivors, 0, level, "population", year, findings))
        end = last_cohorts(self.population[year + 1], self.population[year])[..., 1:]
        return at_least(end + (cohorts.start - cohorts.balance)[..., 1:], end / 4, level, "population", year, findings)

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
            above = parent_cells(self.level.parents, parent.end[..., -2:])
            end[..., -2:] = rake(end[None, ..., -2:], [above, oldest])[0]
        return end
