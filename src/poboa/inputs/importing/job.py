"""One run of `poboa import`: read the files, prove them, merge their rows into the folder, and tell what happened."""

from collections.abc import Iterator, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from poboa.errors import PoboaError
from poboa.inputs.contract import RESERVED_ENDS, TABLES
from poboa.inputs.description import require_folder
from poboa.inputs.importing import telling
from poboa.inputs.importing.dating import is_day_of_year
from poboa.inputs.importing.file_report import Report
from poboa.inputs.importing.formats.recognising import read_cube
from poboa.inputs.importing.labels import read_period
from poboa.inputs.importing.merged_areas import reconcile
from poboa.inputs.importing.merging import Merge, merge, with_totals_of_folder, without_repeats
from poboa.inputs.importing.packed_files import Source, sources_in
from poboa.inputs.importing.places import Places
from poboa.inputs.importing.proofs.fractions import check_are_counts
from poboa.inputs.importing.proofs.sizes import check_size
from poboa.inputs.importing.records.record_files import choose_sources
from poboa.inputs.importing.records.record_rows import rows_of_records
from poboa.inputs.importing.records.record_stream import RecordFile
from poboa.inputs.importing.records.recounts import rivalry, settle_recounts
from poboa.inputs.importing.request import Request
from poboa.inputs.importing.table_file import write_table
from poboa.inputs.importing.target_folder import TargetFolder, alone_in
from poboa.inputs.importing.translating import Unsound, translate
from poboa.inputs.parsing import Rows
from poboa.inputs.problems import Log, Problem, Unreadable, quote
from poboa.inputs.row_totals import subject_totals
from poboa.inputs.validation import validate
from poboa.runtime.progress import Progress


@dataclass(frozen=True)
class Reading:
    """One file's rows, and their total for each subject. Rows that are `sparse` were counted from records."""

    report: Report
    frame: pd.DataFrame
    totals: pd.DataFrame
    sparse: bool


def run_import(files: Sequence[Path], path: Path, request: Request) -> str:
    """Import all of the files or none, and return the report."""
    require_folder(path)
    with Progress() as progress, nullcontext() if request.dry_run else alone_in(path, progress):
        folder = TargetFolder(path, TABLES[request.table])
        _check_request(request, folder.places)
        log = Log()
        readings = [reading for file in files for reading in _read_file(file, folder, request, progress, log)]
        log.raise_errors()
        progress.step(f"merging {sum(len(reading.frame) for reading in readings):,} rows into {request.table}")
        with log.reading("the import"):
            merged, changed, remarks = _merged(readings, folder, request)
            progress.step("checking the table")
            _validate(merged.frame, folder, log)
        log.raise_errors()
        lines = [line for reading in readings for line in reading.report.lines()]
        lines += telling.tell_merge(merged, folder.table) + remarks
        if request.dry_run or not changed:
            return "\n".join([*lines, "Nothing was written."])
        progress.step(f"writing {len(merged.frame):,} rows")
        target, backup = write_table(merged.frame, folder.table, path, folder.previous)
    return "\n".join([*lines, f"Wrote {target}." + (f" The previous file is {backup.name}." if backup else "")])


def _check_request(request: Request, places: Places) -> None:
    only_for = {"origin": "migration", "destination": "migration", "source": "population", "measure": "controls"}
    for option, table in only_for.items():
        if getattr(request, option) and request.table != table:
            raise PoboaError(f"--{option} goes only with --as {table}.")
    if request.status and request.table == "controls":
        raise PoboaError("--status does not go with --as controls, which have none.")
    for option, others in (("area", ()), ("origin", RESERVED_ENDS), ("destination", RESERVED_ENDS)):
        code = getattr(request, option)
        if code is not None and code not in places.names and code not in others:
            also = f", or one of {', '.join(others)}" if others else ""
            raise PoboaError(f"--{option} {quote(code)} is not the code of one of the folder's areas or groups{also}.")
    if request.area and request.origin and request.destination:
        raise PoboaError("--area has no use beside both --origin and --destination. Leave it out.")
    is_day = is_day_of_year(request.date) and request.table in ("population", "controls")
    if request.date is not None and read_period(request.date) is None and not is_day:
        raise PoboaError(f"--date {quote(request.date)} is not a year or a date. Write it as YYYY or YYYY-MM-DD.")


