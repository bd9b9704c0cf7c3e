"""The detail in which rows give a stock or an event: by which age groups, and whether by sex."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from poboa.method.ages import INFANT_TRIANGLES, SEXES
from poboa.numerics.arrays import Array, Index, Mask
from poboa.reconstruct.evidence.tabulations import Tabulation


class Scheme(NamedTuple):
    starts: tuple[int, ...]  # the first age, or cohort, of each band
    sexes: int  # 1 if they are counted together


TOTAL = Scheme((0,), 1)


@cache
def boxes(scheme: Scheme, cells: int) -> Array:
    """[sex and cell, box]: 1 where a cell is in a box."""
    band = np.searchsorted(scheme.starts, np.arange(cells), side="right") - 1
    sexes = np.eye(len(SEXES)) if scheme.sexes == len(SEXES) else np.ones((len(SEXES), 1))
    return np.kron(sexes, np.eye(len(scheme.starts))[band]).astype(float)


def _cohort_starts(triangle_starts: Index) -> Index:
    """The nearest bands of cohorts. Age 0 keeps both of its cohorts, which share its deaths very unevenly."""
    return np.where(triangle_starts == INFANT_TRIANGLES.stop, 2, (triangle_starts + 1) // 2)


@dataclass(frozen=True)
class Detail:
    schemes: tuple[Scheme, ...]
    index: Index  # [year or January, area]: the position among `schemes`, or -1 where nothing is known

    @classmethod
    def of(cls, rows: Sequence[Sequence[Tabulation]], areas: int, alone: bool = True, lexis: bool = False) -> "Detail":
        """Each area's finest age groups, by sex if any of its rows are. With `lexis`, triangles become cohorts."""
        positions: dict[Scheme, int] = {}
        index = np.full((len(rows), areas), -1)
        for own, tabulations in zip(index, rows, strict=True):
            has_sexes = np.zeros(areas, dtype=bool)
            for each in tabulations:
                has_sexes |= each.covers(alone) & (each.target.shape[1] == len(SEXES))
            for each in sorted(tabulations, key=lambda each: len(each.starts)):
                starts = tuple(np.unique(_cohort_starts(each.starts) if lexis else each.starts).tolist())
                for sexes, chosen in ((1, ~has_sexes), (len(SEXES), has_sexes)):
                    own[each.covers(alone) & chosen] = positions.setdefault(Scheme(starts, sexes), len(positions))
        return cls(tuple(positions), index)

    def __getitem__(self, key: Any) -> "Detail":
        return Detail(self.schemes, self.index[key])

    def at(self, time: int) -> Iterator[tuple[Scheme, Mask]]:
        """Each scheme of one year or January, with the areas that have it."""
        for position in set(self.index[time].tolist()) - {-1}:
            yield self.schemes[position], self.index[time] == position

    def with_scheme(self, scheme: Scheme, where: Mask) -> "Detail":
        return Detail((*self.schemes, scheme), np.where(where, len(self.schemes), self.index))

    @property
    def bands(self) -> Index:
        """The number of age groups: 0 where nothing is known."""
        return np.array([*(len(each.starts) for each in self.schemes), 0])[self.index]

    @property
    def is_total(self) -> Mask:
        return np.array([*(each == TOTAL for each in self.schemes), False])[self.index]

    @property
    def open_age(self) -> Index:
        return np.array([*(each.starts[-1] for each in self.schemes), 0])[self.index]


class CountedSums:
    """The boxes of one year's event whose sums are counted. Arrays are [area, sex, cohort]."""

    def __init__(self, detail: Detail, year: int, weights: Array) -> None:
        """What is added to a box is shared among its cells in proportion to `weights`."""
        self.shares = np.zeros(weights.shape)  # each cell's share of its box, and zero outside any
        self._boxes = []
        for scheme, areas in detail.at(year):
            members, own = boxes(scheme, weights.shape[-1]), weights.reshape(len(weights), -1)
            shares = own / (own @ members @ members.T) * areas[:, None]
            self.shares += shares.reshape(weights.shape)
            self._boxes.append((members, shares))

    def shared_out(self, values: Array) -> Array:
        """The sum of `values` in each box, shared among its cells."""
        flat = values.reshape(len(values), -1)
        parts = (shares * (flat @ members @ members.T) for members, shares in self._boxes)
        return sum(parts, np.zeros(flat.shape)).reshape(values.shape)

    def less_means(self, effects: Array, share_kept: Array | float = 0.0) -> Array:
        """Effects [area, row, sex, cohort] of one more event in a cell, when the rest of its box has one fewer."""
        flat = effects.reshape(*effects.shape[:2], -1)
        for members, shares in self._boxes:
            weights = (shares * (1 - share_kept)).astype(flat.dtype)[:, None]
            members = members.astype(flat.dtype)
            is_total = members.shape[1] == 1  # whose mean is much quicker to take
            flat = flat - (flat @ weights.mT if is_total else (flat * weights) @ members @ members.T)
        return flat.reshape(effects.shape)
