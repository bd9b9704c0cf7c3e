"""How a scenario departs from the hypotheses: a factor on each area's rates and arrivals in each year."""

from dataclasses import replace

import numpy as np

from poboa.extensions.projection.held_migration import RATE_FLOOR
from poboa.extensions.projection.hypotheses import ExtendedHypotheses
from poboa.method.ages import SEXES
from poboa.method.levels import ABROAD, IN, INTERNAL, OUT
from poboa.method.loop import Extension
from poboa.method.step import Rates
from poboa.method.year import January
from poboa.numerics.arrays import Array

# External moves fall in three streams, which assumptions can set apart.
STREAMS = ("foreign", "national", "outside")
STREAMS_BY_CHANNEL = {"abroad": [0, 1], "outside": [2]}
UNKNOWN_FOREIGN_SHARE = 0.5
LEAST_FACTOR = 1e-16  # on moves, so that a control can still scale those that a scenario stops


class Paths(Extension):
    def __init__(self, hypotheses: ExtendedHypotheses) -> None:
        """Every factor starts at 1."""
        self.level, self.foreign_share = hypotheses.level, hypotheses.foreign
        years = (len(self.level), hypotheses.horizon)
        self.fertility = np.ones((*years, 1))  # [area, year, 1]
        self.mortality, self.internal = np.ones((2, *years, len(SEXES)))  # [area, year, sex]
        self.immigration, self.emigration = np.ones((2, *years, len(SEXES), len(STREAMS)))  # [area, year, sex, stream]
        self.wanted: dict[tuple[str, int], Array] = {}  # by measure and area: see `ScenarioTargets`
        self.stated: set[tuple[str, int]] = set()  # those of them that assumptions name

    def external(self, direction: int, index: int) -> Array:
        """[stream, area, sex, cohort]: each stream's factor, times its share of its channel."""
        factors = np.moveaxis((self.immigration if direction == IN else self.emigration)[:, index], -1, 0)[..., None]
        foreign = np.nan_to_num(self.foreign_share[direction], nan=UNKNOWN_FOREIGN_SHARE).clip(1e-9, 1 - 1e-9)
        return factors * np.stack([foreign, 1 - foreign, np.ones_like(foreign)])

    def rates(self, january: January, rates: Rates) -> Rates:
        index, departures = january.index, rates.departures.copy()
        departures[list(self.level.channels_named(*INTERNAL))] *= np.maximum(
            self.internal[:, index, :, None], LEAST_FACTOR
        )
        return replace(
            rates,
            fertility=rates.fertility * self.fertility[:, index, :, None],
            mortality=rates.mortality * self.mortality[:, index, :, None] + RATE_FLOOR,
            departures=self._scale_external(departures, OUT, index),
            arrivals=self._scale_external(rates.arrivals.copy(), IN, index),
        )

    def _scale_external(self, moves: Array, direction: int, index: int) -> Array:
        if ((self.immigration if direction == IN else self.emigration)[:, index] != 1).any():
            foreign, national, outside = self.external(direction, index)
            moves[ABROAD] *= np.maximum(foreign + national, LEAST_FACTOR)
            moves[list(self.level.channels_named("outside"))] *= np.maximum(outside, LEAST_FACTOR)
        return moves
