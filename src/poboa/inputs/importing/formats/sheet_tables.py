"""Find the table in a sheet or a CSV file, between its title and its notes, and choose the reader for its shape."""

import re
from dataclasses import replace

import numpy as np

from poboa.inputs.grid import Grid
from poboa.inputs.importing.data_cube import Cube
from poboa.inputs.importing.formats.cross_tables import NOT_A_TABLE, read_cross_table
from poboa.inputs.importing.formats.eurostat import is_flag_column, is_sdmx, read_sdmx
from poboa.inputs.importing.formats.figure_cells import is_figure
from poboa.inputs.importing.formats.row_tables import read_row_table, refuse_ragged_rows
from poboa.inputs.importing.roles import is_dimension_name, role_by_name, role_of_label
from poboa.inputs.importing.vocabulary import fold, means
from poboa.inputs.problems import Log, Unreadable

_NOTE_ROWS = 60
_SAMPLE = 200
_NOTE = re.compile(r"(?i)\W*(fuentes?|fontes?|sources?|notas?|notes?|källa|kilde|lähde|quelle)\b[^:]{0,12}:")
_SOURCE = re.compile(r"(?i)(?:fuentes?|fontes?|sources?|källa|kilde|lähde|quelle)\s*:\W*([^\n]*)")
_UNITS = re.compile(r"(?i)\b(?:unidad(?:es?)?|units?|enhet|enhed|yksikkö)\s*:\W*([^\n]*)")
_DASH_IS_NIL = re.compile(r"(?im)(^|[\s(\"'])[-\u2013][)\"']?\s*[=:]?\s*(nil|zero|cero|magnitude (nil|zero)|noll)\b")


def read_sheet(grid: Grid, file: str, log: Log) -> Cube:
    grid = grid.take(grid.filled_rows())
    margin = next((position for position, cells in enumerate(grid.columns) if any(cells.texts)), 0)
    grid = replace(grid, columns=grid.columns[margin:], widths=grid.widths - margin)
    start, end = _extent(grid)
    title, notes = _prose(grid, range(start)), _prose(grid, range(end, len(grid)))
    cube = _read_table(grid.take(np.arange(start, end)), file, log, ["-", "\u2013"] * bool(_DASH_IS_NIL.search(notes)))
    return replace(
        cube,
        title=". ".join(filter(None, [*_UNITS.sub("", title).splitlines(), cube.title])),
        units=". ".join(filter(None, [*_UNITS.findall(f"{title}\n{notes}"), cube.units])),
        publisher=". ".join(filter(None, [*_SOURCE.findall(f"{title}\n{notes}"), cube.publisher])),
    )


def _prose(grid: Grid, rows: range) -> str:
    return "\n".join(" ".join(filter(None, grid.row(row))) for row in rows)


def _extent(grid: Grid) -> tuple[int, int]:
    """The first row of the table, and the row after its last. A title or a note may hold a separator."""
    filled = np.sum([cells.where(bool) for cells in grid.columns[1:]] or [np.zeros(len(grid))], axis=0)
    wide = np.flatnonzero(filled)
    while len(wide) > 2 and _is_prose(grid, wide[0], int(filled.max())):
        wide = wide[1:]
    notes = [row for row in range(max(len(grid) - _NOTE_ROWS, 0), len(grid)) if _NOTE.match(grid.row(row)[0])]
    if len(wide) and (below := [row for row in notes if row > wide[0]]):
        wide = wide[wide < below[0]]
    while len(wide) > 2 and _is_prose(grid, wide[-1], int(filled.max())):
        wide = wide[:-1]
    if len(wide) < 2:
        raise Unreadable(f"has no figures, or {NOT_A_TABLE}")
    after = wide[-1] + 1
    if after < len(grid) and grid.delimiter and re.fullmatch(r"[0-9]+( .*)?", grid.row(after)[0]):
        raise Unreadable("has one cell: the file is cut short or damaged. Download it again.", int(grid.lines[after]))
    return int(wide[0]), int(after)


def _is_prose(grid: Grid, row: int, most_beyond_first: int) -> bool:
    """A sentence that a separator has cut, or a term with its meaning: `Units:`, `persons`."""
    first, *others = grid.row(row)
    filled = [cell for cell in others if cell]
    if first.endswith(":") and not any(map(is_figure, filled)):
        return True
    is_sentence = len(first.split()) > 2 and not is_dimension_name(first) and not first[0].isdigit()
    return is_sentence and len(filled) < most_beyond_first and grid.delimiter is not None


def _read_table(table: Grid, file: str, log: Log, nil: list[str]) -> Cube:
    header, body = table.row(0), table.take(np.arange(1, len(table)))
    names = {fold(name) for name in header}
    if "count" in names and names & {"area_code", "origin", "age_from"}:
        raise Unreadable("is already in the form of an input table. Add its rows to the folder's own file.")
    if is_sdmx(header):
        refuse_ragged_rows(header, body)
        return read_sdmx(header, body, file, log)
    figure_column = _only_figure_column(header, body)
    if figure_column is None:
        return read_cross_table(table, file, log, nil)
    return read_row_table(header, body, figure_column, file, log, nil)


def _only_figure_column(header: list[str], body: Grid) -> int | None:
    """Where the figures are, in a table that has one in each row."""
    names = [fold(name) for name in header]
    if "daton" in names:
        return names.index("daton")
    if not header[0] or any(role_of_label(name) in ("sex", "age", "period", "nationality") for name in header):
        return None
    candidates = [
        position
        for position, name in enumerate(header)
        if name and not is_flag_column(name) and not is_dimension_name(name)
        if means(name, "figure_name") or _holds_figures(body.columns[position].texts)
    ]
    named = [position for position in candidates if means(header[position], "figure_name")]
    if len(named) == 1 and all(_is_like_labels(header[each], body, each) for each in set(candidates) - set(named)):
        return named[0]
    candidates = [position for position in candidates if position]  # Numbers in the first column are labels.
    return candidates[0] if len(candidates) == 1 else None


def _holds_figures(texts: list[str]) -> bool:
    sample = [text for text in texts[:_SAMPLE] if text]
    return any(text[-1].isdigit() for text in sample) and 2 * sum(map(is_figure, sample)) > len(sample)


def _is_like_labels(name: str, body: Grid, position: int) -> bool:
    """Numbers under a heading that is not known are labels if they come first, are years or repeat often."""
    texts = body.columns[position].texts
    are_years = all(role_of_label(text) == "period" for text in texts)
    return not position or (role_by_name(name) is None and (are_years or 2 * len(texts) <= len(body)))
