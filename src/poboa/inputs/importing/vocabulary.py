"""Look for a meaning in a text, by the words of `vocabulary.yml`."""

import re
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

import yaml

from poboa.inputs import words

fold = lru_cache(maxsize=1 << 16)(words.fold)


@cache
def read_data(name: str) -> Any:
    """A YAML file that ships with the importer."""
    text = files("poboa.inputs.importing").joinpath(name).read_text(encoding="utf-8")
    return yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def pattern_of(spellings: str) -> re.Pattern[str]:
    """Matches any of these words or phrases in a folded text."""
    entries = sorted(spellings.split(), key=len, reverse=True)
    choices = ("[^_]*".join(map(_folded_part, entry.split("*"))) for entry in entries)
    return re.compile(f"(?<![^_])(?:{'|'.join(choices)})(?![^_])")


def _folded_part(part: str) -> str:
    return "_".join(map(fold, part.split("_")))


@cache
def pattern(*meanings: str) -> re.Pattern[str]:
    return pattern_of(" ".join(read_data("vocabulary.yml")[meaning] for meaning in meanings))


def mention(text: str, *meanings: str) -> str:
    """The first word of the text that has one of these meanings, or an empty text."""
    found = pattern(*meanings).search(fold(text))
    return found[0].replace("_", " ") if found else ""


def means(text: str, *meanings: str) -> bool:
    """Whether the whole text is a word or phrase with one of these meanings."""
    return bool(pattern(*meanings).fullmatch(fold(text)))


def without(text: str, *meanings: str) -> str:
    """The folded text, less the words that have these meanings."""
    return fold(pattern(*meanings).sub("", fold(text)))
