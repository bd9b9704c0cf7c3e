"""Read a workbook that `poboa export` wrote: a sheet about the table, then its figures on one sheet or more."""

import io
from dataclasses import replace

import numpy as np

from poboa.inputs.grid import Cells, Grid
from poboa.inputs.importing.data_cube import Cube, status_dimension
from poboa.inputs.importing.formats.sheet_tables import read_sheet
from poboa.inputs.problems import Log

_HEADER = "area_code"
_HAS_PROVISIONAL = "Shaded italics"


def is_own_workbook(grids: list[Grid]) -> bool:
    names = [grid.sheet for grid in grids]
    return names[:2] == ["About", "Data"] and all(name.startswith("Data ") for name in names[2:])


def read_own_workbook(content: bytes, grids: list[Grid], file: str, log: Log) -> Cube:
    about, *sheets = grids
    rows = [sheets[0].row(row) for row in range(_first_figures(sheets[0]))]
    rows += [sheet.row(row) for sheet in sheets for row in range(_first_figures(sheet), len(sheet))]
    cube = read_sheet(Grid.of(rows, range(1, len(rows) + 1)), file, log)
    cube = replace(cube, form="poboa's workbook", title=about.row(0)[0], publisher="")
    if _HAS_PROVISIONAL not in about.columns[0].texts:
        return cube
    statuses = Cells(["", "provisional"], _italics(content, sheets, len(cube.counts)))
    return replace(cube, dimensions=[*cube.dimensions, status_dimension(statuses)])


def _first_figures(sheet: Grid) -> int:
    return next((row + 1 for row in range(len(sheet)) if _HEADER in sheet.row(row)), 0)


def _italics(content: bytes, sheets: list[Grid], size: int) -> np.ndarray:
    """For each figure, row by row, 1 if it is in italics."""
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True)
    rows = [
        [cell.value is not None and bool(cell.font.i) for cell in row]
        for sheet in sheets
        for row in book[sheet.sheet].iter_rows(min_row=_first_figures(sheet) + 1, max_col=len(sheet.columns))
    ]
    return np.array(rows, dtype=np.int32)[:, -(size // len(rows)) :].ravel()
