"""Read the publishers' labels of age, sex, period and nationality. Each reader gives None for a label not its own."""

import re
from datetime import date
from typing import Any

from poboa.inputs import limits, words
from poboa.inputs.dates import read_dates

Fields = dict[str, Any]

_TOTAL = re.compile(r"(total|totais|totales|todas|todos|ambos|ambas|all|both)(_.*)?")
_NOT_STATED = re.compile(r"(.*_)?(non?_consta|desconocid[oa]|desconecid[oa]|not_stated|unknown)(_.*)?")
_YEARS = re.compile(r"\b(anos?|years?|old|de|edad|idade|from)\b")
_AGE_FORMS = (
    (re.compile(r"(\d+)"), lambda age: (age, age)),
    (re.compile(r"(\d+) ?(?:-|a|to) ?(\d+)"), lambda first, last: (first, last)),
    (re.compile(r"(\d+) ?(?:\+|(?:y|e|o|ou|and|or) (?:mas|mais|over|more))|>= ?(\d+)"), lambda age: (age, None)),
    (re.compile(r"(?:mas|mais|mayores|maiores|over|more than|>) ?(\d+)"), lambda age: (age + 1, None)),
    (re.compile(r"(?:menos|menor|menores|under|less than|<) ?(\d+)"), lambda age: (0, age - 1)),
    (re.compile(r"(?:hasta|ata|<=) ?(\d+)|(\d+) (?:y|e|o|ou) menos"), lambda age: (0, age)),
)
_PROVISIONAL = re.compile(r"(?i)\s*(\((p|a|[^)]*(provisiona|avance)[^)]*)\)|\*+)$")


def is_total(label: str) -> bool:
    return bool(_TOTAL.fullmatch(words.fold(label)))


def is_not_stated(label: str) -> bool:
    return bool(_NOT_STATED.fullmatch(words.fold(label)))


def read_age(label: str) -> Fields | None:
    """`De 5 a 9 años`, `100 e máis`, `Menos de 15`."""
    parts = re.split(r"([-+<>=]+)", label.replace("\u2013", "-").replace("\u2265", ">="))
    text = " ".join(words.fold(part).replace("_", " ") or part for part in parts)
    text = " ".join(_YEARS.sub(" ", re.sub(r"\bun\b", "1", text)).split())
    for form, bounds in _AGE_FORMS:
        if match := form.fullmatch(text):
            first, last = bounds(*(int(number) for number in match.groups() if number))
            if first <= (limits.AGE if last is None else last) <= limits.AGE:
                return {"age_from": first, "age_to": last}
    return None


def read_sex(label: str) -> Fields | None:
    sex = words.SEXES.get(words.squeeze(label)) if len(label) > 1 else None
    return {"sex": {"male": "M", "female": "F", "both": None}[sex]} if sex else None


def read_nationality(label: str) -> Fields | None:
    key = words.squeeze(re.sub(r"(?i)nacionalidade?", "", label))
    nationality = {"espana": "national", "extranjeras": "foreign"}.get(key) or words.VALUES.get(key)
    return {"nationality": nationality} if nationality in ("national", "foreign") else None


def read_month(label: str) -> Fields | None:
    month = int(label) if re.fullmatch(r"0?[1-9]|1[0-2]", label) else words.MONTHS.get(words.fold(label))
    return {"month": month} if month else None


def read_birth_year(label: str) -> Fields | None:
    return {"birth_year": int(label)} if re.fullmatch(r"[0-9]{4}", label) else None


def read_status(label: str) -> Fields:
    status = words.VALUES.get(words.squeeze(label))
    return {"status": status} if status in ("definitive", "provisional") else {}


def read_period(label: str) -> Fields | None:
    """A year, a month (`2024M03`, `2024/Marzo`), a semester (`2024S1`) or a date, perhaps marked provisional."""
    bare = _PROVISIONAL.sub("", label)
    fields: Fields = {} if bare == label else {"status": "provisional"}
    text = words.fold(bare)
    if not (years := re.findall(r"(?<![0-9])[0-9]{4}(?![0-9])", text)) or len(years) > 1:
        return None
    fields["year"] = int(years[0])
    if not limits.FIRST_YEAR <= fields["year"] <= limits.LAST_YEAR:
        return None
    part = words.squeeze(text.replace(years[0], "_"))
    if not part:
        return fields
    if re.fullmatch(r"s0?[12]", part):
        return fields | {"semester": int(part[-1])}
    if isinstance(day := read_dates([bare]).values[0], date):
        return fields | {"date": day}
    month = read_month(part[1:] if re.fullmatch(r"m\d+", part) else part)
    return fields | month if month else None
