"""Find a contract table in a sheet: its header, its rows, and the title and notes around them."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from poboa.inputs import words
from poboa.inputs.contract import Table
from poboa.inputs.file_content import read_bytes
from poboa.inputs.grid import Cells, Grid
from poboa.inputs.problems import Log, Unreadable, quote
from poboa.inputs.remarks import objection
from poboa.inputs.sheets import read_grids

_TITLE_ROWS = 50
_NOTE_START = re.compile(r"(?i)[#*©]|\(\w\)|\d\) |(fontes?|fuentes?|sources?|notas?|notes?)\b")
_FIGURE = re.compile(r"[-+]?\d[\d.,/ -]*")


@dataclass(frozen=True)
class TextTable:
    """A table's cells by contract column, not yet parsed. `headers` has each column's name as written.

    `remarks` has the columns that are not the contract's, by their headers.
    """

    contract: Table
    file: str
    columns: dict[str, Cells]
    headers: dict[str, str]
    lines: np.ndarray
    delimiter: str | None = None
    remarks: dict[str, Cells] = field(default_factory=dict)

    @classmethod
    def empty(cls, contract: Table) -> "TextTable":
        return cls(contract, "", {}, {}, np.zeros(0, dtype=np.int64))


def read_text_table(path: Path, contract: Table, log: Log) -> TextTable | None:
    """None, with the cause in the log, if the file has no such table."""
    with log.reading(path.name):
        grid, header = _choose_sheet(read_grids(read_bytes(path), path.name, log), contract, path.name, log)
        names = grid.row(header)
        positions = _match_header(names, contract, path.name, int(grid.lines[header]), log)
        if positions is None:
            return None
        body = _well_formed(grid.take(_body_rows(grid, header, path.name, log)), names, positions, path.name, log)
        columns = {name: body.columns[position] for name, position in positions.items()}
        headers = {name: names[position] for name, position in positions.items()}
        remarks = _remarks(names, body, contract)
        if remarks:
            message = f"passed over as remarks: the column(s) {', '.join(map(quote, remarks))}."
            log.note(path.name, int(grid.lines[header]), message)
        return TextTable(contract, path.name, columns, headers, body.lines, grid.delimiter, remarks)
    return None


def _remarks(names: list[str], body: Grid, contract: Table) -> dict[str, Cells]:
    remarks: dict[str, Cells] = {}
    for position, header in enumerate(names):
        if header and not _column_name(header, contract):
            remarks[f"{header} ({position + 1})" if header in remarks else header] = body.columns[position]
    return remarks


def _column_name(header: str, contract: Table) -> str | None:
    name = words.HEADERS.get(words.squeeze(header))
    if name == "count" and "value" in contract.names:
        return "value"
    if name is None and words.TABLE_NAMES.get(words.squeeze(header)) == contract.name:
        name = "count"
    return name if name in contract.names else None


def _find_header(grid: Grid, contract: Table) -> int | None:
    rows = grid.filled_rows()[:_TITLE_ROWS]
    known = [len({_column_name(cell, contract) for cell in grid.row(row)} - {None}) for row in rows]
    return int(rows[np.argmax(known)]) if max(known, default=0) >= 2 else None


def _choose_sheet(grids: list[Grid], contract: Table, file: str, log: Log) -> tuple[Grid, int]:
    found = [(grid, header) for grid in grids if (header := _find_header(grid, contract)) is not None]
    named = [pair for pair in found if words.TABLE_NAMES.get(words.squeeze(pair[0].sheet)) == contract.name]
    if not found:
        required = ", ".join(column.name for column in contract.columns if column.required)
        if not any(len(grid.filled_rows()) for grid in grids):
            raise Unreadable(f"is empty. It needs at least the header: {required}.")
        raise Unreadable(
            f"has no header row. Put one above the rows, with at least: {required}. "
            "If this is a publisher's own file, bring it in with `poboa import`."
        )
    if len(found) > 1 and len(named) != 1:
        sheets = ", ".join(quote(grid.sheet) for grid, _ in found)
        raise Unreadable(f"has several sheets that could be the table: {sheets}. Name one {contract.name!r}.")
    grid, header = (named or found)[0]
    if len(grids) > 1:
        log.note(file, None, f"only the sheet {quote(grid.sheet)} was read.")
    return grid, header


def _match_header(names: list[str], contract: Table, file: str, line: int, log: Log) -> dict[str, int] | None:
    """Each contract column's position, or None if the rows cannot be understood."""
    positions: dict[str, int] = {}
    faults = []
    for position, header in enumerate(names):
        name = _column_name(header, contract)
        if name in positions:
            faults.append(f"columns {quote(names[positions[name]])} and {quote(header)} are both {name}. Keep one.")
        elif name:
            positions[name] = position
    absent = [name for name in contract.names if name not in positions]
    for header in names:
        if header and not _column_name(header, contract) and (mend := objection(header, contract, absent)):
            faults.append(f"unknown column {quote(header)}. {mend}")
    needed = [column.name for column in contract.columns if column.required]
    if {"age_from", "age_to"} & set(positions):
        needed += ["age_from", "age_to"]
    misspelt = {name for name in absent if any(fault.endswith(f"Did you mean {name!r}?") for fault in faults)}
    faults += [f"the column {name} is missing. Add it." for name in sorted(set(needed) - set(positions) - misspelt)]
    for fault in faults:
        log.error(file, line, fault)
    return None if faults else positions


