"""Flows that the accounts derived from the stocks. Only their net is observed, and the projection preserves it.

Flows are [channel, area, sex, cohort], and masks [channel, area].
"""

from dataclasses import dataclass, replace

import numpy as np

from poboa.method.destinations import Pool
from poboa.method.levels import Level
from poboa.method.loop import Extension
from poboa.method.mortality import EXTINCTION_RATE
from poboa.method.step import Rates, survivors
from poboa.method.year import January
from poboa.numerics.arrays import Array, Mask, ratio
from poboa.numerics.balancing import Moves, least_change
from poboa.numerics.bands import band_sums
from poboa.numerics.raking import parent_cells
from poboa.numerics.steady import beyond_chance, without_chance

LARGEST_FACTOR = 30.0  # on one cohort's arrivals, and its inverse on the departures
LARGEST_CORRECTION = 10.0  # likewise, to offset the correction factors
NET_SWEEPS = 5
NET_TOLERANCE = 0.01  # persons in a cohort
HIGHEST_DEPARTURE_RATE = 1.0
LEAST_SHARE_HELD = 1e-9  # of the arrivals of an empty cohort, so that a target can still scale them


@dataclass
class Window:
    """Each cohort's yearly means over the years of the migration windows, [area, sex, cohort]."""

    years: Array
    arrivals: Array
    departures: Array
    exposure: Array

    @property
    def steady_exposure(self) -> Array:
        return np.maximum(without_chance(self.exposure, self.exposure), self.exposure / 2)

    def beyond_chance(self, net_migration: Array) -> Array:
        return beyond_chance(net_migration, ratio(self.arrivals + self.departures, self.years))


def with_net_age_pattern(
    arrivals: Array, departure_rates: Array, window: Window, lacks_arrival_ages: Mask, lacks_departure_ages: Mask
) -> tuple[Array, Array]:
    """The least change to the flows of unknown age that reproduces the window's net migration by age.

    Smoothing arrivals and departures one by one would blur it, and students would then stay and grow old.
    """
    exposure, free_in, free_out = (
        window.steady_exposure,
        *(each[..., None, None] for each in (lacks_arrival_ages, lacks_departure_ages)),
    )
    departures = departure_rates * exposure
    coming, leaving = (arrivals * free_in).sum(axis=0), (departures * free_out).sum(axis=0)
    change = window.beyond_chance(window.arrivals - window.departures - (arrivals - departures).sum(axis=0))
    # The total stays what the intensities say.
    change -= (coming + leaving) * ratio(*(each.sum(axis=(1, 2), keepdims=True) for each in (change, coming + leaving)))
    factor = np.clip(least_change(coming, leaving, coming - leaving + change), 1 / LARGEST_FACTOR, LARGEST_FACTOR)
    return _with_factor(arrivals, departure_rates, np.where(window.years > 0, factor, 1.0), free_in, free_out)


def with_net_after_corrections(
    level: Level, arrivals: Array, departure_rates: Array, exposure: Array, parents: Moves, lacks_ages: Mask
) -> tuple[Array, Array]:
    """The least change to the flows of unknown age with which each area keeps its net by age once it is corrected.

    The correction factors scale each channel to the `parents`' moves, and internal arrivals to departures. Flows that
    were fitted area by area would lose their net there, and a campus's graduates would move to the next town.
    """
    free_in, free_out = lacks_ages[..., None, None]
    wanted = _net_within_parents(level, Moves(arrivals, departure_rates * exposure), parents)
    factor, result = np.ones_like(exposure), (arrivals, departure_rates)
    for _ in range(NET_SWEEPS):
        moves = corrected(level, Moves(result[0], result[1] * exposure), parents)
        coming, leaving = (moves.arrivals * free_in).sum(axis=0), (moves.departures * free_out).sum(axis=0)
        lacking = wanted - (moves.arrivals - moves.departures).sum(axis=0)
        if np.abs(lacking).max() < NET_TOLERANCE:
            break
        change = np.where(
            coming + leaving > NET_TOLERANCE, least_change(coming, leaving, coming - leaving + lacking), 1
        )
        factor = np.clip(factor * change, 1 / LARGEST_CORRECTION, LARGEST_CORRECTION)
        result = _with_factor(arrivals, departure_rates, factor, free_in, free_out)
    return result


