"""Projecting a level under controls: the years since the last known stock are repeated with corrected rates."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from poboa.extensions.controls.allocation import YearsEvents, allocate
from poboa.extensions.controls.corrections import RATE_OF_EVENT, Corrections, Cubes, first_factors
from poboa.extensions.controls.targets import ControlTargets, StockTargets
from poboa.extensions.scenarios.targets import ScenarioTargets
from poboa.findings import Findings
from poboa.method.loop import Extension, project_year
from poboa.method.step import EXPOSURE_FLOOR
from poboa.method.year import Hypotheses, January, Year
from poboa.numerics.arrays import Array, Index, ratio
from poboa.numerics.bands import band_sums
from poboa.numerics.raking import Boxes, Partition, parent_cells, rake
from poboa.reconstruct.evidence.tabulations import Tabulation

MET = 1e-3  # persons: a control is met when no box is further from it
SPAN_ROUNDS = 8  # what these leave of a span's gap goes to its last year
YEAR_ROUNDS = 40
MIGRATION, NATURAL_CHANGE = ("immigration", "emigration"), ("total_fertility_rate", "life_expectancy")


@dataclass
class ControlledLevel:
    hypotheses: Hypotheses
    above: Sequence[Year] | None
    extensions: Sequence[Extension]  # those that set the rates to be corrected
    scenario: ScenarioTargets
    controls: ControlTargets
    overruled: tuple[str, ...] = ()  # the measures whose targets give way to a controlled stock
    years: list[Year] = field(init=False, default_factory=list)
    corrections: Corrections = field(init=False, default_factory=lambda: Corrections([]))
    stocks: list[list[Tabulation]] = field(init=False, default_factory=list)  # by year, the controls of its end

    def solved(self) -> "ControlledLevel":
        """A scenario keeps its numbers of migrants, unless they leave an adjustment that could be avoided."""
        self._project()
        if self._adjustment > MET and any(measure in MIGRATION for measure, _ in self.scenario.wanted):
            other = replace(self, overruled=MIGRATION)
            other._project()
            if other._adjustment < self._adjustment - MET:
                return other
        return self

    def record_missed(self, findings: Findings) -> None:
        for year, stocks in zip(self.years, self.stocks, strict=True):
            self.controls.record_missed(year, stocks, findings)

    @property
    def _adjustment(self) -> float:
        return sum(float(np.abs(year.end - year.step.end).sum()) for year in self.years)

    def _project(self) -> None:
        """Each year starts from the corrections of the year before, so they stay after the last control."""
        factors = self.corrections.factors
        for index in range(self.hypotheses.horizon):
            factors.append(factors[-1] if factors else first_factors(self.hypotheses))
            self._project_year(index)
            self.stocks.append(self.controls.stocks(self.years[index]))
            spans = self._by_first_year(index)
            for first in sorted(set(spans) - {index}, reverse=True):
                self._settle_span(first, index, spans[first], spans[index])
            self._finish_year(index)

    def _settle_span(self, first: int, last: int, stocks: Sequence[Boxes], yearly: Sequence[Boxes]) -> None:
        """Correct the years from `first` to `last` alike, while the controls inside them stay met."""
        for _ in range(SPAN_ROUNDS):
            self._settle_year(last, yearly)
            if not self._correct(first, last, stocks):
                break
            for index in range(first, last):
                self._project_year(index)
                self._finish_year(index)
            self._project_year(last)

    def _settle_year(self, index: int, stocks: Sequence[Boxes]) -> None:
        for _ in range(YEAR_ROUNDS):
            if not self._correct(index, index, stocks):
                break
            self._project_year(index)

    def _finish_year(self, index: int) -> None:
        """Meet all the year's controls, by an adjustment if need be. The factors that its events took are kept."""
        stocks = _reconciled(self.stocks[index], self.years[index])
        self._settle_year(index, stocks)
        if not _are_met(stocks, self.years[index].population[None]):
            self._project_year(index, StockTargets(self.stocks[index]))
        if self.years[index].step.has_settled:  # If not, the controls asked for more people than there were.
            self.corrections.multiply(index, _factors_of_controlled_events(self.years[index]))

    def _correct(self, first: int, last: int, stocks: Sequence[Boxes]) -> bool:
        """One round of corrections. False if the controls are met, or if no event can bring them nearer."""
        years = self.years[first : last + 1]
        arrivals = [self.controls.events("internal_in", year.january, year.assumed) for year in years]
        if _are_met(stocks, years[-1].population[None]) and _are_met(arrivals[-1], years[-1].step.arrivals):
            return False
        span = [YearsEvents(*each) for each in zip(years, self.corrections.factors[first:], arrivals, strict=False)]
        if not allocate(span, years[-1].population, stocks):
            return False
        for index, events in enumerate(span, first):
            self.corrections.multiply(index, events.changes)
        return True

    def _project_year(self, index: int, *last_resort: Extension) -> None:
        population = self.years[index - 1].population if index else self.hypotheses.population
        january = January(self.hypotheses, index, population, self.above[index] if self.above else None)
        extensions = [*self.extensions, self.corrections, self._standing_targets(index), self.controls, *last_resort]
        self.years[index : index + 1] = [project_year(january, extensions)]

    def _standing_targets(self, index: int) -> ScenarioTargets:
        """Those that give way do so up to the area's last controlled stock. Its ages overrule births and deaths."""
        overruled = set()
        for later in range(index, self.hypotheses.horizon) if self.scenario.wanted else ():
            for rows in self.controls.stock_rows(self.hypotheses.level, later):
                measures = self.overruled + (NATURAL_CHANGE if len(rows.starts) > 1 else ())
                areas = np.flatnonzero(rows.speaks_of).tolist()
                overruled |= {(measure, area) for measure in measures for area in areas}
        return ScenarioTargets({key: path for key, path in self.scenario.wanted.items() if key not in overruled})

    def _by_first_year(self, index: int) -> defaultdict[int, list[Boxes]]:
        """The year's stocks, by the year since which their areas have had no stock in as much detail."""
        spans = defaultdict(list)
        for boxes in _reconciled(self.stocks[index], self.years[index]):
            firsts = self._first_years(index, boxes)
            for first in np.unique(firsts[boxes.known.any(axis=(1, 2))]).tolist():
                target = np.where((firsts == first)[:, None, None], boxes.target, np.nan)
                spans[first].append(replace(boxes, target=target))
        return spans

    def _first_years(self, index: int, boxes: Boxes) -> Index:
        """[subject]. Siblings without controls go with the latest of their level."""
        firsts = np.zeros(boxes.areas.size, dtype=np.intp)
        for earlier, stocks in enumerate(self.stocks[:index]):
            for rows in (rows for rows in stocks if rows.detail >= boxes.detail):
                is_known = boxes.areas.total(rows.speaks_of.astype(float)) > 0
                firsts[is_known | (not isinstance(boxes, Tabulation))] = earlier + 1
        return firsts


