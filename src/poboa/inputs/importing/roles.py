"""Tell what a dimension is about: from the user, from its name, from its format, or from its labels."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from poboa.inputs.contract import TABLES
from poboa.inputs.importing import labels
from poboa.inputs.importing.data_cube import Cube, Dimension
from poboa.inputs.importing.move_ends import direction_of, names_far_ends
from poboa.inputs.importing.place_names import country_named, division_named
from poboa.inputs.importing.places import Places
from poboa.inputs.importing.request import Request
from poboa.inputs.importing.vocabulary import fold, means, mention, pattern, without

_BREAKDOWNS = ("breakdown_name", "marital_name", "birthplace_name")
_NUMBERED_PLACE = re.compile(r"[0-9]{2,}[\s-]+[^\W\d]")
_OLD_ENOUGH = 60  # Unnamed ages must reach this far, or those of mothers 40: lengths of stay do not.


@lru_cache(maxsize=1 << 12)
def role_by_name(name: str) -> str | None:
    first_word = fold(name).partition("_")[0]
    ends = [end for end in ("origin", "destination") if _names_end(name, end)]
    rules = (
        ("remark", means(name, "remark_name")),
        ("status", means(name, "status_name")),
        ("period", means(re.sub("_(de_)?referencia$", "", fold(name)), "period_name")),
        ("month", means(first_word, "month_name")),
        ("birth_year", mention(name, "birth_year_name")),
        ("age", mention(name, "age_name") and not mention(name, "breakdown_name")),
        ("sex", mention(name, "sex_name") and not mention(name, "breakdown_name")),
        ("nationality", mention(name, "nationality_name")),
        ("other", mention(name, *_BREAKDOWNS)),
        (ends[0] if ends else "", len(ends) == 1),
        ("area", mention(name, "place_name")),
        ("measure", mention(name, "measure_name", "scenario_name")),
    )
    return next((role for role, holds in rules if holds), None)


def _names_end(name: str, end: str) -> bool:
    """A short word, such as `from`, counts only at the start of the name."""
    found = list(pattern(f"{end}_name").finditer(fold(name)))
    return any(len(match[0]) > 4 or not match.start() for match in found)


def is_dimension_name(text: str) -> bool:
    """Whether a heading names a dimension, as `Edad` does, and is not one of its labels, as `Todas las edades` is."""
    if fold(text) in ("name", "nome", "nombre", "age_from", "age_to", "code", "codigo") or fold(text)[:3] == "cod":
        return True
    is_label = text[:1].isdigit() or labels.is_total(text) or role_of_label(text) in ("sex", "age", "period")
    is_measure = mention(text, *labels.SUBJECT_WORDS) and not mention(text, "measure_name")
    return role_by_name(text) is not None and not (is_label or is_measure or division_named("communities", text))


@lru_cache(maxsize=1 << 14)
def role_of_label(label: str) -> str | None:
    if means(label, "whole_country"):
        return "area"
    if labels.is_total(label):
        return None
    readers: dict[str, Callable[[str], labels.Fields | None]] = {
        "sex": labels.read_sex,
        "period": labels.read_period,
        "age": labels.read_age,
        "month": labels.read_part_of_year,
    }
    if role := next((role for role, read in readers.items() if read(label)), None):
        return role
    if labels.read_nationality(label) and not country_named(label):
        return "nationality"
    return "area" if _NUMBERED_PLACE.match(label) else None


def with_roles(cube: Cube, places: Places, request: Request, stated: dict[str, str]) -> Cube:
    """`stated` has the roles that the user gave, by the dimension's name."""
    cube = replace(cube, dimensions=[replace(each, role=_own_role(each, request)) for each in cube.dimensions])
    for name, role in stated.items():
        cube = cube.with_dimension(replace(cube.named(name), role=role))
    for rule in (_by_labels, _as_far_end, _as_no_place, _as_attribute):
        for dimension in cube.dimensions:
            if dimension.name not in stated and (found := rule(dimension, cube, places, request)):
                cube = cube.with_dimension(replace(dimension, role=found))
    fitted = [each if each.name in stated else _fitted_to_table(each, request) for each in cube.dimensions]
    return replace(cube, dimensions=fitted)


def _named_role(dimension: Dimension) -> str | None:
    return next(filter(None, map(role_by_name, dimension.names)), None)


def _own_role(dimension: Dimension, request: Request) -> str:
    """What its format or its name says. `unknown` is left for its labels to settle."""
    if dimension.declared_role not in (None, "area"):
        return str(dimension.declared_role)
    role = _named_role(dimension)
    is_of_birth = any(mention(name, "birthplace_name") for name in dimension.names)
    is_of_mother = any(mention(name, "mother") for name in dimension.names)
    if role == "month" and any(map(labels.read_period, dimension.texts)):
        return "period"
    if role == "birth_year" and request.subject == "births" and not is_of_mother:
        return "period"
    if role == "month" and is_of_birth and (request.subject != "births" or is_of_mother):
        return "other"
    if role == "age" and all(_defines_age(dimension, text) for text in dimension.texts):
        return "measure"
    if role == "age" and is_of_mother and request.subject not in ("births", "controls"):
        return "other"
    if role == "status" and not all(map(labels.read_status, dimension.texts)):
        return "unknown"
    if role == "period" and not any(re.search("[0-9]{4}", text) for text in dimension.texts):
        return "month" if any(map(labels.read_part_of_year, dimension.texts)) else role
    return role or dimension.declared_role or "unknown"


