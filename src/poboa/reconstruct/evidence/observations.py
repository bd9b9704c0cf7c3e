"""Everything that the input says of the past, as tabulations by level and year."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import pandas as pd

from poboa.findings import Findings
from poboa.method.ages import AGES, at_risk_of_birth
from poboa.method.levels import Level
from poboa.method.life_table import life_table
from poboa.numerics.arrays import Array, Mask
from poboa.numerics.long_tables import grouped
from poboa.numerics.raking import LEAST_PEOPLE
from poboa.reconstruct.evidence.fixed_population import FixedPopulation
from poboa.reconstruct.evidence.heaping import without_heaping
from poboa.reconstruct.evidence.model_life_table import fitted_mortality
from poboa.reconstruct.evidence.moves import MoveRows
from poboa.reconstruct.evidence.net_migration import add_likely_parent_flows, net_tabulations
from poboa.reconstruct.evidence.periods import has_part_years, in_months, record_partial_years
from poboa.reconstruct.evidence.rough import rough_sizes, rough_stocks
from poboa.reconstruct.evidence.rows import (
    AGE_AXIS,
    MOTHER_AXIS,
    TRIANGLE_AXIS,
    Subjects,
    Tabulations,
    own_tabulations,
    placed_rows,
    with_sums,
)
from poboa.reconstruct.evidence.standards import read_standard
from poboa.reconstruct.evidence.sums import mean_rates
from poboa.reconstruct.evidence.tabulations import LeftOut, Tabulation, best_totals, in_whole_ages, known, known_areas
from poboa.settings import Resolved

VITAL_EVENTS = ("births", "deaths")
MOVES = ("moves_in", "moves_out")
EVENTS = VITAL_EVENTS + MOVES
AXES = {"births": MOTHER_AXIS, "deaths": TRIANGLE_AXIS, "moves_in": TRIANGLE_AXIS, "moves_out": TRIANGLE_AXIS}
SCHEDULES = {"births": "fertility", "deaths": "mortality", "moves_out": "migration"}


@dataclass
class Inputs:
    """The staged tables."""

    population: pd.DataFrame
    births: pd.DataFrame
    deaths: pd.DataFrame
    migration: pd.DataFrame
    net_migration: pd.DataFrame
    fixed_population: pd.DataFrame
    schedules: pd.DataFrame
    standard_schedules: pd.DataFrame


class Observations:
    def __init__(self, levels: list[Level], inputs: Inputs, settings: Resolved, findings: Findings) -> None:
        self.levels, self.settings, self.findings = levels, settings, findings
        self.subjects = subjects = Subjects(levels)
        self.standards = {
            name: read_standard(name, inputs.standard_schedules, inputs.schedules, subjects, settings)
            for name in SCHEDULES.values()
        }
        self.sizes = rough_sizes(inputs.population, levels)
        self.stocks = {date: self._stocks(date, rows) for (date,), rows in grouped(inputs.population, "date")}
        self.fixed = self._held_out(inputs.fixed_population) if len(inputs.fixed_population) else None
        self._rows = {event: placed_rows(getattr(inputs, event), subjects, AXES[event]) for event in VITAL_EVENTS}
        self._moves = MoveRows(inputs.migration, subjects, settings.region, findings)
        for subject, rows in {**self._rows, "migration": self._moves.rows}.items():
            record_partial_years(rows, subjects, subject, findings)
        self.events, self.pairs = self._in_months(1, 12)
        self._part_years: dict[tuple[int, int], dict[str, Tabulations]] = {}
        self.schedules = {event: self._schedules(inputs.schedules, event) for event in EVENTS}
        arrivals, departures = (self.events[event] for event in MOVES)
        net_rows = placed_rows(inputs.net_migration, subjects, TRIANGLE_AXIS)
        own = own_tabulations(net_rows, subjects, TRIANGLE_AXIS, LeftOut.zero_if_alone)
        self.net_migration = net_tabulations(own, arrivals, departures, levels)
        add_likely_parent_flows(arrivals, departures, levels)
        self._fit_model_life_table()

    def of(self, event: str, level: Level, year: int) -> list[Tabulation]:
        """The tabulations of one event, the weakest first. Those from schedules hold rates."""
        return self.schedules[event][level.depth, year] + self.events[event][level.depth, year]

    def knows(self, event: str, level: Level, year: int, ages: bool = False, alone: bool = True) -> Mask:
        """[channel, area]: where rows give the event's total, or with `ages` its ages; `alone`, or also in a group."""
        shape = (len(level.channels) if event in MOVES else 1, len(level))
        return known(self.of(event, level, year), shape, ages, alone)

    def stock_rows(self, level: Level, year: int, month: int = 1) -> list[Tabulation]:
        """The tabulations of the stock on the first day of a month."""
        found = self.stocks.get(pd.Timestamp(year, month, 1))
        return found.get((level.depth, year), []) if found else []

    def with_fixed(self, stock: Array, level: Level, year: int, month: int) -> Array:
        """A stock as it is published."""
        return stock + self.fixed.on(level, pd.Timestamp(year, month, 1)) if self.fixed else stock

    def in_months(self, first: int, last: int) -> dict[str, Tabulations]:
        """By event, the tabulations of these months alone."""
        if (first, last) not in self._part_years:
            has_parts = any(has_part_years(rows) for rows in (*self._rows.values(), self._moves.rows))
            no_rows: dict[str, Tabulations] = {event: defaultdict(list) for event in EVENTS}
            self._part_years[first, last] = self._in_months(first, last)[0] if has_parts else no_rows
        return self._part_years[first, last]

    @cached_property
    def rough_stocks(self) -> list[Array]:
        rows = [[each for date in self.stocks for each in self._in_whole_ages(level, date)] for level in self.levels]
        return rough_stocks(self.levels, self.sizes, rows, self._stationary)

    @cached_property
    def _stationary(self) -> Array:
        """[sex, age]"""
        return life_table(self.standards["mortality"].rates(self.settings.base_year), AGES).Lx

    def _fit_model_life_table(self) -> None:
        """Where no row or schedule gives the ages of the top area's deaths, the standard is fitted to its totals."""
        top, standard = self.levels[0], self.standards["mortality"]
        rows = {year: found for (depth, year), found in self.events["deaths"].items() if depth == top.depth}
        totals = {year: best_totals(found, 1).counts.item() for year, found in rows.items()}
        deaths = {year: total for year, total in totals.items() if total > 0 and year not in standard.excluded_years}
        stocks = {
            date.year + (date.day_of_year - 1) / 365: each
            for date in self.stocks
            for each in self._in_whole_ages(top, date)
            if each.has_ages and each.complete.all()
        }
        has_ages = standard.published or any(known_areas(found, top, ages=True).any() for found in rows.values())
        if stocks and deaths and not has_ages:
            migration = self.standards["migration"].model
            standard.model = fitted_mortality(standard.model, migration, stocks, deaths)
            message = "Deaths have no ages. They follow a model life table, fitted to their total and to the stocks."
            life_expectancy = life_table(standard.model, AGES).e0.mean()
            self.findings.add("model_life_table", "deaths", top.codes, message, used=life_expectancy)

    def _in_whole_ages(self, level: Level, date: pd.Timestamp) -> list[Tabulation]:
        found = self.stocks[date][level.depth, date.year]
        return found if date.day_of_year == 1 else [in_whole_ages(each) for each in found]

    def _stocks(self, date: pd.Timestamp, rows: pd.DataFrame) -> Tabulations:
        """Inside a year, some of each age have had their birthday and some have not: those stocks are by triangle."""
        axis = AGE_AXIS if date.day_of_year == 1 else TRIANGLE_AXIS
        usual, placed = np.repeat(self._stationary, axis.cells_per_age, axis=-1), placed_rows(rows, self.subjects, axis)
        own = own_tabulations(
            placed, self.subjects, axis, LeftOut.unknown, lambda level, _: np.tile(usual, (len(level), 1, 1))
        )
        for found in own.values():
            found[:] = [without_heaping(each, axis.cells_per_age, date.year, self.findings) for each in found]
        return with_sums(own, self.levels, sizes=self.sizes)

    def _held_out(self, fixed_rows: pd.DataFrame) -> FixedPopulation:
        """The fixed population, once it has been taken out of every stock row."""
        fixed = FixedPopulation(fixed_rows, self.subjects, self.rough_stocks)
        for date, found in self.stocks.items():
            for (depth, _), rows in found.items():
                rows[:] = [fixed.held_out(each, self.levels[depth], date) for each in rows]
        return fixed

    def _in_months(self, first: int, last: int) -> tuple[dict[str, Tabulations], pd.DataFrame]:
        """The tabulations of these months, by event, and the moves between pairs of areas."""
        events = {}
        for event, rows in self._rows.items():
            expected = partial(self._at_standard_rates, event)
            own = own_tabulations(in_months(rows, first, last), self.subjects, AXES[event], LeftOut.zero, expected)
            events[event] = with_sums(own, self.levels, sizes=self.sizes)
        moves, pairs = self._moves.in_months(first, last, self.sizes, partial(self._at_standard_rates, "moves_out"))
        return events | dict(zip(MOVES, moves, strict=True)), pairs

    def _at_standard_rates(self, event: str, level: Level, year: int) -> Array:
        """[area, sex, cell]: roughly the events to be expected, to judge what rows have left out."""
        rates, people = self.standards[SCHEDULES[event]].rates(year), self.rough_stocks[level.depth] + LEAST_PEOPLE
        return rates * at_risk_of_birth(people) if event == "births" else np.repeat(rates * people / 2, 2, axis=-1)

    def _schedules(self, schedules: pd.DataFrame, event: str) -> Tabulations:
        if event not in SCHEDULES:
            return defaultdict(list)
        rows = schedules[(schedules["schedule"] == SCHEDULES[event]) & schedules["area_code"].notna()]
        rows = rows.rename(columns={"rate": "count"}).assign(source="schedule")
        placed = placed_rows(rows.drop(columns="sex") if event == "births" else rows, self.subjects, AXES[event])
        # Ages that a fertility schedule leaves out have no births; those of another schedule are unknown.
        left_out = LeftOut.zero if event == "births" else LeftOut.unknown
        if event in MOVES:  # A schedule of departures is for all channels together.
            channels = [tuple(range(len(home.level.channels))) for home in self.subjects.homes]
            return own_tabulations(placed, self.subjects, AXES[event], left_out, None, lambda home, _: channels[home])
        own = own_tabulations(placed, self.subjects, AXES[event], left_out)
        return with_sums(own, self.levels, sizes=self.sizes, add_up=mean_rates)
