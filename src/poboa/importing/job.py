"""One run of `poboa import`: read the files, merge their rows into the folder, and tell what happened."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from poboa.errors import PoboaError
from poboa.importing.cube import Cube
from poboa.importing.ine_json import is_json, read_ine_json
from poboa.importing.labels import read_period
from poboa.importing.merging import Merge, merge, without_repeats, write_table
from poboa.importing.pcaxis import is_pcaxis, read_pcaxis
from poboa.importing.places import Places
from poboa.importing.request import Request
from poboa.importing.selection import Report
from poboa.importing.tables import read_table
from poboa.importing.totals import drop_totals
from poboa.importing.translating import translate
from poboa.inputs.area_tables import read_geography
from poboa.inputs.contract import GEOGRAPHY, RESERVED_ENDS, TABLES, Table
from poboa.inputs.delimited import read_delimited
from poboa.inputs.description import require_folder
from poboa.inputs.files import decode, read_bytes
from poboa.inputs.folder import read_named_table
from poboa.inputs.layout import TextTable
from poboa.inputs.listing import find_tables
from poboa.inputs.numbers import format_number
from poboa.inputs.parsing import Rows, parse_table
from poboa.inputs.problems import Log, Unreadable, quote
from poboa.inputs.sheets import is_text, read_grids
from poboa.inputs.validation import describe_row, validate


def import_files(files: Sequence[Path], folder: Path, request: Request) -> str:
    """Import all of the files or none, and return the report."""
    table = TABLES[request.table]
    places, old, previous = _read_destination(folder, table)
    _check_request(request, places)
    log = Log()
    frames, reports = [], []
    for path in files:
        reports.append(Report(path.name))
        with log.reading(path.name):
            frames.append(_rows_of(path, places, request, reports[-1], log))
    log.raise_errors()
    with log.reading("the import"):
        new = without_repeats(pd.concat(frames, ignore_index=True), table)
        merged = merge(old, new, table, replace=request.replace)
        _validate(merged.frame, table, log)
    log.raise_errors()
    lines = [line for report in reports for line in _tell_file(report)] + _tell_merge(merged, table)
    if request.dry_run or not (merged.added or merged.replaced):
        return "\n".join([*lines, "Nothing was written."])
    target, backup = write_table(merged.frame, table, folder, previous)
    return "\n".join([*lines, f"Wrote {target}." + (f" The previous file is {backup.name}." if backup else "")])


def _read_destination(folder: Path, table: Table) -> tuple[Places, pd.DataFrame, Path | None]:
    """The folder's geography and its own rows of the table. Its other tables need not be there yet."""
    require_folder(folder)
    log = Log()
    paths = find_tables(folder, log)
    texts = {name: read_named_table(name, paths, log) for name in GEOGRAPHY}
    text = texts[table.name] = (
        read_named_table(table.name, paths, log) if table.name in paths else TextTable.empty(table)
    )
    geography = read_geography(texts, log)
    own = parse_table(text or TextTable.empty(table), geography.code_readers(table.name), log)
    for rows in (*geography.tables.values(), own):
        validate(rows)
    log.raise_errors()
    return Places(geography), own.frame, paths.get(table.name)


def _check_request(request: Request, places: Places) -> None:
    for option, table in (("origin", "migration"), ("destination", "migration"), ("source", "population")):
        if getattr(request, option) and request.table != table:
            raise PoboaError(f"--{option} goes only with --as {table}.")
    for option, others in (("area", ()), ("origin", RESERVED_ENDS), ("destination", RESERVED_ENDS)):
        code = getattr(request, option)
        if code is not None and code not in places.names and code not in others:
            also = f", or one of {', '.join(others)}" if others else ""
            raise PoboaError(f"--{option} {quote(code)} is not the code of one of the folder's areas or groups{also}.")
    if request.area and request.origin and request.destination:
        raise PoboaError("--area has no use beside both --origin and --destination. Leave it out.")
    if request.date is not None and read_period(request.date) is None:
        raise PoboaError(f"--date {quote(request.date)} is not a year or a date. Write it as YYYY or YYYY-MM-DD.")


def _read_cube(path: Path, request: Request, log: Log) -> Cube:
    content = read_bytes(path)
    if not is_text(content):
        grids = [grid for grid in read_grids(content, path.name, log) if len(grid.columns) > 1]
        if len(grids) != 1:
            raise Unreadable(f"has {len(grids)} sheets with a table. Save the one to import as a workbook of its own.")
        return read_table(grids[0], path.name, log)
    text = decode(content, path.name, log)
    if is_pcaxis(text):
        return read_pcaxis(text, path.name, log)
    if is_json(text):
        return read_ine_json(text, path.name, log, stocks=request.table == "population")
    return read_table(read_delimited(text), path.name, log)


def _rows_of(path: Path, places: Places, request: Request, report: Report, log: Log) -> pd.DataFrame:
    table = TABLES[request.table]
    errors, notes = len(log.errors), len(log.notes)
    frame = translate(_read_cube(path, request, log), places, request, report, log)
    if len(log.errors) > errors:
        return frame
    distinct = without_repeats(frame, table)
    report.leave(len(frame) - len(distinct), "given twice")
    frame = drop_totals(distinct, table, places, report)
    if frame.empty:
        raise Unreadable(f"has no known figure for the folder's areas. Left: {'; '.join(report.left) or 'nothing'}.")
    report.taken += [note.message.rstrip(".") for note in log.notes[notes:]]
    report.kept = _extent(frame)
    return frame


def _validate(frame: pd.DataFrame, table: Table, log: Log) -> None:
    """An import never leaves a table that a build would refuse. These rows have no place in a file yet."""
    numbered = frame.assign(line=np.arange(len(frame)))
    validate(Rows(table, f"{table.name}, once imported", numbered, np.ones(len(frame), dtype=bool), log))
    log.errors = [replace(error, line=None) for error in log.errors]


def _extent(frame: pd.DataFrame) -> str:
    places = pd.concat([frame[name] for name in ("area_code", "origin", "destination") if name in frame]).nunique()
    periods = frame["date"].dt.date if "date" in frame else frame["year"]
    span = " to ".join(dict.fromkeys([str(periods.min()), str(periods.max())]))
    unknown = frame["count"].isna().sum()
    return f"{len(frame):,} for {places:,} place(s), {span}" + (f" ({unknown:,} as unknown)" if unknown else "")


def _tell_file(report: Report) -> list[str]:
    return [
        f"{report.file}: {report.read:,} figures",
        f"  kept  {report.kept}",
        *(f"  left  {line}" for line in report.left),
        *(f"  note  {line}" for line in report.taken),
    ]


def _tell_merge(merged: Merge, table: Table) -> list[str]:
    lines = [
        f"{table.name}: {merged.added:,} rows added, {merged.replaced:,} replaced, {merged.unchanged:,} already there"
    ]
    if len(merged.disputed):
        row = merged.disputed.iloc[0]
        lines += [
            f"  {len(merged.disputed):,} NOT imported, as the folder has another count. --replace takes the new ones.",
            f"  The first is {describe_row(row, list(table.key))}: "
            f"{format_number(row['count'])} in the folder, {format_number(row['offered'])} in the file.",
        ]
    return lines
