"""Read a column of figures, with the marks that its format has for nil and for what is unknown."""

from collections.abc import Collection
from typing import Any, Literal

import numpy as np

from poboa.inputs.grid import Cells
from poboa.inputs.numbers import Fault, Reading, read_number, read_numbers
from poboa.inputs.parsing import report_faults
from poboa.inputs.problems import Log
from poboa.inputs.words import is_unknown_figure

# A `program` writes a decimal point and nothing else. For a reader, thousands are marked with a `point` or a `comma`.
Notation = Literal["program", "point", "comma", "unknown"]


def is_figure(text: str) -> bool:
    return is_unknown_figure(text) or any(read_number(text, mark) is not None for mark in ".,")


def read_counts(
    cells: Cells, file: str, lines: np.ndarray | None, log: Log, notation: Notation, nil: Collection[str] = ()
) -> np.ndarray:
    """NaN where a figure is unknown."""
    texts = ["0" if text in nil else "" if is_unknown_figure(text) else text for text in cells.texts]
    reading = _read(texts, notation)
    report_faults(reading, cells, "figure", file, lines, log)
    return np.array([value if isinstance(value, float) else np.nan for value in reading.values])[cells.index]


def _read(texts: list[str], notation: Notation) -> Reading:
    if notation == "program":
        return Reading([_read_plain(text) for text in texts])
    mark = {"point": ".", "comma": ","}.get(notation)
    doubtful = [text for text in texts if text[-4:-3] in (".", ",") and _has_two_readings(text)]
    if mark == "." and any("," in text for text in doubtful):
        with_decimal_comma = {text: read_number(text, ",") for text in texts if text}
        if None not in with_decimal_comma.values():
            return Reading([with_decimal_comma.get(text) for text in texts])
    return read_numbers(texts, counts=True, grouped=mark is not None and all(mark in text for text in doubtful))


def _has_two_readings(text: str) -> bool:
    return None not in (read_number(text, "."), read_number(text, ","))


def _read_plain(text: str) -> Any:
    if not text:
        return None
    number = read_number(text, ".") if "," not in text else None
    return Fault("is not a number with a decimal point.") if number is None or not np.isfinite(number) else number
