"""JSON-stat 2.0."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from poboa.outputs.exports.cube import Cube, Dimension, as_numbers, to_cube
from poboa.outputs.exports.published import Published


def write_jsonstat(table: Published, file: Path) -> None:
    cube = to_cube(table)
    dataset = {
        "version": "2.0",
        "class": "dataset",
        "label": table.title,
        "source": "; ".join(table.credits),
        "note": [table.description],
        "id": [dimension.name for dimension in cube.dimensions],
        "size": cube.values.shape,
        "role": {"time": [table.time], "geo": ["area"], "metric": ["measure"]},
        "dimension": {dimension.name: _describe(dimension, cube, table) for dimension in cube.dimensions},
        "value": as_numbers(cube.values),
    }
    if cube.provisional.any():
        dataset["status"] = dict.fromkeys(map(str, np.flatnonzero(cube.provisional).tolist()), "p")
        dataset["note"] = [table.description, "Status p: provisional."]
    file.write_text(json.dumps(dataset, ensure_ascii=False, allow_nan=False, separators=(",", ":")), encoding="utf-8")


def _describe(dimension: Dimension, cube: Cube, table: Published) -> dict[str, Any]:
    category: dict[str, Any] = {"index": list(dimension.labels), "label": dimension.labels}
    described = {"label": dimension.name.replace("_", " "), "category": category}
    if dimension.name == "area":
        described["extension"] = {"level": cube.levels}
    if dimension.name == "measure":
        category["note"] = {name: [table.columns[name]] for name in table.measures}
        category["unit"] = {name: {"decimals": table.decimals(name)} for name in table.measures}
    return described
