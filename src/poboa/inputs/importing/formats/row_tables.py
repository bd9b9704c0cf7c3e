"""Read a table with one figure in each row, and a header over every column."""

import re
from dataclasses import replace

import numpy as np

from poboa.inputs.grid import Cells, Grid
from poboa.inputs.importing.data_cube import Cube, Dimension, coded_dimension, relabelled
from poboa.inputs.importing.formats.eurostat import flag_dimension, is_flag_column, split_flags
from poboa.inputs.importing.formats.figure_cells import Notation, read_counts
from poboa.inputs.importing.vocabulary import fold, means
from poboa.inputs.problems import Log, Unreadable

_CODE_OF = re.compile(r"(?:cod|codigo|code)_?(?:de_|do_|da_|of_)?(.+)|(.+?)_(?:code|cod|codigo|id)")
_ENGLISH = {"sex", "age", "time", "geo", "year", "period", "provinces", "municipalities", "value", "nationality"}


def refuse_ragged_rows(header: list[str], body: Grid) -> None:
    width = max(position for position, name in enumerate(header) if name) + 1
    ragged = body.widths < width
    for cells in body.columns[width:]:
        ragged |= cells.where(bool)
    if ragged.any():
        message = f"does not have the header's {width} cells: the file is cut short or damaged. Download it again."
        raise Unreadable(message, int(body.lines[ragged][0]))


def notation_of(header: list[str], delimiter: str | None) -> Notation:
    """Those who write a decimal comma part their cells with something else, as INE does even in English."""
    if delimiter is None:
        return "unknown"
    names = {word for name in header for word in fold(name).split("_")}
    return "comma" if delimiter == "," or names & _ENGLISH else "point"


def read_row_table(header: list[str], body: Grid, figure_column: int, file: str, log: Log, nil: list[str]) -> Cube:
    """IGE's figure is `DatoN`, in a program's notation, and `DatoT` shows it again."""
    refuse_ragged_rows(header, body)
    is_ige = fold(header[figure_column]) == "daton"
    figures, flags = split_flags(body.columns[figure_column])
    notation = "program" if is_ige else notation_of(header, body.delimiter)
    counts = read_counts(figures, file, body.lines, log, notation, nil)
    columns = [
        (name, cells)
        for position, (name, cells) in enumerate(zip(header, body.columns, strict=True))
        if name and position != figure_column and fold(name) != "datot"
    ]
    dimensions = label_dimensions(columns) + [flag_dimension(flags)] * any(flags.texts)
    if not means(header[figure_column], "figure_name"):
        heading = Cells([header[figure_column]], np.zeros(len(body), dtype=np.int32))
        dimensions.append(Dimension("columns", heading, is_named=False))
    if not is_ige:
        return Cube(file, "a table with a figure in each row", dimensions, counts, body.lines)
    has_codes = "codespazo" in map(fold, header)
    return Cube(file, "IGE's CSV", dimensions, counts, body.lines, territory="Galicia", numbers_are_codes=has_codes)


def label_dimensions(columns: list[tuple[str, Cells]]) -> list[Dimension]:
    """A dimension for each column. A column of codes joins that of their labels, and `age_from` joins `age_to`."""
    positions = {fold(name): position for position, (name, _) in enumerate(columns)}
    dimensions = {
        position: flag_dimension(cells) if is_flag_column(name) else Dimension(name, cells)
        for position, (name, cells) in enumerate(columns)
    }
    for key, position in positions.items():
        if (partner := _labels_of_codes(key, positions)) in dimensions:
            (code_name, codes), (name, labels) = columns[position], columns[partner]
            name = code_name if fold(name) in ("name", "nome", "nombre") else name
            dimensions[partner] = replace(coded_dimension(name, labels, codes), other_names=(code_name,))
            del dimensions[position]
    if {"age_from", "age_to"} <= set(positions):
        first, last = (dimensions.pop(positions[name]).labels for name in ("age_from", "age_to"))
        dimensions[positions["age_from"]] = Dimension("age", _age_groups(first, last))
    return [dimensions[position] for position in sorted(dimensions)]


def _labels_of_codes(key: str, positions: dict[str, int]) -> int:
    """The position of the column that a column of codes goes with, or -1."""
    if key in ("code", "codigo", "cod"):
        return positions[key] + 1
    if not (match := _CODE_OF.fullmatch(key)):
        return -1
    subject = match[1] or match[2]
    partners = (subject, f"{subject}_name", f"{subject}_label", "name", "nome", "nombre")
    return next((positions[partner] for partner in partners if partner in positions), -1)


def _age_groups(first: Cells, last: Cells) -> Cells:
    pairs = Cells.of([f"{first.texts[a]}-{last.texts[b]}" for a, b in zip(first.index, last.index, strict=True)])
    return relabelled(pairs, ["Total" if text == "-" else text for text in pairs.texts])
