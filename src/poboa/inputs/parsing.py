"""Turn a table's text into typed columns, reporting each value that its column cannot hold."""

import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from poboa.inputs import words
from poboa.inputs.choices import read_choices, read_sexes
from poboa.inputs.compact import compacted
from poboa.inputs.contract import FLOW_MEASURES, Column, Table
from poboa.inputs.dates import read_dates, read_years
from poboa.inputs.grid import Cells
from poboa.inputs.layout import TextTable
from poboa.inputs.numbers import Fault, Reading, read_numbers, read_wholes
from poboa.inputs.problems import Log, quote

CodeReaders = Mapping[str, Callable[[Sequence[str]], Reading]]
_DTYPES = {"whole": "Int64", "count": "float64", "decimal": "float64", "date": "datetime64[us]"}


@dataclass(frozen=True)
class Rows:
    """A typed table. A value that could not be read is missing, and `sound` is false where it was part of the key."""

    contract: Table
    file: str
    frame: pd.DataFrame
    sound: np.ndarray
    log: Log
    remarks: dict[str, Cells] = field(default_factory=dict)

    def flag(self, kind: str, wrong: "pd.Series[Any] | np.ndarray", describe: Callable[[Any], str]) -> None:
        """Report each sound row where `wrong` is true, as `describe(row)`."""
        mask = wrong.fillna(False).to_numpy(bool) if isinstance(wrong, pd.Series) else wrong
        positions = np.flatnonzero(mask & self.sound)
        lines = self.frame["line"].to_numpy()[positions]
        self.log.flag(self.file, kind, lines, lambda i: describe(self.frame.iloc[positions[i]]))


def describe_row(row: Any, columns: list[str]) -> str:
    shown = {name: row[name].date() if name == "date" else row[name] for name in columns if pd.notna(row[name])}
    return ", ".join(f"{name} {value}" for name, value in shown.items())


def parse_table(table: TextTable, codes: CodeReaders, log: Log, is_compact: bool = False) -> Rows:
    """`codes` has a reader for each code column that refers to areas; other code columns are taken as written."""
    size = len(table.lines)
    columns: dict[str, Any] = {}
    sound, same_in_all = np.ones(size, dtype=bool), np.zeros(size, dtype=np.intp)

    def in_rows(values: Any, index: np.ndarray) -> Any:
        return (compacted(values) if is_compact else values).take(index)

    for column in table.contract.columns:
        if column.name not in table.columns:
            columns[column.name] = in_rows(typed([column.default], column), same_in_all)
            continue
        cells = table.columns[column.name]
        if column.name == "value":
            cells, reading = _read_assumed_values(table, columns)
        else:
            reading = _read(cells.texts, column, table, codes)
        values = [_checked(value, column) for value in reading.values]
        faulty = report_faults(Reading(values, reading.note), cells, column.name, table.file, table.lines, log)
        if column.holds == "count":
            _note_unknowns(cells, table, log)
        if column.is_suppressible:
            limits = pd.array([words.upper_limit(text) for text in cells.texts], dtype="Int64")
            columns["below"] = in_rows(limits, cells.index)
        columns[column.name] = in_rows(typed(values, column), cells.index)
        if column.name in table.contract.key or column.holds == "choice":
            sound &= ~faulty
    columns["file"] = in_rows(pd.array([table.file], dtype="str"), same_in_all)
    frame = pd.DataFrame({**columns, "line": table.lines}, copy=False)
    return Rows(table.contract, table.file, frame, sound, log, table.remarks)


