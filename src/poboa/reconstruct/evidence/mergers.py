"""Summing the rows of areas that have since merged, when they do not come in the same detail."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from poboa.method.ages import spread
from poboa.numerics.arrays import ratio
from poboa.numerics.plain_rows import Columns, groups, joined, take
from poboa.numerics.raking import Partition
from poboa.reconstruct.evidence.tabulations import LeftOut, Tabulation, from_rows, settle_left_out, weakest_first

BOX = ("series", "sex", "low", "high")
ROW_COLUMNS = ("subject", *BOX, "count", "provisional", "predecessor")


def in_common_boxes(rows: Columns, template: Tabulation, length: int, left_out: LeftOut) -> Columns:
    """`rows` tell of one year. Those of a subject's `predecessor`s become rows in the boxes that they all can give."""
    if not rows["predecessor"].any():
        return rows
    rows = {name: rows[name] for name in ROW_COLUMNS}
    is_merged = np.isin(rows["subject"], rows["subject"][rows["predecessor"] > 0])
    result: list[Columns] = [take(rows, ~is_merged)]
    alone = replace(template, areas=Partition.identity(1))
    for (subject,), own in groups(take(rows, is_merged), "subject"):
        parts = [{**part, "subject": np.zeros_like(part["subject"])} for _, part in groups(own, "predecessor")]
        if len({frozenset(zip(*(part[name].tolist() for name in BOX), strict=True)) for part in parts}) == 1:
            result.append(own)
            continue
        tabulations = [_complete_tabulations(part, alone, length, left_out) for part in parts]
        boxes: dict[str, Any] = (
            _summed(tabulations, length)
            if all(tabulations)
            else {"sex": [-1], "low": 0, "high": length, "count": np.nan}
        )
        boxes |= {
            "subject": subject,
            "provisional": own["provisional"].any(),
            "series": own["series"].min(),
            "predecessor": 0,
        }
        result.append(dict(zip(boxes, np.broadcast_arrays(*boxes.values()), strict=True)))
    return joined(result)


def _complete_tabulations(rows: Columns, template: Tabulation, length: int, left_out: LeftOut) -> list[Tabulation]:
    found = [
        each
        for (series,), own in groups(rows, "series")
        for each in from_rows(own, replace(template, series=series), length)
    ]
    settle_left_out(found, left_out)
    return weakest_first([each for each in found if each.complete[0]])


def _summed(parts: Sequence[list[Tabulation]], length: int) -> dict[str, Any]:
    """Each part's finest tabulation, at its strongest one's total. A box may be cut only where it is empty."""
    finest = [max(own, key=lambda each: each.target.size) for own in parts]
    sexes = min(each.target.shape[1] for each in finest)
    cells, may_start = np.zeros((sexes, length)), np.ones(length, dtype=bool)
    for own, each in zip(parts, finest, strict=True):
        counts = each.target[0] * ratio(own[-1].target.sum(), each.target.sum())
        cells[:, each.starts] += counts if sexes == 2 else counts.sum(axis=0)
        may_start &= np.isin(np.arange(length), each.starts) | (spread(counts.sum(axis=0), each.starts, length) == 0)
    starts = np.intersect1d(np.concatenate([each.starts for each in finest]), np.flatnonzero(may_start))
    return {
        "sex": np.repeat([0, 1] if sexes == 2 else [-1], len(starts)),
        "low": np.tile(starts, sexes),
        "high": np.tile(np.append(starts[1:], length), sexes),
        "count": np.add.reduceat(cells, starts, axis=-1).ravel(),
    }
