"""Read a table from INE's JSON service: a list of series, each with its labels and its figures."""

from typing import Any

from poboa.inputs.grid import Cells, refuse_if_too_many
from poboa.inputs.importing import labels
from poboa.inputs.importing.data_cube import Cube, Dimension
from poboa.inputs.importing.formats.figure_cells import read_counts
from poboa.inputs.importing.proofs.titles import subjects_in
from poboa.inputs.importing.request import PLACE_ROLES
from poboa.inputs.importing.roles import role_by_name
from poboa.inputs.importing.vocabulary import mention
from poboa.inputs.problems import Log, Unreadable

_ADVICE = "Ask INE's service for DATOS_TABLA with tip=AM, which includes the labels."
_DECLARED = {"Periodo": "period", "Estado": "status", "Unidad": "measure"}


def read_ine_json(content: Any, file: str, log: Log, *, stocks: bool) -> Cube:
    rows, figures = [], []
    try:
        for series in content if isinstance(content, list) else [content]:
            own = dict(map(_label, series["MetaData"])) | {"Unidad": _unit(series)}
            is_stock = stocks and not subjects_in(". ".join(own.values())) - {"population"}
            for point in series["Data"]:
                status = str(point.get("T3_TipoDato", ""))
                known_status = status if labels.read_status(status) else ""
                rows.append(own | {"Periodo": _period(point, is_stock), "Estado": known_status})
                unknown = point["Valor"] is None or point.get("Secreto")
                figures.append("" if unknown else str(point["Valor"]))
            refuse_if_too_many(len(rows))
    except (KeyError, TypeError, AttributeError) as failure:
        raise Unreadable(f"is JSON, but neither JSON-stat nor a table of INE's with its labels. {_ADVICE}") from failure
    dimensions = [
        Dimension(name, Cells.of([row.get(name, "") for row in rows]), declared_role=_DECLARED.get(name))
        for name in dict.fromkeys(name for row in rows for name, label in row.items() if label)
    ]
    counts = read_counts(Cells.of(figures), file, None, log, "program")
    return Cube(file, "INE's JSON", dimensions, counts, territory="España")


def _unit(series: dict[str, Any]) -> str:
    return " ".join(str(series.get(key) or "") for key in ("T3_Escala", "T3_Unidad")).strip()


def _label(entry: dict[str, Any]) -> tuple[str, str]:
    name = str(entry.get("T3_Variable") or entry["Variable"]["Nombre"])
    label, code = str(entry["Nombre"]), str(entry.get("Codigo") or "")
    if code == "00" and labels.is_total(label) and role_by_name(name) == "area":
        label = "Total Nacional"
    is_place = role_by_name(name) in PLACE_ROLES or mention(label, "whole_country")
    return name, f"{code} {label}" if is_place and code.isdigit() and not label.startswith(code) else label


def _period(point: dict[str, Any], stocks: bool) -> str:
    """A stock is counted on its `Fecha`. Events belong to a year, or to a part of it such as `M03`."""
    if "Anyo" not in point:
        return str(point.get("NombrePeriodo", ""))
    if stocks and isinstance(point.get("Fecha"), str):
        return str(point["Fecha"][:10])
    part = point["T3_Periodo"]
    return f"{point['Anyo']}{'' if part == 'A' else part}"
