"""Find each table's file in a folder."""

import re
from collections.abc import Collection
from pathlib import Path

from poboa.inputs import description, words
from poboa.inputs.contract import TABLES
from poboa.inputs.problems import InputError, Log, Problem

_ACCEPTED = re.compile(r"(csv|tsv|txt|xlsx|parquet)(\.(gz|xz|bz2))?")
_TABULAR = re.compile(r"(.*\.)?(csv|tsv|txt|xlsx?|xlsm|ods|parquet|px|json|zip|gz|xz|bz2|ya?ml)|")
_MISSPELT = 0.82


def find_tables(folder: Path, log: Log, given: Collection[Path] = ()) -> dict[str, Path | None]:
    """The tables that have a file. None stands for a file that was reported instead.

    Files `given` by a setting are read whatever their names.
    """
    try:
        paths = sorted(path for path in folder.iterdir() if not path.name.startswith((".", "~")) and not path.is_dir())
    except OSError as failure:
        raise InputError([Problem(str(folder), None, f"cannot be listed ({failure.strerror}).")]) from failure
    found: dict[str, Path | None] = {}
    others = []
    for path in paths:
        stem, _, suffix = path.name.lower().partition(".")
        name = words.fold(stem)
        if name not in TABLES or not _ACCEPTED.fullmatch(suffix):
            others.append(path)
        elif earlier := found.get(name):
            log.error(path.name, None, f"is a second file for {name}, beside {earlier.name}. Keep one.")
        else:
            found[name] = path
    for path in others:
        if path.resolve() not in map(Path.resolve, given) and (meant := _judge_other(path, log)):
            found.setdefault(meant, None)
    return found


def _judge_other(path: Path, log: Log) -> str | None:
    """Report a file that is not a table's, and return the table that it was probably meant for."""
    stem, _, suffix = path.name.lower().partition(".")
    if path.name == description.FILE or not _TABULAR.fullmatch(suffix):
        return None
    if words.closest(stem, ["dataset"], _MISSPELT) and suffix.startswith(("yml", "yaml")):
        log.error(path.name, None, f"would not be read. Rename it {description.FILE}.")
        return None
    if alternative := re.match("(controls|assumptions).", stem):
        log.note(path.name, None, f"is read only when the setting {alternative[1]} names it.")
        return None
    if meant := table_meant(stem):
        log.error(
            path.name,
            None,
            f"looks meant for the table {meant}, but would not be read. "
            f"Save it as {meant}.csv (or .xlsx, .parquet, .csv.gz), or move it out of the folder.",
        )
    elif suffix and not stem.startswith(("readme", "license")):
        log.note(path.name, None, "is not named as a table, and was not read.")
    return meant


def table_meant(name: str) -> str | None:
    """The table for which this is another language's word, or a misspelling."""
    return words.TABLE_NAMES.get(words.squeeze(name)) or words.closest(name, TABLES, _MISSPELT)
