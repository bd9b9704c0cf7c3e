"""The prior: how far the first stock and the expected events may be wrong, and which errors go together."""

from dataclasses import dataclass, fields

import numpy as np

from poboa.method.ages import AGES, COHORTS, SEXES
from poboa.numerics.arrays import Array, Index, Mask, ratio
from poboa.reconstruct import constants
from poboa.reconstruct.accounts.cohort_model import Errors, ExpectedEvents
from poboa.reconstruct.intercensal import ErrorPart, smooth_factor

YOUNG_ADULTS = np.interp(COHORTS, *constants.YOUNG_ADULT_WEIGHTS)
_YOUNG_COHORTS = range(np.flatnonzero(YOUNG_ADULTS)[0], np.flatnonzero(YOUNG_ADULTS)[-1] + 1)


def _imprint() -> Array:
    """[cohort, age]: what a steady rate of net migration in a cohort has added to the log of each age.

    People of an age have passed through every younger one, and the young also owe their number to their parents.
    """
    years_ago = AGES - COHORTS[:, None] - 1
    own = np.where(years_ago >= 0, np.exp(-np.abs(years_ago) / constants.IMPRINT_YEARS), 0.0)
    of_parents = own[:, np.minimum(AGES + constants.GENERATION_YEARS, AGES[-1])]
    return own + of_parents * np.exp(-AGES / constants.IMPRINT_YEARS)


IMPRINT = _imprint()


@dataclass(frozen=True)
class FirstStock:
    """Arrays are [area, sex, age], and masks [area]."""

    people: Array  # where the solution starts from
    prior: Array  # the mean of the prior, on the tangent at `people`
    has_own_ages: Mask  # whether rows of any date can correct its ages
    is_like_parent: Mask  # whether the prior is the parent's age structure
    shows_moves: Mask  # whether its difference from that may tell the ages of migrants, which no row gives

    def part(self, areas: Index) -> "FirstStock":
        return FirstStock(*(getattr(self, field.name)[areas] for field in fields(self)))

    @property
    def imprint_weights(self) -> Array:
        return self.people * self.shows_moves[:, None, None]

    def deviation(self, like_parent: float, at_top: float) -> Array:
        """A relative error as a standard deviation in people. Ages that no row gives are not corrected."""
        return self.people * (np.where(self.is_like_parent, like_parent, at_top) * self.has_own_ages)[:, None, None]


def correlated_parts(expected: ExpectedEvents, first: FirstStock | None) -> list[ErrorPart]:
    """Those that can be wrong at all. `first` is None where the first stock is already settled."""
    parts = [*_migration_parts(expected), *_vital_parts(expected), *(_first_stock_parts(first) if first else [])]
    return [part for part in parts if part.deviation.any()]


def independent_variances(expected: ExpectedEvents, first: FirstStock | None) -> Errors:
    """Of the errors that are each cell's own: mostly Poisson's chance."""
    variances = Errors.zeros(*expected.births.shape[:2])
    variances.migration = expected.turnover + (constants.YEARLY_MIGRATION_ERROR * expected.turnover) ** 2
    infants = constants.DEATHS_ERROR**2 * (COHORTS < 0)  # Their deaths before the end of the year follow no other age.
    variances.mortality = np.where(expected.are_deaths_free[..., None, None], 1 / (expected.deaths + 1) + infants, 0)
    variances.births = np.where(expected.are_births_free[..., None], 1 / (expected.births + 1), 0)
    if first:
        variances.first = (first.people + 1) * first.has_own_ages[:, None, None]
    return variances


def whole_variances(expected: ExpectedEvents, first: FirstStock | None) -> Errors:
    """The same with the steady errors added, for a gap that is taken to be one cohort's own."""
    variances = independent_variances(expected, first)
    variances.migration += (constants.STEADY_MIGRATION_ERROR * expected.turnover) ** 2
    variances.mortality += constants.DEATHS_ERROR**2 * expected.are_deaths_free[..., None, None]
    variances.births += constants.BIRTHS_ERROR**2 * expected.are_births_free[..., None]
    if first:
        variances.first += first.deviation(*constants.FIRST_STOCK_ERRORS["booms"][0]) ** 2
    return variances


def _migration_parts(expected: ExpectedEvents) -> list[ErrorPart]:
    """Steady rates that are smooth across age; sharper ones among young adults; and each span's total by sex."""
    turnover, people = expected.turnover.sum(axis=0), expected.people.sum(axis=0)
    mobility = ratio(turnover.sum(axis=(1, 2)), people.sum(axis=(1, 2)))[:, None]
    smooth = constants.STEADY_MIGRATION_ERROR * _flat(ratio(turnover, people))
    young = constants.YOUNG_ADULT_ERROR * mobility * np.tile(YOUNG_ADULTS, len(SEXES))
    sharp = smooth_factor(len(COHORTS), constants.YOUNG_ADULT_AGES, within=_YOUNG_COHORTS)
    spans = (expected.level_span - expected.level_span[0]).T
    in_span = np.eye(spans.max() + 1)[np.tile(spans, len(SEXES))]
    total, sexes = expected.level_deviation.T, expected.sex_deviation.T
    return [
        ErrorPart("migration", smooth, smooth_factor(len(COHORTS), constants.MIGRATION_AGES), constants.LARGEST_SCALE),
        ErrorPart("migration", young, sharp, constants.LARGEST_SCALE),
        ErrorPart("level", np.hstack([total, total]) / 2, in_span),
        ErrorPart("level", np.hstack([sexes, -sexes]), in_span),
    ]


def _vital_parts(expected: ExpectedEvents) -> list[ErrorPart]:
    """Mortality errs smoothly across age, and fertility smoothly over the years, alike for boys and girls."""
    mortality = np.full(_flat(expected.deaths[0]).shape, constants.DEATHS_ERROR * expected.are_deaths_free.any())
    births = np.tile(constants.BIRTHS_ERROR * expected.are_births_free.T, len(SEXES))
    return [
        ErrorPart(
            "mortality",
            mortality,
            smooth_factor(len(COHORTS), constants.MORTALITY_AGES),
            constants.LARGEST_DEATHS_SCALE,
        ),
        ErrorPart("births", births, smooth_factor(len(expected.births), constants.FERTILITY_YEARS, 1.0)),
    ]


def _first_stock_parts(first: FirstStock) -> list[ErrorPart]:
    """Its size, which is left to the rows; its sex ratio; and its ages, from their broad shape to single cohorts."""
    by_sex = np.repeat([[1, constants.SEX_RATIO_ERROR], [1, -constants.SEX_RATIO_ERROR]], len(AGES), axis=0)
    size = ErrorPart("first", _flat(first.people), by_sex)
    return [size] + [
        ErrorPart("first", _flat(first.deviation(*errors)), smooth_factor(len(AGES), ages), constants.LARGEST_SCALE)
        for errors, ages in constants.FIRST_STOCK_ERRORS.values()
    ]


def _flat(values: Array) -> Array:
    return values.reshape(len(values), -1)
