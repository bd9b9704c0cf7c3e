"""Turn the labels of sex, age, period, nationality and status into columns of an input table."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from poboa.inputs.choices import read_sexes
from poboa.inputs.contract import TABLES, Column
from poboa.inputs.importing import labels
from poboa.inputs.importing.breakdowns import names_a_part, total_of
from poboa.inputs.importing.data_cube import Cube, Dimension
from poboa.inputs.importing.dating import read_periods
from poboa.inputs.importing.file_report import Report, examples
from poboa.inputs.importing.labels import Fields
from poboa.inputs.importing.proofs.addition import NOT_STATED
from poboa.inputs.importing.request import Request
from poboa.inputs.importing.vocabulary import mention
from poboa.inputs.numbers import Fault, Reading
from poboa.inputs.parsing import report_faults, typed
from poboa.inputs.problems import Log, Unreadable, quote
from poboa.inputs.year_start import YearStart

Label = Fields | Fault | None  # None for a label whose figures are left out

_READERS: dict[str, Callable[[str], Fields | None]] = {
    "sex": labels.read_sex,
    "age": labels.read_age,
    "month": labels.read_part_of_year,
    "birth_year": labels.read_birth_year,
    "nationality": labels.read_nationality,
    "status": labels.read_status,
}
_COLUMNS = {column.name: column for table in ("population", "migration") for column in TABLES[table].columns}
_FIELDS = [
    *(_COLUMNS[name] for name in ("date", "year", "semester", "month", "sex", "age_from", "age_to", "birth_year")),
    *(_COLUMNS[name] for name in ("nationality", "status")),
    Column("quarter", "whole"),
]
_OPEN_ENDED = -2  # In `age_from`, until the ages before it are known.
_YOUNGEST_OPEN_END = 70


def read_fields(cube: Cube, request: Request, year_start: YearStart, report: Report, log: Log) -> pd.DataFrame:
    """A row for each figure that has a place in the table, indexed by its position in the cube."""
    columns: dict[str, pd.Series[Any]] = {}
    keep = np.ones(len(cube.counts), dtype=bool)
    for dimension in cube.playing("period", *_READERS):
        cells = dimension.labels
        values: list[Any] = (
            read_periods(dimension, cube, request, year_start, report)
            if dimension.role == "period"
            else _read_labels(dimension, cube, request)
        )
        keep &= ~report_faults(Reading(values), cells, dimension.name, cube.file, cube.lines, log)
        is_left = np.array([value is None for value in values], dtype=bool)[cells.index]
        texts = [text for text, value in zip(cells.texts, values, strict=True) if value is None]
        why = "forecasts" if dimension.role == "status" else f"finer than {request.table} takes: {examples(texts)}"
        report.leave(int((is_left & keep).sum()), why)
        keep &= ~is_left
        _add_columns(columns, [value if isinstance(value, dict) else {} for value in values], dimension)
    none = np.zeros(len(keep), dtype=int)
    filled = {each.name: columns.get(each.name, typed([None], each).take(none)) for each in _FIELDS}
    return pd.DataFrame(filled).assign(count=cube.counts)[keep]


def _add_columns(columns: "dict[str, pd.Series[Any]]", fields: list[Fields], dimension: Dimension) -> None:
    """Two dimensions may share a role, if they never disagree: INE's JSON has one for ages and one for their total."""
    for column in _FIELDS:
        if any(column.name in field for field in fields):
            given = pd.Series(typed([field.get(column.name) for field in fields], column).take(dimension.labels.index))
            if column.name in columns:
                earlier = columns[column.name]
                if column.name != "status" and (given.notna() & earlier.notna() & (given != earlier)).any():
                    raise Unreadable(
                        f"has two dimensions of {dimension.role}, and {quote(dimension.name)} disagrees with the "
                        "other. Say what each is with --role 'DIMENSION=ROLE'."
                    )
                given = given.fillna(earlier)
            columns[column.name] = given


def _read_labels(dimension: Dimension, cube: Cube, request: Request) -> list[Label]:
    role, texts = dimension.role, dimension.labels.texts
    if role == "status":
        return [
            None if text == "forecast" and request.table != "controls" else _READERS[role](text) or {} for text in texts
        ]
    total = total_of(dimension)
    values = [{} if text in ("", total) else _read_label(text, dimension) for text in texts]
    if role == "sex":
        values = _with_short_sexes(dimension, values)
    if role == "age":
        values = _with_borders_settled(texts, values)
    return _with_proven_total(dimension, cube, values) if total is None else values


