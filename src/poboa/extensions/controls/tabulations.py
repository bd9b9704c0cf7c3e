"""A published projection to follow, as tabulations on the bands of each level."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from poboa.method.levels import EXTERNAL, INTERNAL, Level
from poboa.numerics.arrays import SOLE_CHANNEL, Array
from poboa.numerics.long_tables import grouped
from poboa.numerics.raking import rake
from poboa.reconstruct.evidence.moves import parent_channels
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
from poboa.reconstruct.evidence.tabulations import LeftOut, Source, Tabulation, weakest_first

MEASURES = {
    "population": AGE_AXIS,
    "births": MOTHER_AXIS,
    "deaths": TRIANGLE_AXIS,
    "immigration": TRIANGLE_AXIS,
    "emigration": TRIANGLE_AXIS,
    "internal_in": TRIANGLE_AXIS,
    "internal_out": TRIANGLE_AXIS,
}
CHANNELS = {"immigration": EXTERNAL, "emigration": EXTERNAL, "internal_in": INTERNAL, "internal_out": INTERNAL}


class Controls:
    def __init__(self, table: pd.DataFrame, levels: Sequence[Level]) -> None:
        self.levels, subjects = levels, Subjects(levels)

        def channels_of(measure: str, home: int, _: int) -> tuple[int, ...]:
            level = subjects.homes[home].level
            return level.channels_named(*CHANNELS[measure]) if measure in CHANNELS else (SOLE_CHANNEL,)

        self.own: dict[str, Tabulations] = {}
        for (measure,), rows in grouped(table, "measure"):
            axis = MEASURES[measure]
            placed = placed_rows(rows.reset_index(drop=True), subjects, axis)
            left_out = LeftOut.unknown if measure == "population" else LeftOut.zero
            self.own[measure] = own_tabulations(placed, subjects, axis, left_out, None, partial(channels_of, measure))
        self.tabulations = {measure: self._summed(measure, own) for measure, own in self.own.items()}

    def _summed(self, measure: str, tabulations: Tabulations) -> Tabulations:
        copied: Tabulations = defaultdict(list, {key: list(found) for key, found in tabulations.items()})
        return (
            with_sums(copied, self.levels, _parents_external_channels)
            if measure in CHANNELS
            else with_sums(copied, self.levels)
        )

    @property
    def depth(self) -> int:
        """That of the lowest level with controls, or -1."""
        return max((depth for own in self.own.values() for (depth, _), some in own.items() if some), default=-1)

    @property
    def partial_depth(self) -> int:
        """The lowest level at which only some areas are controlled, or 0."""
        found = [(depth, each) for own in self.own.values() for (depth, _), some in own.items() for each in some]
        return max((depth for depth, each in found if not _is_whole(each)), default=0)

    def of_whole_levels(self) -> "Controls":
        """Only the tabulations that cover every area of their level."""
        result = copy(self)
        result.own = {
            measure: defaultdict(list, {key: list(filter(_is_whole, some)) for key, some in own.items()})
            for measure, own in self.own.items()
        }
        result.tabulations = {measure: self._summed(measure, own) for measure, own in result.own.items()}
        return result

    def with_siblings(self, uncontrolled: Callable[[str, int, int], Array]) -> "Controls":
        """Let the parents of controlled areas change with them, so that their siblings are left as they would be.

        `uncontrolled` gives a level's cube under the controls `of_whole_levels`, by measure, depth and year.
        """
        result = copy(self)
        result.tabulations = {}
        for measure, own in self.own.items():
            filled: Tabulations = defaultdict(list)
            for (depth, year), found in own.items():
                if found and 0 < depth <= self.partial_depth:
                    filled[depth, year] = [
                        _for_every_area(found, self.levels[depth], uncontrolled(measure, depth, year))
                    ]
            above = self._summed(measure, filled)
            result.tabulations[measure] = defaultdict(list)
            for key in {*above, *self.tabulations[measure]}:
                sums = [each for each in above[key] if each.is_sum]
                result.tabulations[measure][key] = sums + self.tabulations[measure][key]
        return result

    def of(self, measure: str, level: Level, year: int) -> list[Tabulation]:
        return self.tabulations[measure][level.depth, year] if measure in self.tabulations else []


def _is_whole(control: Tabulation) -> bool:
    return bool(control.areas.each(control.complete, False).all())


def _for_every_area(controls: Sequence[Tabulation], level: Level, uncontrolled: Array) -> Tabulation:
    """The controlled areas' figures, and in the same boxes those that the others have without them."""
    plain = [replace(each, channels=(SOLE_CHANNEL,)) for each in weakest_first(controls)]
    boxes = replace(plain[0], areas=level.areas, codes=level.codes, remainder=None, source=Source.assumed)
    target = boxes.sums(rake(uncontrolled[None] + 1e-9, plain))
    return replace(boxes, target=target, channels=controls[0].channels, provisional=np.zeros(len(level), bool))


def _parents_external_channels(level: Level, channels: tuple[int, ...]) -> tuple[int, ...]:
    """Sub-areas' external moves are the parent's only where they mean the same for both."""
    above = parent_channels(level, channels)
    return above if level.above is not None and above == level.above.channels_named(*EXTERNAL) else ()
