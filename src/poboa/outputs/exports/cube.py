"""A long table as the dense array of labelled dimensions that statistical formats hold."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from poboa.errors import PoboaError
from poboa.outputs.exports.published import Published

SEXES = {"M": "Male", "F": "Female"}


@dataclass(frozen=True)
class Dimension:
    name: str
    labels: dict[str, str]  # By code, in order.


@dataclass(frozen=True)
class Cube:
    """The last dimension is the measure. A cell that the table has no value for is NaN."""

    dimensions: list[Dimension]
    values: NDArray[np.float64]
    provisional: NDArray[np.bool_]
    levels: dict[str, str]  # By area code.


def to_cube(table: Published) -> Cube:
    rows = table.rows.to_pandas(date_as_object=False)
    found = [
        _dimension(rows, name) for name in ("scenario", "area_code", table.time, "sex", "age_from") if name in rows
    ]
    dimensions = [dimension for dimension, _ in found]
    dimensions.append(Dimension("measure", {name: name.replace("_", " ").capitalize() for name in table.measures}))
    shape = [len(dimension.labels) for dimension in dimensions]
    cells = tuple(positions for _, positions in found)
    if np.bincount(np.ravel_multi_index(cells, shape[:-1])).max() > 1:
        raise PoboaError(f"{table.name} has more than one row for a cell")
    values, provisional = np.full(shape, np.nan), np.zeros(shape, dtype=bool)
    values[cells] = rows[table.measures].to_numpy(dtype=float, na_value=np.nan)
    if "status" in rows:
        provisional[cells] = (rows["status"] == "provisional").to_numpy()[:, None]
    areas = rows.drop_duplicates("area_code")
    return Cube(dimensions, values, provisional, dict(zip(areas["area_code"], areas["level"], strict=True)))


def _dimension(rows: pd.DataFrame, column: str) -> tuple[Dimension, NDArray[np.integer]]:
    """A dimension, and each row's position along it. Time and age ascend; the rest keep the table's order."""
    keys = [column, "age_to"] if column == "age_from" else [column]
    positions = rows.groupby(keys, sort=column not in ("scenario", "area_code"), dropna=False).ngroup().to_numpy()
    firsts = rows.iloc[np.unique(positions, return_index=True)[1]]
    codes = firsts[column].astype(str).tolist()
    match column:
        case "area_code":
            return Dimension("area", dict(zip(codes, firsts["name"], strict=True))), positions
        case "sex":
            return Dimension("sex", {code: SEXES[code] for code in codes}), positions
        case "age_from":
            return Dimension("age", dict(map(_age_group, firsts["age_from"], firsts["age_to"]))), positions
    return Dimension(column, dict(zip(codes, codes, strict=True))), positions


def _age_group(first: int, last: float) -> tuple[str, str]:
    if pd.isna(last):
        return f"{first}+", f"{first} and over"
    code = str(first) if first == last else f"{first}-{last:.0f}"
    return code, code


def as_numbers(values: NDArray[np.float64]) -> list[int | float | None]:
    """Python numbers in row-major order: whole where they are whole, and None for NaN."""
    return [
        int(value) if value.is_integer() else None if value != value else value for value in values.ravel().tolist()
    ]
