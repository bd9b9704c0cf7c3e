"""Controls are given by age or by year of birth, and a level is projected in its own bands of cohorts.

So a control is first shared among single ages as the level's own events would be, and then summed to those bands.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from poboa.method.ages import (
    AGES,
    ALREADY_BORN,
    FEMALE,
    FERTILE_AGES,
    INFANT_TRIANGLES,
    MOTHER_AGES,
    by_cohort,
    by_fertile_age,
    cohort_starts,
)
from poboa.method.life_table import INFANT_DEATHS_IN_BIRTH_YEAR
from poboa.method.step import Rates
from poboa.numerics.arrays import SOLE_CHANNEL, Array, Index
from poboa.numerics.bands import band_sums, evenly, spread
from poboa.reconstruct.evidence.fitting import fit
from poboa.reconstruct.evidence.rows import AGE_AXIS, MOTHER_AXIS, TRIANGLE_AXIS, Axis
from poboa.reconstruct.evidence.tabulations import Tabulation

PRIOR_FLOOR = 1e-9  # added to each cell of a prior, so that a control can scale an empty one


@dataclass
class Bands:
    """A level's population in one year."""

    starts: Index  # the first age of each band
    population: Array  # [area, sex, band]

    def stock(self, control: Tabulation) -> Tabulation:
        return self._on_bands(control, self._people, AGE_AXIS, lambda cube: band_sums(cube, self.starts))

    def event(self, control: Tabulation, measure: str, rates: Rates, period_mortality: Array) -> Tabulation:
        """`period_mortality` is [area, sex, band]."""
        if measure == "births":
            return self._on_bands(control, self._births(rates), MOTHER_AXIS, self._in_mothers_bands)
        if measure == "deaths":
            prior = self._deaths(period_mortality)
        elif measure in ("immigration", "internal_in"):
            by_age = evenly(_of_channels(rates.arrivals, control), self.starts, len(AGES)) + PRIOR_FLOOR
            prior = np.repeat(by_age, 2, axis=-1)
        else:
            by_age = (self._at_each_age(_of_channels(rates.departures, control)) + PRIOR_FLOOR) * self._people
            prior = np.repeat(by_age, 2, axis=-1)
        return self._on_bands(control, prior, TRIANGLE_AXIS, self._in_cohorts_bands)

    @cached_property
    def _people(self) -> Array:
        """[area, sex, age]"""
        return evenly(self.population, self.starts, len(AGES)) + PRIOR_FLOOR

    def _at_each_age(self, rates: Array) -> Array:
        return spread(rates, self.starts, len(AGES))

    def _births(self, rates: Rates) -> Array:
        """[area, sex of the newborn, mother's age]"""
        fertility = self._at_each_age(rates.fertility[SOLE_CHANNEL]) + PRIOR_FLOOR
        return (fertility * self._people[:, FEMALE, None])[..., MOTHER_AGES]

    def _deaths(self, period_mortality: Array) -> Array:
        """[area, sex, triangle]"""
        rates = self._at_each_age(period_mortality)
        deaths = np.repeat(rates + PRIOR_FLOOR, 2, axis=-1) * _rough_exposure(self._people, np.exp(-rates))
        deaths[..., INFANT_TRIANGLES] *= [INFANT_DEATHS_IN_BIRTH_YEAR, 1 - INFANT_DEATHS_IN_BIRTH_YEAR]
        return deaths

    def _in_cohorts_bands(self, triangles: Array) -> Array:
        return band_sums(by_cohort(triangles), cohort_starts(self.starts))

    def _in_mothers_bands(self, births: Array) -> Array:
        by_age = np.zeros((*births.shape[:-1], len(AGES)))
        by_age[..., FERTILE_AGES] = by_fertile_age(births)
        return band_sums(by_age, self.starts)

    def _on_bands(
        self, control: Tabulation, prior: Array, axis: Axis, to_bands: Callable[[Array], Array]
    ) -> Tabulation:
        """The prior is raked to the control, and then summed to the bands."""
        if len(control.starts) == 1:
            return control
        plain = replace(control, channels=(SOLE_CHANNEL,))
        counts = to_bands(fit(prior[None], [plain], axis.cells_per_age)[SOLE_CHANNEL])
        unknown = to_bands(np.broadcast_to(plain.cells((~plain.known).astype(float), axis.length), prior.shape)) > 0
        starts = self._no_finer_than(control, axis, has_newborn=counts.shape[-1] > len(self.starts))
        target = control.areas.total(band_sums(np.where(unknown, np.nan, counts), starts))
        if control.target.shape[1] == 1:
            target = target.sum(axis=1, keepdims=True)
        return replace(control, starts=starts, target=target, remainder=None)

    def _no_finer_than(self, control: Tabulation, axis: Axis, has_newborn: bool) -> Index:
        """The bands at which the control's age groups start. A finer split is our own, and is no target."""
        ages = control.starts // axis.cells_per_age + axis.first_age
        bands = np.union1d([0], np.searchsorted(self.starts, ages[1:], side="right") - 1)
        if not has_newborn:
            return bands
        return cohort_starts(bands) if len(bands) == len(self.starts) else np.where(bands > 0, bands + 1, 0)


def _of_channels(moves: Array, control: Tabulation) -> Array:
    """[area, sex, band]: summed over the channels that the control counts."""
    return moves[list(control.channels), ..., ALREADY_BORN].sum(axis=0)


def _rough_exposure(people: Array, survival: Array) -> Array:
    """In each triangle: after the birthday, the survivors of the age below; before it, those of the age itself."""
    below = np.concatenate([people[..., :1], (people * survival ** (2 / 3))[..., :-1]], axis=-1)
    exposure = np.stack([below, people * survival ** (1 / 3)], axis=-1).reshape(*people.shape[:-1], -1)
    exposure[..., -1] *= 1 + survival[..., -1] ** (1 / 3)  # the open group has no birthday to leave by
    return exposure
