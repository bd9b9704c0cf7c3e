"""A publisher's table in one shape, whatever its file: figures, each with a label in every dimension."""

from dataclasses import dataclass, replace

import numpy as np

from poboa.inputs.grid import Cells
from poboa.inputs.numbers import Fault, Reading, read_numbers
from poboa.inputs.parsing import report_faults
from poboa.inputs.problems import Log


@dataclass(frozen=True)
class Dimension:
    """`name` is empty where the file gives none. A label is empty where the dimension does not apply."""

    name: str
    labels: Cells


@dataclass(frozen=True)
class Cube:
    """`counts` is NaN where unknown. `lines` is None in a file that has no rows to speak of.

    `about` holds the titles and units. In IGE's tables, `numbers_are_codes` is false of places with no code column.
    """

    file: str
    dimensions: list[Dimension]
    counts: np.ndarray
    lines: np.ndarray | None = None
    about: str = ""
    country: str = "España"
    numbers_are_codes: bool = True

    def take(self, keep: np.ndarray) -> "Cube":
        rows = np.flatnonzero(keep)
        dimensions = [Dimension(dimension.name, dimension.labels.take(rows)) for dimension in self.dimensions]
        lines = None if self.lines is None else self.lines[rows]
        return replace(self, dimensions=dimensions, counts=self.counts[rows], lines=lines)


def read_counts(cells: Cells, file: str, lines: np.ndarray | None, log: Log, *, as_shown: bool) -> np.ndarray:
    """Figures `as_shown` to a reader have their thousands marked; the others are a program's, with a decimal point."""
    texts = [text.strip('"') if text.strip('".*') else "" for text in cells.texts]
    negative = Fault("is negative. Import counts, not balances or changes.")
    reading = read_numbers(texts, counts=as_shown, grouped=True)
    values = [negative if isinstance(value, float) and value < 0 else value for value in reading.values]
    report_faults(Reading(values, reading.note), cells, "figure", file, lines, log)
    return np.array([value if isinstance(value, float) else np.nan for value in values], dtype=float)[cells.index]
