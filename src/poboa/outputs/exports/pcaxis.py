"""PC-Axis (PX), in the 2013 version of the format."""

import textwrap
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from poboa.outputs.exports.cube import Cube, Dimension, as_numbers, to_cube
from poboa.outputs.exports.published import PREFIX, Published

LINE = 240  # The format allows 256 characters of text on a line.
MISSING = '".."'


def write_pcaxis(table: Published, file: Path) -> None:
    cube = to_cube(table)
    # Time and the measure run across, and the other dimensions down.
    order = sorted(range(cube.values.ndim), key=lambda axis: cube.dimensions[axis].name in (table.time, "measure"))
    dimensions = [cube.dimensions[axis] for axis in order]
    values = cube.values.transpose(order)
    keywords = [*_about(table), *_variables(table, dimensions), *_notes(table, cube, dimensions)]
    with file.open("w", encoding="utf-8", newline="\r\n") as stream:
        stream.writelines(f"{keyword}={value};\n" for keyword, value in keywords)
        stream.write("DATA=\n")
        for row in values.reshape(-1, values.shape[-2] * values.shape[-1]):
            stream.write(" ".join(MISSING if value is None else str(value) for value in as_numbers(row)) + " \n")
        stream.write(";\n")


def _about(table: Published) -> Iterator[tuple[str, str]]:
    decimals = [table.decimals(name) for name in table.measures]
    yield from {"CHARSET": '"ANSI"', "AXIS-VERSION": '"2013"', "CODEPAGE": '"utf-8"', "LANGUAGE": '"en"'}.items()
    yield "DECIMALS", str(max(decimals))
    yield "SHOWDECIMALS", str(min(decimals))
    yield "MATRIX", _quoted(table.name.removeprefix(PREFIX))
    yield "SUBJECT-CODE", '"POP"'
    yield "SUBJECT-AREA", '"Population"'
    yield "TITLE", _long_text(table.title)
    yield "CONTENTS", _long_text(table.title)
    yield "UNITS", '"persons"' if table.measures == ["population"] else '"see each measure"'


def _variables(table: Published, dimensions: list[Dimension]) -> Iterator[tuple[str, str]]:
    names = [dimension.name for dimension in dimensions]
    time, measure = dimensions[-2:]
    yield "STUB", _list(names[:-2])
    yield "HEADING", _list(names[-2:])
    for dimension in dimensions:
        yield f"VALUES({_quoted(dimension.name)})", _list(_values(dimension))
    if time.name == "year":
        yield 'TIMEVAL("year")', f"TLIST(A1),{_list(time.labels)}"
    for dimension in dimensions:
        yield f"CODES({_quoted(dimension.name)})", _list(dimension.labels)
    for name, label in measure.labels.items():
        if table.decimals(name):
            yield f'PRECISION("measure",{_quoted(label)})', str(table.decimals(name))


def _notes(table: Published, cube: Cube, dimensions: list[Dimension]) -> Iterator[tuple[str, str]]:
    yield "SOURCE", _long_text("#".join(table.credits))
    yield "NOTE", _long_text(table.description)
    for name, label in dimensions[-1].labels.items():
        yield f'VALUENOTE("measure",{_quoted(label)})', _long_text(table.columns[name])
    for cell in _provisional_cells(table, cube):
        yield f"CELLNOTE({','.join(_quoted(cell.get(each.name, '*')) for each in dimensions)})", '"Provisional"'


def _provisional_cells(table: Published, cube: Cube) -> Iterator[dict[str, str]]:
    """Each date that is provisional for every area that has it, and elsewhere each provisional area and date."""
    names = [dimension.name for dimension in cube.dimensions]
    area, time = names.index("area"), names.index(table.time)
    others = tuple(axis for axis in range(len(names)) if axis not in (area, time))
    provisional, known = (np.asarray(cells.any(axis=others)) for cells in (cube.provisional, ~np.isnan(cube.values)))
    areas = _values(cube.dimensions[area])
    for date, flagged, present in zip(_values(cube.dimensions[time]), provisional.T, known.T, strict=True):
        if flagged.any() and (flagged == present).all():
            yield {table.time: date}
        else:
            yield from ({table.time: date, "area": areas[index]} for index in np.flatnonzero(flagged))


def _values(dimension: Dimension) -> list[str]:
    """Values must be distinct, and the names of areas are not."""
    if dimension.name == "area":
        return [f"{code} {name}" for code, name in dimension.labels.items()]
    return list(dimension.labels.values())


def _quoted(text: str) -> str:
    """The format has no escape for a quotation mark or a line break."""
    return '"' + " ".join(text.replace('"', "'").splitlines()) + '"'


def _list(texts: Iterable[str]) -> str:
    return ",\n".join(map(_quoted, texts))


def _long_text(text: str) -> str:
    return "\n".join(map(_quoted, textwrap.wrap(text, LINE, drop_whitespace=False) or [""]))
