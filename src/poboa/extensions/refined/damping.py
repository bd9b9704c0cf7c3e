"""Trends that slow down."""

from poboa.numerics.arrays import Array


def damped_years(years_ahead: Array, damping: float) -> Array:
    """How many years of change a trend has made, if each repeats `damping` of the last (Gardner and McKenzie, 1985)."""
    return years_ahead if damping == 1 else damping * (1 - damping**years_ahead) / (1 - damping)
