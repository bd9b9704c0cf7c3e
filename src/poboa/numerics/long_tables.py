"""Between dense arrays and the long tables that dbt models exchange."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from poboa.numerics.arrays import Array

Axes = Mapping[str, Any]  # the labels along each axis, by the name of its column
Parts = Iterator[tuple[str, pa.Table]]  # the results of one computation, piece by piece, each with its name

ROWS_AT_ONCE = 500_000
FEW_AREAS = 100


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
    result = np.full((len(columns), *shape), default, dtype=float)
    if not table.num_rows:
        return result
    known = {
        name: pa.array(np.asarray(labels).tolist()).cast(table.schema.field(name).type) for name, labels in axes.items()
    }
    for rows in _on_axis(table.select([*axes, *columns]), known):
        positions = [pc.index_in(rows[name], labels).fill_null(-1).to_numpy() for name, labels in known.items()]
        is_inside = np.min(positions, axis=0) >= 0
        cells = np.ravel_multi_index(positions, shape, mode="clip")[is_inside]
        for values, name in zip(result, columns, strict=True):
            values.reshape(-1)[cells] = rows[name].cast(pa.float64()).fill_null(default).to_numpy()[is_inside]
    return result


def _on_axis(table: pa.Table, known: Mapping[str, pa.Array]) -> Iterator[pa.Table]:
    """The table in slices, less the rows of other areas: a table has every level's, and most are the lowest's."""
    for first in range(0, table.num_rows, ROWS_AT_ONCE):
        rows = table.slice(first, ROWS_AT_ONCE)
        if "area_code" in known and len(known["area_code"]) <= FEW_AREAS:
            rows = rows.filter(pc.is_in(rows["area_code"], known["area_code"]))
        if rows.num_rows:
            yield rows


def compact_table(relation: Any) -> pa.Table:
    """A large table with each distinct text held once."""
    return _shrunk(relation, _text_once)


def compact_frame(relation: Any) -> pd.DataFrame:
    """A large table of input rows in a fraction of the memory: text as categories, and small numbers as such."""

    def shrink(column: pa.Array) -> pa.Array:
        return column.cast(pa.float32()) if pa.types.is_integer(column.type) else _text_once(column)

    frame = _shrunk(relation, shrink).to_pandas(date_as_object=False, split_blocks=True, self_destruct=True)
    pa.default_memory_pool().release_unused()
    return frame


def _text_once(column: pa.Array) -> pa.Array:
    return column.dictionary_encode() if pa.types.is_string(column.type) else column


def _shrunk(relation: Any, shrink: Callable[[pa.Array], pa.Array]) -> pa.Table:
    reader = relation.to_arrow_reader(ROWS_AT_ONCE)
    batches = chain([pa.RecordBatch.from_pylist([], reader.schema)], reader)
    return pa.Table.from_batches(
        pa.record_batch([shrink(each) for each in batch.columns], batch.schema.names) for batch in batches
    )


def grouped(frame: pd.DataFrame, *keys: str) -> Iterator[tuple[Any, pd.DataFrame]]:
    """Each tuple of the keys' values, with its rows."""
    for key, positions in sorted(frame.groupby(list(keys)).indices.items()):  # type: ignore[type-var]
        yield key if len(keys) > 1 else (key,), frame.take(np.asarray(positions))


def stack(tables: Iterable[pa.Table]) -> pa.Table:
    return pa.concat_tables(tables, promote_options="default")
