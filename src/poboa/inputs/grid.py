"""A sheet of text cells, held column by column so that each distinct text is parsed once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyarrow as pa

from poboa.inputs import limits
from poboa.inputs.problems import Unreadable
from poboa.numerics.two_cores import side_by_side

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f"))


def _tidy(text: str) -> str:
    """Trim a cell, and take off the `="01"` with which exporters protect zeros."""
    text = (text if text.isascii() else text.translate(_INVISIBLE)).strip()
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


@dataclass(frozen=True)
class Cells:
    """One column: row `i` holds `texts[index[i]]`."""

    texts: list[str]
    index: np.ndarray

    @classmethod
    def of(cls, texts: Sequence[str] | pa.ChunkedArray) -> "Cells":
        array = texts.combine_chunks() if isinstance(texts, pa.ChunkedArray) else pa.array(texts, pa.large_string())
        encoded = array.dictionary_encode()
        return cls([_tidy(text) for text in encoded.dictionary.to_pylist()], encoded.indices.to_numpy())

    def take(self, rows: np.ndarray) -> "Cells":
        """These rows alone, with only the texts that they hold, in order of appearance."""
        index, used = pd.factorize(self.index[rows])
        return Cells([self.texts[position] for position in used], index.astype(np.int32))

    def where(self, test: Callable[[str], bool]) -> np.ndarray:
        return self.holds([test(text) for text in self.texts])

    def holds(self, is_chosen: Sequence[bool]) -> np.ndarray:
        """For each row, whether its text is among those chosen."""
        if all(is_chosen) or not any(is_chosen):
            return np.full(len(self.index), any(is_chosen))
        return np.array(is_chosen, dtype=bool)[self.index]


@dataclass(frozen=True)
class Grid:
    """`lines` numbers the rows as the user sees them, and `widths` says how many cells each was written with."""

    columns: list[Cells]
    lines: np.ndarray
    widths: np.ndarray
    delimiter: str | None = None
    sheet: str = ""

    @classmethod
    def of(cls, rows: Sequence[Sequence[str]], lines: Sequence[int]) -> "Grid":
        widths = np.array([len(row) for row in rows], dtype=int)
        width = int(widths.max(initial=0))
        refuse_if_too_many(len(rows), width)
        columns = [Cells.of([row[i] if i < len(row) else "" for row in rows]) for i in range(width)]
        return cls(columns, np.array(lines, dtype=np.int64), widths)

    def __len__(self) -> int:
        return len(self.lines)

    def row(self, position: int) -> list[str]:
        return [cells.texts[cells.index[position]] for cells in self.columns]

    def take(self, rows: np.ndarray) -> "Grid":
        columns = side_by_side(lambda cells: cells.take(rows), self.columns, len(rows))
        return replace(self, columns=columns, lines=self.lines[rows], widths=self.widths[rows])

    def filled_rows(self) -> np.ndarray:
        """The positions of the rows that hold anything."""
        filled = np.zeros(len(self), dtype=bool)
        for cells in self.columns:
            filled |= cells.where(bool)
        return np.flatnonzero(filled)


def refuse_if_too_many(rows: int, columns: int = 1) -> None:
    if rows > limits.ROWS:
        raise Unreadable(f"has more rows than the limit of {limits.ROWS:,}.")
    if columns > limits.COLUMNS or rows * columns > limits.CELLS:
        raise Unreadable(
            f"has {rows:,} rows of up to {columns:,} cells: the limits are {limits.COLUMNS:,} columns and "
            f"{limits.CELLS:,} cells. Look for stray cells far to the right."
        )
