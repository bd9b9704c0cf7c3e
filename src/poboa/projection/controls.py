"""A published projection to follow, as tabulations on the bands of each level."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace

import numpy as np
import pandas as pd

from poboa.evidence.fitting import fit
from poboa.evidence.moves import parent_channels
from poboa.evidence.rows import (
    AGE_AXIS,
    MOTHER_AXIS,
    TRIANGLE_AXIS,
    Axis,
    Subjects,
    Tabulations,
    own_tabulations,
    placed_rows,
    with_sums,
)
from poboa.evidence.tabulations import LeftOut, Source, Tabulation, weakest_first
from poboa.frames.long_tables import grouped
from poboa.geography.levels import EXTERNAL, Level
from poboa.kernels.ages import (
    AGES,
    FEMALE,
    FERTILE_AGES,
    MOTHER_AGES,
    band_sums,
    by_cohort,
    by_fertile_age,
    cohort_starts,
    evenly,
    spread,
)
from poboa.kernels.arrays import SOLE_CHANNEL, Array, Index
from poboa.kernels.cohort_step import Rates
from poboa.kernels.life_table import INFANT_DEATHS_IN_BIRTH_YEAR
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
        self.levels, subjects = levels, Subjects(levels)

        def external(home: int, _: int) -> tuple[int, ...]:
            return subjects.homes[home][0].channels_named(*EXTERNAL)

        self.own: dict[str, Tabulations] = {}
        for (measure,), rows in grouped(table, "measure"):
            axis = MEASURES[measure]
            placed = placed_rows(rows.reset_index(drop=True), subjects, axis)
            channels = [external] if measure.endswith("migration") else []
            self.own[measure] = own_tabulations(
                placed, subjects, axis, LeftOut.unknown if measure == "population" else LeftOut.zero, None, *channels
            )
        self.tabulations = {measure: self._summed(measure, own) for measure, own in self.own.items()}

    def _summed(self, measure: str, tabulations: Tabulations) -> Tabulations:
        copied: Tabulations = defaultdict(list, {key: list(found) for key, found in tabulations.items()})
        return (
            with_sums(copied, self.levels, _rising) if measure.endswith("migration") else with_sums(copied, self.levels)
        )

    @property
    def partial_depth(self) -> int:
        """The lowest level at which only some areas are controlled, or 0."""
        found = [(depth, each) for own in self.own.values() for (depth, _), some in own.items() for each in some]
        return max((depth for depth, each in found if not each.areas.each(each.complete, False).all()), default=0)

    def with_siblings(self, uncontrolled: Callable[[str, int, int], Array]) -> "Controls":
        """Let the parents of controlled areas change with them, so that their siblings are left as they would be.

        `uncontrolled` gives a level's cube without controls, by measure, depth and year.
        """
        result = copy(self)
        result.tabulations = {}
        for measure, own in self.own.items():
            filled: Tabulations = defaultdict(list)
            for (depth, year), found in own.items():
                if found and 0 < depth <= self.partial_depth:
                    level, plain = self.levels[depth], [replace(each, channels=(0,)) for each in weakest_first(found)]
                    cube = rake(uncontrolled(measure, depth, year)[None] + 1e-9, plain)
                    boxes = replace(
                        plain[0], areas=level.areas, codes=level.codes, remainder=None, source=Source.assumed
                    )
                    target = boxes.sums(cube)
                    filled[depth, year] = [
                        replace(
                            boxes, target=target, channels=found[0].channels, provisional=np.zeros(len(level), bool)
                        )
                    ]
            above = self._summed(measure, filled)
            result.tabulations[measure] = defaultdict(list)
            for key in {*above, *self.tabulations[measure]}:
                sums = [each for each in above[key] if each.is_sum]
                result.tabulations[measure][key] = sums + self.tabulations[measure][key]
        return result

    def _on(self, measure: str, level: Level, year: int) -> list[Tabulation]:
        return self.tabulations[measure][level.depth, year] if measure in self.tabulations else []

    def on_events(
        self, hypotheses: Hypotheses, year: int, step: int, population: Array, rates: Rates
    ) -> dict[str, list[Tabulation]]:
        """Tabulations by measure, on the cubes of the cohort step. Counts by age are split between cohorts."""
        starts, found = hypotheses.starts, {measure: self._on(measure, hypotheses.level, year) for measure in MEASURES}
        if not any(found.values()):
            return found
        people = evenly(population, starts, len(AGES)) + 1e-9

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
        births = (spread(rates.fertility[SOLE_CHANNEL], starts, len(AGES)) + 1e-9) * people[:, FEMALE, None]
        priors: dict[str, tuple[Array, Callable[[Array], Array]]] = {
            "births": (births[..., MOTHER_AGES], in_mothers),
            "deaths": (deaths, in_cohorts),
            "immigration": (
                np.repeat(evenly(rates.arrivals[0][..., 1:], starts, len(AGES)) + 1e-9, 2, axis=-1),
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

    def on_stock(self, hypotheses: Hypotheses, year: int, step: int, population: Array) -> list[Tabulation]:
        """The stock that ends a step, less the fixed population."""
        starts = hypotheses.starts
        found = [
            _on_bands(
                each,
                evenly(population, starts, len(AGES)) + 1e-9,
                AGE_AXIS,
                starts,
                lambda cube: band_sums(cube, starts),
            )
            for each in self._on("population", hypotheses.level, year)
        ]
        if hypotheses.fixed is None:
            return found
        fixed = hypotheses.fixed.stocks[step + 1][None]
        return [replace(each, target=np.maximum(each.target - each.sums(fixed), 0)) for each in found]


def _rising(level: Level, channels: tuple[int, ...]) -> tuple[int, ...]:
    """Children's external moves are the parent's only where they mean the same for both."""
    above = parent_channels(level, channels)
    return above if level.above is not None and above == level.above.channels_named(*EXTERNAL) else ()


def _triangles(people: Array, hypotheses: Hypotheses, step: int) -> Array:
    """Exposure in each triangle, roughly: after the birthday, the survivors of the age below."""
    survival = np.exp(-spread(hypotheses.period_mortality[step], hypotheses.starts, len(AGES)))
    below = np.concatenate([people[..., :1], (people * survival ** (2 / 3))[..., :-1]], axis=-1)
    exposure = np.stack([below, people * survival ** (1 / 3)], axis=-1).reshape(*people.shape[:-1], -1)
    exposure[..., -1] *= 1 + survival[..., -1] ** (1 / 3)  # the open group has no birthday to leave by
    return exposure


def _on_bands(
    tabulation: Tabulation, prior: Array, axis: Axis, starts: Index, collapse: Callable[[Array], Array]
) -> Tabulation:
    """A tabulation on a fine axis as one on a level's bands: the prior is raked to it, and then collapsed."""
    if len(tabulation.starts) == 1:
        return tabulation
    plain = replace(tabulation, channels=(0,))
    bands = collapse(fit(prior[None], [plain], axis.cells_per_age)[0])
    unknown = collapse(np.broadcast_to(plain.cells((~plain.known).astype(float), axis.length), prior.shape)) > 0
    # The result is no finer than the rows were, so that a split which is only ours binds nothing.
    ages = tabulation.starts // axis.cells_per_age + axis.first_age
    own = np.union1d([0], np.searchsorted(starts, ages[1:], side="right") - 1)
    if bands.shape[-1] > len(starts):
        own = cohort_starts(own) if len(own) == len(starts) else np.where(own > 0, own + 1, 0)
    target = tabulation.areas.total(band_sums(np.where(unknown, np.nan, bands), own))
    if tabulation.target.shape[1] == 1:
        target = target.sum(axis=1, keepdims=True)
    return replace(tabulation, starts=own, target=target, remainder=None)
