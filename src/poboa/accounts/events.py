"""Completing a year's events: priors raked to the rows, to the residual of the stocks and to the parent."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from poboa.accounts.evidence import AXES, KINDS
from poboa.accounts.priors import Events, at_risk
from poboa.evidence.tabulations import Source, Tabulation, best_totals
from poboa.geography.levels import Level
from poboa.kernels.arrays import Array, ratio
from poboa.kernels.balancing import Residual, rake_moves
from poboa.kernels.raking import MAX_SWEEPS, Boxes, bend, parent_cells, rake


def as_counts(kind: str, tabulations: Sequence[Tabulation], exposure: Array) -> list[Tabulation]:
    """Turn the rates of schedules into counts."""
    risk = at_risk(kind, exposure)[None]
    return [
        replace(each, target=each.target * replace(each, channels=(0,)).sums(risk))
        if each.source == Source.schedule
        else each
        for each in tabulations
    ]


def prepare(prior: Array, tabulations: Sequence[Tabulation], cells_per_age: int = 1) -> tuple[Array, list[Tabulation]]:
    """Shape a prior for its tabulations, and return those that are left to rake to."""
    for each in tabulations:
        if each.unseen is None:
            prior = bend(prior, each, cells_per_age)
            # A schedule is only a prior: held to, it would pull against the rows of an area's siblings.
            prior = rake(prior, [each]) if each.source == Source.schedule else prior
    # Finer parts give the shape, and the totals then set the level.
    usual = prior
    for each in sorted(
        (each for each in tabulations if each.unseen is not None), key=lambda each: -each.target[0].size
    ):
        totals = best_totals([own for own in tabulations if own.channels == each.channels], prior.shape[1])[0]
        prior = _with_part(prior, usual, each, totals, cells_per_age)
    return prior, [
        each
        if each.unseen is None or each.is_floor
        else replace(each, target=np.where(each.unseen[:, None, None], np.nan, each.target))
        for each in tabulations
        if each.source != Source.schedule
    ]


def _with_part(prior: Array, usual: Array, part: Tabulation, totals: Array, cells_per_age: int) -> Array:
    """Rows for only some children or origins are no total. They take the place of their share of the `usual`.

    The rest makes up the area's total if that is known. If not, it moves towards their level by their share.
    """
    assert part.unseen is not None
    boxes = Boxes(part.areas, part.starts, part.target, part.channels)
    seen, share = rake(bend(prior, boxes, cells_per_age), [boxes]), 1 - part.unseen
    given, expected = ((boxes.sums(cube) * part.known).sum(axis=(1, 2)) for cube in (seen, usual))
    rest = part.unseen * np.clip(ratio(given, expected * share, 1.0), 0.1, 10) ** (share * part.is_floor)
    result, channels = prior.copy(), list(part.channels)
    speaks = boxes.cells(part.known.astype(float), prior.shape[-1]) > 0
    own, others = seen[channels] * speaks, np.where(speaks, rest[:, None, None] * usual[channels], prior[channels])
    needed = ratio(totals - own.sum(axis=(0, 2, 3)), others.sum(axis=(0, 2, 3)))
    result[channels] = own + others * np.where(needed > 0, needed, 1.0)[:, None, None]
    return result


def complete_vital(
    kind: str, level: Level, prior: Array, rows: Sequence[Tabulation], parent: Events | None, sweeps: int = MAX_SWEEPS
) -> Array:
    """Births or deaths."""
    prior, own = prepare(prior, rows, AXES[kind].cells_per_age)
    above = [parent_cells(level.parents, parent.cubes[kind][0])] if parent else []
    return rake(prior, [*own, *above], sweeps)


def complete_moves(
    level: Level,
    priors: Mapping[str, Array],
    rows: Mapping[str, Sequence[Tabulation]],
    parent: Events | None,
    residuals: Sequence[Residual] = (),
    sweeps: int = MAX_SWEEPS,
) -> dict[str, Array]:
    kinds = KINDS[2:]
    shaped, own = zip(*(prepare(priors[kind], rows[kind], 2) for kind in kinds), strict=True)
    above: list[list[Boxes]] = [
        [
            parent_cells(level.parents, parent.cubes[kind][list(family.parent_channels)].sum(axis=0), family.channels)
            for family in level.families
        ]
        if parent
        else []
        for kind in kinds
    ]
    return dict(zip(kinds, rake_moves(shaped, own, above, level.own_pools, residuals, sweeps), strict=True))
