"""Read the publishers' labels. Each reader gives None for a label that is not its own."""

import re
from datetime import date
from functools import cache, lru_cache
from typing import Any

from babel import Locale

from poboa.inputs import limits, words
from poboa.inputs.dates import read_dates
from poboa.inputs.importing.place_names import LANGUAGES
from poboa.inputs.importing.vocabulary import fold, means, mention, without

Fields = dict[str, Any]

SUBJECT_WORDS = ("population", "births", "deaths", "arrivals", "departures", "migration", "net_migration")
_SIGNS = {"\u2013": "-", "\u2014": "-", "\u2212": "-", "\u2265": ">=", "\u2264": "<="}
_PROVISIONAL = re.compile(r"(?i)\s*(\((p|a|[^)]*(provisiona|avance|preliminar)[^)]*)\)|\*+|\bprovisional)$")
_YEAR = re.compile(r"(?<![0-9])[0-9]{4}(?![0-9])")
_ORDINALS = {"i": 1, "ii": 2, "iii": 3, "iv": 4, "primer": 1, "primeiro": 1, "first": 1, "segundo": 2, "second": 2}
_PARTS_OF_YEAR = {
    "semester": (re.compile(r"s|h|semestre|semester|half"), 2),
    "quarter": (re.compile(r"q|k|t|trimestre|quarter|kvartal"), 4),
    "month": (re.compile(r"m|"), 12),
}


def is_total(label: str) -> bool:
    """`Total`, `Both sexes`, `Todas las edades`; but not `Total extranjeros`."""
    if label == "T":
        return True
    return bool(mention(label, "total")) and is_plain(label.removeprefix("0 "))


def is_plain(label: str) -> bool:
    """`Dato base`, `Personas`, `Nacimientos`: words that leave nobody out."""
    meanings = ("total", "plain", *SUBJECT_WORDS)
    return bool(mention(label, *meanings)) and not without(label, "linking", *meanings)


def is_not_stated(label: str) -> bool:
    return bool(mention(label, "not_stated"))


def read_age(label: str) -> Fields | None:
    """`De 5 a 9 años`, `100 e máis`, `Menos de 15`, `Y_GE85`, `100 -`."""
    if bounds := _age_bounds(label):
        first, last = bounds
        if first <= (limits.AGE if last is None else last) <= limits.AGE:
            return {"age_from": first, "age_to": last}
    return None


@lru_cache(maxsize=1 << 12)
def _age_bounds(label: str) -> tuple[int, int | None] | None:
    for sign, plain in _SIGNS.items():
        label = label.replace(sign, plain)
    label = re.sub(r"(?i)\b(un|one)(?= (a[nñ]o|year))", "1", label)
    parts = re.split(r"([0-9]+)", label)
    numbers = [int(number) for number in parts[1::2]]
    before, *between, after = map(_age_word, parts[::2]) if numbers else ("?", "?")
    if len(numbers) == 1:
        return _one_age(before, numbers[0], after)
    if len(numbers) == 2 and not before and not after:
        return _two_ages(numbers[0], between[0], numbers[1])
    return None


def _age_word(text: str) -> str:
    """What stands beside a number in a label of age, less the words for years."""
    return "".join(re.findall(r"[-+<>=]", text)) + without(text, "years")


def _one_age(before: str, age: int, after: str) -> tuple[int, int | None] | None:
    if not before:
        word = without(after, "age_and")
        if after in ("+", "-") or means(word, "age_or_more"):
            return age, None
        return (0, age) if means(word, "age_or_less") else None if after else (age, age)
    if after:
        return None
    if before in (">=", "ge"):
        return age, None
    if before == ">" or means(before, "age_over"):
        return age + 1, None
    if before == "<" or means(before, "age_under"):
        return 0, age - 1
    return (0, age) if before in ("-", "<=") or means(before, "age_up_to") else None


def _two_ages(first: int, word: str, last: int) -> tuple[int, int] | None:
    if word == "-" or means(word, "age_to"):
        return first, last
    return (first, last - 1) if word == "-<" or means(without(word, "age_to"), "age_under") else None


def read_sex(label: str) -> Fields | None:
    """Words only: what a letter or a number means depends on the rest of its column."""
    word = without(re.sub(r"^[0-9]+\W+", "", label), "linking", "plain", "sex_name")
    return {"sex": "M"} if means(word, "male") else {"sex": "F"} if means(word, "female") else None


