"""The input folder as tables, and the settings of a build."""

import json
from collections.abc import Collection, Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from poboa.errors import PoboaError
from poboa.inputs import read_description, read_folder
from poboa.inputs.compact import with_whole_integers
from poboa.inputs.description import folder_of
from poboa.inputs.staging.area_changes import on_todays_areas
from poboa.inputs.staging.calendar import on_model_calendar, without_repeated_eves
from poboa.inputs.year_start import YearStart
from poboa.settings import Presets, Resolved, Settings, check_grouped_levels, check_settings, combine

FORMAT_VERSION = 1
PACKAGES = ("poboa", "dbt-core", "dbt-duckdb", "duckdb", "numpy", "pandas", "scipy")
ROWS_IN_SLICE = 500_000
TEXT = ["section", "key", "text"]


def read_inputs(
    folder: Path, overrides: dict[str, Any], shipped_sets: set[str], session: Any = None
) -> dict[str, pd.DataFrame]:
    """Every table of the contract, the reader's `notes`, and facts `about` the data set and the software."""
    own = read_description(folder).settings
    settings = check_settings({**own, **overrides})
    year_start, files = YearStart.parse(settings.year_start), named_files(settings, folder, overrides, shipped_sets)
    found = read_folder(
        folder,
        controls=files["controls"],
        assumptions=files["assumptions"],
        year_start=year_start,
        compact=True,
        session=session,
    )
    description = found.description
    about = [
        ("format", "version", str(FORMAT_VERSION)),
        ("dataset", "name", description.name),
        ("dataset", "credits", "\n".join(description.credits)),
        ("dataset", "synthetic", str(description.synthetic).lower()),
        ("description", "region", description.region),
        ("description", "settings", json.dumps(own, default=str)),
        *(("input", name, digest) for name, digest in sorted(found.hashes.items())),
        *(("version", name, version(name)) for name in PACKAGES),
    ]
    tables = {name: table.drop(columns=["file", "line"]) for name, table in found.tables.items()}
    tables, divisions = on_todays_areas(tables, year_start.month)
    tables = on_model_calendar(tables, year_start)
    notes = [("note", note.file, str(note)) for note in found.notes]
    notes += [("note", "area_changes", f"area_changes: {note}") for note in divisions]
    for name in ("population", "fixed_population"):
        tables[name], eves = without_repeated_eves(tables[name])
        if len(eves):
            first = f"{eves['area_code'].iloc[0]} on {eves['given_date'].iloc[0]:%Y-%m-%d}"
            message = f"{len(eves):,} row(s), such as {first}, were not used: the next day has a stock of its own."
            notes.append(("note", name, f"{name}: {message}"))
    return tables | {
        "about": pd.DataFrame(about, columns=TEXT, dtype="str"),
        "notes": pd.DataFrame(notes, columns=TEXT, dtype="str"),
    }


def in_slices(tables: dict[str, pd.DataFrame]) -> Iterator[tuple[str, pd.DataFrame]]:
    """As parts to be stored. Each table is let go when it has been."""
    for name in list(tables):
        table = tables.pop(name)
        for first in range(0, max(len(table), 1), ROWS_IN_SLICE):
            yield name, with_whole_integers(table.iloc[first : first + ROWS_IN_SLICE])


def named_files(
    settings: Settings, folder: Path, overrides: Collection[str], shipped_sets: Collection[str]
) -> dict[str, Path | None]:
    """The files that replace the folder's own controls and assumptions."""
    hint = f" The shipped sets are: {', '.join(sorted(shipped_sets))}."
    return {
        "controls": named_file("controls", settings, folder, overrides),
        "assumptions": None
        if settings.assumptions in shipped_sets
        else named_file("assumptions", settings, folder, overrides, hint),
    }


def named_file(
    setting: str, settings: Settings, folder: Path, overrides: Collection[str], hint: str = ""
) -> Path | None:
    """A path is relative to the data folder. One from the command line is first tried in the working directory."""
    name = getattr(settings, setting)
    if not name:
        return None
    folders = [Path.cwd(), folder_of(folder)] if setting in overrides else [folder_of(folder)]
    for each in folders:
        if (each / name).is_file():
            return each / name
    raise PoboaError(f"Setting {setting} names {name!r}, which is no file in {' or '.join(map(str, folders))}.{hint}")


def resolve_settings(
    about: pd.DataFrame, overrides: dict[str, Any], presets: Presets, areas: pd.DataFrame, history: pd.DataFrame
) -> pa.Table:
    """One row, with a column for each setting. `history` has the columns of `stg_history`."""
    described = about[about["section"] == "description"].set_index("key")["text"]
    chosen = {**json.loads(described["settings"]), **overrides}
    settings = combine(presets, chosen)
    levels = list(areas.sort_values("depth")["level"].unique())
    check_grouped_levels(settings.grouped_levels, levels)
    base_year = settings.base_year or _latest_base(history, len(levels) - 1)
    last = int(history["year"].max()) + 1
    if base_year > last:
        raise PoboaError(f"Setting base_year is {base_year}, but the input reaches no further than 1 January {last}.")
    region = (
        described["region"] if pd.notna(described["region"]) else areas.loc[areas["depth"] == 0, "area_code"].iloc[0]
    )
    values = settings.model_dump() | {
        "base_year": base_year,
        "is_as_of": settings.base_year is not None,
        "region": region,
        **_edition_targets(settings, chosen, presets.targets, areas[areas["depth"] == 0].iloc[0]),
    }
    row = Resolved(**values).model_dump()
    return pa.table({name: pa.array([value], _column_type(name, value)) for name, value in row.items()})


def _edition_targets(settings: Settings, chosen: Collection[str], targets: pd.DataFrame, top: Any) -> dict[str, Any]:
    """An edition's own targets apply to the country and the base that they were set for, unless they are turned off."""
    own = targets[targets["edition"] == settings.edition]
    if own.empty or ("assumptions" in chosen and settings.assumptions in (None, *own["set_name"])):
        return {}
    [(base_year, name, top_areas)] = own[["base_year", "set_name", "top_areas"]].to_numpy()
    is_meant = {top["area_code"].casefold(), top["name"].casefold()} & set(top_areas.casefold().split())
    return (
        {"edition_targets": name} if is_meant and settings.base_year == base_year else {"unused_edition_targets": name}
    )


def _column_type(name: str, value: Any) -> pa.DataType | None:
    if isinstance(value, list):
        return pa.list_(pa.int32() if name.endswith("years") else pa.string())
    if name.endswith(("year", "years")):
        return pa.int32()
    return pa.string() if value is None else None


def _latest_base(history: pd.DataFrame, lowest: int) -> int:
    """The latest 1 January with ages at the lowest level, else with any stock there.

    A census with nothing before it is rolled on through the years of deaths after it, so that there is a past to fit.
    """
    rows = history[history["depth"] == lowest]
    stocks, deaths = rows[rows["subject"] == "population"], history.loc[history["subject"] == "deaths", "year"]
    if stocks.empty:
        raise PoboaError("The population table has no count for the lowest level of areas.")
    year = int((stocks[stocks["has_ages"]] if stocks["has_ages"].any() else stocks)["year"].max())
    has_past = (history.loc[history["subject"] == "population", "year"] < year).any() or (deaths < year - 1).any()
    while not has_past and (deaths == year).any():
        year += 1
    return year
