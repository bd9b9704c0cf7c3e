"""How a scenario departs from the hypotheses: a factor on each area's rates and arrivals in each year."""

from dataclasses import dataclass, field

import numpy as np

from poboa.extensions.projection.held_migration import TRACE
from poboa.extensions.projection.hypotheses import Hypotheses
from poboa.method.ages import FEMALE, SEXES, with_newborn
from poboa.method.levels import ABROAD, IN, INTERNAL, OUT, Level
from poboa.method.step import Rates
from poboa.numerics.arrays import Array

# External moves fall in three streams, which assumptions can set apart.
STREAMS = ("foreign", "national", "outside")
STREAMS_BY_CHANNEL = {"abroad": [0, 1], "outside": [2]}
UNKNOWN_FOREIGN_SHARE = 0.5


@dataclass
class Paths:
    level: Level
    fertility: Array  # [area, year, 1]
    mortality: Array  # [area, year, sex]
    immigration: Array  # [area, year, sex, stream]
    emigration: Array  # likewise
    internal: Array  # [area, year, sex]
    targets: dict[tuple[str, int], Array] = field(default_factory=dict)  # by measure and area: see `targets`
    stated: set[tuple[str, int]] = field(default_factory=set)  # those of them that assumptions name

    @classmethod
    def neutral(cls, hypotheses: Hypotheses) -> "Paths":
        shape = (len(hypotheses.level), len(hypotheses.fertility), len(SEXES))
        streams = (*shape, len(STREAMS))
        return cls(
            hypotheses.level,
            np.ones((*shape[:2], 1)),
            np.ones(shape),
            np.ones(streams),
            np.ones(streams),
            np.ones(shape),
        )

    def external(self, hypotheses: Hypotheses, direction: int, step: int) -> Array:
        """[stream, area, sex, cohort]: each stream's factor, times its share of its channel."""
        factors = np.moveaxis((self.immigration if direction == IN else self.emigration)[:, step], -1, 0)[..., None]
        foreign = np.nan_to_num(hypotheses.foreign[direction], nan=UNKNOWN_FOREIGN_SHARE).clip(1e-9, 1 - 1e-9)
        return factors * np.stack([foreign, 1 - foreign, np.ones_like(foreign)])

    def rates(self, hypotheses: Hypotheses, step: int, population: Array) -> Rates:
        """The hypotheses of one year, times this scenario's factors."""
        sexes = np.array([hypotheses.male_birth_share, 1 - hypotheses.male_birth_share])
        fertility = (hypotheses.fertility[step] * self.fertility[:, step])[:, None] * sexes[:, None]
        mortality = hypotheses.mortality[step] * self.mortality[:, step, :, None]
        factor = hypotheses.migration_factor[step, :, None, None]
        arrivals, departures = (
            _held_arrivals(hypotheses, step, population, sexes) * factor,
            hypotheses.departures / factor,
        )
        self._scale_external(arrivals, hypotheses, IN, step)
        self._scale_external(departures, hypotheses, OUT, step)
        departures[list(self.level.channels_named(*INTERNAL))] *= self.internal[:, step, :, None]
        return Rates(fertility[None], mortality[None] + TRACE, departures, arrivals)

    def _scale_external(self, moves: Array, hypotheses: Hypotheses, direction: int, step: int) -> None:
        if ((self.immigration if direction == IN else self.emigration)[:, step] != 1).any():
            foreign, national, outside = self.external(hypotheses, direction, step)
            moves[ABROAD] *= foreign + national
            moves[list(self.level.channels_named("outside"))] *= outside


def _held_arrivals(hypotheses: Hypotheses, step: int, population: Array, sexes: Array) -> Array:
    """Arrivals that nobody counted follow the people there are. `sexes` has the share of each among the births."""
    if hypotheses.turnover is None:
        return hypotheses.arrivals
    births = (hypotheses.fertility[step] * population[:, FEMALE]).sum(axis=-1, keepdims=True)
    exit_rate = hypotheses.mortality[step] + hypotheses.departures.sum(axis=0)
    return hypotheses.turnover.arrivals(hypotheses.arrivals, with_newborn(population, births * sexes), exit_rate)
