"""Everything that the input says, as tabulations by level and year."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from poboa.evidence.moves import MoveRows
from poboa.evidence.periods import in_months, record_partial_years
from poboa.evidence.rows import (
    AGE_AXIS,
    MOTHER_AXIS,
    TRIANGLE_AXIS,
    Subjects,
    Tabulations,
    own_tabulations,
    placed_rows,
    with_sums,
)
from poboa.evidence.standards import read_standard
from poboa.evidence.sums import mean_rates
from poboa.evidence.tabulations import Tabulation
from poboa.frames.findings import Findings
from poboa.frames.long_tables import grouped
from poboa.geography.levels import Level
from poboa.kernels.arrays import Array
from poboa.settings import Resolved

KINDS = ("births", "deaths", "moves_in", "moves_out")
AXES = dict(zip(KINDS, (MOTHER_AXIS, TRIANGLE_AXIS, TRIANGLE_AXIS, TRIANGLE_AXIS), strict=True))
SCHEDULES = {"births": "fertility", "deaths": "mortality", "moves_out": "migration"}


@dataclass
class Inputs:
    """The staged tables."""

    population: pd.DataFrame
    births: pd.DataFrame
    deaths: pd.DataFrame
    migration: pd.DataFrame
    schedules: pd.DataFrame
    standard_schedules: pd.DataFrame


class Evidence:
    def __init__(self, levels: list[Level], inputs: Inputs, settings: Resolved, findings: Findings) -> None:
        self.levels, self.settings, self.findings = levels, settings, findings
        self.subjects = Subjects(levels)
        self.population = inputs.population
        self.standards = {
            name: read_standard(name, inputs.standard_schedules, inputs.schedules, self.subjects)
            for name in SCHEDULES.values()
        }
        self.sizes = _sizes(inputs.population, levels)
        self._rows = {kind: placed_rows(getattr(inputs, kind), self.subjects, AXES[kind]) for kind in KINDS[:2]}
        self._moves = MoveRows(inputs.migration, self.subjects, settings.region, findings)
        for subject, rows in {**self._rows, "migration": self._moves.rows}.items():
            record_partial_years(rows, self.subjects, subject, findings)
        self.events, self.pairs = self.in_months(1, 12)
        self.schedules = {kind: self._schedules(inputs.schedules, kind) for kind in KINDS}

    def in_months(self, first: int, last: int) -> tuple[dict[str, Tabulations], pd.DataFrame]:
        """Tabulations on the events of these months, by kind, and the moves between pairs of areas."""
        events = {
            kind: with_sums(
                own_tabulations(in_months(rows, first, last), self.subjects, AXES[kind], True),
                self.levels,
                sizes=self.sizes,
            )
            for kind, rows in self._rows.items()
        }
        moves = self._moves.in_months(first, last, self.sizes)
        return events | dict(zip(KINDS[2:], moves.tabulations, strict=True)), moves.pairs

    @cached_property
    def first_semester(self) -> dict[str, Tabulations]:
        return self.in_months(1, 6)[0]

    def stocks_on(self, month: int) -> Tabulations:
        """Tabulations on the population of the first day of a month, without sums."""
        axis = AGE_AXIS if month == 1 else TRIANGLE_AXIS
        tabulations: Tabulations = defaultdict(list)
        for (date,), rows in grouped(self.population, "date"):
            if (date.month, date.day) == (month, 1):
                tabulations |= own_tabulations(placed_rows(rows, self.subjects, axis), self.subjects, axis, False)
        return tabulations

    def on(self, kind: str, level: Level, year: int) -> list[Tabulation]:
        """The tabulations on one kind of event, the weakest first. Those from schedules hold rates."""
        return self.schedules[kind][level.depth, year] + self.events[kind][level.depth, year]

    def _schedules(self, schedules: pd.DataFrame, kind: str) -> Tabulations:
        if kind not in SCHEDULES:
            return defaultdict(list)
        rows = schedules[(schedules["schedule"] == SCHEDULES[kind]) & schedules["area_code"].notna()]
        rows = rows.rename(columns={"rate": "count"}).assign(source="schedule")
        placed = placed_rows(rows.drop(columns="sex") if kind == "births" else rows, self.subjects, AXES[kind])

        def channels(home: int, _: int) -> tuple[int, ...]:
            return tuple(range(len(self.subjects.homes[home][0].channels))) if kind == "moves_out" else (0,)

        # Ages that a fertility schedule leaves out have no births; those of another schedule are unknown.
        tabulations = own_tabulations(placed, self.subjects, AXES[kind], kind == "births", channels)
        for level in reversed(self.levels[1:] if kind != "moves_out" else []):
            for depth, year in sorted(tabulations):
                if depth == level.depth:
                    tabulations[depth - 1, year][:0] = mean_rates(tabulations[depth, year], level, self.sizes[depth])
        return tabulations


def _sizes(population: pd.DataFrame, levels: list[Level]) -> list[Array]:
    """Each area's rough size, by depth: only for weighing the children that have rows against those that have none."""
    detail = [population["area_code"], population["date"], population["source"]]
    detail += [population[name].isna() for name in ("sex", "age_from")]
    given = population["count"].groupby(detail, observed=True).sum().groupby(level=0, observed=True).max()
    sizes: list[Array] = []
    for level in reversed(levels):
        own = given.reindex(level.codes).to_numpy(float)
        if sizes:
            own = np.where(np.isnan(own) & level.subdivided, levels[level.depth + 1].parents.total(sizes[0]), own)
        usual = np.nanmean(own) if np.isfinite(own).any() else 1.0
        sizes.insert(0, np.nan_to_num(own, nan=usual) + 1e-3)
    return sizes
