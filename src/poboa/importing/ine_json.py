"""Read a table from INE's JSON service: a list of series, each with its labels and its figures."""

import json
from typing import Any

from poboa.importing.cube import Cube, Dimension, read_counts
from poboa.importing.roles import role_by_name
from poboa.inputs.grid import Cells, refuse_if_too_many
from poboa.inputs.problems import Log, Unreadable

_ADVICE = "Ask INE's service for DATOS_TABLA with tip=AM, which includes the labels."


def is_json(text: str) -> bool:
    return text.lstrip()[:1] in ("[", "{")


def read_ine_json(text: str, file: str, log: Log, *, stocks: bool) -> Cube:
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as failure:
        raise Unreadable(f"is not whole JSON ({failure}). Download it again.") from failure
    rows, figures, units = [], [], set()
    try:
        for series in content if isinstance(content, list) else [content]:
            labels = dict(map(_label, series["MetaData"]))
            units |= {str(series.get("T3_Unidad") or ""), str(series.get("T3_Escala") or "")}
            for point in series["Data"]:
                status = str(point.get("T3_TipoDato", ""))
                rows.append(labels | {"Periodo": _period(point, stocks), "Estado": status})
                unknown = point["Valor"] is None or point.get("Secreto")
                figures.append("" if unknown else str(point["Valor"]))
            refuse_if_too_many(len(rows))
    except (KeyError, TypeError, AttributeError) as failure:
        raise Unreadable(f"is JSON, but not a table of INE's with its labels. {_ADVICE}") from failure
    names = dict.fromkeys(name for row in rows for name in row)
    dimensions = [Dimension(name, Cells.of([row.get(name, "") for row in rows])) for name in names]
    counts = read_counts(Cells.of(figures), file, None, log, as_shown=False)
    return Cube(file, dimensions, counts, about=". ".join(sorted(units)))


def _label(entry: dict[str, Any]) -> tuple[str, str]:
    name = str(entry.get("T3_Variable") or entry["Variable"]["Nombre"])
    label, code = str(entry["Nombre"]), str(entry.get("Codigo") or "")
    is_place = role_by_name(name) in ("area", "origin", "destination")
    return name, f"{code} {label}" if is_place and code.isdigit() and not label.startswith(code) else label


def _period(point: dict[str, Any], stocks: bool) -> str:
    """A stock is counted on its `Fecha`. Events belong to a year, or to a part of it such as `M03`."""
    if "Anyo" not in point:
        return str(point.get("NombrePeriodo", ""))
    if stocks and isinstance(point.get("Fecha"), str):
        return str(point["Fecha"][:10])
    part = point["T3_Periodo"]
    return f"{point['Anyo']}{'' if part == 'A' else part}"
