"""Read text with commas, semicolons, tabs or bars between its cells."""

import csv
import io
import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.csv

from poboa.inputs.grid import Cells, Grid, refuse_if_too_many
from poboa.inputs.problems import Unreadable

_DELIMITERS = "\t;|,"


def read_delimited(text: str) -> Grid:
    refuse_if_too_many(text.count("\n") - 1)
    if declared := re.match(r'"?sep=(.)"?\n', text):
        text = text[declared.end() - 1 :]
    sample = [line for line in text[:100_000].split("\n")[:200] if line.strip()]
    delimiter = declared[1] if declared else max(_DELIMITERS, key=lambda delimiter: _regularity(sample, delimiter))
    grid = _read_regular(text, delimiter)
    return replace(_read_irregular(text, delimiter) if grid is None else grid, delimiter=delimiter)


def _regularity(lines: list[str], delimiter: str) -> float:
    """How many delimiters lie in lines that agree on their number of cells."""
    counts = Counter(re.sub(r'"[^"]*"', "", line).count(delimiter) for line in lines)
    return max((count * (times if times > 1 else 0.5) for count, times in counts.items()), default=0)


def _read_regular(text: str, delimiter: str) -> Grid | None:
    """The fast path: one row a line, all of one width, and quotes only around whole cells."""
    width = text.count(delimiter, 0, max(text.find("\n"), 0)) + 1
    if width == 1 or not delimiter.isascii() or text.count('"') % 2 or f'{delimiter} "' in text:
        return None
    refuse_if_too_many(1, width)
    names = [str(position) for position in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            io.BytesIO(text.encode()),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False),
            pyarrow.csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
        )
    except pa.ArrowInvalid:
        return None
    if len(table) != text.count("\n") + (not text.endswith("\n")):
        return None
    columns = [Cells.of(column) for column in table.columns]
    return Grid(columns, np.arange(1, len(table) + 1), np.full(len(table), width))


def _read_irregular(text: str, delimiter: str) -> Grid:
    source = io.StringIO(text + "\n\n")
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True)
    rows: list[tuple[str, ...]] = []
    lines = [1]
    unclosed = 'a quote (") opens here and is not closed. Close it or remove it.'
    try:
        for row in reader:
            rows.append(tuple(row))
            lines.append(reader.line_num + 1)
    except csv.Error as failure:
        raise Unreadable(f"a cell is too long, or {unclosed}", lines[-1]) from failure
    if rows.pop():  # The blank line added above comes back as an empty row, unless a quote swallowed it.
        raise Unreadable(unclosed, lines[-2])
    return Grid.of(rows, lines[:-2])
