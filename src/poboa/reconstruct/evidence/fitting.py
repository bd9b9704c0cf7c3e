"""Fitting a cube to tabulations: the prior is first shaped for them, and then raked."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from poboa.numerics.arrays import Array, ratio
from poboa.numerics.raking import LEAST_PEOPLE, Boxes, bend, rake
from poboa.reconstruct.constants import GIVEN_WAY, MOST_DIFFERENT
from poboa.reconstruct.evidence.tabulations import Source, Tabulation, best_totals


def fit(prior: Array, rows: Sequence[Tabulation], cells_per_age: int = 1, above: Sequence[Boxes] = ()) -> Array:
    """The cube that is nearest to `prior` and agrees with the rows, and before all with the level `above`."""
    shaped, binding = shape_prior(prior, rows, cells_per_age)
    return rake(shaped, [*binding, *above])


def shape_prior(prior: Array, rows: Sequence[Tabulation], cells_per_age: int = 1) -> tuple[Array, list[Tabulation]]:
    """The prior, bent smoothly to the rows' age groups; and the rows that it has still to be raked to."""
    for each in rows:
        if each.unseen is None:
            prior = bend(prior, each, cells_per_age)
            # A schedule is only a prior: as a margin, it would conflict with the rows of an area's siblings.
            prior = rake(prior, [each]) if each.source >= Source.schedule else prior
    usual = prior
    # Finer parts give the shape, and the totals then set the level.
    for each in sorted((each for each in rows if each.unseen is not None), key=lambda each: -each.detail):
        totals = best_totals([own for own in rows if own.channels == each.channels], prior.shape[1]).counts
        prior = _with_part(prior, usual, each, totals, cells_per_age)
    return prior, binding_rows(rows)


def binding_rows(rows: Sequence[Tabulation]) -> list[Tabulation]:
    """Those that a cube must meet. Arrivals from only some origins are no total."""
    return [
        each
        if each.unseen is None or each.is_floor
        else replace(each, target=np.where(each.unseen[:, None, None], np.nan, each.target))
        for each in rows
        if each.source < Source.schedule
    ]


def without_overruled(prior: Array, rows: Sequence[Tabulation]) -> tuple[Array, list[Tabulation]]:
    """The prior raked to the rows, and those of them that it then meets.

    Overruled rows are dropped, or raking to the parent would pass their error on to the area's siblings.
    """
    if len(rows) < 2:
        return prior, list(rows)
    cube, standing = rake(prior, rows), []
    for each in rows:
        gave_way = (np.abs(each.sums(cube) - each.target) > GIVEN_WAY).any(axis=(1, 2), keepdims=True)
        standing.append(each if each.is_floor else replace(each, target=np.where(gave_way, np.nan, each.target)))
    return cube + LEAST_PEOPLE * prior, standing  # A cell that rows give as zero stays open to the parent.


def _with_part(prior: Array, usual: Array, part: Tabulation, totals: Array, cells_per_age: int) -> Array:
    """Rows for only some sub-areas or origins take the place of their share of the `usual`.

    The rest makes up the area's total if that is known. If not, it moves towards their level by their share.
    """
    assert part.unseen is not None
    boxes = Boxes(part.areas, part.starts, part.target, part.channels)
    seen, share = rake(bend(prior, boxes, cells_per_age), [boxes]), 1 - part.unseen
    given, expected = ((boxes.sums(cube) * part.known).sum(axis=(1, 2)) for cube in (seen, usual))
    relative_level = np.clip(ratio(given, expected * share, 1.0), 1 / MOST_DIFFERENT, MOST_DIFFERENT)
    rest = part.unseen * relative_level ** (share * part.is_floor)
    result, channels = prior.copy(), list(part.channels)
    speaks = boxes.cells(part.known.astype(float), prior.shape[-1]) > 0
    own, others = seen[channels] * speaks, np.where(speaks, rest[:, None, None] * usual[channels], prior[channels])
    needed = ratio(totals - own.sum(axis=(0, 2, 3)), others.sum(axis=(0, 2, 3)))
    result[channels] = own + others * np.where(needed > 0, needed, 1.0)[:, None, None]
    return result