def _factors_of_controlled_events(year: Year) -> Cubes:
    """Corrected over assumed rates, in the channels that have a target from the controls' rows."""
    factors = {}
    for event, rate in RATE_OF_EVENT.items():
        rows = [each for each in getattr(year.targets, event) if isinstance(each, Tabulation)]
        if channels := sorted({channel for each in rows for channel in each.channels}):
            used, assumed = getattr(year.step.rates, rate), getattr(year.assumed, rate)
            factors[event] = np.ones(used.shape)
            factors[event][channels] = ratio(used[channels], assumed[channels], 1.0)
    return factors


def _are_met(controls: Sequence[Boxes], cube: Array) -> bool:
    return not any((np.abs(boxes.sums(cube) - boxes.target) > MET).any() for boxes in controls)


def _reconciled(stocks: Sequence[Tabulation], year: Year) -> list[Boxes]:
    """Stocks that agree with each other and with the parent: the weaker give way, and siblings take the remainder."""
    if not stocks:
        return []
    january, margins = year.january, list[Boxes](stocks)
    parents, parent = january.level.parents, january.parent
    if parent is not None:
        margins.append(
            parent_cells(parents, band_sums(parent.population, parent.band_positions(january.hypotheses.starts)))
        )
    raked = rake(year.population[None] + EXPOSURE_FLOOR, margins)
    result: list[Boxes] = [replace(each, target=np.where(each.known, each.sums(raked), np.nan)) for each in stocks]
    is_controlled = np.any([each.speaks_of for each in stocks], axis=0)
    for each in stocks if not is_controlled.all() else ():
        others = Boxes(Partition(np.where(is_controlled, -1, parents.subject), parents.size), each.starts, each.target)
        has_sibling = parents.total(each.areas.each(each.known * 1.0, 0.0)) > 0
        result.append(replace(others, target=np.where(has_sibling, others.sums(raked), np.nan)))
    return result
