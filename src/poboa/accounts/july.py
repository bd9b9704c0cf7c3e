"""The population on 1 July, from 1 January and the events of the first semester."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from poboa.accounts.events import complete_moves, complete_vital, prepare
from poboa.accounts.evidence import KINDS, Evidence
from poboa.accounts.priors import Events
from poboa.accounts.rolling import EMPTY, Account, Cohorts
from poboa.accounts.statements import Statement, record_differences
from poboa.geography import Level
from poboa.kernels.ages import AGES
from poboa.kernels.arrays import Array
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


def july_prior(evidence: Evidence, level: Level, account: Account, semester: Events) -> Array:
    cohorts = Cohorts.of(account.cohorts.start[..., 1:], semester.cubes)
    return july_ages(np.maximum(cohorts.survivors(level, evidence.settings), 0))


def by_ages(statement: Statement) -> Statement:
    """A statement on triangles as one on ages. Where an age is in two boxes, it goes with the first."""
    starts = (
        np.minimum((statement.starts + 1) // 2, AGES[-1]) if (statement.starts[1:] % 2).all() else statement.starts // 2
    )
    distinct, first = np.unique(starts, return_index=True)
    return replace(statement, starts=distinct, target=np.add.reduceat(statement.target, first, axis=-1))


def reconcile(
    evidence: Evidence, year: int, priors: Mapping[int, Array], rows: Sequence[list[Statement]]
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
