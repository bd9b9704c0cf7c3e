"""Tell what a dimension is about, from its name or else from its labels."""

import re
from collections import Counter

from poboa.importing import labels
from poboa.inputs.words import fold

_PLACES = r"total_nacional|nacional|espazo|territori|municip|concello|comarca|provinc|comunidad|ccaa|isla|communit"
_NAMES = {
    "birth_year": r"(ano|year)_(de|of)_(nac|birth)|generacion|xeracion",
    "other": r".*(nacimiento|nacemento|birth|padre|_pai\b|inscripcion|tamano|estado_civil)",
    "origin": r"(.*_)?(orixe|origen|origin|procedencia)",
    "destination": r"(.*_)?(destino|destination)",
    "nationality": r"nacionalidad|nationality",
    "area": _PLACES,
    "sex": r"sexo?(_|$)",
    "age": r"(.*_)?(edad|edades|idade|idades|age)(_|$)",
    "period": r"(periodo|tempo|period|ano|anos|year|fecha|data)$",
    "month": r"(mes|meses|month)(_|$)",
    "status": r"estado$",
}


def role_by_name(name: str) -> str | None:
    key = fold(name)
    if re.match(_NAMES["month"], key):
        return "month"
    return next((role for role, pattern in _NAMES.items() if re.match(pattern, key)), None)


def role_of_label(label: str) -> str | None:
    if labels.is_total(label) and fold(label) != "total_nacional":
        return None
    readers = {"sex": labels.read_sex, "period": labels.read_period, "age": labels.read_age}
    if role := next((role for role, read in readers.items() if read(label)), None):
        return role
    if labels.read_month(label):
        return "month"
    if labels.read_nationality(label) and fold(label) not in ("espana", "nacional"):
        return "nationality"
    return "area" if re.match(r"[0-9]{2,}[\s-]+[^\W\d]", label) or fold(label) == "total_nacional" else None


def role_of(name: str, texts: list[str]) -> str:
    """A dimension with a name that is not known is `other`, even if its labels look like years or ages."""
    if name:
        return role_by_name(name) or "other"
    votes = Counter(role_of_label(text) for text in texts if not labels.is_total(text) or role_of_label(text))
    role, count = votes.most_common(1)[0] if votes else (None, 0)
    return role if role and 2 * count >= votes.total() else "other"
