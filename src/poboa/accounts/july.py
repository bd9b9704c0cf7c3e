"""The population on 1 July, from 1 January and the events of the first semester."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from poboa.accounts.account import Account, Cohorts, at_least
from poboa.accounts.events import complete_moves, complete_vital, prepare
from poboa.accounts.evidence import KINDS, Evidence
from poboa.accounts.priors import Events
from poboa.accounts.rolling import EMPTY, Roller
from poboa.evidence.tabulations import Source, Tabulation, best_totals, known, record_differences
from poboa.frames.findings import Findings
from poboa.geography.levels import Level
from poboa.kernels.ages import AGES
from poboa.kernels.arrays import Array, ratio
from poboa.kernels.estimate_step import july_ages
from poboa.kernels.raking import Boxes, Partition, parent_cells, rake


def first_semester(evidence: Evidence, level: Level, year: int, account: Account, parent: Events | None) -> Events:
    """The stated share of the year's events, raked to the rows of the first semester where there are any."""
    share = evidence.settings.first_semester_share
    cubes = {kind: cube * share for kind, cube in account.events.cubes.items()}
    semester = evidence.first_semester
    rows = {kind: semester[kind][level.depth, year] for kind in KINDS}
    if any(semester[kind][depth, year] for kind in KINDS for depth in range(level.depth + 1)):
        cubes |= {kind: complete_vital(kind, level, cubes[kind], rows[kind], parent) for kind in KINDS[:2]}
        cubes |= complete_moves(level, cubes, rows, parent)
    if level.depth == 0:
        for kind in (kind for kind in KINDS if not rows[kind]):
            message = f"No rows tell of the first semester: 1 July takes {share:g} of the year's events."
            evidence.findings.add("semester_assumed", kind, level.codes, message, year)
    return Events(cubes, account.events.exposure)


def july_prior(evidence: Evidence, level: Level, year: int, account: Account, semester: Events) -> Array:
    cohorts = Cohorts.of(account.cohorts.start[..., 1:], semester.cubes)
    survivors = cohorts.survivors(level, evidence.settings, whole_year=False)
    return july_ages(at_least(survivors, 0, level, "population_july", year, evidence.findings))


def register_offset(roller: Roller, year: int) -> Array:
    """What to add to a register of 1 July so that only its change since January counts.

    NaN where the register says nothing: there is none of January to compare it with, or the semester's moves are known.
    """
    level, semester = roller.level, roller.evidence.first_semester
    registers = [each for each in roller.stocks.given[year] if each.source == Source.register]
    has_moves = [known(semester[kind][level.depth, year], level.possible.shape) | ~level.possible for kind in KINDS[2:]]
    offset = roller.population[year].sum(axis=(1, 2)) - best_totals(registers, len(level))[0]
    return np.where(roller.stocks.moves_known[year] | np.all(has_moves, axis=(0, 1)), np.nan, offset)


def weigh_register(tabulation: Tabulation, offset: Array, year: int, findings: Findings) -> Tabulation:
    if tabulation.source != Source.register:
        return tabulation
    totals = tabulation.target.sum(axis=(1, 2))
    scale = ratio(np.maximum(totals + tabulation.areas.total(offset), 0), totals, 1.0)
    passed = np.isnan(scale) & tabulation.complete
    message = "The July register was not followed: the moves are known, or there is no January register to compare."
    findings.add("register_not_used", "population_july", tabulation.codes[passed], message, year, totals[passed])
    return replace(tabulation, target=tabulation.target * scale[:, None, None])


def by_ages(tabulation: Tabulation) -> Tabulation:
    """A tabulation on triangles as one on ages. Where an age is in two boxes, it goes with the first."""
    starts = (
        np.minimum((tabulation.starts + 1) // 2, AGES[-1])
        if (tabulation.starts[1:] % 2).all()
        else tabulation.starts // 2
    )
    distinct, first = np.unique(starts, return_index=True)
    return replace(tabulation, starts=distinct, target=np.add.reduceat(tabulation.target, first, axis=-1))


def reconcile(
    evidence: Evidence, year: int, priors: Mapping[int, Array], rows: Mapping[int, list[Tabulation]]
) -> dict[int, Array]:
    """Rake each level to its rows and to the level above, by depth.

    A level between the second and the lowest that has no rows is the sum of its children, which answer to the
    level above it.
    """
    levels = [level for level in evidence.levels if level.depth in priors]
    stocks: dict[int, Array] = {}
    control = None
    for level in levels:
        own = rows[level.depth]
        if 2 <= level.depth < levels[-1].depth and level.subdivided.all() and all(each.is_sum for each in own):
            continue
        above: list[Boxes] = []
        if control is not None:
            above = [parent_cells(Partition(level.ancestors(control), len(control)), stocks[control.depth])]
        prior, own = prepare(priors[level.depth][None] + EMPTY, own)
        stocks[level.depth], control = rake(prior, [*own, *above])[0], level
        record_differences(evidence.findings, "population_july", year, own, stocks[level.depth][None])
    for level in reversed(levels[1:]):
        if level.depth - 1 not in stocks:
            stocks[level.depth - 1] = level.parents.total(stocks[level.depth])
    return stocks
