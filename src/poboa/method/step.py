"""The cohort step, for single ages and age groups (Projections 2012, "Procedimiento de cálculo").

The document writes each formula three times: for the newborn, the closed ages and the open group. Here they share one
axis of cohorts, with the newborn first. Rates and events are [channel, area, sex, cohort]; fertility has the mother's
band in place of the cohort, and only moves have more than one channel.
"""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass

import numpy as np

from poboa.method.ages import AGES, ALREADY_BORN, FEMALE, NEWBORN, with_newborn
from poboa.method.destinations import Route
from poboa.method.mortality import EXTINCTION_RATE
from poboa.numerics.arrays import SOLE_CHANNEL, Array, Mask, ratio
from poboa.numerics.raking import MAX_SWEEPS, Boxes, has_settled

TOLERANCE = 1e-6  # persons: the iteration stops when no cohort changes by more
ARRIVAL_SWEEPS = 20
EXPOSURE_FLOOR = 1e-12  # persons added to every cohort, so that an empty one still has rates and can be scaled


@dataclass
class Rates:
    """One year's."""

    fertility: Array  # r f: births of each sex per woman
    mortality: Array  # m
    departures: Array  # e, and the rates of internal moves
    arrivals: Array  # IM, in persons. In a channel with a route, only their distribution over areas counts
    attraction: Array | float = 1.0  # [area, sex, cohort]: a factor on the shares of internal moves that go to it

    @property
    def exit_rate(self) -> Array:
        """[area, sex, cohort]: the rate of death plus those of every kind of departure."""
        return self.mortality[SOLE_CHANNEL] + self.departures.sum(axis=0)

    def first_cohorts(self, population: Array) -> Array:
        """The cohorts at their start. The newborn are N = r sum(f P), over the women of 1 January."""
        return with_newborn(population, (self.fertility[SOLE_CHANNEL] * population[:, FEMALE, None]).sum(axis=-1))


@dataclass
class Targets:
    """What each kind of event must sum to. Where two targets disagree, the later holds."""

    births: Sequence[Boxes] = ()
    deaths: Sequence[Boxes] = ()
    departures: Sequence[Boxes] = ()
    arrivals: Sequence[Boxes] = ()

    def __add__(self, later: "Targets") -> "Targets":
        return Targets(**{event: [*own, *getattr(later, event)] for event, own in vars(self).items()})


@dataclass
class Step:
    """A year's events and survivors, by cohort."""

    start: Array  # P, and N for the newborn
    women: Array  # [area, band]: those exposed to each fertility rate
    births: Array  # [area, sex, mother's band]
    deaths: Array
    departures: Array
    arrivals: Array
    end: Array  # P', before anyone moves up to the next band
    rates: Rates  # times their correction factors
    emptied: Mask  # cohorts whose corrected rates would have taken more people than there were
    has_settled: bool

    @property
    def exposure(self) -> Array:
        return (self.start + self.end) / 2


def survivors(start: Array, exit_rate: Array, arrivals: Array) -> Array:
    """P' = ((1 - (m + e)/2) P + IM + Ii - Ei) / (1 + (m + e)/2): the first formula of the section.

    Ei is itself a rate times (P + P')/2, so that rate joins m + e in `exit_rate`. `arrivals` is IM + Ii.
    """
    half = exit_rate / 2
    return ((1 - half) * start + arrivals) / (1 + half)


def exposed_women(start: Array, end: Array) -> Array:
    """The women by whom each fertility rate is multiplied, in the section's two formulas for N.

    In groups they are those of 1 January. In single ages, half of (P + P')/2 of the two cohorts that pass through it.
    """
    if start.shape[-1] <= len(AGES):
        return start[:, FEMALE, ALREADY_BORN]
    both = start[:, FEMALE] + end[:, FEMALE]
    return (both[:, :-1] + both[:, 1:]) / 4


def corrected_events(rates: Array, exposure: Array, targets: Sequence[Boxes]) -> Array:
    """D = m (P + P')/2, and likewise N and E, times the correction factor of each target: its total over their sum.

    `rates` are multiplied in place by the same factors.
    """
    events = rates * exposure
    for boxes in targets:
        boxes.impose(events, [exposure] * len(events))
    for channel in _channels(targets):
        np.divide(events[channel], exposure, out=rates[channel])
    return events


def next_population(end: Array, moved: Array) -> Array:
    """P[x] on the next January = R[x-1] P'[x-1] + (1 - R[x]) P'[x]: the comarcas' formulas, with `moved` = R P'.

    R is 1 for the newborn and for a single age, and 0 for the open group. Correction 1.
    """
    return end[..., 1:] - moved[..., 1:] + moved[..., :-1]


