"""Read Eurostat's TSV, with a series in each row, and SDMX-CSV, with a figure in each row. Both have flags."""

import re
from dataclasses import replace

import numpy as np

from poboa.inputs.delimited import read_delimited
from poboa.inputs.grid import Cells, Grid
from poboa.inputs.importing.data_cube import Cube, Dimension, coded_dimension, relabelled, status_dimension
from poboa.inputs.importing.formats.figure_cells import read_counts
from poboa.inputs.importing.roles import role_by_name
from poboa.inputs.importing.vocabulary import fold, mention, read_data
from poboa.inputs.problems import Log, Unreadable

_FLAGGED = re.compile(r"(?P<figure>:|[-+]?[0-9.]+(?:[eE][-+]?[0-9]+)?)? *(?P<flags>[a-z]*(?: ?@[A-Z]+)?)")
_FLAG_COLUMNS = ("obs_flag", "obs_status", "flag_and_footnotes", "flags")
_NO_ATTRIBUTES = ("area", "period", "sex", "age", "nationality")
_DATASET = re.compile(r"(?:demo|migr|proj)_\w+")


def status_of_flags(flags: str) -> str:
    """`p` is provisional and `f` a forecast. A break, an estimate or low reliability leaves a figure as it is."""
    letters = re.split(r"[@|:]", flags.lower())[0].strip()
    letters = letters if re.fullmatch(r"[bcdefimnprsuz]{1,4}", letters) else ""
    if "f" in letters or mention(flags, "forecast"):
        return "forecast"
    return "provisional" if "p" in letters or mention(flags, "provisional") else ""


def is_flag_column(header: str) -> bool:
    return fold(header) in _FLAG_COLUMNS


def flag_dimension(flags: Cells) -> Dimension:
    return status_dimension(relabelled(flags, [status_of_flags(text) for text in flags.texts]))


def is_tsv(text: str) -> bool:
    return bool(re.match(r'\s*"?\w+(,\w+)*\\\w+"? *\t', text))


def read_tsv(text: str, file: str, log: Log) -> Cube:
    """The first column has the codes of the series. Its header ends with the dimension that runs across."""
    grid = read_delimited(f"sep=\t\n{text}")
    grid = replace(grid, lines=grid.lines - 1).take(grid.filled_rows())
    corner, *periods = grid.row(0)
    periods = [period for period in periods if period]
    down, across = corner.split("\\")
    body, names = grid.take(np.arange(1, len(grid))), down.split(",")
    keys = [text.split(",") for text in body.columns[0].texts]
    _refuse_ragged(body, np.array([len(key) != len(names) for key in keys], dtype=bool), len(periods))
    rows, columns = np.indices((len(body), len(periods))).reshape(2, -1)
    dimensions = [
        Dimension(name, relabelled(body.columns[0], [key[axis].strip() for key in keys]).take(rows))
        for axis, name in enumerate(names)
    ]
    cells = Cells.of([cell for row in range(len(body)) for cell in body.row(row)[1 : len(periods) + 1]])
    figures, flags = split_flags(cells)
    dimensions += [Dimension(across, Cells(periods, columns)), flag_dimension(flags)]
    counts = read_counts(figures, file, body.lines[rows], log, "program")
    return _in_words(Cube(file, "Eurostat's TSV", dimensions, counts, body.lines[rows]), file)


def _refuse_ragged(body: Grid, has_wrong_key: np.ndarray, periods: int) -> None:
    if not len(body):
        raise Unreadable("has a header, but no figures.")
    ragged = has_wrong_key[body.columns[0].index] | (body.widths <= periods)
    for cells in body.columns[periods + 1 :]:
        ragged |= cells.where(bool)
    if ragged.any():
        message = "does not have the header's cells: the file is cut short or damaged. Download it again."
        raise Unreadable(message, int(body.lines[ragged][0]))


