"""What is known of places without a folder: the world's countries, and Spain's communities and provinces."""

import re
from dataclasses import dataclass
from functools import cache, lru_cache

from babel import Locale

from poboa.inputs.importing.vocabulary import fold, read_data

LANGUAGES = ("en", "es", "gl", "ca", "eu", "pt", "fr", "it", "de", "nl", "sv", "nb", "da", "fi", "is", "et", "lv", "sl")
SPAIN = "ES"
_SMALL_WORDS = {"a", "o", "as", "os", "el", "la", "las", "los", "de", "do", "da", "dos", "das", "del", "y", "e", "the"}
_TITLES = {"comunidad", "comunitat", "foral", "principado", "region", "illes"}


@dataclass(frozen=True)
class Division:
    """A community or a province of Spain. `keys` are its names, as `name_key` gives them."""

    number: str
    nuts: str
    keys: frozenset[str]
    provinces: tuple[str, ...]


@lru_cache(maxsize=1 << 16)
def name_key(name: str) -> str:
    """`Coruña, A` and `A Coruña` have one key."""
    tokens = set(fold(name).split("_"))
    return " ".join(sorted(tokens - _SMALL_WORDS - _TITLES or tokens))


def name_keys(name: str) -> set[str]:
    """A name's key, and that of each language's part of it: `Alicante/Alacant`."""
    return {name_key(part) for part in (name, *re.split(r"/| - ", name)) if fold(part)}


@cache
def divisions(level: str) -> dict[str, Division]:
    """Spain's `communities` or `provinces`, by INE's number."""
    return {
        number: Division(
            number,
            entry.get("nuts", ""),
            frozenset(map(name_key, entry["names"])),
            tuple(entry.get("provinces", number).split()),
        )
        for number, entry in read_data("spain.yml")[level].items()
    }


def division_named(level: str, name: str) -> Division | None:
    """By one of its names, or by Eurostat's code."""
    found = _divisions_by_key(level)
    return next((found[key] for key in sorted(name_keys(name)) if key in found), None)


@cache
def _divisions_by_key(level: str) -> dict[str, Division]:
    return {key: each for each in divisions(level).values() for key in (*each.keys, name_key(each.nuts)) if key}


@cache
def _countries() -> dict[str, str]:
    territories = (Locale(language).territories.items() for language in reversed(LANGUAGES))
    return {name_key(name): code for named in territories for code, name in named if code.isalpha() and code != "ZZ"}


@cache
def _country_codes() -> set[str]:
    return set(_countries().values())


def country_named(name: str) -> str | None:
    """The ISO code of the country with this name, or with this code."""
    return name if name in _country_codes() else _countries().get(name_key(name))


def countries_in(text: str) -> set[str]:
    """The countries that a text mentions with a capital letter."""
    names = re.findall(r"\b[^\W\da-z][^\W\d]{3,}", text)
    return {code for name in names if (code := _countries().get(name_key(name)))}