def read_nationality(label: str) -> Fields | None:
    is_bare = means(label, "national", "foreign")
    word = fold(label) if is_bare else without(label, "nationality_name", "total", "linking", "plain", "population")
    word = word.removesuffix("_country")
    if means(word, "national"):
        return {"nationality": "national"}
    return {"nationality": "foreign"} if means(word, "foreign") else None


def read_birth_year(label: str) -> Fields | None:
    return {"birth_year": int(label)} if _YEAR.fullmatch(label) else None


def read_status(label: str) -> Fields | None:
    status = words.VALUES.get(words.squeeze(label))
    if status in ("definitive", "provisional"):
        return {"status": status}
    return {"status": "provisional"} if mention(label, "provisional") else None


@cache
def _month_names() -> dict[str, int]:
    forms = (Locale(language).months[form]["wide"] for language in LANGUAGES for form in ("format", "stand-alone"))
    return {fold(name).split("_")[-1]: month for names in forms for month, name in names.items()} | words.MONTHS


def read_part_of_year(label: str) -> Fields | None:
    """`Marzo`, `M03`, `S1`, `Trimestre II`."""
    if month := words.MONTHS.get(fold(label)) or (
        label.isalpha() and len(label) > 2 and _month_names().get(fold(label))
    ):
        return {"month": month}
    tokens = [
        token
        for token in re.findall(r"[0-9]+|[a-z]+", fold(re.sub("[ºª]", "", label)))
        if token not in ("de", "del", "do", "of")
    ]
    numbers = [int(token) if token.isdigit() else _ORDINALS[token] for token in tokens if _is_number(token)]
    word = "".join(token for token in tokens if not _is_number(token))
    for part, (names, last) in _PARTS_OF_YEAR.items():
        if len(numbers) == 1 and names.fullmatch(word) and 1 <= numbers[0] <= last:
            return {part: numbers[0]}
    return None


def _is_number(token: str) -> bool:
    return token.isdigit() or token in _ORDINALS


def read_day(text: str) -> tuple[int, int] | None:
    """The month and day that a text mentions: `1 de enero`, `December 31st`, `31.12.`, `at the end of the year`."""
    if numeric := re.search(r"(?<![0-9.])(1|01|30|31)\.(1|01|6|06|7|07|12)(?!\.?[0-9]{1,3}\b|[0-9])", text):
        return int(numeric[2]), int(numeric[1])
    tokens = fold(re.sub(r"(?<=[0-9])(st|nd|rd|th|er|º)\b", "", text)).split("_")
    tokens = [token for token in tokens if token not in ("de", "of")]
    for position, token in enumerate(tokens):
        beside = [tokens[other] for other in (position - 1, position + 1) if 0 <= other < len(tokens)]
        days = [int(other) for other in beside if other.isdecimal() and 1 <= int(other) <= 31]
        if days and (month := _month_names().get(token)):
            return month, days[0]
    if mention(text, "year_end"):
        return 12, 31
    return (7, 1) if mention(text, "mid_year") else None


@lru_cache(maxsize=1 << 12)
def read_period(label: str) -> Fields | None:
    """A year, a part of one (`2024M03`, `2024/Marzo`, `2024S1`, `2024-Q2`) or a date, perhaps marked provisional."""
    label = re.sub(r"^([0-9]{4})[.,]0$", r"\1", label)
    years = _YEAR.findall(bare := _PROVISIONAL.sub("", label))
    if len(years) != 1 or not limits.FIRST_YEAR <= int(years[0]) <= limits.LAST_YEAR:
        return None
    fields: Fields = {"year": int(years[0])} | ({} if bare == label else {"status": "provisional"})
    rest = bare.replace(years[0], " ").strip(" /-,")
    if not fold(rest) or means(rest, "period_name"):
        return fields
    if part := read_part_of_year(rest):
        return fields | part
    day = _read_date(bare, rest, fields["year"])
    return fields | {"date": day} if day else None


def _read_date(label: str, without_year: str, year: int) -> date | None:
    if isinstance(day := read_dates([label]).values[0], date):
        return day
    names = [token for token in without(without_year, "linking").split("_") if token.isalpha()]
    if len(names) != 1 or not (month_and_day := read_day(without_year)):
        return None
    try:
        return date(year, *month_and_day)
    except ValueError:
        return None