def split_flags(cells: Cells) -> tuple[Cells, Cells]:
    """`123 p` is a figure with a flag, and `: c` a figure that is not given."""
    matches = [_FLAGGED.fullmatch(text) for text in cells.texts]
    pairs = [
        (match["figure"], match["flags"]) if match and match["figure"] else (text, "")
        for match, text in zip(matches, cells.texts, strict=True)
    ]
    return Cells([figure for figure, _ in pairs], cells.index), Cells([flags for _, flags in pairs], cells.index)


def is_sdmx(header: list[str]) -> bool:
    return "OBS_VALUE" in (name.partition(":")[0].upper() for name in header)


def read_sdmx(header: list[str], body: Grid, file: str, log: Log) -> Cube:
    """The dimensions stand before `OBS_VALUE`, and its attributes after. Labels may come beside or with the codes."""
    names = [name.partition(":")[0] for name in header]
    columns = dict(zip(map(str.upper, names), body.columns, strict=False))
    value = [name.upper() for name in names].index("OBS_VALUE")
    positions = [position for position in range(value) if role_by_name(names[position]) != "remark"]
    if "STRUCTURE_NAME" in columns:
        pairs = zip(positions[::2], positions[1::2], strict=False)
        dimensions = [_named_beside(header[code], header[label], body, code) for code, label in pairs]
    else:
        positions = [position for position in positions if not is_flag_column(names[position])]
        positions += [each for each in range(value + 1, len(names)) if role_by_name(names[each]) in _NO_ATTRIBUTES]
        dimensions = [_named_within(header[position], body.columns[position]) for position in positions]
    dimensions += [flag_dimension(columns[name]) for name in columns if is_flag_column(name)][:1]
    counts = read_counts(columns["OBS_VALUE"], file, body.lines, log, "program")
    dataset = " ".join(text for name in ("DATAFLOW", "STRUCTURE_ID") if name in columns for text in columns[name].texts)
    title = ". ".join(columns["STRUCTURE_NAME"].texts) if "STRUCTURE_NAME" in columns else ""
    cube = Cube(file, "SDMX-CSV", dimensions, counts, body.lines, title=title, units=_multiple(columns))
    return _in_words(cube, f"{dataset} {file}")


def _multiple(columns: dict[str, Cells]) -> str:
    powers = {text.partition(":")[0] for text in columns["UNIT_MULT"].texts} if "UNIT_MULT" in columns else set()
    return "thousands or another multiple (UNIT_MULT)" if powers - {"", "0", "Units"} else ""


def _named_beside(code_header: str, label_header: str, body: Grid, position: int) -> Dimension:
    codes, labels = body.columns[position : position + 2]
    dimension = coded_dimension(code_header, labels, codes) if any(labels.texts) else Dimension(code_header, codes)
    return replace(dimension, other_names=(label_header,))


def _named_within(header: str, cells: Cells) -> Dimension:
    """A cell is a code, a label, or both: `M:Males`."""
    name, _, other_name = header.partition(":")
    parts = [text.split(":", 1) for text in cells.texts]
    if not all(len(part) == 2 for part in parts):
        return Dimension(name, cells)
    labels, codes = (Cells([part[side].strip() for part in parts], cells.index) for side in (1, 0))
    return replace(coded_dimension(name, labels, codes), other_names=(other_name.strip(),))


def _in_words(cube: Cube, dataset: str) -> Cube:
    """Give a file of codes the title and the labels that they stand for."""
    known = read_data("formats/eurostat.yml")
    named = _DATASET.search(dataset.lower())
    starts = [start for start in known["datasets"] if named and named[0].startswith(start)]
    title = ". ".join(filter(None, [cube.title, known["datasets"][max(starts, key=len)] if starts else ""]))
    dimensions = []
    for dimension in cube.dimensions:
        words = known["labels"].get(dimension.name.lower(), {})
        codes = {text: dimension.codes.get(text, text) for text in dimension.texts}
        english = {text: words[code] for text, code in codes.items() if code in words}
        role = "remark" if dimension.name.lower() == "freq" else dimension.declared_role
        dimensions.append(replace(dimension, english=english, declared_role=role))
    return replace(cube, dimensions=dimensions, title=title, publisher="Eurostat")
