"""Narrow a cube to the dimensions that an input table has, and say what was left."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from poboa.importing import labels
from poboa.importing.cube import Cube, Dimension
from poboa.importing.request import Request
from poboa.importing.roles import role_of
from poboa.inputs.contract import TABLES
from poboa.inputs.grid import Cells
from poboa.inputs.problems import Unreadable, quote
from poboa.inputs.words import did_you_mean, fold

_SUBJECTS = {
    "population": r"poblacion|poboacion|population",
    "births": r"nacimientos|nacementos|nacidos|births",
    "deaths": r"defuncion|fallecid|deaths",
    "migration": r"migra[ct]|variacions?e?s_residencia",
}
_NOT_COUNTS = re.compile(r"(^|_)(tasas?|taxas?|porcentajes?|porcentaxes?|miles|milleiros|indice|saldos?)(_|$)")
# The only label of a dimension may be a part of the whole, such as those born abroad. These are not.
_WHOLE = re.compile(
    r"(dato_base|numero|personas|persoas|lugar_de_residencia|residencia|poblacion|poboacion|defuncion|nacimiento"
    r"|nacemento|nacidos?_vivos?|(flujo_de_)?(in|e)?migracion)(e?s)?"
)


@dataclass
class Report:
    """What became of one file's figures. With `some_unstated`, its totals hold people whom no part does."""

    file: str
    some_unstated: bool = False
    read: int = 0
    kept: str = ""
    left: list[str] = field(default_factory=list)
    taken: list[str] = field(default_factory=list)

    def leave(self, count: int, why: str) -> None:
        if count:
            self.left.append(f"{count:,} {why}")


def examples(texts: list[str]) -> str:
    return ", ".join(map(quote, texts[:4])) + (f" and {len(texts) - 4:,} more" if len(texts) > 4 else "")


def select(cube: Cube, request: Request, report: Report) -> tuple[Cube, list[str]]:
    """The cube without its other dimensions, and the role of each that remains."""
    _check_subject(cube, request.table)
    cube, chosen = _apply_where(cube, request, report)
    roles = [_role(dimension, request.table) for dimension in cube.dimensions]
    cube = _apply_renames(cube, request.renames, report)
    for position, role in enumerate(roles):
        if role == "other" and position not in chosen:
            cube = _keep_total(cube, cube.dimensions[position], report)
    dimensions = [dimension for dimension, role in zip(cube.dimensions, roles, strict=True) if role != "other"]
    return replace(cube, dimensions=dimensions), [role for role in roles if role != "other"]


def _check_subject(cube: Cube, table: str) -> None:
    about = fold(cube.about)
    subjects = [subject for subject, pattern in _SUBJECTS.items() if re.search(pattern, about)]
    if subjects and table not in subjects:
        raise Unreadable(f"is about {subjects[0]} ({quote(cube.about.strip('. '))}), not {table}. Check --as.")
    if unit := _NOT_COUNTS.search(about):
        raise Unreadable(f"holds {quote(unit[2])}, by its title or units. Only counts of people can be imported.")


def _role(dimension: Dimension, table: str) -> str:
    """A dimension that the table has no column for is like any other: only its total can be kept."""
    role = role_of(dimension.name, dimension.labels.texts)
    if role in ("origin", "destination", "nationality", "birth_year", "month") and role not in TABLES[table].names:
        return "other"
    return role


def _apply_where(cube: Cube, request: Request, report: Report) -> tuple[Cube, set[int]]:
    wanted: dict[int, set[str]] = {}
    for name, label in request.where:
        wanted.setdefault(_find_dimension(cube, name, label), set()).add(fold(label))
    keep = np.ones(len(cube.counts), dtype=bool)
    for position, choices in wanted.items():
        dimension = cube.dimensions[position]
        if len(choices) > 1 and _role(dimension, request.table) == "other":
            raise Unreadable(f"{request.table} has no column for {quote(dimension.name)}. Choose only one label of it.")
        keep &= np.array([fold(text) in choices for text in dimension.labels.texts])[dimension.labels.index]
    report.leave(int((~keep).sum()), "not chosen by --where")
    return (cube.take(keep) if wanted else cube), set(wanted)


def _find_dimension(cube: Cube, name: str, label: str) -> int:
    named = [position for position, dimension in enumerate(cube.dimensions) if fold(dimension.name) == fold(name)]
    if not named:
        mend = did_you_mean(name, [dimension.name for dimension in cube.dimensions])
        raise Unreadable(f"has no dimension {quote(name)} for --where. {mend}")
    for position in named:
        if fold(label) in map(fold, cube.dimensions[position].labels.texts):
            return position
    raise Unreadable(
        f"has no label {quote(label)} for --where, but {examples(cube.dimensions[named[0]].labels.texts)}."
    )


def _apply_renames(cube: Cube, renames: dict[str, str], report: Report) -> Cube:
    if not renames:
        return cube
    new = {fold(old): label for old, label in renames.items()}
    keep = np.ones(len(cube.counts), dtype=bool)
    dimensions = []
    for dimension in cube.dimensions:
        keep &= dimension.labels.where(lambda text: new.get(fold(text)) != "")
        texts = [new.get(fold(text), text) for text in dimension.labels.texts]
        dimensions.append(Dimension(dimension.name, Cells(texts, dimension.labels.index)))
    seen = {fold(text) for dimension in cube.dimensions for text in dimension.labels.texts}
    if unused := [old for old in renames if fold(old) not in seen]:
        report.taken.append(f"--map changed nothing for {examples(unused)}: the file has no such label")
    report.leave(int((~keep).sum()), "left out by --map")
    return replace(cube, dimensions=dimensions).take(keep)


def _keep_total(cube: Cube, dimension: Dimension, report: Report) -> Cube:
    texts = [text for text in dimension.labels.texts if text]
    if not texts or (len(texts) == 1 and _WHOLE.fullmatch(fold(texts[0]))):
        return cube
    totals = [text for text in texts if fold(text) == "total"] or [text for text in texts if labels.is_total(text)]
    if len(totals) != 1:
        raise Unreadable(
            f"is divided by {quote(dimension.name) if dimension.name else 'a dimension'} ({examples(texts)}), which "
            f"has no total. Choose the label that counts everyone, as in --where '{dimension.name}={texts[0]}'."
        )
    keep = dimension.labels.where(lambda text: text in (totals[0], ""))
    parts = examples([text for text in texts if text != totals[0]])
    report.leave(int((~keep).sum()), f"in parts of a total that was kept: {parts}")
    return cube.take(keep)
