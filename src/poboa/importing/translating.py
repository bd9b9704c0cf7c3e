"""Turn a cube's figures into rows of an input table."""

import re
from collections.abc import Callable
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from poboa.importing import labels
from poboa.importing.cube import Cube, Dimension
from poboa.importing.locating import locate
from poboa.importing.places import Places
from poboa.importing.request import Request
from poboa.importing.selection import Report, select
from poboa.inputs.contract import TABLES
from poboa.inputs.grid import Cells
from poboa.inputs.numbers import Fault, Reading
from poboa.inputs.parsing import report_faults, typed
from poboa.inputs.problems import Log, Unreadable, quote
from poboa.inputs.words import fold

_READERS: dict[str, Callable[[str], labels.Fields | None]] = {
    "sex": labels.read_sex,
    "age": labels.read_age,
    "period": labels.read_period,
    "month": labels.read_month,
    "birth_year": labels.read_birth_year,
    "nationality": labels.read_nationality,
    "status": labels.read_status,
}
_SOURCES = {"register": r"padron", "census": r"(^|_)cens[ou]"}


def translate(cube: Cube, places: Places, request: Request, report: Report, log: Log) -> pd.DataFrame:
    """Rows with every column of the table. `status` is missing where neither the file nor the user gives it."""
    report.read = len(cube.counts)
    cube, roles = select(cube, request, report)
    located = locate(cube, roles, places, request, report, log)
    known = located.notna().all(axis="columns").to_numpy()
    cube = cube.take(known)
    dimensions = [(role, dimension) for role, dimension in zip(roles, cube.dimensions, strict=True) if role in _READERS]
    if not any(role == "period" and any(dimension.labels.texts) for role, dimension in dimensions) and known.any():
        period = Cells([_period_of_file(cube, request, report)], np.zeros(len(cube.counts), dtype=int))
        dimensions.append(("period", Dimension("", period)))
    elif request.date and known.any():
        raise Unreadable("has its own periods. Leave out --date; --where chooses among them, and --map changes one.")
    frame, keep = _fields(cube, dimensions, request, report, log)
    frame[located.columns] = located[known].astype("str").reset_index(drop=True)
    frame["count"] = cube.counts
    if request.status:
        frame["status"] = request.status
    if request.table == "population":
        frame["source"] = request.source or _source(cube, report)
    return frame[keep].reset_index(drop=True)


def _fields(
    cube: Cube, dimensions: list[tuple[str, Dimension]], request: Request, report: Report, log: Log
) -> tuple[pd.DataFrame, np.ndarray]:
    """What the labels say of each figure, and whether it has a place in the table."""
    columns = TABLES[request.table].columns
    none = np.zeros(len(cube.counts), dtype=int)
    frame = pd.DataFrame({column.name: typed([None], column).take(none) for column in columns})
    keep = np.ones(len(frame), dtype=bool)
    for role, dimension in dimensions:
        cells = dimension.labels
        values = [_read_label(text, role, request.table) for text in cells.texts]
        keep &= ~report_faults(Reading(values), cells, dimension.name or role, cube.file, cube.lines, log)
        skipped = np.array([value is None for value in values], dtype=bool)[cells.index]
        report.leave(int((skipped & keep).sum()), f"with {role} not stated, or finer than the table takes")
        report.some_unstated |= bool(np.nansum(cube.counts[skipped]))
        keep &= ~skipped
        fields = [value if isinstance(value, dict) else {} for value in values]
        for column in columns:
            if any(column.name in field for field in fields):
                given = pd.Series(typed([field.get(column.name) for field in fields], column).take(cells.index))
                frame[column.name] = given.fillna(frame[column.name])
        if any(field.get("dated") for field in fields):
            report.taken.append("a year alone was taken as its 1 January")
    return frame, keep


def _read_label(label: str, role: str, table: str) -> labels.Fields | Fault | None:
    """None for a label whose figures are left to their total."""
    if not label or (role != "period" and labels.is_total(label)):
        return {}
    fields = _READERS[role](label)
    if fields is None and (labels.is_not_stated(label) or role == "nationality"):
        return None
    if fields is None:
        return Fault(f"is not a known label of {role}. Rename it with --map 'LABEL=NEW', or drop it with 'LABEL='.")
    if role != "period":
        return fields
    if table != "population":
        return Fault("is a day, but events are counted by year, semester or month.") if "date" in fields else fields
    if "date" in fields:
        return fields
    if "semester" in fields or "month" in fields:
        return Fault("is not a day. Say when the people were counted with --map 'LABEL=YYYY-MM-DD'.")
    return fields | {"date": date(fields["year"], 1, 1), "dated": True}


def _period_of_file(cube: Cube, request: Request, report: Report) -> str:
    """From --date, the title, or a year that follows a word in the file's name: `ine_2002` is a table's number."""
    if request.date:
        return request.date
    in_title = re.findall(r"\b(?:\d\d? de \w+ de +|\d\d?[-/]\d\d?[-/])?(?:19|20)\d\d\b", cube.about)
    name = fold(Path(cube.file).name.partition(".")[0])
    in_name = re.findall(r"[a-z]{4}(?<!tabla)(?<!taboa)(?<!table)_?((?:19|20)\d\d)$", name)
    for where, found in (("title", in_title), ("name", in_name)):
        if len(set(found)) == 1:
            report.taken.append(f"the file has no period: {quote(found[0])} is from its {where}; --date says otherwise")
            return str(found[0])
    raise Unreadable("does not say when its figures are of. Give the year, or a population's date, with --date.")


def _source(cube: Cube, report: Report) -> str:
    text = fold(f"{cube.about} {cube.file}")
    named = [source for source, pattern in _SOURCES.items() if re.search(pattern, text)]
    source, why = (named[0], "by the file's title or name") if len(named) == 1 else ("estimate", "the default")
    report.taken.append(f"source is {source}, {why}; --source says otherwise")
    return source
