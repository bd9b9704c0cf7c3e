"""A level projected with no assumptions: what a scenario's paths are measured against."""

from dataclasses import dataclass

import numpy as np

from poboa.extensions.projection.projected import Projected
from poboa.extensions.scenarios.targets import total_fertility
from poboa.method.levels import ABROAD, IN, INTERNAL, OUT
from poboa.numerics.arrays import Array, ratio


def stream_moves(projected: Projected, direction: int) -> Array:
    """[area, year, sex, stream]: external moves."""
    hypotheses, by_year = projected.hypotheses, []
    for index, year in enumerate(projected.years):
        moves = year.step.arrivals if direction == IN else year.step.departures
        foreign, national, _ = projected.paths.external(direction, index)
        share = ratio(foreign, foreign + national)
        outside = moves[list(hypotheses.level.channels_named("outside"))].sum(axis=0)
        by_year.append(np.stack([moves[ABROAD] * share, moves[ABROAD] * (1 - share), outside], axis=-1).sum(axis=2))
    return np.stack(by_year, axis=1)


@dataclass
class Baseline:
    """Arrays are [area, year, ...]."""

    projected: Projected
    events: dict[str, Array]  # by the name of the factor in `Paths`

    @classmethod
    def of(cls, projected: Projected) -> "Baseline":
        steps = [year.step for year in projected.years]
        level = projected.hypotheses.level
        internal, across = list(level.channels_named(*INTERNAL)), list(level.channels_named("across", "edge_across"))
        events = {
            "fertility": np.stack([step.births.sum(axis=(1, 2)) for step in steps], axis=1)[..., None],
            "mortality": np.stack([step.deaths.sum(axis=2) for step in steps], axis=1),
            "immigration": stream_moves(projected, IN),
            "emigration": stream_moves(projected, OUT),
            "internal": np.stack([step.departures[internal].sum(axis=(0, 3)) for step in steps], axis=1),
            "leaving_parent": np.stack([step.departures[across].sum(axis=(0, 3)) for step in steps], axis=1),
        }
        return cls(projected, events)

    def total_fertility(self, area: int) -> Array:
        return np.array([total_fertility(self.projected.hypotheses, year.step, area) for year in self.projected.years])

    def death_rates(self, area: int) -> Array:
        return np.array([year.death_rates[area] for year in self.projected.years])
