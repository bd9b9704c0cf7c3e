"""Boxes that have no printed count: those suppressed as small, those left out, and events of no stated age."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from scipy.special import exprel

from poboa.numerics.arrays import SOLE_CHANNEL, Array, ratio
from poboa.numerics.plain_rows import Columns
from poboa.numerics.raking import TOLERANCE
from poboa.reconstruct.constants import MOST_OVER_EXPECTED, ODDS_OF_OMISSION
from poboa.reconstruct.evidence.tabulations import LeftOut, Tabulation, from_rows

BISECTIONS = 40
Standard = Callable[[], Array]  # [subject, sex, cell]: the counts at standard rates, of which only the shape is used


def completed(
    rows: Columns, template: Tabulation, length: int, left_out: LeftOut, expected: Standard | None
) -> list[Tabulation]:
    """The tabulations of rows of one year and source.

    One with suppressed counts comes twice: as it was printed, and as a derived one in which they are imputed.
    """
    found = from_rows(rows, template, length)
    leeways = [np.zeros_like(each.target) for each in found]
    if rows["leeway"].any():
        ranges = from_rows({**rows, "count": rows["leeway"]}, template, length)
        leeways = [np.maximum(each.target, 0) for each in ranges]
        exact = [np.where(_total(own) > 0, np.nan, _printed(each)) for each, own in zip(found, leeways, strict=True)]
        total = np.fmax.reduce([_total(each) for each in exact])
        usual = expected() if expected else np.ones((len(total), 2, length))
        found = [_imputed(each, own, total, usual) for each, own in zip(found, leeways, strict=True)]
    result = []
    for each, leeway in zip(_with_left_out(found, left_out, expected), leeways, strict=True):
        result.append(replace(each, target=np.where(leeway > 0, np.nan, each.target)))
        if leeway.any():
            imputed = np.where(_total(leeway) > 0, each.target, np.nan)
            result.append(replace(each, target=imputed, is_derived=True, unstated=None))
    return result


def _imputed(rows: Tabulation, leeway: Array, total: Array, expected: Array) -> Tabulation:
    """Suppressed counts at their means, given their bounds, if all boxes have one multiple of the expected counts.

    The multiple makes the boxes sum to the subject's exact `total`. Without one, they sum to their expected values.
    """
    least = _printed(rows)
    usual = _shared(_total(least + leeway / 2), rows, expected)
    log_multiple = np.zeros_like(total)
    for step in 10 * 0.5 ** np.arange(BISECTIONS):
        means = usual * np.exp(log_multiple)
        added = _mean_excess(means, least, leeway)
        found = _total(least + added)
        log_multiple += np.where(np.where(total >= _total(least), found > total, _total(means) > found), -step, step)
    return replace(rows, target=rows.target + added)


def _mean_excess(means: Array, least: Array, leeway: Array) -> Array:
    """The mean excess over `least` of a Poisson count that exceeds it by `leeway` at most.

    The lower bound is exact. The upper is a smooth minimum, which is within 8% of the exact mean up to `<10`.
    """
    unbounded = np.where(least > 0, least / exprel(-ratio(means, least)) - least, means)
    lower, higher, power = np.minimum(unbounded, leeway), np.maximum(unbounded, leeway), np.sqrt(np.maximum(leeway, 1))
    return lower / (1 + ratio(lower, higher) ** power) ** (1 / power)


def _with_left_out(tabulations: Sequence[Tabulation], left_out: LeftOut, expected: Standard | None) -> list[Tabulation]:
    """Events that a subject's rows leave out are zero, unless a coarser row leaves them a remainder."""
    sums = [_printed(each).sum(axis=2, keepdims=True) for each in tabulations]
    by_sex = np.max([np.broadcast_to(each * (each.shape[1] - 1), (len(each), 2, 1)) for each in sums], axis=0)
    total = np.max([_total(each) for each in (by_sex, *sums)], axis=0)
    speakers = np.sum([_total(np.isfinite(each.target)) > 0 for each in tabulations], axis=0)
    has_no_blank, are_events = sum(_total(np.isnan(each.target)) for each in tabulations) == 0, left_out is LeftOut.zero
    result = []
    for each, own in zip(tabulations, sums, strict=True):
        absent, speaks, remainder = np.isneginf(each.target), _total(np.isfinite(each.target)) > 0, total - _total(own)
        is_zero = are_events & (remainder < TOLERANCE) & (speaks | (speakers > 0) & has_no_blank)
        is_zero |= (left_out is LeftOut.zero_if_alone) & speaks & (speakers == 1) & has_no_blank
        leaves = are_events & speaks & ~is_zero & has_no_blank & (_total(absent) > 0)
        rows = replace(each, target=np.where(absent, np.where(is_zero, 0, np.nan), each.target))
        if expected and leaves.any():
            rows = _with_remainder(rows, np.where(leaves, total, np.nan), expected())
        result.append(rows)
    return result


def _with_remainder(rows: Tabulation, total: Array, expected: Array) -> Tabulation:
    """The remainder goes to the boxes left out, as far as they would have had events, and the rest to all boxes.

    Most boxes without a row had fewer events than the smallest printed count, which usually means none. But where
    that is improbable for a Poisson count, the row was omitted.
    """
    given, usual = _printed(rows), _shared(total, rows, expected)
    omitted = ODDS_OF_OMISSION / (ODDS_OF_OMISSION + np.exp(-usual))
    too_small = np.minimum(usual, max(given[given > 0].min(initial=np.inf) - 1, 0))
    room = (omitted * MOST_OVER_EXPECTED * usual + (1 - omitted) * too_small) * ~rows.known
    placed = given + room * np.minimum(ratio(total - _total(given), _total(room)), 1)
    target = np.where(_total(placed) > 0, placed * ratio(total, _total(placed)), usual)
    unstated = np.nan_to_num(total - _total(placed))[:, 0, 0]
    return replace(rows, target=np.where(np.isnan(total), rows.target, target), unstated=unstated)


def _shared(total: Array, rows: Tabulation, expected: Array) -> Array:
    """Each subject's total, shared among the boxes of `rows` as expected."""
    shape = replace(rows, channels=(SOLE_CHANNEL,)).sums(expected[None])
    return total * ratio(shape, _total(shape))


def _printed(rows: Tabulation) -> Array:
    return np.where(np.isfinite(rows.target), rows.target, 0)


def _total(values: np.ndarray) -> Array:
    return values.sum(axis=(1, 2), keepdims=True)
