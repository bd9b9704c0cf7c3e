"""The one cohort step of the projection, for single ages and age groups at any level (Willekens and Drewe, 1984).

Arrays are [area, sex, band of ages], or of cohorts with the newborn first. Rates have a channel before, like a cube.
"""

from collections.abc import Collection, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass

import numpy as np

from poboa.method.ages import AGES, FEMALE, NEWBORN, with_newborn
from poboa.method.routing import Pairs, Pool
from poboa.numerics import raking
from poboa.numerics.arrays import SOLE_CHANNEL, Array, Mask, ratio
from poboa.numerics.raking import MAX_SWEEPS, Boxes, Partition, consistency_factors

TOLERANCE = 1e-6  # persons
ARRIVAL_SWEEPS = 20
NOBODY = 1e-12  # the exposure of an empty cohort, which keeps its rates defined
EXTINCTION_RATE = 2.0  # exits over the mean of start and end, when nobody stays


@dataclass
class Rates:
    fertility: Array  # births of each sex per woman, by her age
    mortality: Array
    departures: Array  # [channel, area, sex, cohort]
    arrivals: Array  # persons; for a channel with a route, only their distribution counts

    @property
    def exit_rate(self) -> Array:
        """[area, sex, cohort]: of death and of every kind of departure."""
        return self.mortality[SOLE_CHANNEL] + self.departures.sum(axis=0)

    def first_cohorts(self, population: Array) -> Array:
        """The cohorts at their start, with a first guess of the births: those of the women of 1 January."""
        return with_newborn(population, (self.fertility[SOLE_CHANNEL] * population[:, FEMALE, None]).sum(axis=-1))


@dataclass
class Targets:
    """What each kind of event must sum to, from the weakest tabulation to the strongest."""

    births: Sequence[Boxes] = ()
    deaths: Sequence[Boxes] = ()
    departures: Sequence[Boxes] = ()
    arrivals: Sequence[Boxes] = ()

    @property
    def arrival_channels(self) -> list[int]:
        return [channel for boxes in self.arrivals for channel in boxes.channels]

    def contested_arrivals(self, routed: Collection[int]) -> Sequence[Boxes]:
        """The targets of arrivals if a route, or another target, pulls at the same channel. Else once is enough."""
        claims = [*routed, *self.arrival_channels]
        return self.arrivals if len(set(claims)) < len(claims) else ()


@dataclass
class Step:
    start: Array
    women: Array  # [area, band]: those exposed to each fertility rate
    births: Array
    deaths: Array
    departures: Array
    arrivals: Array
    end: Array
    rates: Rates  # as corrected
    emptied: Mask  # cohorts whose corrected rates had to be held at extinction
    has_settled: bool

    @property
    def exposure(self) -> Array:
        return (self.start + self.end) / 2


def survivors(start: Array, exit_rate: Array, arrivals: Array) -> Array:
    """P' = ((1 - h/2) P + arrivals) / (1 + h/2), where h is the rate of death and of every kind of departure."""
    half = exit_rate / 2
    return ((1 - half) * start + arrivals) / (1 + half)


def cohort_step(population: Array, rates: Rates, routes: Mapping[int, Pool | Pairs], targets: Targets) -> Step:
    """Iterate flows, correction factors and P' to their fixed point.

    Each sweep takes events as rates times (P + P')/2, rakes them to the targets, keeps the rates that result,
    sends the departures to their destinations, and solves for P' again.
    """
    start = rates.first_cohorts(population)
    now = deepcopy(rates)  # as corrected so far
    for boxes in targets.arrivals:
        boxes.impose(now.arrivals, rates.arrivals)
    on_arrivals = targets.contested_arrivals(routes)
    targeted_routes = {channel: route for channel, route in routes.items() if channel in targets.arrival_channels}
    end = survivors(start, np.minimum(now.exit_rate, EXTINCTION_RATE), now.arrivals.sum(axis=0))
    emptied = np.zeros(start.shape, dtype=bool)
    for _ in range(MAX_SWEEPS):
        women = _women(start, end)
        [births] = _events(now.fertility, women[:, None] + NOBODY, targets.births)
        start[..., NEWBORN] = births.sum(axis=-1)
        exposure = (start + end) / 2 + NOBODY
        [deaths] = _events(now.mortality, exposure, targets.deaths)
        departures = _events(now.departures, exposure, targets.departures)
        _arrive(now.arrivals, departures, routes, on_arrivals, rates.arrivals)
        excess, exit_rate = _keep_those_not_taken(now, departures, targeted_routes), now.exit_rate
        if exit_rate.max() > EXTINCTION_RATE:
            emptied |= exit_rate > EXTINCTION_RATE
            excess = max(excess, ((exit_rate - EXTINCTION_RATE) * exposure).max())
            _hold_at_extinction(now, exposure, end, targets)
            exit_rate = np.minimum(exit_rate, EXTINCTION_RATE)
        previous, end = end, survivors(start, exit_rate, now.arrivals.sum(axis=0))
        if has_settled := bool(max(np.abs(end - previous).max(), excess) < TOLERANCE):
            break
    people, exits = start + now.arrivals.sum(axis=0), deaths + departures.sum(axis=0)
    if not has_settled:  # A target asks for more than there are.
        available = np.minimum(ratio(people, exits, 1.0), 1)
        deaths, departures = deaths * available, departures * available
    now.fertility = _corrected_where_exposed(now.fertility, rates.fertility, women[:, None])
    now.mortality = _corrected_where_exposed(now.mortality, rates.mortality, exposure)
    balance = np.maximum(people - exits, 0)
    return Step(start, women, births, deaths, departures, now.arrivals, balance, now, emptied, has_settled)


