"""One level's account of a period: its events by cohort, and who is left."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from poboa.accounts.priors import Events
from poboa.frames.findings import Findings
from poboa.geography.levels import EXTERNAL, Level
from poboa.kernels.ages import by_cohort, with_newborn
from poboa.kernels.arrays import Array, Mask
from poboa.kernels.estimate_step import january_formula, pool_oldest
from poboa.settings import Resolved


@dataclass
class Cohorts:
    """A period's events by cohort: [area, sex, cohort], and moves with a channel before."""

    start: Array  # the newborn's start is the births
    deaths: Array
    moves_in: Array
    moves_out: Array

    @classmethod
    def of(cls, population: Array, cubes: Mapping[str, Array]) -> "Cohorts":
        start = with_newborn(population, cubes["births"][0].sum(axis=-1))
        return cls(start, by_cohort(cubes["deaths"][0]), by_cohort(cubes["moves_in"]), by_cohort(cubes["moves_out"]))

    @cached_property
    def balance(self) -> Array:
        return self.start - self.deaths + self.moves_in.sum(axis=0) - self.moves_out.sum(axis=0)

    def survivors(self, level: Level, settings: Resolved, whole_year: bool = True) -> Array:
        """The method's own roll, which may be negative."""
        if settings.is_refined:
            return self.balance
        beyond = EXTERNAL if settings.estimates_border == "region" else (*EXTERNAL, "across", "edge_across")
        exits = self.deaths + self.moves_out[list(level.channels_named(*beyond))].sum(axis=0)
        other_change = self.balance - self.start + exits
        return january_formula(self.start, pool_oldest(self.start, exits) if whole_year else exits, other_change)


@dataclass
class Account:
    """One level's year."""

    events: Events
    cohorts: Cohorts
    end: Array  # by cohort
    has_total: dict[str, Mask]  # for each kind of event, [channel, area]
    has_ages: dict[str, Mask]
    has_residual: Mask

    @property
    def adjustment(self) -> Array:
        return self.end - self.cohorts.balance


def at_least(cohorts: Array, floor: Array | float, level: Level, subject: str, year: int, findings: Findings) -> Array:
    """Raise cohorts to a floor, and record where that adds people."""
    added = np.maximum(floor - cohorts, 0).sum(axis=(1, 2))
    message = "The events are more than some cohorts can have had, so those cohorts were held at their floor."
    findings.add("negative_cohort", subject, level.where(added > 0.01), message, year, used=added[added > 0.01])
    return np.maximum(cohorts, floor)
