"""The tables of counts in a fraction of the memory: each text is held once, and whole numbers in two bytes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

LARGE_TABLES = ("population", "births", "deaths", "migration")
MOST_COMBINATIONS = 2**62


def compacted(values: Any) -> Any:
    """Of a column's distinct values, from which its rows are then taken."""
    if values.dtype == "str":
        return pd.Categorical(values)
    return values.astype("Int16") if values.dtype == "Int64" else values


def with_whole_integers(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.astype({name: "Int64" for name, dtype in frame.dtypes.items() if dtype == "Int16"})


def expanded(frame: pd.DataFrame) -> pd.DataFrame:
    """With plain text and integers again."""
    categories = [name for name, dtype in frame.dtypes.items() if isinstance(dtype, pd.CategoricalDtype)]
    texts = {name: frame[name].array for name in categories}
    return with_whole_integers(frame).assign(
        **{str(name): each.categories.array.take(each.codes, allow_fill=True) for name, each in texts.items()}  # type: ignore[attr-defined]
    )


def with_rows(frame: pd.DataFrame, more: pd.DataFrame) -> pd.DataFrame:
    """A table that may be compact, followed by expanded rows."""
    if more.empty:
        return frame
    for name in frame.select_dtypes("category"):
        unseen = pd.Index(more[name].dropna().unique()).difference(frame[name].cat.categories)
        frame = frame.assign(**{str(name): frame[name].cat.add_categories(unseen)})
    return pd.concat([frame, more.astype(frame.dtypes)], ignore_index=True)


def combination_numbers(frame: pd.DataFrame, columns: Sequence[str]) -> np.ndarray:
    """A number for each row, equal where the rows are equal in these columns. A blank is a value like any other."""
    numbers, combinations = np.zeros(len(frame), dtype=np.int64), 1
    for name in columns:
        positions, size = _positions(frame[name])
        if combinations * size > MOST_COMBINATIONS:
            numbers, combinations = pd.factorize(numbers)[0], len(frame)
        numbers *= size
        numbers += positions
        combinations *= size
    return numbers


def _positions(column: "pd.Series[Any]") -> tuple[np.ndarray, int]:
    """Each row's place among the column's values, which is -1 for a blank, and how many places there are."""
    if isinstance(column.array, pd.Categorical):
        return column.array.codes, len(column.array.categories) + 1
    if column.dtype == "Int16":  # Years, months and ages, of which none is negative.
        values = column.to_numpy(np.int16, na_value=-1)
        return values, int(values.max(initial=0)) + 2
    positions, distinct = pd.factorize(column)
    return positions, len(distinct) + 1