def _defines_age(dimension: Dimension, label: str) -> bool:
    is_definition = dimension.read(label, lambda text: mention(text, "age_reached", "age_completed"))
    return bool(is_definition) and not re.search("[0-9]", label)


def _by_labels(dimension: Dimension, cube: Cube, places: Places, request: Request) -> str | None:
    if dimension.role != "unknown":
        return None
    texts = [text for text in dimension.texts if not labels.is_total(text) and not labels.is_not_stated(text)]
    votes = Counter(dimension.read(text, role_of_label) for text in texts)
    role, count = votes.most_common(1)[0] if votes else (None, 0)
    is_vacant = not cube.playing(role or "")
    if role and 2 * count >= len(texts) and _is_believable(role, dimension, texts, request) and is_vacant:
        return role
    if not texts and any(mention(text, "sex_name") for text in dimension.texts):
        return "sex"
    if any(dimension.read(text, _names_a_measure) for text in dimension.texts):
        return "measure"
    matched = sum(isinstance(code, str) for code in places.match(dimension))
    is_place = matched and (2 * matched >= len(texts) or matched >= 3)
    is_nested = all(_determines(dimension, area) for area in cube.playing("area"))
    return "area" if (is_place and is_nested) or ((is_place or role == "area") and not dimension.is_named) else "other"


def _determines(dimension: Dimension, other: Dimension) -> bool:
    """Whether each of its labels always goes with one label of the other."""
    pairs = dimension.labels.index.astype("int64") * len(other.labels.texts) + other.labels.index
    return len(np.unique(pairs)) == len(dimension.labels.texts)


def _names_a_measure(label: str) -> bool:
    return bool(mention(label, *labels.SUBJECT_WORDS, "rates", "other_subject") or _defines_age_alone(label))


def _defines_age_alone(label: str) -> bool:
    return means(without(label, "age_name", "years", "linking"), "age_completed", "age_reached")


def _is_believable(role: str, dimension: Dimension, texts: list[str], request: Request) -> bool:
    """Under a name that is not known, years may be those of arrival, and numbers the sizes of households."""
    if role == "period":
        return len(texts) == len(dimension.texts) or not dimension.is_named
    if role == "age":
        ages = [age for text in texts if (age := dimension.read(text, labels.read_age))]
        first, last = min(age["age_from"] for age in ages), max(age["age_from"] for age in ages)
        is_whole = (first <= 15 and last >= 40) if request.subject == "births" else (not first and last >= _OLD_ENOUGH)
        return is_whole or not (dimension.is_named or all(map(str.isdigit, texts)))
    return role == "sex" or (not dimension.is_named and role != "area")


def _as_far_end(dimension: Dimension, cube: Cube, places: Places, request: Request) -> str | None:
    """`Emigración`, with labels such as `Ao estranxeiro`, says where moves go."""
    is_free = dimension.role in ("other", "measure") or (dimension.role == "area" and len(cube.playing("area")) > 1)
    is_of_people = _named_role(dimension) in ("nationality", "other")
    is_misread = dimension.role == "nationality" and not is_of_people
    if request.table != "migration" or is_of_people or not (is_free or is_misread):
        return None
    if not names_far_ends(dimension, places):
        return None
    return direction_of(dimension, cube, request)


def _as_no_place(dimension: Dimension, cube: Cube, places: Places, request: Request) -> str | None:
    """`Type of area` is named like a place, but beside real places its labels give it away."""
    if dimension.role != "area" or len(cube.playing("area")) == 1:
        return None
    are_places = (
        role_of_label(text) == "area" or country_named(text) or division_named("communities", text)
        for text in dimension.texts
    )
    return None if not dimension.texts or any(are_places) or any(places.match(dimension)) else "other"


def _as_attribute(dimension: Dimension, cube: Cube, places: Places, request: Request) -> str | None:
    """A column that only describes each place, as its county does, divides nobody."""
    if dimension.role != "other" or len(dimension.texts) < 2 or any(map(labels.is_total, dimension.texts)):
        return None
    describes_places = any(_determines(area, dimension) for area in cube.playing("area"))
    return "remark" if describes_places and _named_role(dimension) in (None, "area") else None


def has_column_for(role: str, table: str) -> bool:
    """Months are added up where a table of events has only years."""
    if role == "month":
        return table != "population"
    return role not in ("origin", "destination", "nationality", "birth_year") or role in TABLES[table].names


def _fitted_to_table(dimension: Dimension, request: Request) -> Dimension:
    """A dimension that the table has no column for is like any other: only its total can be kept."""
    return dimension if has_column_for(dimension.role, request.table) else replace(dimension, role="other")
