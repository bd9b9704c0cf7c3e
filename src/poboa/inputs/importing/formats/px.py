"""Read a PC-Axis file, as the PX-file format specification (2013) describes it.

pyaxis is not used: it pads or cuts figures that do not fit the labels, and reads neither `KEYS` nor empty labels.
"""

import codecs
import math
import re
from dataclasses import dataclass

import numpy as np

from poboa.inputs.file_content import decode
from poboa.inputs.grid import Cells, refuse_if_too_many
from poboa.inputs.importing.data_cube import Cube, Dimension, status_dimension, told_apart
from poboa.inputs.importing.formats.figure_cells import read_counts
from poboa.inputs.importing.vocabulary import means, mention
from poboa.inputs.problems import Log, Unreadable, quote

NIL = "-"  # One to six dots are a figure that is missing.
_TEXT = r'"[^"]*"'
_KEYWORD = re.compile(rf"\s*([A-Za-z][\w-]*)\s*(?:\[([\w-]+)\])?\s*(?:\(((?:{_TEXT}|[^\")])*+)\))?\s*=")
_VALUE = re.compile(rf'((?:{_TEXT}|[^";])*+);')
_LIST_ITEM = re.compile(rf'(?:{_TEXT}\s*)+|[^",\s][^",]*')
_DAMAGED = "is not a whole PC-Axis file: its labels or DATA are missing. Download it again."


@dataclass(frozen=True)
class Keywords:
    """Each keyword's values, by its name, its language (empty for the file's own) and its variable or value."""

    entries: dict[tuple[str, str, tuple[str, ...]], list[str]]

    def values(self, keyword: str, *subject: str, language: str = "") -> list[str]:
        return self.entries.get((keyword, language, subject), [])

    def text(self, keyword: str, *subject: str, language: str = "") -> str:
        return " ".join(self.values(keyword, *subject, language=language))

    def variables(self, language: str = "") -> list[str]:
        return self.values("STUB", language=language) + self.values("HEADING", language=language)


def is_pcaxis(content: bytes) -> bool:
    start = content[:400].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    return bool(re.match(rb'\s*[A-Z-]{4,}(\[\w+\])?\s*=\s*["\w]', start))


def read_pcaxis(content: bytes, file: str, log: Log) -> Cube:
    keywords, data = _parse(_decode(content, file, log))
    names = keywords.variables()
    labels = [keywords.values("VALUES", name) or _time_values(keywords, name) for name in names]
    if not names or not all(labels):
        raise Unreadable(_DAMAGED)
    shape = [len(values) for values in labels]
    refuse_if_too_many(math.prod(shape))
    is_sparse = any(keyword == "KEYS" for keyword, _, _ in keywords.entries)
    figures = _sparse_figures(data, keywords, shape) if is_sparse else _dense_figures(data, shape)
    positions = np.indices(shape, dtype=np.int32).reshape(len(shape), -1)
    dimensions = [_dimension(keywords, axis, labels[axis], positions[axis]) for axis in range(len(names))]
    if mention(keywords.text("NOTE"), "provisional"):
        log.note(file, None, f"its note on provisional figures was not applied: {quote(keywords.text('NOTE'))}")
    return Cube(
        file,
        "PC-Axis",
        dimensions + _statuses(keywords, labels, positions),
        read_counts(Cells.of(figures), file, None, log, "program", nil=[NIL]),
        title=_in_both_languages(keywords, "TITLE", "CONTENTS", "DESCRIPTION"),
        units=_in_both_languages(keywords, "UNITS"),
        reference_day=_in_both_languages(keywords, "REFPERIOD"),
        publisher=_in_both_languages(keywords, "SOURCE"),
    )


def _decode(content: bytes, file: str, log: Log) -> str:
    """By its `CODEPAGE`, unless it has since been saved as Unicode."""
    declared = re.search(rb'CODEPAGE\s*=\s*"([\w-]+)"', content[:5000])
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        if declared and not declared[1].lower().startswith(b"utf"):
            content = _as_utf8(content, declared[1].decode())
    return decode(content, file, log)


def _as_utf8(content: bytes, page: str) -> bytes:
    try:
        return content.decode("cp1252" if codecs.lookup(page).name == "iso8859-1" else page).encode()
    except (LookupError, UnicodeDecodeError) as failure:
        raise Unreadable(f"cannot be read in its own CODEPAGE, {quote(page)}. Save it as UTF-8.") from failure


def _parse(text: str) -> tuple[Keywords, str]:
    """The keywords, and the text of `DATA`, which is the last."""
    entries: dict[tuple[str, str, tuple[str, ...]], list[str]] = {}
    position = 0
    while head := _KEYWORD.match(text, position):
        if head[1].upper() == "DATA":
            return Keywords(entries), text[head.end() :]
        if not (value := _VALUE.match(text, head.end())):
            break
        entries[head[1].upper(), head[2] or "", tuple(_items(head[3] or ""))] = _items(value[1])
        position = value.end()
    raise Unreadable(_DAMAGED)


