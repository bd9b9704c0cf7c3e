"""The record of everything that was assumed, scaled or filled. It ends in `input_findings`."""

from collections.abc import Iterable

import numpy as np
import pyarrow as pa
from numpy.typing import ArrayLike

SCHEMA = pa.schema(
    {
        "finding": pa.string(),
        "subject": pa.string(),
        "area_code": pa.string(),
        "year": pa.int32(),
        "given": pa.float64(),
        "used": pa.float64(),
        "message": pa.string(),
        "severity": pa.string(),
    }
)


class Findings:
    def __init__(self) -> None:
        self._tables = [SCHEMA.empty_table()]

    def add(
        self,
        finding: str,
        subject: str,
        codes: Iterable[object],
        message: str,
        year: int | None = None,
        given: ArrayLike = np.nan,
        used: ArrayLike = np.nan,
        is_warning: ArrayLike = False,
    ) -> None:
        """One row for each of `codes`, which may be none. What is no warning is a routine `note`."""
        areas = list(codes)
        size = len(areas)
        if size:
            amounts = [
                pa.array(np.broadcast_to(values, size).astype(float), from_pandas=True) for values in (given, used)
            ]
            severity = np.where(np.broadcast_to(is_warning, size), "warning", "note").tolist()
            columns = [[finding] * size, [subject] * size, areas, [year] * size, *amounts, [message] * size, severity]
            self._tables.append(pa.table(columns, schema=SCHEMA))

    def table(self) -> pa.Table:
        return pa.concat_tables(self._tables).combine_chunks()