def _corrected_where_exposed(corrected: Array, assumed: Array, exposure: Array) -> Array:
    """With nobody exposed, a correction factor means nothing."""
    return np.where(exposure > 1e3 * NOBODY, corrected, assumed)


def _keep_those_not_taken(rates: Rates, departures: Array, routes: Mapping[int, Pool | Pairs]) -> float:
    """Where the targets leave a pool's leavers nowhere to arrive, they must leave by another channel.

    Lowers the departure rates, and returns the most that any cohort had too many.
    """
    excess = 0.0
    for channel, route in routes.items():
        taken = route.taken(departures[channel], rates.arrivals[channel])
        excess = max(excess, np.abs(departures[channel] * (1 - taken)).max())
        rates.departures[channel] *= taken
    return excess


def _hold_at_extinction(rates: Rates, exposure: Array, end: Array, targets: Targets) -> None:
    """No more can die or leave than there are. Deaths come first."""
    room = np.maximum(EXTINCTION_RATE - rates.mortality[SOLE_CHANNEL], 0)
    rates.mortality = _hand_over(rates.mortality, EXTINCTION_RATE, exposure, end, targets.deaths)
    rates.departures = _hand_over(rates.departures, room, exposure, end, targets.departures)


def _women(start: Array, end: Array) -> Array:
    """In groups, the women of 1 January. In single ages, half of each of the two cohorts that pass through an age,
    which gives a cohort the mean of the period rates at x and x + 1."""
    if start.shape[-1] <= len(AGES):
        return start[:, FEMALE, 1:]
    both = start[:, FEMALE] + end[:, FEMALE]
    return (both[:, :-1] + both[:, 1:]) / 4


def _events(rates: Array, exposure: Array, targets: Sequence[Boxes]) -> Array:
    """Events raked to the targets. The rates are changed to those that give them."""
    events = rates * exposure
    for boxes in targets:
        boxes.impose(events, [exposure] * len(events))
    for channel in {channel for boxes in targets for channel in boxes.channels}:
        np.divide(events[channel], exposure, out=rates[channel])
    return events


def _arrive(
    arrivals: Array, departures: Array, routes: Mapping[int, Pool | Pairs], targets: Sequence[Boxes], prior: Array
) -> None:
    """Send the departures to their destinations. Where targets pull at the same arrivals, the two take turns."""
    before: list[Array] = []
    for _ in range(ARRIVAL_SWEEPS if targets else 1):
        for channel, route in routes.items():
            arrivals[channel] = route.arrivals(departures[channel], arrivals[channel])
        after = [boxes.impose(arrivals, prior) for boxes in targets]
        if raking.has_settled(before, after, TOLERANCE / 10):
            break
        before = after


def _hand_over(rates: Array, limit: Array | float, exposure: Array, end: Array, targets: Sequence[Boxes]) -> Array:
    """Cut rates so that they sum to `limit` at most. What a target then lacks comes from cohorts with people left."""
    kept = np.minimum(ratio(limit, rates.sum(axis=0), 1.0), 1)
    result, spare = rates * kept, (rates > 0) * (kept == 1) * end
    for boxes in targets:
        lacking = ratio(boxes.sums((rates - rates * kept) * exposure), boxes.sums(spare)) * boxes.known
        for channel in boxes.channels:
            result[channel] += boxes.cells(lacking, rates.shape[-1], 0.0) * spare[channel] / exposure
    return result


def move_up(end: Array, shares: Array, parents: Partition, crossing: Array | None) -> Array:
    """Those of each band who pass to the next: the share R, times the factor that gives the parent's `crossing`."""
    moved = end * shares
    if crossing is not None:
        for _ in range(MAX_SWEEPS):
            scaled = moved * parents.each(consistency_factors(moved, parents, crossing))
            moved = np.minimum(scaled, end)
            if (scaled - moved).max() < TOLERANCE / 1000:
                break
    return moved


def next_population(end: Array, moved: Array) -> Array:
    """Each band keeps those who do not move up, and gains those from the band below."""
    return end[..., 1:] - moved[..., 1:] + moved[..., :-1]
