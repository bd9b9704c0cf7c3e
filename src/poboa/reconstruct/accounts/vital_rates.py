"""The rates of birth and death that a year starts from, before its rows: the nearest that are known."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace

import numpy as np

from poboa.method.ages import INFANT_TRIANGLES, at_risk_of_birth, by_age, over_triangles
from poboa.method.levels import Level
from poboa.method.life_table import INFANT_DEATHS_IN_BIRTH_YEAR
from poboa.numerics.arrays import SOLE_CHANNEL, Array, Mask
from poboa.numerics.raking import LEAST_PEOPLE, rake
from poboa.reconstruct.accounts.account import Above
from poboa.reconstruct.accounts.history import Coverage, History
from poboa.reconstruct.accounts.own_rates import OwnRates
from poboa.reconstruct.constants import STANDARD_PERSON_YEARS
from poboa.reconstruct.evidence.fitting import binding_rows, shape_prior
from poboa.reconstruct.evidence.observations import AXES, Observations
from poboa.reconstruct.evidence.tabulations import Source, Tabulation

ROUGH_SWEEPS = 2  # of raking, while the path is being settled


def at_risk(event: str, exposure: Array) -> Array:
    """Person-years [area, sex, triangle] on the axis of an event."""
    return (at_risk_of_birth(by_age(exposure)) if event == "births" else exposure) + LEAST_PEOPLE


def as_counts(event: str, rows: Sequence[Tabulation], exposure: Array) -> list[Tabulation]:
    """Turn the rates of schedules into counts."""
    return [
        replace(each, target=each.target * replace(each, channels=(SOLE_CHANNEL,)).sums(at_risk(event, exposure)[None]))
        if each.source == Source.schedule
        else each
        for each in rows
    ]


def standard_rates(observations: Observations, event: str, year: int) -> Array:
    """[sex, cell]"""
    if event == "births":
        boys = observations.settings.male_birth_share
        return observations.standards["fertility"].rates(year) * [[2 * boys], [2 - 2 * boys]]
    rates = np.repeat(observations.standards["mortality"].rates(year), 2, axis=-1)
    rates[:, INFANT_TRIANGLES] *= 2 * np.array([INFANT_DEATHS_IN_BIRTH_YEAR, 1 - INFANT_DEATHS_IN_BIRTH_YEAR])
    return rates


@dataclass
class VitalRates:
    """One event's rates in a level."""

    observations: Observations
    level: Level
    event: str
    years: range
    above: Above | None

    def __post_init__(self) -> None:
        self.rates = np.array([self.borrowed(year) for year in self.years])  # [year, area, sex, cell]
        self._rows = [binding_rows(self.observations.of(self.event, self.level, year)) for year in self.years]

    def borrowed(self, year: int) -> Array:
        """The parent's rates, or at the top the standard's."""
        standard = standard_rates(self.observations, self.event, year)
        if self.above is None:
            return standard[None]
        parent = self.above.accounts[year]
        events, people = parent.events[self.event][SOLE_CHANNEL], at_risk(self.event, parent.exposure)
        return self.level.parents.each((events + STANDARD_PERSON_YEARS * standard) / (people + STANDARD_PERSON_YEARS))

    def events(self, index: int, exposure: Array) -> Array:
        """[area, sex, cell]: rates times exposure, roughly raked to the year's rows."""
        expected = self.rates[index] * at_risk(self.event, exposure)
        return rake(expected[None], self._rows[index], ROUGH_SWEEPS)[SOLE_CHANNEL]

    def scaled(self, factor: Array) -> "VitalRates":
        """`factor` is [year, area, sex] for births, and also by cohort for deaths."""
        return self._with_rates(self.rates * (factor[..., None] if self.event == "births" else over_triangles(factor)))

    def _with_rates(self, rates: Array) -> "VitalRates":
        other = copy(self)
        other.rates = rates
        return other

    def steady(self, history: History, coverage: Coverage, shown_by_stocks: Mask) -> "VitalRates":
        """Give every year the area's own difference from the borrowed rates, as the nearest years show it.

        `shown_by_stocks` [year, area] marks the years for which the stocks, too, have told something of this event.
        """
        event, by_stocks = self.event, shown_by_stocks[:, None]
        has_total, has_ages = coverage.total_in_group[event] | by_stocks, coverage.ages_in_group[event]
        if event == "deaths":
            has_ages = has_ages | by_stocks & ~has_ages.any(axis=0)
        if not has_total.any() or (coverage.ages[event].all() and not self._has_schedules):
            return self
        found = [
            self._found_and_expected(index, history.exposure(index), bool(has_ages.any()))
            for index in range(len(self.years))
        ]
        observed, expected = (np.array(each) for each in zip(*found, strict=True))
        excluded = self.observations.settings.excluded_mortality_years if event == "deaths" else []
        own = OwnRates.of(observed, expected, has_total, has_ages, ~np.isin(self.years, excluded)[:, None, None])
        factors = (own.factor(index, AXES[event].cells_per_age)[0] for index in range(len(self.years)))
        return self._with_rates(np.array([self.borrowed(year) * next(factors) for year in self.years]))

    @property
    def _has_schedules(self) -> bool:
        return any(self.observations.schedules[self.event][self.level.depth, year] for year in self.years)

    def _found_and_expected(self, index: int, exposure: Array, with_ages: bool) -> tuple[Array, Array]:
        """[channel, area, sex, age]: the events as rows and stocks now have them, and at the borrowed rates."""
        year, people = self.years[index], at_risk(self.event, exposure)
        rows = as_counts(self.event, self.observations.of(self.event, self.level, year), exposure)
        found = rake(
            *shape_prior((self.rates[index] * people)[None], rows, AXES[self.event].cells_per_age), ROUGH_SWEEPS
        )
        expected = (self.borrowed(year) * people)[None]
        if not with_ages:
            return found.sum(axis=(2, 3), keepdims=True), expected.sum(axis=(2, 3), keepdims=True)
        return (found, expected) if self.event == "births" else (by_age(found), by_age(expected))
