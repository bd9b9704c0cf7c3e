"""Allocating the gap between a projected stock and its controls to the events of the years before it.

Each box of a control has a factor k on its cohorts' arrivals and 1/k on their departures, the same in every year. Where
it has ages, their births are also multiplied by k and their deaths by 1/k. This is the least change in relative
entropy, so each event takes the gap in proportion to its number. Exposure is held, so the result is approximate, and
the caller projects again and repeats.
"""

from collections.abc import Sequence

import numpy as np

from poboa.extensions.controls.corrections import LARGEST_FACTOR, RATE_OF_EVENT, Cubes
from poboa.method.ages import NEWBORN
from poboa.method.consistency import parent_targets
from poboa.method.destinations import Pool
from poboa.method.mortality import EXTINCTION_RATE
from poboa.method.step import Targets, next_population
from poboa.method.year import Year
from poboa.numerics.arrays import SOLE_CHANNEL, Array, ratio
from poboa.numerics.balancing import Moves, balance_pools, least_change
from poboa.numerics.raking import Boxes

MAX_SWEEPS = 50
SETTLED = 0.01  # sweeps stop when one moves the events by less than this share of what all have moved them
NO_CHANGE = 1e-4  # persons


class YearsEvents:
    """A projected year's events, as they are scaled."""

    def __init__(self, year: Year, factors: Cubes, internal_arrivals: Sequence[Boxes]) -> None:
        """`factors` are the corrections that the year's rates already have."""
        step, self.factors = year.step, factors
        self.projected: Cubes = {
            "births": step.births[None],
            "deaths": step.deaths[None],
            "departures": step.departures,
            "arrivals": step.arrivals,
        }
        self.counts = {event: cube.copy() for event, cube in self.projected.items()}
        self.targets = Targets(arrivals=internal_arrivals) + year.targets + parent_targets(year.january)
        self.pools = year.january.level.own_pools
        self.half_exit_rate = np.minimum(step.rates.exit_rate, EXTINCTION_RATE) / 2
        self.ageing = np.where(year.end > 0, ratio(year.moved, year.end), year.january.hypotheses.ageing)

    @property
    def changes(self) -> Cubes:
        return {event: ratio(cube, self.projected[event], 1.0) for event, cube in self.counts.items()}

    def gains_and_losses(self, with_natural_change: bool) -> Array:
        """[2, area, sex, cohort]"""
        gains, losses = self.counts["arrivals"].sum(axis=0), self.counts["departures"].sum(axis=0)
        if with_natural_change:
            gains[..., NEWBORN] += self.counts["births"][SOLE_CHANNEL].sum(axis=-1)
            losses += self.counts["deaths"][SOLE_CHANNEL]
        return np.array([gains, losses])

    def carried(self, people: Array, events: Array) -> Array:
        """What the cohort step leaves on the next January of more `people` by band and more `events` by cohort."""
        end = events.copy()
        end[..., 1:] += people * (1 - self.half_exit_rate[..., 1:])
        end /= 1 + self.half_exit_rate
        return next_population(end, end * self.ageing)

    def by_cohort(self, next_january: Array) -> Array:
        """For each cohort, the mean of a value over the bands that its survivors will be in."""
        staying = np.concatenate([next_january[..., :1], next_january], axis=-1)
        moving = np.concatenate([next_january, next_january[..., -1:]], axis=-1)
        return staying + self.ageing * (moving - staying)

    def scale(self, k: Array, with_natural_change: bool) -> bool:
        """True if births or deaths stopped at the bounds on their corrections."""
        is_bounded = False
        self.counts["arrivals"] *= k
        self.counts["departures"] /= k
        for event, factor in (("births", k[..., NEWBORN, None]), ("deaths", 1 / k)) if with_natural_change else ():
            uncorrected, largest = self.projected[event] / self.factors[event], LARGEST_FACTOR[event]
            wanted = self.counts[event] * factor
            self.counts[event] = np.clip(wanted, uncorrected / largest, uncorrected * largest)
            is_bounded |= bool(np.abs(self.counts[event] - wanted).max() > NO_CHANGE)
        return is_bounded

    def restore_targets(self) -> None:
        """Controlled events and the parent's keep their sums, and internal arrivals equal internal departures."""
        arrivals, departures = self.counts["arrivals"], self.counts["departures"]
        self._impose("arrivals")
        balance_pools(Moves(arrivals, departures), self.pools)
        for event in ("births", "deaths", "departures"):
            self._impose(event)
        for channel, pool in self.pools.items():
            arrivals[channel] = Pool(*pool).arrivals(departures[channel], arrivals[channel])

    def _impose(self, event: str) -> None:
        for boxes in getattr(self.targets, event):
            boxes.impose(self.counts[event], self.projected[event])


def allocate(span: Sequence[YearsEvents], population: Array, stocks: Sequence[Boxes]) -> bool:
    """Scale the events of `span` so that the `population` at its end meets `stocks`. False if none can change."""
    without_events = population - np.subtract(*_reaching_the_end(span, True))
    moved = 0.0
    for _ in range(MAX_SWEEPS):
        before = [{event: cube.copy() for event, cube in year.counts.items()} for year in span]
        for boxes in stocks:
            if _meet(span, without_events, boxes, with_natural_change=len(boxes.starts) > 1):
                _meet(span, without_events, boxes, with_natural_change=False)  # Migration takes what is left.
        for year in span:
            year.restore_targets()
        moved = sum(_distance(year.counts, year.projected) for year in span)
        in_this_sweep = sum(_distance(year.counts, last) for year, last in zip(span, before, strict=True))
        if moved < NO_CHANGE or in_this_sweep < SETTLED * moved:
            break
    return moved >= NO_CHANGE


def _meet(span: Sequence[YearsEvents], without_events: Array, boxes: Boxes, with_natural_change: bool) -> bool:
    """True if births or deaths could not take their whole share of the gap."""
    population, is_bounded = without_events + np.subtract(*_reaching_the_end(span, True)), False
    gains, losses = (boxes.sums(each[None]) for each in _reaching_the_end(span, with_natural_change))
    gap = np.nan_to_num(boxes.target - boxes.sums(population[None]))
    k = np.where(gap != 0, least_change(gains, losses, gains - losses + gap), 1.0)
    log_k = np.broadcast_to(boxes.cells(np.log(k), population.shape[-1], 0.0), population.shape)
    for year in reversed(span):
        by_cohort = year.by_cohort(log_k)
        is_bounded |= year.scale(np.exp(by_cohort), with_natural_change)
        log_k = by_cohort[..., 1:]
    return is_bounded


def _reaching_the_end(span: Sequence[YearsEvents], with_natural_change: bool) -> Array:
    """[2, area, sex, band]: the span's gains and losses, as people on its last January."""
    people = np.zeros(1)
    for year in span:
        people = year.carried(people, year.gains_and_losses(with_natural_change))
    return people


def _distance(one: Cubes, other: Cubes) -> float:
    return sum(float(np.abs(one[event] - other[event]).sum()) for event in RATE_OF_EVENT)
