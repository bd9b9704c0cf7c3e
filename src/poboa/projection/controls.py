"""A published projection to follow, as statements on the bands of each level."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from poboa.accounts.events import prepare
from poboa.accounts.moves import parent_planes
from poboa.accounts.priors import INFANT_DEATHS_IN_BIRTH_YEAR
from poboa.accounts.rows import (
    AGE_AXIS,
    MOTHER_AXIS,
    TRIANGLE_AXIS,
    Axis,
    Subjects,
    own_statements,
    placed_rows,
    with_sums,
)
from poboa.accounts.statements import Statement
from poboa.geography import EXTERNAL, Level
from poboa.kernels.ages import (
    AGES,
    FEMALE,
    FERTILE_AGES,
    MOTHER_AGES,
    band_sums,
    band_widths,
    by_cohort,
    by_fertile_age,
    cohort_starts,
    spread,
)
from poboa.kernels.arrays import Array, Index
from poboa.kernels.cohort_step import Rates
from poboa.kernels.raking import rake
from poboa.projection.hypotheses import Hypotheses

MEASURES = {
    "population": AGE_AXIS,
    "births": MOTHER_AXIS,
    "deaths": TRIANGLE_AXIS,
    "immigration": TRIANGLE_AXIS,
    "emigration": TRIANGLE_AXIS,
}


class Controls:
    def __init__(self, table: pd.DataFrame, levels: Sequence[Level]) -> None:
        subjects = Subjects(levels)

        def external(home: int, _: int) -> tuple[int, ...]:
            return subjects.homes[home][0].planes(*EXTERNAL)

        self.statements = {}
        for measure, rows in table.groupby("measure"):
            axis = MEASURES[str(measure)]
            placed = placed_rows(rows.reset_index(drop=True), subjects, axis)
            if str(measure).endswith("migration"):
                found = with_sums(own_statements(placed, subjects, axis, True, external), levels, _rising)
            else:
                found = with_sums(own_statements(placed, subjects, axis, measure != "population"), levels)
            self.statements[str(measure)] = found

    def _on(self, measure: str, level: Level, year: int) -> list[Statement]:
        return self.statements[measure][level.depth, year] if measure in self.statements else []

    def on_events(
        self, hypotheses: Hypotheses, year: int, step: int, population: Array, rates: Rates
    ) -> dict[str, list[Statement]]:
        """Statements by measure, on the cubes of the cohort step. Counts by age are split between cohorts."""
        starts, found = hypotheses.starts, {measure: self._on(measure, hypotheses.level, year) for measure in MEASURES}
        if not any(found.values()):
            return found
        people = _by_single_age(population, starts) + 1e-9

        def in_cohorts(cube: Array) -> Array:
            return band_sums(by_cohort(cube), cohort_starts(starts))

        def in_mothers(cube: Array) -> Array:
            by_age = np.zeros((*cube.shape[:-1], len(AGES)))
            by_age[..., FERTILE_AGES] = by_fertile_age(cube)
            return band_sums(by_age, starts)

        deaths = np.repeat(
            spread(hypotheses.period_mortality[step], starts, len(AGES)) + 1e-9, 2, axis=-1
        ) * _triangles(people, hypotheses, step)
        deaths[..., :2] *= [INFANT_DEATHS_IN_BIRTH_YEAR, 1 - INFANT_DEATHS_IN_BIRTH_YEAR]
        births = (spread(rates.fertility[0], starts, len(AGES)) + 1e-9) * people[:, FEMALE, None]
        priors: dict[str, tuple[Array, Callable[[Array], Array]]] = {
            "births": (births[..., MOTHER_AGES], in_mothers),
            "deaths": (deaths, in_cohorts),
            "immigration": (
                np.repeat(_by_single_age(rates.arrivals[0][..., 1:], starts) + 1e-9, 2, axis=-1),
                in_cohorts,
            ),
            "emigration": (
                np.repeat((spread(rates.departures[0][..., 1:], starts, len(AGES)) + 1e-9) * people, 2, axis=-1),
                in_cohorts,
            ),
        }
        return {
            measure: [_on_bands(each, prior, MEASURES[measure], starts, collapse) for each in found[measure]]
            for measure, (prior, collapse) in priors.items()
        }

    def on_stock(self, hypotheses: Hypotheses, year: int, population: Array) -> list[Statement]:
        starts = hypotheses.starts
        return [
            _on_bands(
                each, _by_single_age(population, starts) + 1e-9, AGE_AXIS, starts, lambda cube: band_sums(cube, starts)
            )
            for each in self._on("population", hypotheses.level, year)
        ]


def _rising(level: Level, planes: tuple[int, ...]) -> tuple[int, ...]:
    """Children's external moves are the parent's only where they mean the same for both."""
    above = parent_planes(level, planes)
    return above if level.above is not None and above == level.above.planes(*EXTERNAL) else ()


def _by_single_age(values: Array, starts: Index) -> Array:
    return spread(values / band_widths(starts, len(AGES)), starts, len(AGES))


def _triangles(people: Array, hypotheses: Hypotheses, step: int) -> Array:
    """Exposure in each triangle, roughly: after the birthday, the survivors of the age below."""
    survival = np.exp(-spread(hypotheses.period_mortality[step], hypotheses.starts, len(AGES)))
    below = np.concatenate([people[..., :1], (people * survival ** (2 / 3))[..., :-1]], axis=-1)
    exposure = np.stack([below, people * survival ** (1 / 3)], axis=-1).reshape(*people.shape[:-1], -1)
    exposure[..., -1] *= 1 + survival[..., -1] ** (1 / 3)  # the open group has no birthday to leave by
    return exposure


def _on_bands(
    statement: Statement, prior: Array, axis: Axis, starts: Index, collapse: Callable[[Array], Array]
) -> Statement:
    """A statement on a fine axis as one on a level's bands: the prior is raked to it, and then collapsed."""
    if len(statement.starts) == 1:
        return statement
    plain = replace(statement, planes=(0,))
    bands = collapse(rake(*prepare(prior[None], [plain], axis.cells_per_age))[0])
    unknown = collapse(np.broadcast_to(plain.cells((~plain.known).astype(float), axis.length), prior.shape)) > 0
    # The result is no finer than the rows were, so that a split which is only ours binds nothing.
    ages = statement.starts // axis.cells_per_age + axis.first_age
    own = np.union1d([0], np.searchsorted(starts, ages[1:], side="right") - 1)
    if bands.shape[-1] > len(starts):
        own = cohort_starts(own) if len(own) == len(starts) else np.where(own > 0, own + 1, 0)
    target = statement.areas.total(band_sums(np.where(unknown, np.nan, bands), own))
    if statement.target.shape[1] == 1:
        target = target.sum(axis=1, keepdims=True)
    return replace(statement, starts=own, target=target, remainder=None)
