"""Turn a file of individual records into rows of an input table."""

from collections.abc import Iterator, Mapping
from datetime import date

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa

from poboa.inputs.contract import Table
from poboa.inputs.importing.dating import year_in_name
from poboa.inputs.importing.file_report import Report, examples
from poboa.inputs.importing.labels import read_period
from poboa.inputs.importing.records import record_stream
from poboa.inputs.importing.records.cell_counts import PARTS, Detail, event_rows, stock_rows
from poboa.inputs.importing.records.move_rows import move_rows
from poboa.inputs.importing.records.record_counts import ABROAD, connect, count_records
from poboa.inputs.importing.records.record_stream import RecordFile
from poboa.inputs.importing.records.residences import Residences, residences
from poboa.inputs.importing.request import Request
from poboa.inputs.importing.target_folder import TargetFolder
from poboa.inputs.importing.translating import nothing_to_import
from poboa.inputs.parsing import typed
from poboa.inputs.problems import Unreadable, quote
from poboa.inputs.year_start import JANUARY
from poboa.runtime.progress import Progress

_MOST_NOT_STATED = 0.05
_STRAY_YEAR = 0.01  # Beside the fullest year, this share of records in part of another year are late registrations.
_FEW_TO_MISS = 5
_OPEN_AGE = 100


def rows_of_records(
    file: RecordFile, folder: TargetFolder, request: Request, report: Report, progress: Progress
) -> pd.DataFrame:
    _check_options(folder, request)
    day = _day_of_register(file, request, report) if request.table == "population" else None
    with connect() as database:
        count_records(database, file, _with_progress(file, progress))
        _tell_layout(database, file, report)
        _leave_unusable(database, file, report)
        frames = []
        for detail in _years(database, file, day, report):
            progress.step(f"adding up {detail.year}")
            frames += [rows.assign(year=detail.year) for rows in _year_rows(database, detail, folder, request, report)]
    if not any(len(rows) for rows in frames):
        raise nothing_to_import(report)
    given = {"date": day, "source": request.source or "register", "status": request.status}
    return pd.concat([_as_table(rows, folder.table, given) for rows in frames if len(rows)], ignore_index=True)


def _check_options(folder: TargetFolder, request: Request) -> None:
    options = {
        "where": request.where,
        "map": request.renames,
        "role": request.roles,
        "origin": request.origin,
        "destination": request.destination,
        "date": request.table != "population" and request.date,
    }
    if given := [option for option, value in options.items() if value]:
        raise Unreadable(f"holds individual records, which say all that is needed. Leave out --{given[0]}.")
    if folder.year_start != JANUARY and request.table != "population":
        raise Unreadable(
            f"is counted by calendar years and years of birth, but the folder's begin on {folder.year_start}."
        )


def _day_of_register(file: RecordFile, request: Request, report: Report) -> date:
    """The register's records hold no date."""
    years = {year for part in file.name.split("/") if (year := year_in_name(part))}
    if not request.date and len(years) != 1:
        raise Unreadable("does not say when its people were counted. Give the date with --date.")
    period = read_period(request.date or min(years))
    if period is None or not ("date" in period or set(period) == {"year"}):
        raise Unreadable(f"cannot be dated {quote(request.date)}. Write --date as YYYY-MM-DD.")
    day: date = period.get("date") or date(period["year"], 1, 1)
    if not request.date:
        report.note(f"the records have no date: {day} is from the file's name; --date says otherwise")
    return day


def _with_progress(file: RecordFile, progress: Progress) -> Iterator[pa.Table]:
    read = 0
    for batch in record_stream.batches(file, record_stream.BLOCK_BYTES):
        yield batch
        read += len(batch)
        progress.step(f"{read:,} records of {file.name}")


def _tell_layout(database: duckdb.DuckDBPyConnection, file: RecordFile, report: Report) -> None:
    [(records,)] = database.execute("select coalesce(sum(count), 0) from counted").fetchall()
    report.read = f"{records:,} records of {file.layout.title}, {'with a header' if file.header else 'of fixed width'}"
    report.roles = [f"fields: {', '.join(name.replace('_', ' ') for name in file.fields)}"]
    if file.header or not file.layout.tested:
        report.note("this layout has met no real file: check a total below against a published table")
    if file.layout.caution:
        report.note(file.layout.caution)


def _leave_unusable(database: duckdb.DuckDBPyConnection, file: RecordFile, report: Report) -> None:
    """A message gives a record's line, and never its content."""
    faults = "select fault, sum(count), min(line) from counted where fault is not null group by 1 order by 3"
    found = database.execute(faults).fetchall()
    for fault, records, line in found:
        report.doubt(
            "records",
            f"has {records:,} record(s) with {fault}, the first on line {line:,}. "
            f"It may be damaged or cut short, or have another layout than that of {file.layout.title}.",
        )
        report.leave(records, f"with {fault}")
    if not found:
        report.proofs.append("every record fits the layout, and has valid codes")
    left = "select left_out, sum(count) from counted where fault is null and left_out is not null group by 1 order by 1"
    for reason, records in database.execute(left).fetchall():
        report.leave(records, reason)
    database.execute("delete from counted where fault is not null or left_out is not null")