def _body_rows(grid: Grid, header: int, file: str, log: Log) -> np.ndarray:
    filled = grid.filled_rows()
    above, below = filled[filled < header], filled[filled > header]
    width = sum(map(bool, grid.row(header)))
    for row in above:
        if sum(bool(_FIGURE.fullmatch(cell)) for cell in grid.row(row)) >= max(2, width // 2):
            raise Unreadable("there are figures above the header. Move the header to the top.", int(grid.lines[row]))
    if len(above):
        log.note(file, int(grid.lines[above[0]]), f"{len(above)} row(s) above the header were skipped as a title.")
    end = _start_of_notes(grid, below, width)
    if end < len(below):
        log.note(file, int(grid.lines[below[end]]), f"{len(below) - end} row(s) at the end were skipped as notes.")
    return below[:end]


def _start_of_notes(grid: Grid, rows: np.ndarray, width: int) -> int:
    """Only prose counts as a note. A row that may be data, even if truncated, is left for the validator."""
    start = len(rows)
    for position in range(len(rows) - 1, max(len(rows) - _TITLE_ROWS, 0) - 1, -1):
        first, *others = [cell for cell in grid.row(rows[position]) if cell]
        marked = bool(_NOTE_START.match(first)) and (":" in first or len(others) + 1 < width)
        if not marked and (len(others) + 1 >= min(width, 3) or any(map(_FIGURE.fullmatch, (first, *others)))):
            break
        if marked or " " in first:
            start = position
    return start


def _well_formed(body: Grid, names: list[str], positions: dict[str, int], file: str, log: Log) -> Grid:
    """Report and leave out the rows whose cells may have slipped from their columns."""
    stray = np.zeros(len(body), dtype=bool)
    for position, name in enumerate(names):
        if not name:
            stray |= body.columns[position].where(bool)
    rows = np.flatnonzero(stray)

    def describe_stray(i: int) -> str:
        value = next(cell for name, cell in zip(names, body.row(rows[i]), strict=True) if cell and not name)
        return (
            f"{quote(value)} is in a column with no header. "
            "Remove it, or put quotes around a name or number that has the separator in it."
        )

    log.flag(file, "stray cell", body.lines[rows], describe_stray)
    last = max(position for name, position in positions.items() if name not in {"parent_code", "status", "ax"})
    short = body.widths <= last
    widths = body.widths[short]
    log.flag(
        file,
        "short row",
        body.lines[short],
        lambda i: f"has {widths[i]} cell(s) where the header has {len(positions)}. Is a separator missing, or the end?",
    )
    return body.take(np.flatnonzero(~(stray | short))) if stray.any() or short.any() else body
