"""Events that a total counts and the rows by age do not: those of the ages left out, and those of no stated age."""

from dataclasses import replace

import numpy as np

from poboa.numerics.arrays import SOLE_CHANNEL, Array, ratio
from poboa.reconstruct.evidence.tabulations import Tabulation

ODDS_OF_OMISSION = 0.002  # that a box without a row was omitted though it had many events, before looking at its size
MOST_OVER_EXPECTED = 2.0  # how many times its expected events an omitted box may be given


def with_remainder_placed(rows: Tabulation, expected: Array) -> Tabulation:
    """The remainder goes to the ages left out as far as they would have had events, and the rest to all ages.

    `expected` [area, sex, cell] has the events at standard rates. Only its shape counts.
    """
    if rows.remainder is None:
        return rows
    has_remainder = ~np.isnan(rows.remainder)[:, None, None]
    remainder, given = np.nan_to_num(rows.remainder)[:, None, None], np.nan_to_num(rows.target)
    total = _all_boxes(given) + remainder
    shape = replace(rows, channels=(SOLE_CHANNEL,)).sums(expected[None])
    room = _room(total * ratio(shape, _all_boxes(shape)), given) * ~rows.known
    placed = given + room * np.minimum(ratio(remainder, _all_boxes(room)), 1)
    placed = np.where(_all_boxes(placed) > 0, placed, shape)
    stated = placed * ratio(total, _all_boxes(placed))
    unstated = np.where(has_remainder, total - _all_boxes(placed), 0)[:, 0, 0]
    return replace(rows, target=np.where(has_remainder, stated, rows.target), remainder=None, unstated=unstated)


def _room(expected: Array, given: Array) -> Array:
    """How many events each box may have had, if it has no row.

    Most such boxes had fewer than the smallest count that is shown, which usually means none. But where so few would
    be a wonder, by Poisson's law, the box was omitted.
    """
    smallest_shown = given[given > 0].min(initial=np.inf)
    omitted = ODDS_OF_OMISSION / (ODDS_OF_OMISSION + np.exp(-expected))
    return omitted * MOST_OVER_EXPECTED * expected + (1 - omitted) * np.minimum(expected, max(smallest_shown - 1, 0))


def _all_boxes(values: Array) -> Array:
    return values.sum(axis=(1, 2), keepdims=True)
