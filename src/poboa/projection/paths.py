"""How a scenario departs from the hypotheses: a factor on each area's rates and arrivals in each year."""

from dataclasses import dataclass, field

import numpy as np

from poboa.geography.levels import IN, INTERNAL, OUT, Level
from poboa.kernels.ages import FEMALE, SEXES, with_newborn
from poboa.kernels.arrays import Array
from poboa.kernels.cohort_step import Rates
from poboa.projection.held_migration import TRACE
from poboa.projection.hypotheses import Hypotheses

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
        male_birth_share = hypotheses.male_birth_share
        level, factor = hypotheses.level, hypotheses.migration_factor[step, :, None, None]
        arrivals = hypotheses.arrivals
        if hypotheses.turnover is not None:
            births = (hypotheses.fertility[step] * population[:, FEMALE]).sum(axis=-1, keepdims=True)
            start = with_newborn(population, births * [male_birth_share, 1 - male_birth_share])
            exit_rate = hypotheses.mortality[step] + hypotheses.departures.sum(axis=0)
            arrivals = hypotheses.turnover.arrivals(arrivals, start, exit_rate)
        moves = (arrivals * factor, hypotheses.departures / factor)
        for direction, (values, factors) in enumerate(zip(moves, (self.immigration, self.emigration), strict=True)):
            if (factors[:, step] == 1).all():
                continue
            foreign, national, outside = self.external(hypotheses, direction, step)
            values[level.channels.index("abroad")] *= foreign + national
            values[list(level.channels_named("outside"))] *= outside
        moves[OUT][list(level.channels_named(*INTERNAL))] *= self.internal[:, step, :, None]
        fertility = (hypotheses.fertility[step] * self.fertility[:, step])[:, None] * [
            [male_birth_share],
            [1 - male_birth_share],
        ]
        mortality = hypotheses.mortality[step] * self.mortality[:, step, :, None]
        return Rates(fertility[None], mortality[None] + TRACE, moves[OUT], moves[IN])
