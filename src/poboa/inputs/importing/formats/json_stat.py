"""Read a JSON-stat dataset: version 2, or one dataset in a bundle of version 1."""

import math
from typing import Any

import numpy as np

from poboa.inputs.grid import Cells, refuse_if_too_many
from poboa.inputs.importing.data_cube import Cube, Dimension, relabelled, status_dimension, told_apart
from poboa.inputs.importing.formats.eurostat import status_of_flags
from poboa.inputs.importing.formats.figure_cells import read_counts
from poboa.inputs.importing.formats.px import NIL
from poboa.inputs.problems import Log, Unreadable

_ROLES = {"time": "period", "geo": "area", "metric": "measure"}


def datasets_in(content: Any) -> list[dict[str, Any]]:
    if not isinstance(content, dict):
        return []
    if content.get("class") == "collection" and isinstance(content.get("link"), dict):
        candidates = content["link"].get("item", [])
    else:
        candidates = [content] if "dimension" in content else content.values()
    return [each for each in candidates if isinstance(each, dict) and "dimension" in each]


def read_json_stat(datasets: list[dict[str, Any]], file: str, log: Log) -> Cube:
    if len(datasets) > 1:
        raise Unreadable(f"holds {len(datasets)} datasets. Download the one to import as a file of its own.")
    try:
        return _read(datasets[0], file, log)
    except (KeyError, TypeError, AttributeError, ValueError, IndexError, OverflowError) as failure:
        raise Unreadable(f"is not a whole JSON-stat dataset ({failure!r}). Download it again.") from failure


def _read(dataset: dict[str, Any], file: str, log: Log) -> Cube:
    about = dataset if "id" in dataset else dataset["dimension"]
    shape = [int(size) for size in about["size"]]
    refuse_if_too_many(size := math.prod(shape))
    positions = np.indices(shape, dtype=np.int32).reshape(len(shape), size)
    roles = {name: _ROLES.get(role) for role, names in (about.get("role") or {}).items() for name in names or []}
    dimensions = [
        _dimension(name, dataset["dimension"][name], length, index, roles.get(name))
        for name, length, index in zip(about["id"], shape, positions, strict=True)
    ]
    flags = _by_cell(dataset.get("status") or {}, size, "status")
    # PxWeb writes a nil as a null whose status is the dash.
    values = _by_cell(dataset["value"], size, "value")
    figures = [NIL if not value and flag == NIL else value for value, flag in zip(values, flags, strict=True)]
    flagged = Cells.of(flags)
    statuses = relabelled(flagged, [status_of_flags(flag) for flag in flagged.texts])
    return Cube(
        file,
        "JSON-stat",
        dimensions + [status_dimension(statuses)] * any(statuses.texts),
        read_counts(Cells.of(figures), file, None, log, "program", nil=[NIL]),
        title=str(dataset.get("label") or ""),
        publisher=str(dataset.get("source") or ""),
    )


def _by_cell(given: Any, size: int, what: str) -> list[str]:
    """An array has every cell, and an object only some. One status stands for all cells."""
    if isinstance(given, dict):
        if not all(0 <= int(position) < size for position in given):
            raise Unreadable(f"is damaged: it has a {what} for a cell beyond its {size:,}. Download it again.")
        given = [given.get(str(position)) for position in range(size)]
    elif what == "status" and (isinstance(given, str) or len(given) == 1):
        given = [given if isinstance(given, str) else given[0]] * size
    if not isinstance(given, list) or len(given) != size:
        raise Unreadable(f"is cut short or damaged: its {what} does not fit its {size:,} cells. Download it again.")
    return ["" if cell is None else str(cell) for cell in given]


def _codes(category: dict[str, Any]) -> list[str]:
    """`index` is a list of codes or each code's position. A dimension of one category may go without it."""
    index = category.get("index") or list(category["label"])
    return sorted(index, key=index.__getitem__) if isinstance(index, dict) else list(index)


def _dimension(name: str, described: dict[str, Any], size: int, index: np.ndarray, role: str | None) -> Dimension:
    category, extension = described["category"], described.get("extension") or {}
    codes = _codes(category)
    if len(codes) != size:
        raise Unreadable(f"is damaged: {name} has {len(codes)} categories, but a size of {size}. Download it again.")
    labels = told_apart([str((category.get("label") or {}).get(code, code)).strip() for code in codes], codes)
    by_code = dict(zip(codes, labels, strict=True))
    return Dimension(
        str(described.get("label") or name),
        Cells(labels, index),
        other_names=(name,),
        codes={label: code for code, label in by_code.items()},
        units={by_code[code]: _unit(unit) for code, unit in (category.get("unit") or {}).items() if code in by_code},
        reference_days={
            by_code[code]: str(day) for code, day in (extension.get("refperiod") or {}).items() if code in by_code
        },
        total=by_code.get(str(extension.get("eliminationValueCode"))),
        declared_role=role,
    )


def _unit(unit: dict[str, Any]) -> str:
    """`multiplier` is a power of ten."""
    scale = f"thousands or another multiple (10^{unit['multiplier']})" if unit.get("multiplier") else ""
    return " ".join(str(part) for part in (scale, *map(unit.get, ("base", "label", "symbol"))) if part)
