"""Apply `--role`, `--where` and `--map` to a cube."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from poboa.inputs.importing import labels
from poboa.inputs.importing.breakdowns import refuse_chosen_part
from poboa.inputs.importing.data_cube import Cube, Dimension, relabelled
from poboa.inputs.importing.file_report import Report, examples
from poboa.inputs.importing.move_ends import named_end
from poboa.inputs.importing.places import Places
from poboa.inputs.importing.request import PLACE_ROLES, Request
from poboa.inputs.importing.roles import has_column_for
from poboa.inputs.importing.vocabulary import fold
from poboa.inputs.problems import Unreadable, quote
from poboa.inputs.words import did_you_mean

_READERS: dict[str, Callable[[str], object]] = {
    "sex": lambda label: labels.read_sex(label) or label in ("M", "F"),
    "age": labels.read_age,
    "period": labels.read_period,
    "month": labels.read_part_of_year,
    "birth_year": labels.read_birth_year,
    "nationality": labels.read_nationality,
    "status": labels.read_status,
}


def stated_roles(cube: Cube, request: Request) -> dict[str, str]:
    stated = {}
    for name, role in request.roles.items():
        if not has_column_for(role, request.table):
            raise Unreadable(f"cannot be read with --role {quote(f'{name}={role}')}: {request.table} has no {role}.")
        stated[_required(cube, name, "--role")[0].name] = role
    return stated


def _dimensions_called(cube: Cube, name: str) -> list[Dimension]:
    """By its name, or else by its role. An empty name is any dimension that the file leaves unnamed."""
    named = [each for each in cube.dimensions if fold(name) in map(fold, (each.name, *each.other_names))]
    return named or [each for each in cube.dimensions if each.role == fold(name) or not (name or each.is_named)]


def _required(cube: Cube, name: str, option: str) -> list[Dimension]:
    if found := _dimensions_called(cube, name):
        return found
    mend = did_you_mean(name, [dimension.name for dimension in cube.dimensions])
    raise Unreadable(f"has no dimension {quote(name)} for {option}. {mend}")


def _spelling(text: str) -> str:
    """Case, accents and spaces do not count, but signs do: `85` is not `85+`."""
    return re.sub(r"[\s\u0300-\u036f]+", "", unicodedata.normalize("NFKD", text.casefold()))


def _labels_called(dimension: Dimension, wanted: str) -> list[str]:
    """By the label itself, its code or its English, or failing those by its words alone."""

    def forms(text: str) -> list[str]:
        code = dimension.codes.get(text, "")
        return [text, *filter(None, [code, code and f"{code} {text}", dimension.english.get(text)])]

    texts = dimension.labels.texts
    exact = [text for text in texts if _spelling(text) == _spelling(wanted)]
    exact = exact or [text for text in texts if _spelling(wanted) in map(_spelling, forms(text))]
    if exact or dimension.role == "age":
        return exact
    return [text for text in texts if fold(wanted) in map(fold, forms(text))]


def apply_where(cube: Cube, request: Request, report: Report) -> tuple[Cube, set[str]]:
    """The chosen figures, and the names of the dimensions in which they were chosen."""
    wanted: dict[str, set[str]] = {}
    for name, label in request.where:
        candidates = _required(cube, name, "--where")
        dimension = next((each for each in candidates if _labels_called(each, label)), None)
        if dimension is None:
            raise Unreadable(f"has no label {quote(label)} for --where, but {examples(candidates[0].labels.texts)}.")
        wanted.setdefault(dimension.name, set()).update(_labels_called(dimension, label))
    keep = np.ones(len(cube.counts), dtype=bool)
    for name, choices in wanted.items():
        dimension = cube.named(name)
        if dimension.role in ("other", "parts"):
            refuse_chosen_part(dimension, choices, request, report)
        keep &= dimension.labels.where(choices.__contains__)
    if not keep.any():
        raise Unreadable("has no figure with all the labels that --where names.")
    report.leave(int((~keep).sum()), "not chosen by --where")
    return cube.take(keep), set(wanted)


def apply_map(cube: Cube, places: Places, request: Request, report: Report) -> Cube:
    renames: dict[str, dict[str, str]] = {}
    for old, new in request.renames.items():
        targets = _targets(cube, old, new, places)
        if not targets:
            report.note(f"--map changed nothing for {quote(old)}: the file has no such label")
        for dimension, texts in targets:
            renames.setdefault(dimension.name, {}).update(dict.fromkeys(texts, new))
            report.note(
                f"--map: in {dimension.name}, {examples(texts)} was " + (f"read as {new}" if new else "dropped")
            )
    keep = np.ones(len(cube.counts), dtype=bool)
    for name, new_labels in renames.items():
        dimension = cube.named(name)
        dropped = {old for old, new in new_labels.items() if not new}
        keep &= ~dimension.labels.where(dropped.__contains__)
        cube = cube.with_dimension(_renamed(dimension, new_labels))
    if not keep.any():
        raise Unreadable("has no figure that --map does not drop.")
    report.leave(int((~keep).sum()), "left out by --map")
    return cube.take(keep)


def _renamed(dimension: Dimension, new_labels: dict[str, str]) -> Dimension:
    texts = [new_labels.get(text, text) for text in dimension.labels.texts]
    return replace(
        dimension,
        labels=relabelled(dimension.labels, texts),
        units={new_labels.get(text, text): unit for text, unit in dimension.units.items()},
        total=None if dimension.total in new_labels else dimension.total,
        adds_up=dimension.adds_up and all(new_labels.values()),
    )


def _targets(cube: Cube, old: str, new: str, places: Places) -> list[tuple[Dimension, list[str]]]:
    """The labels that `--map OLD=NEW` changes. `OLD` is a label, or `DIMENSION:LABEL`."""
    plain = [(each, texts) for each in cube.dimensions if (texts := _labels_called(each, old))]
    for colon in () if plain else re.finditer(":", old):
        if dimensions := _dimensions_called(cube, old[: colon.start()].strip()):
            label = old[colon.end() :].strip()
            return [(each, texts) for each in dimensions if (texts := _labels_called(each, label))]
    return _where_meant(plain, old, new, places) if plain and new else plain


def _where_meant(
    holders: list[tuple[Dimension, list[str]]], old: str, new: str, places: Places
) -> list[tuple[Dimension, list[str]]]:
    """With no dimension named, a label changes where the new one has a meaning, if that leaves no choice."""
    is_place = new in places.names or named_end(new) or places.namesakes(new, places.root)
    in_places = [holder for holder in holders if holder[0].role in PLACE_ROLES]
    if is_place and in_places:
        return in_places
    if labels.is_total(new):
        return holders
    readable = [holder for holder in holders if holder[0].role in _READERS and _READERS[holder[0].role](new)]
    meant = readable or holders
    changes_a_total = labels.is_total(old) and bool(readable)
    if changes_a_total or len({dimension.role for dimension, _ in meant}) > 1:
        names = ", ".join(f"{quote(dimension.name)} ({dimension.role})" for dimension, _ in holders)
        unknown = "" if is_place or not in_places else f" The folder has no place {quote(new)}."
        raise Unreadable(
            f"has the label {quote(old)} in {names}, and it is not clear what --map should do with it.{unknown} "
            "Name the dimension: --map 'DIMENSION:LABEL=NEW'."
        )
    return meant
