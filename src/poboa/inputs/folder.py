"""Read a whole input folder, or a database with tables of the same names."""

from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from pathlib import Path

import duckdb
import pandas as pd

from poboa.inputs import description as dataset
from poboa.inputs.area_tables import Geography, read_geography
from poboa.inputs.codes import Codes
from poboa.inputs.compact import LARGE_TABLES, expanded
from poboa.inputs.contract import GEOGRAPHY, TABLES
from poboa.inputs.database import exported_tables
from poboa.inputs.description import Description
from poboa.inputs.file_content import sha256
from poboa.inputs.layout import TextTable, read_text_table
from poboa.inputs.listing import find_tables
from poboa.inputs.merged_codes import note_double_counts
from poboa.inputs.numbers import Fault
from poboa.inputs.parsing import Rows, parse_table
from poboa.inputs.problems import Log, Problem, quote
from poboa.inputs.validation import check_internal_controls, check_levels_are_populated, validate
from poboa.inputs.year_start import YearStart, suggested_year_start


@dataclass(frozen=True)
class InputFolder:
    """Every table of the contract with all of its columns, plus each row's `file` and `line`."""

    description: Description
    tables: dict[str, pd.DataFrame]
    hashes: dict[str, str]
    notes: list[Problem]


def read_folder(
    folder: Path,
    *,
    controls: Path | None = None,
    assumptions: Path | None = None,
    year_start: YearStart | None = None,
    compact: bool = False,
    session: duckdb.DuckDBPyConnection | None = None,
) -> InputFolder:
    """Read and validate a folder or a DuckDB database, or raise InputError with all that is wrong with it.

    `controls` and `assumptions` replace the folder's own files, and `year_start` its own setting. With `compact`, the
    large tables stay in the form in which they were checked: see `poboa.inputs.compact`. `session` may have the
    database open already.
    """
    log = Log()
    description = dataset.describe(folder, log)
    given = {name: path for name, path in (("controls", controls), ("assumptions", assumptions)) if path is not None}
    listing: AbstractContextManager[dict[str, Path | None]]
    if folder.is_file():
        listing, suffix = exported_tables(folder, log, session), ""
    else:
        listing, suffix = nullcontext(find_tables(folder, log, given.values())), ".csv"
    with listing as found:
        paths = found | given
        geography, tables = _read_tables(paths, log, suffix)
        files = [*paths.values(), dataset.folder_of(folder) / dataset.FILE]
        hashes = {} if log.errors else {path.name: sha256(path) for path in files if path and path.exists()}
    year_start = year_start or description.year_start
    for rows in tables.values():
        validate(rows, year_start)
    if "population" in tables:
        check_levels_are_populated(tables["population"], geography)
        _suggest_year_start(tables["population"], year_start)
    if "controls" in tables:
        check_internal_controls(tables["controls"], geography)
    description = _with_known_region(description, geography, log)
    log.raise_errors()
    for rows in tables.values():
        note_double_counts(rows, geography)
    frames = {name: tables[name].frame if compact else expanded(tables[name].frame) for name in TABLES}
    return InputFolder(description, frames, hashes, log.notes)


def _read_tables(paths: Mapping[str, Path | None], log: Log, suffix: str) -> tuple[Geography, dict[str, Rows]]:
    """The areas come first, since the other tables' codes are read against them."""
    texts = {name: read_named_table(name, paths, log, suffix) for name in TABLES}
    geography = read_geography(texts, log)
    tables = dict(geography.tables)
    for name in (name for name in TABLES if name not in GEOGRAPHY):
        if (text := texts.pop(name)) is not None:
            codes = geography.code_readers(name) if len(text.lines) else {}
            tables[name] = parse_table(text, codes, log, is_compact=name in LARGE_TABLES)
    return geography, tables


def read_assumptions(file: Path | None, areas: Path) -> pd.DataFrame:
    """Read and validate assumptions alone, against a table of areas."""
    log, paths = Log(), {"areas": areas} | ({"assumptions": file} if file else {})
    geography = read_geography({name: read_named_table(name, paths, log) for name in GEOGRAPHY}, log)
    text = read_named_table("assumptions", paths, log)
    rows = parse_table(text or TextTable.empty(TABLES["assumptions"]), geography.code_readers("assumptions"), log)
    validate(rows)
    log.raise_errors()
    return rows.frame


def read_named_table(name: str, paths: Mapping[str, Path | None], log: Log, suffix: str = ".csv") -> TextTable | None:
    """An absent optional table is empty. None, with the cause in the log, stands for one that cannot be had."""
    contract = TABLES[name]
    if name in paths:
        path = paths[name]
        return read_text_table(path, contract, log) if path else None
    if not contract.required:
        return TextTable.empty(contract)
    columns = ", ".join(column.name for column in contract.columns if column.required)
    log.error(name + suffix, None, f"is missing. Add it, with at least the columns {columns}.")
    return None


def _suggest_year_start(population: Rows, current: YearStart) -> None:
    if better := suggested_year_start(population.frame["date"], current):
        message = (
            f"no stock is dated on {current}, when the years begin. If the years of events run from one stock to the "
            f'next, add year_start: "{better}" under settings in {dataset.FILE}.'
        )
        population.log.note(population.file, None, message)


def _with_known_region(description: Description, geography: Geography, log: Log) -> Description:
    if description.region is None or not geography.complete:
        return description
    [region] = Codes(geography.areas | geography.groups, "an area or a group").read([description.region]).values
    if isinstance(region, Fault):
        log.error(dataset.FILE, None, f"region {quote(description.region)} {region.cause}")
        return description
    return replace(description, region=region)
