"""The population on 1 July, from 1 January and the events of the first semester (IGE, 2021, section 3.2)."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from poboa.method.ages import ALREADY_BORN, NEWBORN
from poboa.method.estimates import july_ages
from poboa.method.levels import Level
from poboa.numerics.arrays import SOLE_CHANNEL, Array, ratio
from poboa.numerics.balancing import Margins, Moves, rake_moves
from poboa.numerics.raking import LEAST_PEOPLE, Boxes, Partition, parent_cells
from poboa.reconstruct.accounts.account import Account, Cohorts, Events, not_negative
from poboa.reconstruct.accounts.yearly_events import Years, parents_events
from poboa.reconstruct.evidence.fitting import fit, shape_prior
from poboa.reconstruct.evidence.observations import AXES, EVENTS, MOVES, VITAL_EVENTS, Observations
from poboa.reconstruct.evidence.tabulations import (
    Source,
    Tabulation,
    best_totals,
    in_whole_ages,
    known,
    record_differences,
)


def first_semester(
    observations: Observations, level: Level, year: int, account: Account, parent: Events | None
) -> Events | None:
    """The year's events raked to the rows of the first semester. None where no level down to this one has any."""
    share, semester = observations.settings.first_semester_share, observations.in_months(1, 6)
    rows = {event: semester[event][level.depth, year] for event in EVENTS}
    for event in (event for event in EVENTS if level.depth == 0 and not rows[event]):
        message = f"No rows tell of the first semester: 1 July takes {share:g} of the year's events."
        observations.findings.add("semester_assumed", event, level.codes, message, year)
    if not any(semester[event][each.depth, year] for event in EVENTS for each in observations.levels):
        return None
    priors = {event: cube * share for event, cube in account.events.items()}
    above = {event: parents_events(level, event, parent) for event in EVENTS}
    events = {event: fit(priors[event], rows[event], AXES[event].cells_per_age, above[event]) for event in VITAL_EVENTS}
    shaped, binding = zip(*(shape_prior(priors[event], rows[event], 2) for event in MOVES), strict=True)
    moves = rake_moves(Moves(*shaped), Margins(*binding), Margins(*(above[event] for event in MOVES)), level.own_pools)
    return events | dict(zip(MOVES, (moves.arrivals, moves.departures), strict=True))


def july_prior(observations: Observations, level: Level, year: int, account: Account, semester: Events | None) -> Array:
    whole, share = account.cohorts, observations.settings.first_semester_share
    if semester is None:
        cohorts = Cohorts(whole.start.copy(), whole.deaths * share, whole.moves_in * share, whole.moves_out * share)
        cohorts.start[..., NEWBORN] *= share
    else:
        cohorts = Cohorts.of(whole.start[..., ALREADY_BORN], semester)
    survivors = cohorts.by_method(level, observations.settings, whole_year=False)
    survivors = not_negative(survivors, level, "population_july", year, observations.findings)
    return july_ages(survivors) + deaths_before_birthdays(survivors, whole)


def deaths_before_birthdays(survivors: Array, year: Cohorts) -> Array:
    """[area, sex, age]: the correction to `july_ages` for mortality, which matters among the old. It sums to zero.

    In a cohort that loses people, birthdays fall short of the number at the start of the year. If a share s survives
    the year, s / (1 + s) of those alive on 1 July have had their birthday, and not half.
    """
    surviving = np.clip(1 - ratio(year.deaths, year.start + np.maximum(year.net_migration, 0) / 2), 0, 1)
    still_younger = (survivors * (0.5 - surviving / (1 + surviving)))[..., 1:-1]  # at ages 0 to 99
    return np.diff(still_younger, prepend=0, append=0)


def july_rows(years: Years, year: int) -> list[Tabulation]:
    """The rows of 1 July. Of a register only the change since January counts, and only where moves are unknown."""
    observations, level = years.observations, years.level
    rows = [in_whole_ages(each) for each in observations.stock_rows(level, year, 7)]
    if not any(each.source == Source.register for each in rows):
        return rows
    semester = observations.in_months(1, 6)
    has_moves = [known(semester[event][level.depth, year], level.possible.shape) | ~level.possible for event in MOVES]
    has_moves_known = years.coverage.net_total[years.settled.years.index(year)] | np.all(has_moves, axis=(0, 1))
    registers = [each for each in observations.stock_rows(level, year) if each.source == Source.register]
    offset = years.population[year].sum(axis=(1, 2)) - best_totals(registers, len(level)).counts
    offset[has_moves_known] = np.nan
    return [
        _by_its_change(each, offset, year, observations) if each.source == Source.register else each for each in rows
    ]


def _by_its_change(register: Tabulation, offset: Array, year: int, observations: Observations) -> Tabulation:
    totals = register.target.sum(axis=(1, 2))
    scale = ratio(np.maximum(totals + register.areas.total(offset), 0), totals, 1.0)
    passed = np.isnan(scale) & register.complete
    message = "The July register was not followed: the moves are known, or there is no January register to compare."
    observations.findings.add(
        "register_not_used", "population_july", register.codes[passed], message, year, totals[passed]
    )
    return replace(register, target=register.target * scale[:, None, None])


def reconcile(
    observations: Observations, year: int, priors: Mapping[int, Array], rows: Mapping[int, list[Tabulation]]
) -> dict[int, Array]:
    """Rake each level to its rows and to the level above, by depth.

    A level between the second and the lowest that has no rows is the sum of its sub-areas, which are raked to
    the level above it.
    """
    levels = [level for level in observations.levels if level.depth in priors]
    stocks: dict[int, Array] = {}
    control = None
    for level in levels:
        own = rows[level.depth]
        if 2 <= level.depth < levels[-1].depth and level.subdivided.all() and all(each.is_sum for each in own):
            continue
        above: list[Boxes] = (
            [parent_cells(Partition(level.ancestors(control), len(control)), stocks[control.depth])] if control else []
        )
        stocks[level.depth], control = (
            fit(priors[level.depth][None] + LEAST_PEOPLE, own, above=above)[SOLE_CHANNEL],
            level,
        )
        record_differences(observations.findings, "population_july", year, own, stocks[level.depth][None])
    for level in reversed(levels[1:]):
        if level.depth - 1 not in stocks:
            stocks[level.depth - 1] = level.parents.total(stocks[level.depth])
    return stocks