def _items(text: str) -> list[str]:
    """Commas part the items. A long text is written as several quoted pieces with no comma between."""
    return [re.sub(r'"\s*"|"', "", item).strip() for item in _LIST_ITEM.findall(text)]


def _time_values(keywords: Keywords, name: str) -> list[str]:
    """`TIMEVAL` lists the periods, or gives the first and last year."""
    listed = keywords.values("TIMEVAL", name)
    if span := re.search(r"TLIST\(A1\W+(\d{4})\W+(\d{4})\W*\)", " ".join(listed)):
        return [str(year) for year in range(int(span[1]), int(span[2]) + 1)]
    return listed[1:]


def _cells(data: str) -> list[str]:
    if not data.rstrip().endswith(";"):
        raise Unreadable("is cut short or damaged: it must end with a semicolon. Download it again.")
    return [cell.strip('"') for cell in re.findall(rf'{_TEXT}|[^\s,;"]+', data)]


def _dense_figures(data: str, shape: list[int]) -> list[str]:
    figures = _cells(data)
    if len(figures) != math.prod(shape):
        raise Unreadable(
            f"is cut short or damaged: it has {len(figures):,} figures for {math.prod(shape):,} cells. "
            "Download it again."
        )
    return figures


def _sparse_figures(data: str, keywords: Keywords, shape: list[int]) -> list[str]:
    """Each row starts with its keys. A row that is left out has only zeros."""
    stub = keywords.values("STUB")
    keys = [keywords.values(keywords.text("KEYS", name).upper(), name) for name in stub]
    positions = [{key: position for position, key in enumerate(listed)} for listed in keys]
    cells, width = _cells(data), math.prod(shape[len(stub) :])
    figures = np.full((*shape[: len(stub)], width), "0", dtype=object)
    seen = set()
    for start in range(0, len(cells), len(stub) + width):
        row = cells[start : start + len(stub) + width]
        place = tuple(known.get(key.strip(), -1) for known, key in zip(positions, row, strict=False))
        if len(row) < len(stub) + width or -1 in place or place in seen:
            raise Unreadable(f"is damaged at the row of DATA that starts {quote(row[0])}. Download it again.")
        seen.add(place)
        figures[place] = row[len(stub) :]
    return list(figures.ravel())


def _dimension(keywords: Keywords, axis: int, values: list[str], index: np.ndarray) -> Dimension:
    name = keywords.variables()[axis]
    codes = keywords.values("CODES", name)
    codes = codes if len(codes) == len(values) else [""] * len(values)
    labels = told_apart(values, codes)
    english_name = keywords.variables("en")[axis : axis + 1]
    english = keywords.values("VALUES", *english_name, language="en")
    elimination = keywords.text("ELIMINATION", name)
    is_contents = keywords.text("CONTVARIABLE") == name
    return Dimension(
        name,
        Cells(labels, index),
        other_names=tuple(english_name),
        codes=dict(zip(labels, codes, strict=True)),
        english=dict(zip(labels, english, strict=True)) if len(english) == len(labels) else {},
        units={label: keywords.text("UNITS", label) for label in labels if is_contents},
        reference_days={label: keywords.text("REFPERIOD", label) for label in labels if is_contents},
        total=labels[values.index(elimination)] if elimination in values else None,
        adds_up=elimination.upper() == "YES",
        declared_role="measure" if is_contents else _declared_role(keywords, name),
    )


def _declared_role(keywords: Keywords, name: str) -> str | None:
    kind = keywords.text("VARIABLE-TYPE", name).lower()
    if keywords.values("TIMEVAL", name) or kind in ("t", "time"):
        return "period"
    return "area" if keywords.values("MAP", name) or kind in ("g", "geographical") else None


def _statuses(keywords: Keywords, labels: list[list[str]], positions: np.ndarray) -> list[Dimension]:
    """The cells that a `CELLNOTE` calls provisional. In its key, `*` is every value of a variable."""
    provisional = np.zeros([len(values) for values in labels], dtype=bool)
    for (keyword, language, cell), note in keywords.entries.items():
        is_about_cells = keyword in ("CELLNOTE", "CELLNOTEX") and not language and len(cell) == len(labels)
        if is_about_cells and means(" ".join(note), "provisional"):
            chosen = [[key in ("*", value) for value in values] for key, values in zip(cell, labels, strict=True)]
            provisional[np.ix_(*chosen)] = True
    index = provisional[tuple(positions)].astype(np.int32)
    return [status_dimension(Cells(["", "provisional"], index))] if provisional.any() else []


def _in_both_languages(keywords: Keywords, *names: str) -> str:
    texts = (re.sub(r"<[^>]*>", "", keywords.text(name, language=each)) for name in names for each in ("", "en"))
    return ". ".join(dict.fromkeys(text.strip(" .") for text in texts if text.strip(" .")))
