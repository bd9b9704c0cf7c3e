"""Read dataset.yml: what a folder is called, whom it credits, and its settings."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from poboa.inputs import limits
from poboa.inputs.file_content import decode, read_bytes
from poboa.inputs.problems import InputError, Log, Problem, Unreadable, quote
from poboa.inputs.words import did_you_mean
from poboa.inputs.year_start import JANUARY, YearStart

FILE = "dataset.yml"
_KEYS = {
    "name": (str, "text"),
    "credits": (list, "a list of texts, with quotes around any that has a colon"),
    "region": (str, "the code of an area or group"),
    "settings": (dict, "indented lines of `setting: value`"),
    "synthetic": (bool, "true or false"),
}


@dataclass(frozen=True)
class Description:
    name: str
    credits: list[str] = field(default_factory=list)
    region: str | None = None
    settings: dict[str, Any] = field(default_factory=dict)
    synthetic: bool = False

    @property
    def year_start(self) -> YearStart:
        """1 January also where the setting is unreadable, which the check of the settings reports."""
        try:
            return YearStart.parse(self.settings.get("year_start", JANUARY))
        except ValueError:
            return JANUARY


class _Loader(yaml.SafeLoader):
    """Refuses a repeated key, of which YAML would keep the last, and aliases, which can grow without bound."""

    def compose_node(self, parent: Any, index: Any) -> Any:
        if self.check_event(yaml.AliasEvent):
            raise Unreadable("uses a YAML alias (*). Write the value out, or put quotes around it.", self.line + 1)
        return super().compose_node(parent, index)

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> Any:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                raise Unreadable(f"the key {quote(key.value)} is repeated. Keep one.", key.start_mark.line + 1)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


def read_description(folder: Path) -> Description:
    """The folder's dataset.yml alone, or the defaults if it has none."""
    log = Log()
    description = describe(folder, log)
    log.raise_errors()
    return description


def folder_of(data: Path) -> Path:
    """Where dataset.yml and the files that it names are: in the input folder, or beside the input database."""
    return data.parent if data.is_file() else data


def describe(data: Path, log: Log) -> Description:
    """As much of the description as is sound, with the rest in the log."""
    require_folder(folder := folder_of(data))
    entries: dict[str, Any] = {"name": data.stem if data.is_file() else data.resolve().name}
    if (folder / FILE).exists():
        with log.reading(FILE):
            entries |= _entries(decode(read_bytes(folder / FILE), FILE, log), log)
    return Description(**entries)


def require_folder(folder: Path) -> None:
    if not folder.is_dir():
        cause = "is a file: give the folder that holds the tables" if folder.exists() else "there is no such folder"
        raise InputError([Problem(str(folder), None, f"{cause}. `poboa init DIR` starts a new one.")])


def _entries(text: str, log: Log) -> dict[str, Any]:
    root, content = _load(text)
    entries = {}
    for key_node, node in root.value if root else []:
        key, line = str(key_node.value), key_node.start_mark.line + 1
        if key not in _KEYS:
            log.error(FILE, line, f"unknown key {quote(key)}. {did_you_mean(key, _KEYS)} Settings go under `settings`.")
            continue
        value, (kind, expected) = content[key], _KEYS[key]
        if value is None:
            continue
        if kind in (str, list) and isinstance(node, yaml.ScalarNode):  # As written: YAML makes 1 of 01, false of NO.
            value = node.value if kind is str else [node.value]
        if isinstance(value, kind) and (not isinstance(value, list) or all(isinstance(item, str) for item in value)):
            entries[key] = value
        else:
            log.error(FILE, line, f"{key} is {quote(value)}, but must be {expected}.")
    return entries


def _load(text: str) -> tuple[yaml.MappingNode | None, Any]:
    if len(text) > limits.DESCRIPTION_BYTES:
        raise Unreadable(f"is longer than the limit of {limits.DESCRIPTION_BYTES:,} characters.")
    try:
        loader = _Loader(text)
        root = loader.get_single_node()
        content = None if root is None else loader.construct_document(root)
    except (yaml.YAMLError, ValueError, RecursionError) as failure:
        mark = getattr(failure, "problem_mark", None)
        cause = getattr(failure, "problem", failure)
        message = f"is not valid YAML ({cause}). Indent with spaces, and put quotes around text with a colon."
        raise Unreadable(message, mark.line + 1 if mark else None) from failure
    if content is None:
        return None, {}
    if not isinstance(root, yaml.MappingNode) or not isinstance(content, dict):
        raise Unreadable(f"must be lines of `key: value`, with keys among {', '.join(_KEYS)}.")
    return root, content
