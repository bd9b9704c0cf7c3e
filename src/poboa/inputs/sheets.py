"""Read any accepted form of file as grids of text: one for a CSV or Parquet file, one a sheet for a workbook."""

import io
import math
import re
import warnings
import zipfile
from dataclasses import replace
from datetime import datetime, time
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa

from poboa.inputs.delimited import read_delimited
from poboa.inputs.file_content import decode, refuse_if_too_large
from poboa.inputs.grid import Cells, Grid, refuse_if_too_many
from poboa.inputs.numbers import format_number
from poboa.inputs.problems import Log, Unreadable
from poboa.numerics.two_cores import side_by_side

_WORKBOOK, _PARQUET, _OLD_WORKBOOK = b"PK\x03\x04", b"PAR1", b"\xd0\xcf\x11\xe0"


def is_text(content: bytes) -> bool:
    return not content.startswith((_WORKBOOK, _PARQUET, _OLD_WORKBOOK))


def read_grids(content: bytes, file: str, log: Log) -> list[Grid]:
    """The format is detected from the content, since extensions can be wrong."""
    if is_text(content):
        return [read_delimited(decode(content, file, log))]
    form, read = {
        _WORKBOOK: ("workbook (.xlsx)", _read_workbook),
        _OLD_WORKBOOK: ("old (.xls) workbook, or it has a password", _read_old_workbook),
        _PARQUET: ("Parquet file", _read_parquet),
    }[content[:4]]
    try:
        return read(content)
    except Unreadable:
        raise
    except Exception as failure:  # These libraries raise errors of many types on a damaged file.
        raise Unreadable(f"is not a sound {form} ({failure}). Save it again, or as CSV.") from failure


def _as_text(value: object) -> str:
    """A typed cell as text that can be read in only one way."""
    if isinstance(value, Decimal):
        value = float(value)
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, float):
        return format_number(value)
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return value.decode() if isinstance(value, bytes) else str(value)


def _read_workbook(content: bytes) -> list[Grid]:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        refuse_if_too_large(sum(member.file_size for member in archive.infolist()))
        sheets = [name for name in archive.namelist() if "worksheets/" in name]
        has_formulas = any(re.search(rb"<(\w+:)?f[ >]", archive.read(name)) for name in sheets)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # On styles and extensions, which are not read.
        values = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        formulas = openpyxl.load_workbook(io.BytesIO(content), read_only=True) if has_formulas else None
        return [
            _read_sheet(sheet, formulas[sheet.title] if formulas else None)
            for sheet in values.worksheets
            if sheet.sheet_state == "visible"
        ]


def _read_sheet(sheet: Any, formulas: Any) -> Grid:
    sheet.reset_dimensions()  # Some programs state a wrong size, which would cut the sheet short.
    rows = [[_as_text(value) for value in row] for row in sheet.iter_rows(values_only=True)]
    if formulas is not None:
        _refuse_uncalculated(sheet, formulas)
    return _sheet_of(rows, sheet.title)


def _read_old_workbook(content: bytes) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    names = [sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
    sheets = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in names}
    return [_sheet_of([[_as_text(value) for value in row] for row in rows], name) for name, rows in sheets.items()]


def _sheet_of(rows: list[list[str]], name: str) -> Grid:
    for row in rows:
        while row and not row[-1]:
            row.pop()
    grid = Grid.of(rows, range(1, len(rows) + 1))
    return replace(grid, widths=np.full(len(grid), len(grid.columns)), sheet=name)


def _refuse_uncalculated(sheet: Any, formulas: Any) -> None:
    """A formula saved without its result would pass for a blank."""
    formulas.reset_dimensions()
    for results, cells in zip(sheet.iter_rows(), formulas.iter_rows(), strict=True):
        for result, cell in zip(results, cells, strict=True):
            if cell.data_type == "f" and result.value is None and result.data_type == "n":
                message = f"the formula in {cell.coordinate} has no result. Open the workbook and save it again."
                raise Unreadable(message, cell.row)


def _read_parquet(content: bytes) -> list[Grid]:
    """The column names are row 1, as they would be in a CSV file."""
    import pyarrow.parquet

    file = pyarrow.parquet.ParquetFile(io.BytesIO(content))
    about = file.metadata
    refuse_if_too_many(about.num_rows, about.num_columns)
    refuse_if_too_large(sum(about.row_group(group).total_byte_size for group in range(about.num_row_groups)))
    names = file.schema_arrow.names
    for field in (field for field in file.schema_arrow if pa.types.is_nested(field.type)):
        raise Unreadable(f"the column {field.name!r} holds lists or records, not single values. Remove it.")

    def read_column(position: int) -> Cells:
        own = pyarrow.parquet.ParquetFile(pa.BufferReader(content), read_dictionary=[names[position]])
        return _parquet_cells(names[position], own.reader.read_column(position))

    positions = [position for position, name in enumerate(names) if not name.startswith("__index_level_")]
    columns = side_by_side(read_column, positions, about.num_rows)
    return [Grid(columns, np.arange(1, about.num_rows + 2), np.full(about.num_rows + 1, len(columns), dtype=np.int32))]


def _parquet_cells(name: str, column: pa.ChunkedArray) -> Cells:
    encoded = column.dictionary_encode().combine_chunks()
    values = encoded.dictionary.to_pylist()
    distinct = Cells.of([name, *map(_as_text, [*values, None])])
    rows = distinct.index[1:][encoded.indices.cast(pa.int32()).fill_null(len(values)).to_numpy()]
    return Cells(distinct.texts, np.append(distinct.index[0], rows))
