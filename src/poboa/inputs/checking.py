"""What `poboa check` finds and shows."""

from pathlib import Path

import pandas as pd

from poboa.errors import PoboaError
from poboa.inputs import description
from poboa.inputs.coverage import coverage
from poboa.inputs.folder import InputFolder, read_folder
from poboa.inputs.problems import InputError, Log
from poboa.runtime.environment import project_folder
from poboa.settings import check_grouped_levels, check_settings


def check_folder(folder: Path, *, controls: Path | None = None, assumptions: Path | None = None) -> str:
    """The report on a sound folder. Otherwise raises InputError, with the problems of its tables and settings."""
    log = Log()
    settings = description.describe(folder, Log()).settings
    try:
        check_settings(settings)
    except PoboaError as failure:
        for line in str(failure).splitlines():
            log.error(description.FILE, None, line)
    controls = controls or _named_file(folder, settings.get("controls"))
    if settings.get("assumptions") not in _shipped_sets():
        assumptions = assumptions or _named_file(folder, settings.get("assumptions"))
    try:
        read = read_folder(folder, controls=controls, assumptions=assumptions)
    except InputError as failure:
        raise InputError([*log.errors, *failure.problems], failure.unlisted) from None
    log.raise_errors()
    check_grouped_levels(check_settings(settings).grouped_levels, _levels(read.tables["areas"]))
    return "\n".join([*_heading(read), "", *_detail(read), "", *_notes(read), "No problems found."])


def _levels(areas: pd.DataFrame) -> list[str]:
    names, layer = [], areas[areas["parent_code"].isna()]
    while len(layer):
        names.append(layer["level"].iloc[0])
        layer = areas[areas["parent_code"].isin(layer["area_code"])]
    return names


def _named_file(folder: Path, setting: object) -> Path | None:
    return (
        description.folder_of(folder) / setting
        if isinstance(setting, str) and setting.lower() not in ("", "none", "null")
        else None
    )


def _shipped_sets() -> list[str]:
    sets = pd.read_csv(project_folder() / "seeds" / "assumption_sets.csv", dtype=str)
    return sets.iloc[:, 0].tolist()


def _heading(read: InputFolder) -> list[str]:
    levels = read.tables["areas"]["level"].value_counts(sort=False)
    return [
        read.description.name + " (synthetic figures)" * read.description.synthetic,
        "Areas: " + ", ".join(f"{level} {number:,}" for level, number in levels.items()),
        "Rows: " + ", ".join(f"{name} {len(table):,}" for name, table in read.tables.items() if len(table)),
    ]


def _detail(read: InputFolder) -> list[str]:
    table = coverage(read.tables)
    rows = [list(table.columns), *table.to_numpy().tolist()]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def _notes(read: InputFolder) -> list[str]:
    return ["Notes:", *(f"  {note}" for note in read.notes), ""] if read.notes else []
