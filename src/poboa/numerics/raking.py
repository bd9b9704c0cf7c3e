"""Raking: the one way in which a cube is made to agree with tabulations about it.

A cube is [channel, area, sex, age]. Only moves have more than one channel.
"""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from poboa.numerics.arrays import Array, Index, Mask, ratio
from poboa.numerics.bands import band_sums, band_widths, spread
from poboa.numerics.smoothing import curves_through_means

TOLERANCE = 1e-6
UNMET = 1e-3
MAX_SWEEPS = 200
BEND_PASSES = 3
BEND_AGES = 30.0  # the length of the curve: long enough to carry a slope across broad age groups
LARGEST_BEND = 5.0  # the largest factor on one age group in a pass, which keeps a group of zero from bending the rest
FEW_AREAS = 100
LEAST_PEOPLE = 1e-10  # persons: keeps an empty cell open to a row
SMALLEST_SUM = 1e-200  # no factor can scale a smaller one


class Partition:
    """Areas sorted into disjoint subjects, such as their parents. An area with subject -1 is in none."""

    def __init__(self, subject: Index, size: int) -> None:
        self.subject, self.size = subject, size
        self._left_out = np.flatnonzero(subject < 0)
        self.is_identity = len(subject) == size and bool((subject == np.arange(size)).all())

    @classmethod
    def identity(cls, size: int) -> "Partition":
        return cls(np.arange(size), size)

    @cached_property
    def _matrix(self) -> sparse.csr_array | Array:
        inside = np.flatnonzero(self.subject >= 0)
        shape = (self.size, len(self.subject))
        return sparse.csr_array((np.ones(len(inside)), (self.subject[inside], inside)), shape)

    @cached_property
    def for_counts(self) -> "Partition":
        """The same, for values of which none is NaN. A few areas are then summed more quickly by a full matrix."""
        if self.is_identity or len(self.subject) > FEW_AREAS:
            return self
        quicker = copy(self)
        quicker._matrix = (self.subject == np.arange(self.size)[:, None]).astype(float)
        return quicker

    @cached_property
    def members(self) -> Index:
        return np.bincount(self.subject[self.subject >= 0], minlength=self.size)

    def total(self, values: Array) -> Array:
        """Sum the first axis from areas to subjects."""
        if self.is_identity:
            return values
        flat = values.reshape(len(values), -1)
        return (self._matrix @ flat).reshape(self.size, *values.shape[1:])

    def each(self, values: np.ndarray, default: float = 1.0) -> np.ndarray:
        """Give each area the value of its subject."""
        if self.is_identity:
            return values
        result = values.take(self.subject, axis=0)
        if self._left_out.size:
            result[self._left_out] = default
        return result


@dataclass
class Boxes:
    """Disjoint boxes of a cube and what each should sum to. NaN says nothing of a box."""

    areas: Partition
    starts: Index  # where each band of ages begins
    target: Array  # [subject, 2 sexes or 1 for both, band]
    channels: tuple[int, ...] = (0,)

    @property
    def detail(self) -> int:
        """The number of boxes that each subject has: 1 for a total."""
        return self.target[0].size

    def sums(self, cube: Array) -> Array:
        values = cube[self.channels[0]] if len(self.channels) == 1 else sum(cube[channel] for channel in self.channels)
        bands = values.sum(axis=-1, keepdims=True) if len(self.starts) == 1 else band_sums(values, self.starts)
        if self.target.shape[1] == 1:
            bands = bands.sum(axis=1, keepdims=True)
        return self.areas.total(bands)

    def cells(self, values: Array, length: int, default: float = 1.0) -> Array:
        """A value for each box, in a shape that broadcasts over a channel."""
        by_area = self.areas.each(values, default)
        return by_area if len(self.starts) == 1 else spread(by_area, self.starts, length)

    def scale(self, cube: Array, factors: Array) -> None:
        cells = self.cells(factors, cube.shape[-1])
        for channel in self.channels:
            cube[channel] *= cells

    @cached_property
    def known(self) -> Mask:
        known = ~np.isnan(self.target)
        return np.broadcast_to(True, known.shape) if known.all() else known  # The former takes no memory.

    @cached_property
    def _says_all(self) -> bool:
        return not np.isnan(self.target).any()

    def factors(self, sums: Array, may_be_empty: bool = True) -> Array:
        """Target over sum, and 1 for a box that is unknown or empty."""
        if self._says_all and not may_be_empty:
            return self.target / sums
        return np.divide(self.target, sums, out=np.ones(sums.shape), where=self.known & (sums > SMALLEST_SUM))

    def impose(self, cube: Array, prior: Array | Sequence[Array]) -> Array:
        """Scale each box to its target, and return what they summed to. An emptied box restarts from the prior."""
        found = sums = self.sums(cube)
        if np.may_share_memory(sums, cube):
            found = sums.copy()
        has_empty = not sums.min(initial=1.0) > SMALLEST_SUM
        if has_empty and (emptied := (sums <= SMALLEST_SUM) & (self.target > 0)).any():
            restart = self.cells(emptied.astype(float), cube.shape[-1], 0.0)
            for channel in self.channels:
                cube[channel] += prior[channel] * restart
            sums = self.sums(cube)
        self.scale(cube, self.factors(sums, has_empty))
        return found


