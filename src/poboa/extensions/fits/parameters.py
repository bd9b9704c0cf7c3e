"""What every fit shares: the layout of `fitted_parameters`, a level's bands, pooling and damping."""

from typing import Any

import numpy as np
import pyarrow as pa

from poboa.method.ages import AGES
from poboa.method.levels import Level
from poboa.numerics.arrays import Array, Index
from poboa.numerics.long_tables import Axes, long_table, stack
from poboa.settings import Resolved

SCHEMA = pa.schema(
    {
        "model": pa.string(),
        "area_code": pa.string(),
        "sex": pa.string(),
        "age": pa.int32(),
        "year": pa.int32(),
        "parameter": pa.string(),
        "value": pa.float64(),
    }
)


class Parameters:
    def __init__(self) -> None:
        self._tables = [SCHEMA.empty_table()]

    def add(self, model: str, axes: Axes, **values: Any) -> None:
        """A row for each parameter and each cell of the axes, where it has a value."""
        shape = tuple(map(len, axes.values()))
        stacked = np.stack([np.broadcast_to(each, shape) for each in values.values()], axis=-1).astype(float)
        table = long_table({"model": [model], **axes, "parameter": list(values)}, value=stacked).drop_null()
        self._tables.append(table.cast(pa.schema([SCHEMA.field(name) for name in table.column_names])))

    def table(self) -> pa.Table:
        return stack(self._tables)


def age_bands(level: Level, settings: Resolved, age_groups: Any) -> Index:
    """The first age of each band in which a level is projected."""
    return np.sort(age_groups) if settings.is_grouped(level.name) else AGES


def borrowed_events(expected: Array, settings: Resolved) -> Array:
    """How many events at the parent's rates are added to an area's own.

    A thin area is only topped up to `min_events`. `shrink_to_parent` shrinks every area, the more the smaller it is.
    """
    if settings.shrink_to_parent:
        return np.full(expected.shape, 2.0 * settings.min_events)
    return np.maximum(settings.min_events - expected, 0)


def damped_years(years_ahead: Array, damping: float) -> Array:
    """How many years of change a trend has made, if each repeats `damping` of the last (Gardner and McKenzie, 1985)."""
    return years_ahead if damping == 1 else damping * (1 - damping**years_ahead) / (1 - damping)
