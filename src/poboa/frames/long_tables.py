"""Between dense arrays and the long tables that dbt models exchange."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from poboa.kernels.arrays import Array

Axes = Mapping[str, Any]  # the labels along each axis, by the name of its column
Parts = Iterator[tuple[str, pa.Table]]  # the results of one computation, piece by piece, each with its name


def long_table(axes: Axes, **columns: Any) -> pa.Table:
    """One row for each combination of the axes. Columns broadcast over them, and NaN becomes null."""
    shape = tuple(len(labels) for labels in axes.values())
    arrays = {}
    for position, (name, labels) in enumerate(axes.items()):
        index = np.arange(shape[position], dtype=np.int32).reshape(-1, *[1] * (len(shape) - position - 1))
        arrays[name] = _labelled(np.asarray(labels), np.broadcast_to(index, shape).ravel())
    for name, values in columns.items():
        values = np.asarray(values)
        if values.dtype.kind in "UO":
            index = np.arange(values.size, dtype=np.int32).reshape(values.shape)
            arrays[name] = _labelled(values.ravel(), np.broadcast_to(index, shape).ravel())
        else:
            values = values.astype(np.int32) if values.dtype.kind == "i" else values
            arrays[name] = pa.array(np.broadcast_to(values, shape).ravel(), from_pandas=True)
    return pa.table(arrays)


def with_lists(table: pa.Table, **columns: np.ndarray) -> pa.Table:
    """Add columns of lists: each array is cut into as many equal parts as the table has rows."""
    for name, values in columns.items():
        offsets = np.arange(table.num_rows + 1, dtype=np.int32) * (values.size // table.num_rows)
        table = table.append_column(name, pa.ListArray.from_arrays(offsets, pa.array(values.ravel())))
    return table


def _labelled(labels: np.ndarray, index: np.ndarray) -> pa.Array:
    if labels.dtype.kind in "iu":
        return pa.array(labels.astype(np.int32)[index])
    return pa.DictionaryArray.from_arrays(index, pa.array(labels.tolist(), pa.string()))


def dense(table: pa.Table, axes: Axes, *columns: str, default: float = np.nan) -> Array:
    """[column, *axes] from a long table. Rows that are off the axes are passed over."""
    shape = tuple(len(labels) for labels in axes.values())
    if not table.num_rows:
        return np.full((len(columns), *shape), default, dtype=float)
    flat, inside = np.zeros(table.num_rows, dtype=np.int64), np.ones(table.num_rows, dtype=bool)
    for (name, labels), size in zip(axes.items(), shape, strict=True):
        known = pa.array(np.asarray(labels).tolist()).cast(table.schema.field(name).type)
        position = pc.index_in(table[name], known).fill_null(-1).to_numpy()
        flat, inside = flat * size + position, inside & (position >= 0)
    result = np.full((len(columns), int(np.prod(shape))), default, dtype=float)
    for row, name in zip(result, columns, strict=True):
        row[flat[inside]] = table[name].cast(pa.float64()).fill_null(default).to_numpy()[inside]
    return result.reshape(len(columns), *shape)


def compact_frame(relation: Any) -> pd.DataFrame:
    """A large table of input rows in a fraction of the memory: text as categories, and small numbers as such."""

    def shrink(column: pa.Array) -> pa.Array:
        if pa.types.is_string(column.type):
            return column.dictionary_encode()
        return column.cast(pa.float32()) if pa.types.is_integer(column.type) else column

    reader = relation.to_arrow_reader(500_000)
    batches = chain([pa.RecordBatch.from_pylist([], reader.schema)], reader)
    small = [pa.record_batch([shrink(each) for each in batch.columns], batch.schema.names) for batch in batches]
    return pa.Table.from_batches(small).to_pandas(date_as_object=False)


def grouped(frame: pd.DataFrame, *keys: str) -> Iterator[tuple[Any, pd.DataFrame]]:
    """Each tuple of the keys' values, with its rows."""
    return iter(frame.groupby(list(keys)))


def stack(tables: Iterable[pa.Table]) -> pa.Table:
    return pa.concat_tables(tables, promote_options="default")
