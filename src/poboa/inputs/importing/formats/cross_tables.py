"""Read a cross-table, as shown on a publisher's pages: labels across the top and down the side."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from poboa.inputs.grid import Cells, Grid
from poboa.inputs.importing import labels
from poboa.inputs.importing.data_cube import Cube, Dimension, coded_dimension, relabelled
from poboa.inputs.importing.formats.eurostat import flag_dimension, split_flags
from poboa.inputs.importing.formats.figure_cells import is_figure, read_counts
from poboa.inputs.importing.formats.row_tables import label_dimensions, notation_of
from poboa.inputs.importing.roles import is_dimension_name, role_of_label
from poboa.inputs.problems import Log, Unreadable

NOT_A_TABLE = "is not a table as statistical offices export them: PC-Axis, JSON, CSV, TSV or a workbook."
_PERIOD_IN_HEADING = re.compile(r"(?<!\S)(?:19|2[01])\d\d(?:[MQKSH]\d\d?)?\*?(?!\S)")


def read_cross_table(grid: Grid, file: str, log: Log, nil: Sequence[str] = ()) -> Cube:
    """A label with no figures heads a block of rows."""
    rows = [grid.row(row) for row in range(len(grid))]
    depth = _heading_depth(rows)
    headings, body, lines = rows[:depth], rows[depth:], grid.lines[depth:]
    width = side_width(headings, body)
    columns = [column for column, label in enumerate(headings[-1]) if label and column >= width]
    if not columns or not body:
        raise Unreadable(NOT_A_TABLE)
    _refuse_slipped_rows(grid, depth, width, columns)
    leaves, down = _side_labels(body, width, lines)
    side, top = np.indices((len(leaves), len(columns))).reshape(2, -1)
    across = [
        Cells.of([_carried(row[width:])[column - width] for column in columns]).take(top)
        for row in headings
        if any(row[width:])
    ]
    figures, flags = split_flags(Cells.of([body[leaf][column] for leaf in leaves for column in columns]))
    dimensions = _named([Cells.of(texts).take(side) for texts in down], across, headings, width)
    lines = lines[leaves][side]
    counts = read_counts(figures, file, lines, log, notation_of(headings[-1], grid.delimiter), nil)
    return Cube(file, "a cross-table", dimensions + [flag_dimension(flags)] * any(flags.texts), counts, lines)


def _heading_depth(rows: list[list[str]]) -> int:
    """The headings go on while the corner is empty, or holds the name of a dimension."""
    for depth, (first, *others) in enumerate(rows[1:], 1):
        filled = [cell for cell in others if cell]
        is_label = [bool(labels.read_period(cell)) or not is_figure(cell) for cell in filled]
        if first and not (is_dimension_name(first) and not labels.is_total(first) and filled and all(is_label)):
            return depth
    raise Unreadable(NOT_A_TABLE)


def side_width(headings: list[list[str]], body: list[list[str]]) -> int:
    """How many columns of labels stand before the figures."""
    for column in range(1, len(headings[0])):
        cells = [row[column] for row in body if row[column]]
        are_figures = 2 * sum(is_figure(split[0]) for split in map(str.split, cells)) >= len(cells)
        heading = headings[-1][column]
        if heading and are_figures and not is_dimension_name(heading):
            return column
    raise Unreadable(NOT_A_TABLE)


def _refuse_slipped_rows(grid: Grid, depth: int, width: int, columns: list[int]) -> None:
    """A row of figures must reach the last heading, and have no figure where there is none."""
    has_figures = np.any([grid.columns[column].where(bool) for column in columns], axis=0)
    slipped = has_figures & (grid.widths <= columns[-1])
    for column in set(range(width, len(grid.columns))) - set(columns):
        slipped |= grid.columns[column].where(lambda text: any(map(str.isdigit, text)))
    if slipped[depth:].any():
        message = "does not have a figure under each heading: the file is cut short or damaged. Download it again."
        raise Unreadable(message, int(grid.lines[depth:][slipped[depth:]][0]))


def _carried(texts: Sequence[str]) -> list[str]:
    """A label stands until the next: a merged cell is written only once."""
    carried = list(texts)
    for position in range(1, len(carried)):
        carried[position] = carried[position] or carried[position - 1]
    return carried


def _side_labels(rows: list[list[str]], width: int, lines: np.ndarray) -> tuple[list[int], list[list[str]]]:
    """The rows of figures, and their labels by dimension. A run of k headings replaces the innermost k."""
    roles = Counter(role_of_label(row[0]) for row in rows if any(row[width:]))
    leaf_role = next((role for role, _ in roles.most_common() if role), "none")
    leaves: list[int] = []
    found: list[list[str]] = []
    blocks: list[str] = []
    run: list[str] = []
    for position, row in enumerate(rows):
        if not any(row[1:]) and not (leaves and role_of_label(row[0]) == leaf_role):
            run.append(row[0])
            continue
        if leaves and len(run) > len(blocks):
            raise Unreadable("the blocks of rows are not regular here. Export the table as CSV.", int(lines[position]))
        blocks, run = blocks[: max(len(blocks) - len(run), 0)] + run, []
        above = found[-1][len(blocks) :] if found else row[:width]
        start = next((column for column in range(width) if row[column]), width)
        leaves.append(position)
        found.append(blocks + above[:start] + row[start:width])
    return leaves, [list(dimension) for dimension in zip(*found, strict=True)]


def _named(down: list[Cells], across: list[Cells], headings: list[list[str]], width: int) -> list[Dimension]:
    """The corner names the columns of labels, and may name both axes: `Origin \\ Destination`."""
    names = [""] * (len(down) - width) + [_carried(column)[-1] for column in list(zip(*headings, strict=True))[:width]]
    both_axes = [part.strip() for part in re.split(r"[\\/]", names[-1])]
    across_name = ""
    if len(both_axes) == 2 and all(map(is_dimension_name, both_axes)):
        names[-1], across_name = both_axes
    named = label_dimensions([(name, cells) for name, cells in zip(names, down, strict=True) if name])
    unnamed = _unnamed_side([cells for name, cells in zip(names, down, strict=True) if not name])
    top = [Dimension("columns", part, is_named=False) for cells in across for part in _period_apart(cells)]
    if across_name:
        top[-1] = Dimension(across_name, top[-1].labels)
    return unnamed + named + top


def _unnamed_side(columns: list[Cells]) -> list[Dimension]:
    """PxWeb may put a column of codes before each column of labels. The two then change together."""
    dimensions: list[Dimension] = []
    for cells in columns:
        codes = dimensions[-1].labels if dimensions and not dimensions[-1].codes else None
        if codes and len(codes.texts) > 1 and np.array_equal(codes.index, cells.index) and _are_codes(codes.texts):
            dimensions[-1] = replace(coded_dimension("rows", cells, codes), is_named=False)
        else:
            dimensions.append(Dimension("rows", cells, is_named=False))
    return dimensions


def _are_codes(texts: list[str]) -> bool:
    return all(re.fullmatch(r"[A-Z0-9+_-]+", text) for text in texts) and not all(map(labels.read_period, texts))


def _period_apart(headings: Cells) -> list[Cells]:
    """PxWeb joins several labels in one heading: `Population 2024`, `2024 Men`."""
    periods = [_PERIOD_IN_HEADING.findall(text) for text in headings.texts]
    if any(len(found) != 1 for found in periods) or any(map(labels.read_period, headings.texts)):
        return [headings]
    rest = [" ".join(_PERIOD_IN_HEADING.sub("", text).split()) for text in headings.texts]
    return [relabelled(headings, rest), relabelled(headings, [found[0] for found in periods])]
