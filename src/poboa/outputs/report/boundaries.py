"""The shapes of the lowest areas. The page merges them into those of higher areas and groups."""

import json
import re
import unicodedata
from pathlib import Path
from typing import Any

from poboa.errors import PoboaError
from poboa.outputs.report.areas import Area

GALICIA = Path(__file__).parent / "vendor" / "galicia.topo.json"
# Another data set may use the same codes for other places. Spellings vary, so not every name need agree.
AGREEING_NAMES = 0.9
POLYGONS = ("Polygon", "MultiPolygon")

Json = dict[str, Any]


def choose_boundaries(areas: list[Area], file: Path | None) -> Json | None:
    """Those of `file`, else Galicia's if the lowest areas are its concellos, else none."""
    depth = max(area["depth"] or 0 for area in areas)
    lowest = {area["code"]: area["name"] for area in areas if area["depth"] == depth}
    document, shapes = _read(file or GALICIA)
    missing = sorted(lowest.keys() - shapes.keys())
    if file is None:
        fits = not missing and _names_agree(lowest, shapes)
        return _keep(document, {code: shapes[code] for code in lowest}) if fits else None
    if missing:
        raise PoboaError(
            f"{file} has no polygon for {len(missing)} of the {len(lowest)} areas of the lowest level, such as "
            f"{', '.join(missing[:5])}. A shape's `area_code` property, or else its `id`, must be the area's code."
        )
    leaves = [area["code"] for area in areas if not area["parts"]]
    return _keep(document, {code: shapes[code] for code in leaves if code in shapes})


def _read(file: Path) -> tuple[Json, dict[str, Json]]:
    """A file, and its polygons by area code."""
    try:
        document = json.loads(file.read_text(encoding="utf-8-sig"), parse_constant=_refuse_constant)
        polygons = _polygons(document)
    except OSError as error:
        raise PoboaError(f"cannot read {file}: {error.strerror or error}") from error
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise PoboaError(f"{file} is not a GeoJSON FeatureCollection or TopoJSON: {error!r}") from error
    shapes: dict[str, Json] = {}
    for code, shape in polygons:
        if shapes.setdefault(code, shape) is not shape:
            raise PoboaError(f"{file} has two shapes for {code}. Join them in one MultiPolygon.")
    return document, shapes


def _refuse_constant(name: str) -> None:
    raise ValueError(f"{name} is not a coordinate")


def _polygons(document: Json) -> list[tuple[str, Json]]:
    if document["type"] == "Topology":
        outline = "arcs"
        layers = document["objects"].values()
        pairs = [(shape, shape) for layer in layers for shape in layer.get("geometries", [layer])]
        if not document["arcs"]:
            raise ValueError("it has no arcs")
    else:
        outline = "coordinates"
        pairs = [(feature, feature["geometry"] or {}) for feature in document["features"]]
    polygons = []
    for feature, geometry in pairs:
        properties = feature.get("properties") or {}
        code = properties.get("area_code", feature.get("id"))
        if code is not None and geometry.get("type") in POLYGONS and geometry[outline]:
            shape = {"type": geometry["type"], outline: geometry[outline], "name": properties.get("name")}
            polygons.append((str(code), shape))
    return polygons


def _names_agree(names: dict[str, str], shapes: dict[str, Json]) -> bool:
    agreeing = sum(_words(name) == _words(shapes[code]["name"]) for code, name in names.items())
    return agreeing >= AGREEING_NAMES * len(names)


def _words(name: str) -> set[str]:
    """The same for "A Coruña" and "CORUNA, A"."""
    return set(re.findall(r"\w+", unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()))


def _keep(document: Json, shapes: dict[str, Json]) -> Json:
    """One collection of the shapes, with the arcs that they refer to if they are TopoJSON."""
    geometries = [{**shape, "id": code} for code, shape in shapes.items()]
    kept = {key: document[key] for key in ("arcs", "transform", "credit") if key in document}
    return {**kept, "shapes": {"type": "GeometryCollection", "geometries": geometries}}
