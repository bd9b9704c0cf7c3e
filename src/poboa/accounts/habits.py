"""What an area's nearest known years say about its own rates, for the years and ages that have no rows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d

from poboa.accounts.evidence import AXES
from poboa.kernels.ages import by_age
from poboa.kernels.arrays import Array, Mask, ratio
from poboa.kernels.balancing import Residual, least_change

MEMORY = 0.6  # the weight that earlier years keep when a year is learned
NET_MEMORY = 0.85  # the same for total net migration, which is noisier
NET_PERSISTENCE = 0.5  # the share of an area's past net migration that years without evidence repeat
PRIOR_EVENTS = 5.0  # the weight of the borrowed level, in events
PRIOR_EVENTS_PER_AGE = 1.0  # and of the borrowed age pattern


def _smooth(values: Array) -> Array:
    return uniform_filter1d(uniform_filter1d(values, 3), 3)


def _smooth_ratio(seen: Array, expected: Array) -> Array:
    above, below = np.maximum(_smooth(np.stack([seen, expected])), 0)
    return (above + PRIOR_EVENTS_PER_AGE) / (below + PRIOR_EVENTS_PER_AGE)


@dataclass(frozen=True)
class Habit:
    """How areas' own rates have differed from the borrowed ones, in the nearest years in which they were known."""

    totals: Array  # [seen or expected, channel, area]
    ages: Array  # [seen or expected, channel, area, sex, age]
    factor: Array | float = 1.0

    @classmethod
    def blank(cls) -> "Habit":
        return cls(np.zeros((2, 1, 1)), np.zeros((2, 1, 1, 1, 1)))

    def learn(self, seen: Array, expected: Array, has_total: Mask, has_ages: Mask, cells_per_age: int) -> "Habit":
        if not has_total.any() and not has_ages.any():
            return self
        if cells_per_age == 2:
            seen, expected = by_age(seen), by_age(expected)
        ages = self.ages
        if has_ages.any():
            scale = ratio(seen.sum(axis=(2, 3), keepdims=True), expected.sum(axis=(2, 3), keepdims=True))
            ages = np.where(has_ages[:, :, None, None], MEMORY * ages + np.stack([seen, expected * scale]), ages)
        pattern = _smooth_ratio(ages[0], ages[1])
        pattern *= _smooth_ratio(ages[0], ages[1] * pattern)  # what smoothing took from the slopes
        sums = np.stack([seen.sum(axis=(2, 3)), (expected * pattern).sum(axis=(2, 3))])
        totals = np.where(has_total, MEMORY * self.totals + sums, self.totals)
        factor = pattern * ((totals[0] + PRIOR_EVENTS) / (totals[1] + PRIOR_EVENTS))[:, :, None, None]
        return Habit(totals, ages, factor if factor.shape[-1] == 1 else np.repeat(factor, cells_per_age, axis=-1))


@dataclass(frozen=True)
class Tilt:
    """The net migration that residuals have shown, as a factor on arrivals and its inverse on departures.

    A residual says nothing of gross flows. Learning them from it would let them grow from year to year.
    """

    totals: Array  # [arrivals, departures or net, area]
    ages: Array  # [the same, area, sex, age]
    factor: Array | float = 1.0

    @classmethod
    def blank(cls) -> "Tilt":
        return cls(np.zeros((3, 1)), np.zeros((3, 1, 1, 1)))

    def apply(self, priors: Mapping[str, Array]) -> dict[str, Array]:
        return {"moves_in": priors["moves_in"] * self.factor, "moves_out": priors["moves_out"] / self.factor}

    def learn(self, seen: Mapping[str, Array], expected: Mapping[str, Array], residuals: Sequence[Residual]) -> "Tilt":
        if not residuals:
            return self
        arrivals, departures = (by_age(expected[kind].sum(axis=0)) for kind in ("moves_in", "moves_out"))
        net = by_age(seen["moves_in"].sum(axis=0) - seen["moves_out"].sum(axis=0))
        sums = np.array([each.sum(axis=(1, 2)) for each in (arrivals, departures, net)])
        totals, ages = self.totals, self.ages
        for residual in residuals:
            areas = np.asarray(residual.free.any(axis=(0, 1)))
            if len(residual.net.starts) == 1:
                totals = np.where(areas, NET_MEMORY * self.totals + sums, totals)
            else:
                level = least_change(sums[0], sums[1], sums[2])[:, None, None]
                ages = np.where(areas[:, None, None], MEMORY * ages + [arrivals * level, departures / level, net], ages)
        smooth = _smooth(ages)
        pattern = least_change(smooth[0] + PRIOR_EVENTS_PER_AGE, smooth[1] + PRIOR_EVENTS_PER_AGE, smooth[2])
        level = least_change(totals[0] + PRIOR_EVENTS, totals[1] + PRIOR_EVENTS, NET_PERSISTENCE * totals[2])
        pattern = pattern if pattern.shape[-1] == 1 else np.repeat(pattern, 2, axis=-1)
        return Tilt(totals, ages, level[:, None, None] * pattern)


@dataclass(frozen=True)
class Memory:
    habits: Mapping[str, Habit]  # by kind of event
    tilt: Tilt

    @classmethod
    def blank(cls) -> "Memory":
        return cls(dict.fromkeys(AXES, Habit.blank()), Tilt.blank())

    def priors(self, borrowed: Mapping[str, Array]) -> dict[str, Array]:
        return {kind: cube * self.habits[kind].factor for kind, cube in borrowed.items()}

    def learn(
        self,
        seen: Mapping[str, Array],
        borrowed: Mapping[str, Array],
        has_total: Mapping[str, Mask],
        has_ages: Mapping[str, Mask],
    ) -> "Memory":
        learned = {
            kind: self.habits[kind].learn(
                cube, borrowed[kind], has_total[kind], has_ages[kind], AXES[kind].cells_per_age
            )
            for kind, cube in seen.items()
        }
        return Memory({**self.habits, **learned}, self.tilt)