def has_settled(before: Sequence[Array], after: Sequence[Array], tolerance: float = TOLERANCE) -> bool:
    return len(before) == len(after) and all(
        np.abs(a - b).max(initial=0.0) < tolerance for a, b in zip(before, after, strict=True)
    )


def rake(prior: Array, margins: Sequence[Boxes], sweeps: int = MAX_SWEEPS) -> Array:
    """Iterative proportional fitting (Deming and Stephan, 1940), from the weakest margin to the strongest.

    Where margins disagree the later one holds, and the earlier one keeps its proportions. The weakest that cannot be
    met is then dropped, so that its pull does not keep those between from being met.
    """
    cube, margins = prior.copy(), list(margins)
    while True:
        found: list[Array] = []
        for _ in range(sweeps if len(margins) > 1 else 1):
            before, found = found, [boxes.impose(cube, prior) for boxes in margins]
            if has_settled(before, found):
                break
        if len(margins) < 3 or sweeps < MAX_SWEEPS:
            return cube
        unmet = (i for i, sums in enumerate(found[:-2]) if np.abs(sums * (margins[i].factors(sums) - 1)).max() > UNMET)
        if (weakest := next(unmet, None)) is None:
            return cube
        del margins[weakest]


def bend(prior: Array, boxes: Boxes, cells_per_age: int = 1) -> Array:
    """Bend a prior smoothly towards age groups, so that raking to them leaves no steps at their borders.

    Each pass multiplies by the smooth curve whose mean in each group is the factor that the group still needs.
    """
    length = prior.shape[-1]
    if len(boxes.starts) < 3 or band_widths(boxes.starts, length)[:-1].max() <= cells_per_age:
        return prior
    cube = prior.copy()
    weights = prior[list(boxes.channels)].sum(axis=(0, 1, 2)) + LEAST_PEOPLE
    curves = curves_through_means(boxes.starts, weights, BEND_AGES * cells_per_age)
    for _ in range(BEND_PASSES):
        given, found = (np.where(boxes.known, each, 0) for each in (boxes.target, boxes.sums(cube)))
        level = ratio(given.sum(axis=-1), found.sum(axis=-1), 1.0)[..., None]
        needed = ratio(given, found * level, 1.0).clip(1 / LARGEST_BEND, LARGEST_BEND)
        smooth = np.exp(np.log(needed) @ curves) * np.maximum(level, LEAST_PEOPLE)
        for channel in boxes.channels:
            cube[channel] *= boxes.areas.each(smooth)
    return cube


def parent_cells(parents: Partition, totals: Array, channels: tuple[int, ...] = (0,)) -> Boxes:
    """The tabulation that areas sum to their parent in every cell."""
    return Boxes(parents, np.arange(totals.shape[-1]), totals, channels)