def corrected(level: Level, moves: Moves, parents: Moves) -> Moves:
    """As the yearly loop corrects them. Where `parents` has one cell for all ages, only the totals are scaled."""
    arrivals, departures = moves.arrivals.copy(), moves.departures.copy()
    for flow in level.families:
        coming, leaving = flow.of_parent(parents.arrivals), flow.of_parent(parents.departures)
        parent_cells(level.parents, coming, flow.channels).impose(arrivals, moves.arrivals)
        parent_cells(level.parents, leaving, flow.channels).impose(departures, moves.departures)
    cells = np.arange(parents.arrivals.shape[-1])
    for channel, ends in level.own_pools.items():
        leaving, coming = band_sums(departures[channel], cells), band_sums(arrivals[channel], cells)
        arrivals[channel] *= ratio(Pool(*ends).arrivals(leaving, coming), coming, 1.0)
    return Moves(arrivals, departures)


def _net_within_parents(level: Level, moves: Moves, parents: Moves) -> Array:
    """[area, sex, cohort]: each area's net migration, made to sum to its parent's in every cell.

    Each flow is first scaled in total. What is left is allocated in proportion to the gross moves.
    """
    totals = Moves(*(each.sum(axis=-1, keepdims=True) for each in (parents.arrivals, parents.departures)))
    scaled, by_cell = corrected(level, moves, totals), corrected(level, moves, parents)
    net, gross = (scaled.arrivals - scaled.departures).sum(axis=0), (by_cell.arrivals + by_cell.departures).sum(axis=0)
    left = level.parents.total((by_cell.arrivals - by_cell.departures).sum(axis=0) - net)
    return net + gross * level.parents.each(ratio(left, level.parents.total(gross)))


def _with_factor(
    arrivals: Array, departure_rates: Array, factor: Array, free_in: Mask, free_out: Mask
) -> tuple[Array, Array]:
    """The free arrivals times `factor`, and the free departure rates divided by it, up to a ceiling."""
    rates = np.where(free_out, departure_rates / factor, departure_rates)
    ceiling = np.maximum(departure_rates.sum(axis=0), HIGHEST_DEPARTURE_RATE)
    return np.where(free_in, arrivals * factor, arrivals), rates * np.minimum(ratio(ceiling, rates.sum(axis=0), 1.0), 1)


@dataclass
class Turnover(Extension):
    """In uncounted flows, the arrivals that offset the departures.

    Departures are rates and arrivals are numbers, so a growing population would lose more each year than it gains,
    through moves that were only derived. These arrivals therefore follow the population, as the departures do.
    """

    share: Array  # [channel, area, sex, cohort]: of the held arrivals
    exposure: Array  # [area, sex, cohort]: the population that they were held for

    @classmethod
    def of(
        cls, arrivals: Array, departure_rates: Array, exposure: Array, uncounted_in: Mask, uncounted_out: Mask
    ) -> "Turnover":
        coming = (arrivals * uncounted_in[..., None, None]).sum(axis=0)
        leaving = (departure_rates * uncounted_out[..., None, None]).sum(axis=0) * exposure
        return cls(np.minimum(ratio(leaving, coming), 1) * uncounted_in[..., None, None], exposure)

    def rates(self, january: January, rates: Rates) -> Rates:
        """Each cohort's replacing arrivals become a rate on its exposure, and the others stay a number."""
        held, start = rates.arrivals, rates.first_cohorts(january.population)
        per_person, steady = ratio(held * self.share, self.exposure), held * (1 - self.share)
        net_exit_rate = np.clip(rates.exit_rate - per_person.sum(axis=0), -1, EXTINCTION_RATE)
        end = survivors(start, net_exit_rate, steady.sum(axis=0))
        return replace(rates, arrivals=steady + per_person * (start + end) / 2 + LEAST_SHARE_HELD * held)
