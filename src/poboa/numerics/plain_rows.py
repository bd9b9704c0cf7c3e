"""Rows as plain arrays by column, for the many small groups in which a data frame's overhead would be all the work."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

Columns = Mapping[str, np.ndarray]


def columns_of(frame: pd.DataFrame) -> dict[str, np.ndarray]:
    return {str(name): values.to_numpy() for name, values in frame.items()}


def take(rows: Columns, chosen: np.ndarray) -> dict[str, np.ndarray]:
    return {name: values[chosen] for name, values in rows.items()}


def joined(parts: Sequence[Columns]) -> dict[str, np.ndarray]:
    """One after another, in the columns of the first."""
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def group_numbers(rows: Columns, *keys: str) -> np.ndarray:
    """A number for each combination of the keys, which are whole numbers, in their order."""
    number = np.zeros(len(rows[keys[0]]), dtype=np.int64)
    for values in (rows[key].astype(np.int64) for key in keys if len(number)):
        number = number * (values.max() - values.min() + 1) + values - values.min()
    return number


def groups(rows: Columns, *keys: str) -> Iterator[tuple[tuple[int, ...], Columns]]:
    """Each combination of the keys, in order, with its rows."""
    number = group_numbers(rows, *keys)
    if len(number) and not number.any():
        yield tuple(int(rows[key][0]) for key in keys), rows
    elif len(number):
        order = np.argsort(number.astype(np.min_scalar_type(number.max())), kind="stable")
        for chosen in np.split(order, np.flatnonzero(np.diff(number[order])) + 1):
            yield tuple(int(rows[key][chosen[0]]) for key in keys), take(rows, chosen)
