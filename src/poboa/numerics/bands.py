"""Bands of neighbouring cells on the last axis, given by the position at which each starts."""

import numpy as np

from poboa.numerics.arrays import Array, Index

MANY_BANDS = 100  # more bands than this, of two cells each, are summed much more quickly as slices


def band_sums(values: Array, starts: Index) -> Array:
    """Sums over the bands of the last axis that begin at `starts`."""
    if len(starts) == values.shape[-1]:
        return values
    if len(starts) > MANY_BANDS and starts[0] == 0 and (starts[2:] - starts[1:-1] == 2).all():
        first, last = starts[1], starts[-1]
        pairs = values[..., first:last:2] + values[..., first + 1 : last : 2]
        head, tail = (part.sum(axis=-1, keepdims=True) for part in (values[..., :first], values[..., last:]))
        return np.concatenate([head, pairs, tail], axis=-1)
    return np.add.reduceat(values, starts, axis=-1)


def band_widths(starts: Index, length: int) -> Index:
    return np.concatenate([starts[1:], [length]]) - starts


def spread(values: Array, starts: Index, length: int) -> Array:
    """Give each cell the value of its band."""
    return values if len(starts) == length else np.repeat(values, band_widths(starts, length), axis=-1)


def evenly(values: Array, starts: Index, length: int) -> Array:
    """Share each band's count equally among its cells."""
    return spread(values / band_widths(starts, length), starts, length)
