"""The moves that a year starts from, before its rows: the parent's or the standard's, at the area's own level."""

from collections.abc import Sequence

import numpy as np
from scipy.ndimage import uniform_filter1d

from poboa.method.ages import by_age
from poboa.method.levels import INTERNAL, Level
from poboa.numerics.arrays import Array, ratio
from poboa.numerics.raking import rake
from poboa.reconstruct.accounts.account import Above
from poboa.reconstruct.accounts.history import Coverage, History
from poboa.reconstruct.accounts.own_rates import OwnRates
from poboa.reconstruct.accounts.vital_rates import ROUGH_SWEEPS, as_counts
from poboa.reconstruct.constants import EXTERNAL_MOBILITY, INTERNAL_MOBILITY, LEAST_ATTRACTION, NEAR_AGES
from poboa.reconstruct.evidence.fitting import shape_prior
from poboa.reconstruct.evidence.observations import MOVES, Observations
from poboa.reconstruct.evidence.tabulations import Tabulation


class UsualMoves:
    """Cubes are [channel, area, sex, triangle]."""

    def __init__(
        self, observations: Observations, level: Level, coverage: Coverage, guess: History, above: Above | None
    ) -> None:
        self.observations, self.level, self.above, self.years = observations, level, above, guess.years
        self.is_ever_counted = np.asarray(coverage.total_in_group["moves_in"].any(axis=0))  # [channel, area]
        self.own = {event: self._own_rates(event, coverage, guess) for event in MOVES}

    def shaped(self, event: str, year: int, exposure: Array) -> tuple[Array, list[Tabulation]]:
        """The prior, shaped for the year's rows; and the rows that it has still to be raked to."""
        prior = self._borrowed(event, year, exposure)
        if (own := self.own[event]) is not None:
            prior *= own.factor(self.years.index(year), 2)
        return shape_prior(prior, self.rows(event, year, exposure), 2)

    def rows(self, event: str, year: int, exposure: Array) -> Sequence[Tabulation]:
        return as_counts(event, self.observations.of(event, self.level, year), exposure)

    def _own_rates(self, event: str, coverage: Coverage, guess: History) -> OwnRates | None:
        has_total, has_ages = coverage.total_in_group[event], coverage.ages_in_group[event]
        lacks_total, lacks_ages = (~each[event] & self.level.possible for each in (coverage.total, coverage.ages))
        has_ages = has_ages & lacks_ages.any(axis=0)
        if not (has_total & lacks_total.any(axis=0)).any() and not has_ages.any():
            return None  # No year with rows can fill a year without.
        observed, expected = np.zeros(
            (2, *has_total.shape, *(guess.population.shape[2:] if has_ages.any() else (1, 1)))
        )
        for index in np.flatnonzero(has_total.any(axis=(1, 2))):
            year, exposure = self.years[index], guess.exposure(int(index))
            borrowed = self._borrowed(event, year, exposure)
            found = rake(*shape_prior(borrowed, self.rows(event, year, exposure), 2), ROUGH_SWEEPS)
            observed[index], expected[index] = (
                by_age(each) if has_ages.any() else each.sum(axis=(2, 3), keepdims=True) for each in (found, borrowed)
            )
        return OwnRates.of(observed, expected, has_total, has_ages)

    def _borrowed(self, event: str, year: int, exposure: Array) -> Array:
        """Each area's share of its parent's flows, and the standard's rates where the parent has none to lend."""
        level, attraction = self.level, _attraction(self.level, exposure)
        people = exposure + LEAST_ATTRACTION * attraction
        mobility = _mobility(level, people.sum(axis=(1, 2)))
        standard = np.repeat(self.observations.standards["migration"].rates(year), 2, axis=-1)
        family_of = {channel: family for family in level.families for channel in family.channels}
        moves = np.empty((len(level.channels), *exposure.shape))
        for channel in range(len(level.channels)):
            # Arrivals that no row ever counts go as departures do, so that the two add no net migration of their own.
            weight = attraction if event == "moves_in" and self.is_ever_counted[channel].any() else people
            if self.above is None or channel not in family_of:
                moves[channel] = weight * standard * mobility[channel, :, None, None]
                continue
            family = family_of[channel]
            parents = self.above.accounts[year].events[event][list(family.parent_channels)].sum(axis=0)
            share = ratio(mobility[channel], mobility[list(family.channels)].sum(axis=0))[:, None, None]
            moves[channel] = weight * level.parents.each(ratio(parents, level.parents.total(weight))) * share
        return moves


def _attraction(level: Level, exposure: Array) -> Array:
    """Weights for arrivals: an area's smoothed share of its siblings' people, so that an empty cohort gets some."""
    siblings = level.parents.total(exposure)
    siblings = siblings + 1e-7 * siblings.mean(axis=(1, 2), keepdims=True) + 1e-9
    own, together = (uniform_filter1d(each.sum(axis=1, keepdims=True), NEAR_AGES) for each in (exposure, siblings))
    return level.parents.each(siblings) * np.maximum(ratio(own, level.parents.each(together)), 1e-9)


def _mobility(level: Level, sizes: Array) -> Array:
    """[channel, area]: internal moves go as the share of people who live at the other end."""
    partners = level.partners(sizes)
    siblings = level.parents.each(level.parents.total(sizes))
    return level.possible * np.array(
        [
            INTERNAL_MOBILITY * partners[name] / (siblings if name.endswith("within") else sizes.sum())
            if name in INTERNAL
            else np.full(len(level), EXTERNAL_MOBILITY / len(level.channels))
            for name in level.channels
        ]
    )