def _read_file(path: Path, folder: TargetFolder, request: Request, progress: Progress, log: Log) -> Iterator[Reading]:
    """A zip file may hold several. One that cannot be read leaves its cause in the log."""
    chosen: list[Source | RecordFile] = []
    with log.reading(path.name):
        chosen, remarks = choose_sources(sources_in(path), request)
    for each in chosen:
        report = Report(each.name, request.accepted, notes=list(remarks))
        with log.reading(each.name), suppress(Unsound):
            progress.step(f"reading {each.name}")
            if isinstance(each, RecordFile):
                frame = rows_of_records(each, folder, request, report, progress)
            else:
                frame = _rows_of_table(each, folder, request, report, log)
            progress.step(f"proving {len(frame):,} rows")
            yield _proven(frame, isinstance(each, RecordFile), folder, report)


def _rows_of_table(source: Source, folder: TargetFolder, request: Request, report: Report, log: Log) -> pd.DataFrame:
    errors, notes = len(log.errors), len(log.notes)
    cube = read_cube(source.read(), source.name, log, stocks=request.subject in ("population", "controls"))
    if len(log.errors) > errors:
        raise Unsound
    frame = translate(cube, folder, request, report, log)
    report.notes += [note.message.rstrip(".") for note in log.notes[notes:]]
    return frame


def _proven(frame: pd.DataFrame, from_records: bool, folder: TargetFolder, report: Report) -> Reading:
    totals = subject_totals(frame)
    if not from_records and folder.table.name in ("births", "deaths"):
        check_are_counts(frame, totals, folder.table.name, report)
    check_size(totals, folder, report)
    if not from_records and folder.table.name not in ("births", "deaths"):
        check_are_counts(frame, totals, folder.table.name, report)
    report.kept, report.totals = telling.extent(frame, totals), telling.some_totals(totals, folder.places)
    return Reading(report, frame, totals, sparse=from_records and folder.table.name != "population")


def _joined(readings: list[Reading], folder: TargetFolder) -> pd.DataFrame:
    if len(readings) == 1:
        return readings[0].frame
    counted = [reading for reading in readings if reading.sparse]
    for position, later in enumerate(counted):
        for earlier in counted[:position]:
            shares_a_year = later.totals["year"].isin(earlier.totals["year"]).any()
            if shares_a_year and rivalry(earlier.frame, later.frame, folder.table).later.any():
                raise Unreadable(
                    f"has two different counts of the same places and months, in {earlier.report.file} and "
                    f"{later.report.file}. If they are parts of one file of records, join them and import that."
                )
    return without_repeats(pd.concat([reading.frame for reading in readings], ignore_index=True), folder.table)


def _merged(readings: list[Reading], folder: TargetFolder, request: Request) -> tuple[Merge, bool, list[str]]:
    """The table afterwards, whether it has changed, and remarks on the rows that needed settling first."""
    table, old, new = folder.table, folder.rows, _joined(readings, folder)
    remarks = []
    if "mergers" not in request.accepted:
        reconciled = reconcile(old, new, table, folder.places.geography, replace=request.replace)
        old, new = reconciled.old, reconciled.new
        remarks += [f"  {number:,} row(s) {what}." for what, number in reconciled.changes.items() if number]
    if any(reading.sparse for reading in readings):
        sizes = len(old), len(new)
        old, new = settle_recounts(old, new, table, replace=request.replace)
        if gone := sizes[0] - len(old):
            remarks.append(f"  {gone:,} rows of an earlier count of these records gave way.")
        if refused := sizes[1] - len(new):
            remarks.append(
                f"  {refused:,} NOT imported, as the folder has another count of these records. --replace takes them."
            )
    if len(old) and len(new):
        is_as_read = len(readings) == 1 and new is readings[0].frame
        new = with_totals_of_folder(old, new, readings[0].totals if is_as_read else subject_totals(new), table)
    merged = merge(old, new, table, replace=request.replace)
    return merged, bool(merged.added or merged.replaced or len(old) < len(folder.rows)), remarks


def _validate(frame: pd.DataFrame, folder: TargetFolder, log: Log) -> None:
    """An import never leaves a table that a build would refuse. These rows have no place in a file yet."""
    numbered = frame[folder.table.names].assign(line=np.arange(len(frame)))
    name = f"{folder.table.name}, once imported"
    validate(Rows(folder.table, name, numbered, np.ones(len(frame), dtype=bool), log), folder.year_start)
    log.errors = [replace(error, line=None, message=_for_an_import(error)) for error in log.errors]


def _for_an_import(error: Problem) -> str:
    """The validator advises filling a gap with zeros, which would hide that the file leaves people out."""
    if not error.kind.startswith("gap"):
        return error.message
    return f"{error.message.partition('. Add')[0]}. Import a table that has them all."