def _read_label(label: str, dimension: Dimension) -> Label:
    role = dimension.role
    if dimension.read(label, labels.is_total):
        return {}
    if fields := dimension.read(label, _READERS[role]):
        return fields
    if dimension.read(label, labels.is_not_stated):
        return dict(NOT_STATED[role])
    if role == "age" and dimension.read(label, lambda text: mention(text, "open_age")):
        return {"age_from": _OPEN_ENDED, "age_to": None}
    if role == "nationality":
        return None
    return Fault(f"is not a known label of {role}. Rename it with --map 'LABEL=NEW', or drop it with 'LABEL='.")


def _with_short_sexes(dimension: Dimension, values: list[Label]) -> list[Label]:
    """`M` and `1` are read as in an input table, by the whole column."""
    texts = dimension.labels.texts
    short = read_sexes([text if len(text) == 1 else "" for text in texts], dimension.name).values
    return [
        ({"sex": sex} if isinstance(sex, str) else sex or {}) if len(text) == 1 and text != "0" and value else value
        for text, sex, value in zip(texts, short, values, strict=True)
    ]


def _with_borders_settled(texts: list[str], values: list[Label]) -> list[Label]:
    """`Over 85` after `80-84` starts at 85. But `0-5, 5-10` does not say where a child of five is."""
    groups = [value for value in values if isinstance(value, dict) and value.get("age_from", -1) >= 0]
    starts, ends = {group["age_from"] for group in groups}, {group["age_to"] for group in groups}
    wide_starts = {group["age_from"] for group in groups if group["age_from"] != group["age_to"]}
    settled = list(values)
    for position, value in enumerate(values):
        if isinstance(value, dict) and value in groups:
            first, last = value["age_from"], value["age_to"]
            if last is None and str(first) not in texts[position] and first - 1 not in ends and first - 2 in ends:
                settled[position] = {"age_from": first - 1, "age_to": None}
            elif last is not None and first < last and last in wide_starts and last + 1 not in starts:
                mend = "Rename the groups with --map 'LABEL=NEW' so that both ends belong to them."
                settled[position] = Fault(f"ends at the age at which the next group starts. {mend}")
    return settled


def _with_proven_total(dimension: Dimension, cube: Cube, values: list[Label]) -> list[Label]:
    """The one label that is not understood is the total, if every figure of it is the sum of the others."""
    faulty = [position for position, value in enumerate(values) if isinstance(value, Fault)]
    if len(faulty) != 1 or len(values) < 3 or dimension.role not in ("sex", "age"):
        return values
    label = dimension.labels.texts[faulty[0]]
    if any(map(str.isdigit, label)) or names_a_part(label):
        return values
    is_candidate = dimension.labels.index == faulty[0]
    signed = np.nan_to_num(np.where(is_candidate, -cube.counts, cube.counts))
    is_sum = np.allclose(np.bincount(cube.series_along(dimension.name), signed), 0) and signed.any()
    return [{} if is_sum and position == faulty[0] else value for position, value in enumerate(values)]


def with_open_ends(frame: pd.DataFrame, key: list[str]) -> pd.DataFrame:
    """Eurostat's open-ended class starts after the last age that has a figure, in each series."""
    is_open = frame["age_from"].eq(_OPEN_ENDED).fillna(False)
    if not is_open.any():
        return frame
    series = [frame[name] for name in key if name not in ("age_from", "age_to")]
    first = frame["age_to"].where(frame["count"].notna()).groupby(series, dropna=False).transform("max") + 1
    has_ages = first.fillna(0) >= _YOUNGEST_OPEN_END
    if (is_open & ~has_ages & (frame["count"] > 0)).any():
        raise Unreadable("has an open-ended age class, but not the ages before it. Download the table with every age.")
    is_beyond = is_open.groupby(series, dropna=False).transform("any") & (frame["age_from"] >= first).fillna(False)
    has_figure = (is_open & frame["count"].notna()).groupby(series, dropna=False).transform("any")
    frame = frame.assign(age_from=frame["age_from"].mask(is_open, first))
    return frame[~(is_beyond & has_figure & frame["count"].isna()) & (~is_open | (has_ages & has_figure))]


def with_ages_as_totals(cube: Cube, report: Report) -> Cube:
    """Ages reached in the year are not the completed years that events are counted by."""
    for dimension in cube.playing("age"):
        if mention(" ".join([*dimension.names, cube.measure]), "age_reached"):
            report.note(f"{dimension.name} is the age reached in the year, not at the event: its ages were not used")
            cube = cube.with_dimension(replace(dimension, role="other"))
    return cube
