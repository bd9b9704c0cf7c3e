"""Everything that the input says, as statements by level and year."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from poboa.accounts.moves import MoveRows
from poboa.accounts.rows import (
    AGE_AXIS,
    MOTHER_AXIS,
    TRIANGLE_AXIS,
    Statements,
    Subjects,
    in_months,
    own_statements,
    placed_rows,
    with_sums,
)
from poboa.accounts.standards import read_standard
from poboa.accounts.statements import Statement
from poboa.findings import Findings
from poboa.geography import Level
from poboa.settings import Resolved
from poboa.tables import grouped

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
        self._rows = {kind: placed_rows(getattr(inputs, kind), self.subjects, AXES[kind]) for kind in KINDS[:2]}
        self._moves = MoveRows(inputs.migration, self.subjects, settings.region, findings)
        self.events, self.pairs = self.in_months(1, 12)
        self.schedules = {kind: self._schedules(inputs.schedules, kind) for kind in KINDS}

    def in_months(self, first: int, last: int) -> tuple[dict[str, Statements], pd.DataFrame]:
        """Statements on the events of these months, by kind, and the moves between pairs of areas."""
        events = {
            kind: with_sums(own_statements(in_months(rows, first, last), self.subjects, AXES[kind], True), self.levels)
            for kind, rows in self._rows.items()
        }
        moves = self._moves.in_months(first, last)
        return events | dict(zip(KINDS[2:], moves.statements, strict=True)), moves.pairs

    @cached_property
    def first_semester(self) -> dict[str, Statements]:
        return self.in_months(1, 6)[0]

    def stocks_on(self, month: int) -> Statements:
        """Statements on the population of the first day of a month, without sums."""
        axis = AGE_AXIS if month == 1 else TRIANGLE_AXIS
        statements: Statements = defaultdict(list)
        for (date,), rows in grouped(self.population, "date"):
            if (date.month, date.day) == (month, 1):
                statements |= own_statements(placed_rows(rows, self.subjects, axis), self.subjects, axis, False)
        return statements

    def on(self, kind: str, level: Level, year: int) -> list[Statement]:
        """The statements on one kind of event, the weakest first. Those from schedules hold rates."""
        return self.schedules[kind][level.depth, year] + self.events[kind][level.depth, year]

    def _schedules(self, schedules: pd.DataFrame, kind: str) -> Statements:
        if kind not in SCHEDULES:
            return defaultdict(list)
        rows = schedules[(schedules["schedule"] == SCHEDULES[kind]) & schedules["area_code"].notna()]
        rows = rows.rename(columns={"rate": "count"}).assign(source="schedule")
        placed = placed_rows(rows.drop(columns="sex") if kind == "births" else rows, self.subjects, AXES[kind])

        def planes(home: int, _: int) -> tuple[int, ...]:
            return tuple(range(len(self.subjects.homes[home][0].channels))) if kind == "moves_out" else (0,)

        # Ages that a fertility schedule leaves out have no births; those of another schedule are unknown.
        return own_statements(placed, self.subjects, AXES[kind], kind == "births", planes)