def _read(texts: list[str], column: Column, table: TextTable, codes: CodeReaders) -> Reading:
    match column.holds:
        case "code" if column.name in codes:
            return codes[column.name](texts)
        case "code":
            return Reading([text or None for text in texts])
        case "text":
            return Reading([unicodedata.normalize("NFC", " ".join(text.split())) or None for text in texts])
        case "choice":
            return read_choices(texts, column.choices)
        case "sex":
            return read_sexes(texts, table.headers[column.name])
        case "whole" if column.name == "month":
            return read_wholes([str(words.MONTHS.get(words.fold(text), text)) for text in texts])
        case "whole" if column.name in ("year", "birth_year"):
            return read_years(texts)
        case "whole":
            return read_wholes(texts)
        case "date":
            return read_dates(texts)
        case "count":
            figures = ["" if words.is_unknown_figure(text) else text for text in texts]
            return read_numbers(figures, counts=True, delimiter=table.delimiter)
        case _:
            return read_numbers(texts, counts=False, delimiter=table.delimiter)


def _read_assumed_values(table: TextTable, columns: dict[str, Any]) -> tuple[Cells, Reading]:
    """Numbers of migrants share the column with rates, where `1.250` means something else: read them apart."""
    cells = table.columns["value"]
    migrants = np.asarray(columns["measure"].isin(FLOW_MEASURES) & (columns["kind"] != "ratio"))
    counts, rates = cells.take(np.flatnonzero(migrants)), cells.take(np.flatnonzero(~migrants))
    index = np.empty_like(cells.index)
    index[migrants], index[~migrants] = counts.index, rates.index + len(counts.texts)
    first = read_numbers(counts.texts, counts=True, delimiter=table.delimiter)
    second = read_numbers(rates.texts, counts=False)
    return Cells(counts.texts + rates.texts, index), Reading(first.values + second.values, first.note)


def _checked(value: Any, column: Column) -> Any:
    if value is None:
        return Fault("is blank. Fill it in, or remove the row.") if column.filled else column.default
    low, high = column.bounds
    if not isinstance(value, int | float) or low <= value <= high:
        return value
    if value < 0 and low == 0:
        return Fault("is negative. Correct it" + ("." if column.filled else ", or leave it blank if it is not known."))
    hint = " For an open group, leave age_to blank." if column.name == "age_to" else " Check for a slip."
    return Fault(f"is outside the limits of {low:.0f} to {high:.0f}.{hint}")


def typed(values: list[Any], column: Column) -> Any:
    known = [None if isinstance(value, Fault) else value for value in values]
    return pd.Series(known, dtype=_DTYPES.get(column.holds, "str")).array


def report_faults(
    reading: Reading, cells: Cells, name: str, file: str, lines: np.ndarray | None, log: Log
) -> np.ndarray:
    """Log the note, and each faulty value once, at its first row. Returns the rows that hold one."""
    if reading.note:
        log.note(file, None, f"{name}: {reading.note}")
    faulty = cells.holds([isinstance(value, Fault) for value in reading.values])
    rows = np.flatnonzero(faulty)
    which, first, times = np.unique(cells.index[rows], return_index=True, return_counts=True)
    order = np.argsort(first)

    def describe(i: int) -> str:
        position, others = which[order[i]], times[order[i]] - 1
        value = f" {quote(cells.texts[position])}" if cells.texts[position] else ""
        return f"{name}{value} {reading.values[position].cause}" + (
            f" (Also in {others:,} more rows.)" * int(others > 0)
        )

    log.flag(file, name, [None] * len(order) if lines is None else lines[rows[first[order]]], describe)
    return faulty


def _note_unknowns(cells: Cells, table: TextTable, log: Log) -> None:
    has_limits = any(column.is_suppressible for column in table.contract.columns)
    is_small = cells.where(lambda text: has_limits and words.upper_limit(text) is not None)
    is_unknown = cells.where(lambda text: bool(text) and words.is_unknown_figure(text)) & ~is_small
    for marked, meaning in ((is_unknown, "are unknown, not zero"), (is_small, "are imputed below that limit")):
        if len(rows := np.flatnonzero(marked)):
            mark = cells.texts[cells.index[rows[0]]]
            log.note(table.file, int(table.lines[rows[0]]), f"{len(rows)} count(s) like {mark!r} {meaning}.")
