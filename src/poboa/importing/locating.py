"""Give each figure its area, or the two ends of its move."""

import re

import numpy as np
import pandas as pd

from poboa.importing import labels
from poboa.importing.cube import Cube, Dimension
from poboa.importing.places import Places
from poboa.importing.request import Request
from poboa.importing.selection import Report, examples
from poboa.inputs import words
from poboa.inputs.contract import RESERVED_ENDS
from poboa.inputs.numbers import Fault, Reading
from poboa.inputs.parsing import report_faults
from poboa.inputs.problems import Log, Unreadable, quote

_ABROAD = {
    "origin": r"(procedentes?_del?|desde_(el|o)|procedentes?_do)_e[xs]tran[jx]ei?ro|inmigracion(e?s)?_exterior",
    "destination": r"(destino_(al|ao|o|el)|hacia_el|cara_ao)_e[xs]tran[jx]ei?ro|(^|_)emigracion(e?s)?_exterior",
}


def locate(cube: Cube, roles: list[str], places: Places, request: Request, report: Report, log: Log) -> pd.DataFrame:
    """The place columns of the table, missing where a figure is not of the folder's places."""
    found = {
        role: _match(cube, dimensions, places, role != "area", report, log)
        for role in ("area", "origin", "destination")
        if (dimensions := [d for d, other in zip(cube.dimensions, roles, strict=True) if other == role])
    }
    for role, code in (("area", request.area), ("origin", request.origin), ("destination", request.destination)):
        if code is not None:
            if role in found:
                raise Unreadable(f"gives each figure's {role} itself. Leave out --{role}, or use --map.")
            found[role] = _constant(code, cube)
    if request.table != "migration":
        return pd.DataFrame({"area_code": found["area"] if "area" in found else _whole_country(cube, places, report)})
    return _ends(cube, found, places, report)


def _constant(code: str, cube: Cube) -> np.ndarray:
    return np.full(len(cube.counts), code, dtype=object)


def _match(cube: Cube, dimensions: list[Dimension], places: Places, ends: bool, report: Report, log: Log) -> np.ndarray:
    """Of several columns, as in country, province and municipality, the last that is filled holds the place."""
    codes = np.full(len(cube.counts), None, dtype=object)
    open_rows = np.ones(len(codes), dtype=bool)
    left: list[str] = []
    for dimension in reversed(dimensions):
        rows = np.flatnonzero(open_rows & dimension.labels.where(bool))
        open_rows[rows] = False
        cells = dimension.labels.take(rows)
        values = places.match(cells.texts, dimension.name, ordinals=not cube.numbers_are_codes)
        if ends:
            values = [_end(text, value) for text, value in zip(cells.texts, values, strict=True)]
        lines = None if cube.lines is None else cube.lines[rows]
        report_faults(Reading(values), cells, "place", cube.file, lines, log)
        codes[rows] = np.array([None if isinstance(value, Fault) else value for value in values], object)[cells.index]
        pairs = list(zip(cells.texts, values, strict=True))
        left += [text for text, value in pairs if value is None]
        _report_other_names(pairs, places, report)
    why = "totals of moves, or places" if ends else "places"
    report.leave(int(pd.isna(codes).sum()), f"of {why} that the folder does not have: {examples(left) or 'unnamed'}")
    return codes


def _end(label: str, code: str | Fault | None) -> str | Fault | None:
    """A total of moves may include those inside the area, so it is no end."""
    return None if labels.is_total(label) else words.ENDS.get(words.squeeze(label), code)


def _report_other_names(pairs: list[tuple[str, str | Fault | None]], places: Places, report: Report) -> None:
    other = [
        f"{text} = {places.names[code]}"
        for text, code in pairs
        if isinstance(code, str) and code in places.names and places.differs_in_name(text, code)
    ]
    if other:
        report.taken.append(f"matched by code, though the names differ: {examples(other)}")


def _whole_country(cube: Cube, places: Places, report: Report) -> np.ndarray:
    """A table with no places covers its publisher's whole territory, unless its title names a part."""
    [code] = places.match([cube.country], "", ordinals=False)
    if not isinstance(code, str) or set(places.named_in(cube.about)) - {code}:
        raise Unreadable(
            f"does not say which area its figures are of (perhaps all of {cube.country}). "
            "If it is one of the folder's, give its code with --area."
        )
    report.taken.append(f"the file has no places: taken as {code} ({places.names[code]}); --area says otherwise")
    return _constant(code, cube)


def _ends(cube: Cube, found: dict[str, np.ndarray], places: Places, report: Report) -> pd.DataFrame:
    """The file's area is whichever end its other dimensions, its title and the options leave open."""
    if "origin" not in found and "destination" not in found:
        abroad = [end for end, pattern in _ABROAD.items() if re.search(pattern, words.fold(cube.about))]
        if len(abroad) != 1:
            raise Unreadable(
                "does not say which way its moves go. For arrivals give --origin, and for departures --destination: "
                f"a code, or one of {', '.join(RESERVED_ENDS)}."
            )
        found[abroad[0]] = _constant("abroad", cube)
        report.taken.append(f"{abroad[0]} is abroad, by the title {quote(cube.about)}")
    missing = [end for end in ("origin", "destination") if end not in found]
    if missing:
        found[missing[0]] = found["area"] if "area" in found else _whole_country(cube, places, report)
    elif "area" in found and len(set(found["area"])) > 1:
        raise Unreadable("has an area as well as both ends of each move. Give only the far end.")
    return pd.DataFrame({end: found[end] for end in ("origin", "destination")})
