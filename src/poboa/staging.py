"""The way in: the input folder as tables, and the settings of a build."""

import json
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from poboa.errors import PoboaError
from poboa.inputs import read_description, read_folder
from poboa.settings import Resolved, Settings, check_settings, combine

FORMAT_VERSION = 1
PACKAGES = ("poboa", "dbt-core", "dbt-duckdb", "duckdb", "numpy", "pandas", "scipy")
TEXT = ["section", "key", "text"]


def overrides_of(relation: Any) -> dict[str, Any]:
    """From the `stg_overrides` model."""
    return json.loads(relation.fetchall()[0][0])


def read_inputs(folder: Path, overrides: dict[str, Any], shipped_sets: set[str]) -> dict[str, pd.DataFrame]:
    """Every table of the contract, the reader's `notes`, and facts `about` the data set and the software."""
    own = read_description(folder).settings
    settings = check_settings({**own, **overrides})
    files = {}
    for name in ("controls", "assumptions"):
        given = getattr(settings, name)
        if given and not (name == "assumptions" and given in shipped_sets):
            files[name] = _find(name, given, [Path.cwd(), folder] if name in overrides else [folder], shipped_sets)
    found = read_folder(folder, **files)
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
    return tables | {
        "about": pd.DataFrame(about, columns=TEXT, dtype="str"),
        "notes": pd.DataFrame([("note", note.file, str(note)) for note in found.notes], columns=TEXT, dtype="str"),
    }


def _find(setting: str, name: str, folders: list[Path], shipped_sets: set[str]) -> Path:
    for folder in folders:
        if (folder / name).is_file():
            return folder / name
    sets = f" The shipped sets are: {', '.join(sorted(shipped_sets))}." if setting == "assumptions" else ""
    raise PoboaError(f"Setting {setting} names {name!r}, which is no file in {' or '.join(map(str, folders))}.{sets}")


def resolve_settings(
    about: pd.DataFrame, overrides: dict[str, Any], editions: pd.DataFrame, areas: pd.DataFrame, history: pd.DataFrame
) -> pa.Table:
    """One row, with a column for each setting. `history` has the columns of `stg_history`."""
    described = about[about["section"] == "description"].set_index("key")["text"]
    settings = combine(editions, json.loads(described["settings"]), overrides)
    levels = list(areas.sort_values("depth")["level"].unique())
    _check_grouped_levels(settings.grouped_levels, levels)
    base_year = settings.base_year or _latest_base(history, len(levels) - 1)
    last = int(history["year"].max()) + 1
    if base_year > last:
        raise PoboaError(f"Setting base_year is {base_year}, but the input reaches no further than 1 January {last}.")
    _check_windows(settings)
    region = described["region"] if pd.notna(described["region"]) else areas.loc[areas["depth"] == 0, "area_code"].iloc[0]
    values = settings.model_dump() | {"base_year": base_year, "is_as_of": settings.base_year is not None, "region": region}
    row = Resolved(**values).model_dump()
    return pa.table({name: pa.array([value], _column_type(name, value)) for name, value in row.items()})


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


def _check_grouped_levels(grouped: list[str], levels: list[str]) -> None:
    unknown = [name for name in grouped if name not in levels]
    if unknown:
        raise PoboaError(f"Setting grouped_levels names {unknown[0]!r}, but the levels are: {', '.join(levels)}.")
    if set(grouped) != set(levels[1:][max(len(levels) - 1 - len(set(grouped)), 0) :]):
        raise PoboaError(
            "Setting grouped_levels must name the lowest levels, with no gap and not the top one: single ages "
            f"cannot follow from age groups. From the top, the levels are: {', '.join(levels)}."
        )


def _check_windows(settings: Settings) -> None:
    if settings.brass_first_age >= min(settings.brass_last_age, settings.small_area_brass_last_age):
        raise PoboaError("Setting brass_first_age must be below brass_last_age and small_area_brass_last_age.")
    for prefix in ("", "area_", "small_area_"):
        origin, first, last = (
            getattr(settings, f"{prefix}fertility_{edge}_year") or getattr(settings, f"fertility_{edge}_year")
            for edge in ("origin", "first", "last")
        )
        if origin and first and origin >= first:
            raise PoboaError(f"Setting {prefix}fertility_origin_year ({origin}) must be before the first year ({first}).")
        if first and last and first > last:
            raise PoboaError(f"Setting {prefix}fertility_first_year ({first}) is after the last year ({last}).")
