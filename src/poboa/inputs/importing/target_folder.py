"""The input folder that an import adds to: its places, its calendar and its rows so far."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import pandas as pd
from filelock import FileLock, Timeout

from poboa.inputs.area_tables import read_geography
from poboa.inputs.contract import GEOGRAPHY, TABLES, Table
from poboa.inputs.description import describe
from poboa.inputs.folder import read_named_table
from poboa.inputs.importing.places import Places
from poboa.inputs.layout import TextTable
from poboa.inputs.listing import find_tables
from poboa.inputs.parsing import Rows, parse_table
from poboa.inputs.problems import Log
from poboa.inputs.row_totals import subject_totals
from poboa.inputs.validation import validate
from poboa.runtime.progress import Progress

LOCK = ".import.lock"


@contextmanager
def alone_in(folder: Path, progress: Progress) -> Iterator[None]:
    """Imports take turns, or the later one would write over the rows of the earlier."""
    lock = FileLock(folder / LOCK)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        progress.step(f"waiting for another import into {folder}")
        lock.acquire()
        progress.step("reading the folder")
    try:
        yield
    finally:
        with suppress(OSError):  # Removed while still held, so that whoever waits locks a new file.
            (folder / LOCK).unlink()
        lock.release()


class TargetFolder:
    """Only the areas, and the table itself if it is there, must be sound. `rows` includes `below` and any remarks."""

    def __init__(self, path: Path, table: Table) -> None:
        log = Log()
        description = describe(path, log)
        self.path, self.table, self.year_start = path, table, description.year_start
        self._paths = find_tables(path, log)
        self.previous = self._paths.get(table.name)
        texts = {name: read_named_table(name, self._paths, log) for name in GEOGRAPHY}
        text = texts[table.name] = self._text(table.name, log)
        self._geography = read_geography(texts, log)
        own = self._parsed(text, log)
        for rows in (*self._geography.tables.values(), own):
            validate(rows, self.year_start)
        log.raise_errors()
        self.places = Places(self._geography, description.region)
        self.rows = own.frame[table.names].copy()
        if "below" in own.frame and own.frame["below"].notna().any():
            self.rows["below"] = own.frame["below"]
        for header, cells in own.remarks.items():
            self.rows[header] = np.array(cells.texts, dtype=object)[cells.index]
        self._totals: dict[str, pd.DataFrame | None] = {table.name: subject_totals(own.frame)}

    def totals(self, name: str) -> pd.DataFrame | None:
        """The totals of any of the folder's tables, or None if it cannot be read."""
        if name not in self._totals:
            log = Log()
            rows = self._parsed(self._text(name, log), log)
            self._totals[name] = None if log.errors else subject_totals(rows.frame)
        return self._totals[name]

    def _text(self, name: str, log: Log) -> TextTable:
        text = read_named_table(name, self._paths, log) if name in self._paths else None
        return text or TextTable.empty(TABLES[name])

    def _parsed(self, text: TextTable, log: Log) -> Rows:
        return parse_table(text, self._geography.code_readers(text.contract.name) if len(text.lines) else {}, log)
