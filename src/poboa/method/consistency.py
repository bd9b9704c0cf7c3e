"""Making a level sum to the one above (Projections 2012, the paragraph before "Población de partida").

A correction factor is the parent's figure over the sum of its sub-areas', in one sex and band of ages. It is the same
for all of them. Here the parent's figures become targets, and `step.corrected_events` applies their factors.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from poboa.method.ages import cohort_starts
from poboa.method.life_table import life_table
from poboa.method.migration import moves_inside_parents
from poboa.method.step import EXPOSURE_FLOOR, MAX_SWEEPS, TOLERANCE, Rates, Step, Targets, cohort_step
from poboa.method.year import January, Year
from poboa.numerics.arrays import SOLE_CHANNEL, Array, ratio
from poboa.numerics.bands import band_sums
from poboa.numerics.raking import Boxes, Partition, parent_cells, rake

LEAST_EXPOSURE_FOR_RATE = 0.01  # person-years: with fewer, a cohort's corrected death rate is rounding error


def consistent_step(january: January, rates: Rates, targets: Targets) -> Step:
    """The cohort step under all its targets. From the weakest: moves inside a province, `targets`, the parent."""
    every_target = moves_inside_parents(january, rates) + targets + parent_targets(january)
    return cohort_step(january.population, rates, january.hypotheses.routes, every_target)


def parent_targets(january: January) -> Targets:
    """Births, deaths and each flow across the parent's border must sum to the parent's, in every sex and band."""
    parent, level, starts = january.parent, january.level, january.hypotheses.starts
    if parent is None:
        return Targets()
    parents, step = level.parents.for_counts, parent.step

    def by_flow(moves: Array) -> list[Boxes]:
        return [
            parent_cells(parents, parent.cohort_sums(flow.of_parent(moves), starts), flow.channels)
            for flow in level.families
        ]

    return Targets(
        births=[parent_cells(parents, band_sums(step.births, parent.band_positions(starts)))],
        deaths=[parent_cells(parents, parent.cohort_sums(step.deaths, starts))],
        departures=by_flow(step.departures),
        arrivals=by_flow(step.arrivals),
    )


def consistent_ageing(january: January, step: Step) -> tuple[Array, Array]:
    """The survivors, with their share of any adjustment of the parent's; and those of them who move up, R times P'."""
    parent, hypotheses, parents, end = january.parent, january.hypotheses, january.level.parents, step.end
    if parent is not None and parent.end is not parent.step.end:
        end = _scaled_to(end + EXPOSURE_FLOOR, parents, parent.cohort_sums(parent.end, hypotheses.starts))
    if parent is None or hypotheses.has_single_ages:
        return end, end * hypotheses.ageing
    return end, move_up(end, hypotheses.ageing, parents, _parents_moved(january, parent))


def move_up(end: Array, shares: Array, parents: Partition, parents_moved: Array) -> Array:
    """R times P' times a correction factor, so that as many enter each group as in the parent. At most all move up.

    The documents correct only the rates of events. Without this factor the groups drift away from the province's.
    """
    moved = end * shares
    for _ in range(MAX_SWEEPS):
        scaled = _scaled_to(moved, parents, parents_moved)
        moved = np.minimum(scaled, end)
        if (scaled - moved).max() < TOLERANCE / 1000:
            break
    return moved


def adjusted_to_stocks(january: January, end: Array, moved: Array, stocks: Sequence[Boxes]) -> tuple[Array, Array]:
    """Scale those who stay in each band and those who move up, to targets for the next January and to the parent.

    The two are interleaved on one axis, where a band of the next January is two neighbouring cells.
    """
    if not stocks:
        return end, moved
    hypotheses, parent = january.hypotheses, january.parent

    def interleaved(survivors: Array, movers: Array) -> Array:
        return np.stack([np.maximum(survivors - movers, 0), movers], axis=-1).reshape(*survivors.shape[:-1], -1)

    targets = [replace(each, starts=np.where(each.starts > 0, 2 * each.starts + 1, 0)) for each in stocks]
    if parent is not None:
        totals = interleaved(parent.cohort_sums(parent.end, hypotheses.starts), _parents_moved(january, parent))
        targets.append(parent_cells(january.level.parents, totals))
    prior = interleaved(end + EXPOSURE_FLOOR, moved + EXPOSURE_FLOOR * hypotheses.ageing)
    raked = rake(prior[None], targets)[SOLE_CHANNEL]
    return raked[..., ::2] + raked[..., 1::2], raked[..., 1::2]


def period_death_rates(january: January, assumed: Rates, step: Step) -> Array:
    """[area, sex, band]: the corrected rates by age at death, from which the published life tables are made.

    The top's are its hypotheses times their corrections. Another area's are its parent's times its relative risk.
    """
    hypotheses, parent = january.hypotheses, january.parent
    if parent is None:
        rates = hypotheses.period_mortality[january.index]
        factors = ratio(step.rates.mortality[SOLE_CHANNEL], hypotheses.mortality[january.index], 1.0)
    else:
        rates = january.level.parents.each(_parents_death_rates(january, parent))
        factors = _relative_risks(january.level.parents, assumed.mortality[SOLE_CHANNEL], step)
    # Two cohorts pass through a single age, but nearly all infant deaths are of those born in the year.
    by_age = (factors[..., :-1] + factors[..., 1:]) / 2 if hypotheses.has_single_ages else factors[..., 1:].copy()
    by_age[..., 0] = factors[..., 0]
    return rates * by_age


def _scaled_to(values: Array, parents: Partition, totals: Array) -> Array:
    return rake(values[None], [parent_cells(parents, totals)])[SOLE_CHANNEL]


def _parents_moved(january: January, parent: Year) -> Array:
    """Those who, in the parent, move up from the last age of each of this level's bands."""
    firsts = cohort_starts(parent.band_positions(january.hypotheses.starts))
    return parent.moved[..., np.append(firsts[1:] - 1, -1)]


def _parents_death_rates(january: January, parent: Year) -> Array:
    """In this level's bands: d / L of the parent's life table."""
    bands = parent.band_positions(january.hypotheses.starts)
    if len(bands) == len(parent.january.hypotheses.starts):
        return parent.death_rates
    table = life_table(parent.death_rates, parent.january.hypotheses.starts)
    return ratio(band_sums(table.dx, bands), band_sums(table.Lx, bands))


def _relative_risks(parents: Partition, assumed: Array, step: Step) -> Array:
    """[area, sex, cohort]: each area's corrected death rate over that of all its parent's sub-areas together."""
    exposure = step.exposure + 1e-9
    common_factor = ratio(parents.total(step.deaths), parents.total(assumed * exposure), 1.0)
    own = ratio(step.rates.mortality[SOLE_CHANNEL], parents.each(common_factor))
    rates = np.where((step.exposure > LEAST_EXPOSURE_FOR_RATE) & (own > 0), own, assumed)
    return ratio(rates, parents.each(ratio(parents.total(rates * exposure), parents.total(exposure))), 1.0)
