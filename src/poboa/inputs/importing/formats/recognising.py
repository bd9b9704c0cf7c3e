"""Tell a table's form from its content, and read it."""

import json
from collections import Counter
from dataclasses import replace

from poboa.inputs.delimited import read_delimited
from poboa.inputs.file_content import decode
from poboa.inputs.importing.data_cube import Cube, relabelled
from poboa.inputs.importing.formats.eurostat import is_tsv, read_tsv
from poboa.inputs.importing.formats.ine_json import read_ine_json
from poboa.inputs.importing.formats.json_stat import datasets_in, read_json_stat
from poboa.inputs.importing.formats.own_workbook import is_own_workbook, read_own_workbook
from poboa.inputs.importing.formats.px import is_pcaxis, read_pcaxis
from poboa.inputs.importing.formats.sheet_tables import read_sheet
from poboa.inputs.problems import Log, Unreadable
from poboa.inputs.sheets import is_text, read_grids


def read_cube(content: bytes, file: str, log: Log, *, stocks: bool) -> Cube:
    """`stocks` says that the figures may be of a population."""
    cube = _read(content, file, log, stocks)
    if not len(cube.counts):
        raise Unreadable("has no figures.")
    return _with_distinct_names(cube)


def _read(content: bytes, file: str, log: Log, stocks: bool) -> Cube:
    if not is_text(content):
        return _read_workbook(content, file, log)
    if is_pcaxis(content):
        return read_pcaxis(content, file, log)
    text = decode(content, file, log)
    if text.lstrip()[:1] in ("[", "{"):
        return _read_json(text, file, log, stocks)
    if is_tsv(text):
        return read_tsv(text, file, log)
    return read_sheet(read_delimited(text), file, log)


def _read_workbook(content: bytes, file: str, log: Log) -> Cube:
    grids = [grid for grid in read_grids(content, file, log) if len(grid.columns) > 1]
    if is_own_workbook(grids):
        return read_own_workbook(content, grids, file, log)
    if len(grids) != 1:
        raise Unreadable(f"has {len(grids)} sheets with a table. Save the one to import as a workbook of its own.")
    return read_sheet(grids[0], file, log)


def _read_json(text: str, file: str, log: Log, stocks: bool) -> Cube:
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as failure:
        raise Unreadable(f"is not whole JSON ({failure}). Download it again.") from failure
    datasets = datasets_in(content)
    return read_json_stat(datasets, file, log) if datasets else read_ine_json(content, file, log, stocks=stocks)


def _with_distinct_names(cube: Cube) -> Cube:
    """Options name dimensions, so the second of a name gets a number: `rows`, `rows 2`."""
    uses: Counter[str] = Counter()
    dimensions = []
    for dimension in cube.dimensions:
        uses[dimension.name] += 1
        name = f"{dimension.name} {uses[dimension.name]}" if uses[dimension.name] > 1 else dimension.name
        dimensions.append(replace(dimension, name=name, labels=relabelled(dimension.labels, dimension.labels.texts)))
    return replace(cube, dimensions=dimensions)
