"""Read the publishers' CSV files and workbooks: one figure a row, or a cross-table as shown on their pages."""

from collections import Counter
from dataclasses import replace

import numpy as np

from poboa.importing.cube import Cube, Dimension, read_counts
from poboa.importing.roles import role_of_label
from poboa.inputs.grid import Cells, Grid
from poboa.inputs.problems import Log, Unreadable
from poboa.inputs.words import fold

_NOT_A_TABLE = "is not a table as INE or IGE export them: PC-Axis, CSV, JSON or a workbook."


def read_table(grid: Grid, file: str, log: Log) -> Cube:
    grid = grid.take(grid.filled_rows())
    margin = next((position for position, cells in enumerate(grid.columns) if any(cells.texts)), 0)
    grid = replace(grid, columns=grid.columns[margin:], widths=grid.widths - margin)
    beyond_first = np.zeros(len(grid), dtype=bool)
    for cells in grid.columns[1:]:
        beyond_first |= cells.where(bool)
    wide = np.flatnonzero(beyond_first)
    if len(wide) < 2:
        raise Unreadable(f"has no figures, or {_NOT_A_TABLE}")
    about = ". ".join(grid.row(row)[0] for row in range(wide[0]))
    header = grid.row(wide[0])
    names = [fold(name) for name in header if name]
    if {"count", "area_code", "age_from"} & set(names):
        raise Unreadable("is already in the form of an input table. Add its rows to the folder's own file.")
    across = any(role_of_label(name) in ("sex", "age", "period") for name in header)
    if "daton" in names or (header[0] and {"total", "valor"} & set(names) and not across):
        return _read_long(header, grid.take(np.arange(wide[0] + 1, _end(grid, wide))), about, file, log)
    return _read_crossed(grid.take(np.arange(wide[0], wide[-1] + 1)), about, file, log)


def _end(grid: Grid, wide: np.ndarray) -> int:
    """Where the rows give way to notes, which may hold a separator."""
    for row in wide[-20:]:
        if (
            row > wide[0]
            and fold(grid.row(row)[0]).startswith(("fuente_", "fonte_", "nota"))
            and ":" in grid.row(row)[0]
        ):
            return int(wide[wide < row][-1]) + 1
    return int(wide[-1]) + 1


def _read_long(header: list[str], body: Grid, about: str, file: str, log: Log) -> Cube:
    """IGE's figure is `DatoN`, and `CodX` has the codes of `X`. INE's is `Total`."""
    width = max(position for position, name in enumerate(header) if name) + 1
    ragged = body.widths < width
    for cells in body.columns[width:]:
        ragged |= cells.where(bool)
    if ragged.any():
        message = f"does not have the header's {width} cells: the file is cut short or damaged. Download it again."
        raise Unreadable(message, int(body.lines[ragged][0]))
    columns = {fold(name): (name, cells) for name, cells in zip(header, body.columns, strict=True) if name}
    if "daton" not in columns:
        _, figures = columns.pop("total" if "total" in columns else "valor")
        counts = read_counts(figures, file, body.lines, log, as_shown=True)
        dimensions = [
            Dimension(name, cells)
            for name, cells in zip(header, body.columns, strict=True)
            if name and cells is not figures
        ]
        return Cube(file, dimensions, counts, body.lines, about)
    counts = read_counts(columns["daton"][1], file, body.lines, log, as_shown=False)
    dimensions = [
        Dimension(
            name, _with_codes(cells, columns[f"cod{key}"][1]) if f"cod{key}" in columns and key != "tempo" else cells
        )
        for key, (name, cells) in columns.items()
        if key not in ("daton", "datot") and key.removeprefix("cod") not in set(columns) - {key}
    ]
    return Cube(file, dimensions, counts, body.lines, about, "Galicia", numbers_are_codes="codespazo" in columns)


def _with_codes(labels: Cells, codes: Cells) -> Cells:
    pairs, index = np.unique(labels.index.astype(np.int64) * len(codes.texts) + codes.index, return_inverse=True)
    texts = [(codes.texts[pair % len(codes.texts)], labels.texts[pair // len(codes.texts)]) for pair in pairs]
    return Cells(
        [label if label.startswith(code) or role_of_label(label) else f"{code} {label}" for code, label in texts], index
    )


def _read_crossed(grid: Grid, about: str, file: str, log: Log) -> Cube:
    """Labels run across the top and down the side, where a label with no figures heads a block."""
    rows = [
        grid.row(row) for row in range(_end(grid, np.flatnonzero([any(grid.row(r)[1:]) for r in range(len(grid))])))
    ]
    depth = next((row for row in range(1, len(rows)) if rows[row][0]), 0)
    if not depth:
        raise Unreadable(_NOT_A_TABLE)
    columns = [column for column, label in enumerate(rows[depth - 1]) if label and column > 0]
    if not columns:
        raise Unreadable(_NOT_A_TABLE)
    across = [np.array(_carried(row[1:]), dtype=object)[np.array(columns) - 1] for row in rows[:depth]]
    leaves, down = _side_labels(rows[depth:], columns[0], grid.lines[depth:])
    side = np.repeat(np.arange(len(leaves)), len(columns))
    top = np.tile(np.arange(len(columns)), len(leaves))
    names = [""] * (len(down) - columns[0]) + rows[depth - 1][: columns[0]]
    dimensions = [Dimension(name, Cells.of(labels).take(side)) for name, labels in zip(names, down, strict=True)]
    dimensions += [Dimension("", Cells.of(list(labels)).take(top)) for labels in across]
    lines = grid.lines[depth:][leaves][side]
    figures = Cells.of([rows[depth + leaf][column] for leaf in leaves for column in columns])
    return Cube(file, dimensions, read_counts(figures, file, lines, log, as_shown=True), lines, about)


def _carried(labels: list[str]) -> list[str]:
    """A label stands until the next: a merged cell is written only once."""
    carried = list(labels)
    for position in range(1, len(carried)):
        carried[position] = carried[position] or carried[position - 1]
    return carried


def _side_labels(rows: list[list[str]], width: int, lines: np.ndarray) -> tuple[list[int], list[list[str]]]:
    """The rows of figures, and their labels by dimension. A run of k headings replaces the innermost k."""
    roles = Counter(role_of_label(row[0]) for row in rows if any(row[width:]))
    leaf_role = next((role for role, _ in roles.most_common() if role), "none")
    leaves: list[int] = []
    labels: list[list[str]] = []
    blocks: list[str] = []
    run: list[str] = []
    for position, row in enumerate(rows):
        if not any(row[1:]) and not (leaves and role_of_label(row[0]) == leaf_role):
            run.append(row[0])
            continue
        if leaves and len(run) > len(blocks):
            raise Unreadable("the blocks of rows are not regular here. Export the table as CSV.", int(lines[position]))
        blocks, run = blocks[: max(len(blocks) - len(run), 0)] + run, []
        leaves.append(position)
        labels.append(blocks + row[:width])
    return leaves, [_carried(list(dimension)) for dimension in zip(*labels, strict=True)]
