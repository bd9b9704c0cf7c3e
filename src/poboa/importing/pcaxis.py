"""Read a PC-Axis file."""

import math
import re

import numpy as np
from pyaxis.metadata_processing import metadata_extract, metadata_split_to_dict

from poboa.importing.cube import Cube, Dimension, read_counts
from poboa.inputs.grid import Cells, refuse_if_too_many
from poboa.inputs.problems import Log, Unreadable

_TITLES = ("TITLE", "CONTENTS", "UNITS", "SUBJECT-AREA", "DESCRIPTION")


def is_pcaxis(text: str) -> bool:
    return bool(re.match(r'\s*[A-Z-]{4,}(\[\w+\])?\s*=\s*["\w]', text))


def read_pcaxis(text: str, file: str, log: Log) -> Cube:
    """pyaxis reads the keywords. Its own table is not used: it would pad or cut figures that do not fit the labels."""
    try:
        elements, data = metadata_extract(text)
        keywords = metadata_split_to_dict(elements)
        names = [*keywords.get("STUB", []), *keywords.get("HEADING", [])]
        labels = [_with_codes(keywords[f"VALUES({name})"], keywords.get(f"CODES({name})")) for name in names]
    except (ValueError, KeyError) as failure:
        raise Unreadable("is not a whole PC-Axis file: its labels or DATA are missing. Download it again.") from failure
    if any(keyword.startswith("KEYS") for keyword in keywords):
        raise Unreadable("is a sparse PC-Axis file (KEYS), which is not read. Export the table as CSV.")
    shape = [len(values) for values in labels]
    refuse_if_too_many(math.prod(shape))
    figures = data.split()
    if len(figures) != math.prod(shape) or not text.rstrip().endswith(";"):
        raise Unreadable(
            f"is cut short or damaged: it has {len(figures):,} figures for {math.prod(shape):,} cells, "
            "and must end with a semicolon. Download it again."
        )
    positions = np.indices(shape, dtype=np.int32).reshape(len(shape), len(figures))
    dimensions = [Dimension(name, Cells(labels[axis], positions[axis])) for axis, name in enumerate(names)]
    about = ". ".join(" ".join(keywords[key]) for key in _TITLES if key in keywords)
    return Cube(file, dimensions, read_counts(Cells.of(figures), file, None, log, as_shown=False), about=about)


def _with_codes(labels: list[str], codes: list[str] | None) -> list[str]:
    """Put a place's code before its name, where the file keeps them apart."""
    if codes is None or len(codes) != len(labels) or not any(re.fullmatch(r"\d{5}", code) for code in codes):
        return labels
    return [
        f"{code} {label}" if re.fullmatch(r"\d{5}", code) and not label.startswith(code) else label
        for code, label in zip(codes, labels, strict=True)
    ]