def _years(database: duckdb.DuckDBPyConnection, file: RecordFile, day: date | None, report: Report) -> Iterator[Detail]:
    """An age above the layout's open one shows that this file does not close its ages there."""
    part = "month" if "month" in file.fields else "semester"
    database.execute("update counted set year = ? where ?", [day.year if day else 0, day is not None])
    query = "select year, sum(count), min(part), max(part), max(age), count(birth_year) > 0 from counted group by 1"
    years = sorted(database.execute(query).fetchall())
    for year, records, first, last, oldest, has_birth_years in years:
        if records < _STRAY_YEAR * max(each[1] for each in years):
            report.leave(records, f"of {year}, too few to be that year's")
            continue
        is_whole = day is not None or _is_whole_year(year, records, part, first, last, report)
        open_age = file.layout.codes.open_age
        open_age = (open_age or _OPEN_AGE) if day else open_age if open_age and (oldest or 0) <= open_age else None
        yield Detail(year, part, is_whole, open_age, has_birth_years, "nationality" in file.fields)


def _is_whole_year(year: int, records: int, part: str, first: int, last: int, report: Report) -> bool:
    """A month or two at either end may be empty by chance, if events are few."""
    covered = last - first + 1
    empty = PARTS[part] - covered
    is_whole = empty <= PARTS[part] // 4 and records * empty / covered < _FEW_TO_MISS
    if empty:
        verdict = "too few to show that the others are missing" if is_whole else "so its total stays unknown"
        report.note(f"{year} has {records:,} record(s), only in the {part}s {first} to {last}: {verdict}")
    return is_whole


def _year_rows(
    database: duckdb.DuckDBPyConnection, detail: Detail, folder: TargetFolder, request: Request, report: Report
) -> list[pd.DataFrame]:
    database.execute(f"create or replace view usable as from counted where year = {detail.year}")
    ends = "select origin as place, count from usable union all select destination, count from usable where ?"
    by_place = f"select place, sum(count) from ({ends}) where place != {ABROAD} group by place"
    records = dict(database.execute(by_place, [request.table == "migration"]).fetchall())
    if not records:
        return []
    homes = residences(records, detail.year, folder.places, request.area)
    database.register("homes", pa.Table.from_pandas(homes.by_place))
    _tell_places(database, homes, detail, report)
    _check_is_stated(database, detail, report)
    if request.table == "migration":
        return move_rows(database, homes, detail, folder.places)
    frames = []
    for level, areas in (("province", homes.provinces), ("town", homes.towns)):
        if areas:
            frames += _area_rows(database, level, areas, detail, request.table)
    return frames


def _area_rows(
    database: duckdb.DuckDBPyConnection, level: str, areas: set[str], detail: Detail, table: str
) -> list[pd.DataFrame]:
    database.execute("create or replace table own as select unnest(?::varchar[]) as area_code", [sorted(areas)])
    residents = f"""
        select own.area_code, usable.*
        from usable
        inner join homes on usable.origin = homes.place
        inner join own on homes.{level} = own.area_code
    """
    if table == "population":
        return [stock_rows(database, residents, areas, detail.open_age or _OPEN_AGE)]
    rows = event_rows(database, residents, "area_code", detail)
    idle = sorted(areas - set(rows["area_code"].unique())) if detail.is_whole_year else []
    return [rows, pd.DataFrame({"area_code": idle, "count": 0.0})]


def _tell_places(database: duckdb.DuckDBPyConnection, homes: Residences, detail: Detail, report: Report) -> None:
    in_towns = "(select place from homes where town is not null)"
    in_folder = "(select place from homes where coalesce(province, town) is not null)"
    [(records, elsewhere, for_towns)] = database.execute(
        f"""
        select
            sum(count),
            coalesce(sum(count) filter (origin not in {in_folder} and destination not in {in_folder}), 0),
            coalesce(sum(count) filter (origin in {in_towns} or destination in {in_towns}), 0)
        from usable
        """
    ).fetchall()
    report.leave(elsewhere, f"of {detail.year}, in places that the folder does not have or that --area leaves out")
    if homes.provinces and not homes.has_all_towns:
        report.note(
            f"{detail.year}: {records - elsewhere - for_towns:,} records name none of the folder's municipalities, "
            f"and count for their province only; {len(homes.towns):,} municipalities have their own rows too"
        )
    if homes.unknown_towns:
        report.note(f"not in areas or area_changes, so counted for their province: {examples(homes.unknown_towns)}")
    if homes.sparse_provinces:
        provinces = examples(homes.sparse_provinces)
        report.note(f"{detail.year}: most municipalities of the provinces {provinces} have no record, and stay unknown")


def _check_is_stated(database: duckdb.DuckDBPyConnection, detail: Detail, report: Report) -> None:
    query = f"select coalesce(sum(count) filter (not ({detail.is_stated})), 0), sum(count) from usable"
    [(unstated, records)] = database.execute(query).fetchall()
    what = f"{unstated:,} of {records:,} records of {detail.year} with no age, year of birth or nationality that fits"
    if unstated > _MOST_NOT_STATED * records + 1:
        report.doubt("records", f"has {what}. It may have another layout.")
    if unstated:
        report.note(f"{what} count only in their area's total by sex")
    elif detail.has_birth_years:
        report.proofs.append(f"every age of {detail.year} agrees with its year of birth")


def _as_table(rows: pd.DataFrame, table: Table, given: Mapping[str, object]) -> pd.DataFrame:
    none = np.zeros(len(rows), dtype=np.intp)
    constants = {column.name: typed([given.get(column.name)], column) for column in table.columns}
    return pd.DataFrame(
        {
            name: rows[name].astype(constant.dtype).array if name in rows else constant.take(none)
            for name, constant in constants.items()
        },
        copy=False,
    )
