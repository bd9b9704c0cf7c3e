"""What a level's projection gives, as arrays."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from poboa.extensions.projection.hypotheses import ExtendedHypotheses
from poboa.extensions.scenarios.paths import Paths
from poboa.method.ages import AGES, MOTHER_AGES, TRIANGLES
from poboa.method.levels import ABROAD, IN, INTERNAL, OUT
from poboa.method.step import Step
from poboa.method.year import Hypotheses, Year
from poboa.numerics.arrays import SOLE_CHANNEL, Array, ratio
from poboa.numerics.bands import band_widths, evenly


@dataclass
class Projected:
    hypotheses: ExtendedHypotheses
    paths: Paths
    years: list[Year]

    @property
    def stocks(self) -> Array:
        """[year, area, sex, band], from the base on."""
        return np.array([self.hypotheses.population, *(year.population for year in self.years)])

    @cached_property
    def events(self) -> dict[str, Array]:
        """[area, year, ...]: the events that each factor of `Paths` scales, and the moves that leave the parent."""
        level, steps = self.hypotheses.level, [year.step for year in self.years]
        internal, across = list(level.channels_named(*INTERNAL)), list(level.channels_named("across", "edge_across"))
        return {
            "fertility": np.stack([step.births.sum(axis=(1, 2)) for step in steps], axis=1)[..., None],
            "mortality": np.stack([step.deaths.sum(axis=2) for step in steps], axis=1),
            "immigration": self._external_moves(IN),
            "emigration": self._external_moves(OUT),
            "internal": np.stack([step.departures[internal].sum(axis=(0, 3)) for step in steps], axis=1),
            "leaving_parent": np.stack([step.departures[across].sum(axis=(0, 3)) for step in steps], axis=1),
        }

    def total_fertility(self, area: int) -> Array:
        return np.array([total_fertility(self.hypotheses, year.step, area) for year in self.years])

    def death_rates(self, area: int) -> Array:
        return np.array([year.death_rates[area] for year in self.years])

    def by_single_age(self, measure: str, index: int) -> Array:
        """A measure in the year of this index, spread over the axis that its controls have."""
        starts = self.hypotheses.starts
        if measure == "population":
            return evenly(self.years[index - 1].population, starts, len(AGES))
        step = self.years[index].step
        if measure == "births":
            return evenly(step.births, starts, len(AGES))[..., MOTHER_AGES]
        flows = {"deaths": step.deaths, **self.hypotheses.level.flows(step.arrivals, step.departures)}
        return evenly(flows[measure], np.append(0, 2 * starts + 1), TRIANGLES)

    def _external_moves(self, direction: int) -> Array:
        """[area, year, sex, stream]"""
        by_year = []
        for index, year in enumerate(self.years):
            moves = year.step.arrivals if direction == IN else year.step.departures
            foreign, national, _ = self.paths.external(direction, index)
            share = ratio(foreign, foreign + national)
            outside = moves[list(self.hypotheses.level.channels_named("outside"))].sum(axis=0)
            by_year.append(np.stack([moves[ABROAD] * share, moves[ABROAD] * (1 - share), outside], axis=-1).sum(axis=2))
        return np.stack(by_year, axis=1)


def total_fertility(hypotheses: Hypotheses, step: Step, area: int) -> float:
    return float((step.rates.fertility[SOLE_CHANNEL, area] * band_widths(hypotheses.starts, len(AGES))).sum())