def cohort_step(population: Array, assumed: Rates, routes: Mapping[int, Route], targets: Targets) -> Step:
    """Iterate events, correction factors and P' to their fixed point (steps 1 to 4 of the comarcas' iteration)."""
    routes = {channel: route.with_attraction_times(assumed.attraction) for channel, route in routes.items()}
    rates = deepcopy(assumed)  # corrected in place by each sweep
    for boxes in targets.arrivals:
        boxes.impose(rates.arrivals, assumed.arrivals)
    start = assumed.first_cohorts(population)
    end = survivors(start, np.minimum(rates.exit_rate, EXTINCTION_RATE), rates.arrivals.sum(axis=0))
    emptied = np.zeros(start.shape, dtype=bool)

    for _ in range(MAX_SWEEPS):
        women = exposed_women(start, end)
        [births] = corrected_events(rates.fertility, women[:, None] + EXPOSURE_FLOOR, targets.births)
        start[..., NEWBORN] = births.sum(axis=-1)
        exposure = (start + end) / 2 + EXPOSURE_FLOOR
        [deaths] = corrected_events(rates.mortality, exposure, targets.deaths)
        departures = corrected_events(rates.departures, exposure, targets.departures)
        _send_to_destinations(departures, rates.arrivals, routes, targets.arrivals, assumed.arrivals)

        excess, exit_rate = _limit_to_arrivals(rates, departures, routes, targets.arrivals), rates.exit_rate
        if exit_rate.max() > EXTINCTION_RATE:
            emptied |= exit_rate > EXTINCTION_RATE
            excess = max(excess, ((exit_rate - EXTINCTION_RATE) * exposure).max())
            _limit_to_population(rates, exposure, end, targets)
            exit_rate = np.minimum(exit_rate, EXTINCTION_RATE)

        previous, end = end, survivors(start, exit_rate, rates.arrivals.sum(axis=0))
        if settled := bool(max(np.abs(end - previous).max(), excess) < TOLERANCE):
            break

    people, exits = start + rates.arrivals.sum(axis=0), deaths + departures.sum(axis=0)
    if not settled:  # A target asks for more people than there are.
        available = np.minimum(ratio(people, exits, 1.0), 1)
        deaths, departures = deaths * available, departures * available
    # A correction factor is undefined in an empty cohort, which keeps its assumed rates.
    rates.fertility = np.where(women[:, None] > 1e3 * EXPOSURE_FLOOR, rates.fertility, assumed.fertility)
    rates.mortality = np.where(exposure > 1e3 * EXPOSURE_FLOOR, rates.mortality, assumed.mortality)
    end = np.maximum(people - exits, 0)
    return Step(start, women, births, deaths, departures, rates.arrivals, end, rates, emptied, settled)


def _channels(targets: Sequence[Boxes]) -> set[int]:
    return {channel for boxes in targets for channel in boxes.channels}


def _send_to_destinations(
    departures: Array, arrivals: Array, routes: Mapping[int, Route], targets: Sequence[Boxes], prior: Array
) -> None:
    """Set the internal `arrivals`, Ii. A channel's route and its targets, or two targets, are applied in turn."""
    constrained = [*routes, *(channel for boxes in targets for channel in boxes.channels)]
    targets = targets if len(set(constrained)) < len(constrained) else ()
    before: list[Array] = []
    for _ in range(ARRIVAL_SWEEPS if targets else 1):
        for channel, route in routes.items():
            arrivals[channel] = route.arrivals(departures[channel], arrivals[channel])
        after = [boxes.impose(arrivals, prior) for boxes in targets]
        if has_settled(before, after, TOLERANCE / 10):
            break
        before = after


def _limit_to_arrivals(rates: Rates, departures: Array, routes: Mapping[int, Route], targets: Sequence[Boxes]) -> float:
    """Scale a channel's departure rates to the arrivals that its targets allow. Returns the largest gap, in persons."""
    excess = 0.0
    for channel in _channels(targets) & set(routes):
        share = routes[channel].share_arriving(departures[channel], rates.arrivals[channel])
        excess = max(excess, np.abs(departures[channel] * (1 - share)).max())
        rates.departures[channel] *= share
    return excess


def _limit_to_population(rates: Rates, exposure: Array, end: Array, targets: Targets) -> None:
    """Cap the exit rates, so that no cohort loses more people than it has. Deaths come before departures."""
    room = np.maximum(EXTINCTION_RATE - rates.mortality[SOLE_CHANNEL], 0)
    rates.mortality = _capped(rates.mortality, EXTINCTION_RATE, exposure, end, targets.deaths)
    rates.departures = _capped(rates.departures, room, exposure, end, targets.departures)


def _capped(rates: Array, limit: Array | float, exposure: Array, end: Array, targets: Sequence[Boxes]) -> Array:
    """Rates that sum to at most `limit`. A target's shortfall is allocated to the uncapped cohorts, by survivors."""
    kept = np.minimum(ratio(limit, rates.sum(axis=0), 1.0), 1)
    result, spare = rates * kept, (rates > 0) * (kept == 1) * end
    for boxes in targets:
        lacking = ratio(boxes.sums((rates - rates * kept) * exposure), boxes.sums(spare)) * boxes.known
        for channel in boxes.channels:
            result[channel] += boxes.cells(lacking, rates.shape[-1], 0.0) * spare[channel] / exposure
    return result
