"""Recognise a file of records and its layout, and choose among the members of a zip."""

import re
from contextlib import closing
from dataclasses import dataclass
from pathlib import PurePosixPath

import pyarrow as pa

from poboa.inputs.importing.file_report import examples
from poboa.inputs.importing.packed_files import Source
from poboa.inputs.importing.records.record_counts import connect, count_records
from poboa.inputs.importing.records.record_layouts import RecordLayout, chosen_layout, shipped_layouts
from poboa.inputs.importing.records.record_stream import Header, RecordFile, batch_of, batches, blocks
from poboa.inputs.importing.request import Request
from poboa.inputs.importing.vocabulary import fold
from poboa.inputs.problems import Unreadable
from poboa.inputs.sheets import is_text

_SAMPLE_BYTES = 1 << 17
_TITLE_LINES = 5
_FITS = 0.9  # The share of a sample's records that the right layout makes sense of.
_SHORTEST_RECORD = 15
_TELLING_NAMES = 4
_TABLE_SUFFIXES = {".csv", ".tsv", ".px", ".json", ".xlsx", ".xls", ".parquet"}


@dataclass(frozen=True)
class Trial:
    """How a layout fares with the first records of a file."""

    file: RecordFile
    sound_share: float
    years: frozenset[int]


def choose_sources(sources: list[Source], request: Request) -> tuple[list[Source | RecordFile], list[str]]:
    """What to import of a file, and remarks on the rest. INE's zips hold the same records in several forms."""
    layouts = [chosen_layout(request.layout)] if request.layout else list(shipped_layouts().values())
    samples = {source.name: _sample(source) for source in sources}
    headed = [file for source in sources if (file := _headed(source, samples[source.name], layouts))]
    fixed = [each for each in sources if _has_fixed_width(samples[each.name]) and _may_hold_records(each, sources)]
    if not headed and not fixed:
        if request.layout:
            raise Unreadable("has no records that --layout could read: they must be of fixed width, or have a header.")
        chosen: list[Source | RecordFile] = [_only_table(sources)]
    else:
        chosen = [*_of_table(headed + _not_copies(fixed, headed, samples, layouts, request), request.table)]
    others = [PurePosixPath(each.name).name for each in sources if each.name not in {one.name for one in chosen}]
    return chosen, [f"not read, of the zip: {examples(others)}"] * bool(others)


def _sample(source: Source) -> bytes:
    if not is_text(source.start(8)):
        return b""
    with closing(blocks(source, _SAMPLE_BYTES)) as stream:
        return next(stream, b"")


def _may_hold_records(source: Source, sources: list[Source]) -> bool:
    """Statistical packages' own files in a zip are not text, whatever their first bytes look like."""
    return len(sources) == 1 or PurePosixPath(source.name).suffix.lower() not in (".sav", ".dta", ".sas7bdat")


def _only_table(sources: list[Source]) -> Source:
    tables = [each for each in sources if _TABLE_SUFFIXES & set(PurePosixPath(each.name.lower()).suffixes[-2:])]
    if len(sources) == 1 or len(tables) == 1:
        return (sources if len(sources) == 1 else tables)[0]
    names = examples([PurePosixPath(source.name).name for source in sources]) or "nothing"
    raise Unreadable(f"is a zip with {len(tables)} tables and no records: {names}. Take out the file to import.")


def _of_table(files: list[RecordFile], table: str) -> list[RecordFile]:
    if own := [file for file in files if file.layout.table == table]:
        return own
    layout = files[0].layout
    raise Unreadable(f"holds records of {layout.title}, not of {table}. Import it with --as {layout.table}.")


def _headed(source: Source, sample: bytes, layouts: list[RecordLayout]) -> RecordFile | None:
    for number, line in enumerate(sample.splitlines()[:_TITLE_LINES], 1):
        text = line.decode("utf-8" if b"\xc3" in line else "cp1252", "replace")
        delimiter = max("\t;,|", key=text.count)
        names = [fold(name) for name in text.split(delimiter)]
        layout = max(layouts, key=lambda each: (not _missing(each, names), len(_columns(each, names))))
        if not _missing(layout, names) and not {"total", "valor", "count"} & set(names):
            return RecordFile(source, layout, Header(delimiter, len(names), number, _columns(layout, names)))
        if len(_columns(layout, names)) >= _TELLING_NAMES and _missing(layout, names):
            raise Unreadable(f"has records of {layout.title}, but no column {', '.join(_missing(layout, names))}.")
    return None


def _columns(layout: RecordLayout, names: list[str]) -> dict[str, int]:
    fields = layout.fields.items()
    return {key: names.index(fold(name)) for key, field in fields for name in field.names if fold(name) in names}


def _missing(layout: RecordLayout, names: list[str]) -> list[str]:
    columns = _columns(layout, names)
    return [(*field.names, key)[0] for key, field in layout.fields.items() if key not in columns and not field.optional]


def _has_fixed_width(sample: bytes) -> bool:
    lines = [line for line in sample.splitlines()[:200] if line.strip(b" \x1a")]
    text = b"".join(lines)
    is_numeric = len(re.findall(rb"[0-9 ]", text)) > 0.8 * len(text)
    has_cells = sum(bool(re.search(rb"[\t;,|=]", line)) for line in lines) > 0.1 * len(lines)
    return bool(lines) and len(text) >= _SHORTEST_RECORD * len(lines) and is_numeric and not has_cells


def _not_copies(
    fixed: list[Source],
    headed: list[RecordFile],
    samples: dict[str, bytes],
    layouts: list[RecordLayout],
    request: Request,
) -> list[RecordFile]:
    """The files of fixed width, but those whose kind and years a file with a header has too."""
    covered = {(file.layout.table, _headed_years(file)) for file in headed} if fixed else set()
    files = []
    for source in fixed:
        try:
            trial = _best_trial(source, samples[source.name], layouts, request)
        except Unreadable:
            if not any(file.layout.length is None for file in headed):  # Or it is that file's copy.
                raise
        else:
            files += [trial.file] * ((trial.file.layout.table, trial.years) not in covered)
    return files


def _headed_years(file: RecordFile) -> frozenset[int]:
    with closing(batches(file, _SAMPLE_BYTES)) as stream:
        first = next(stream, None)
    return frozenset() if first is None else _try(file, first).years


def _try(file: RecordFile, batch: pa.Table) -> Trial:
    with connect() as database:
        count_records(database, file, [batch])
        [(share, years)] = database.execute(
            """
            select coalesce(sum(count) filter (fault is null and age is not null), 0) / sum(count), list(distinct year)
            from counted
            """
        ).fetchall()
    return Trial(file, share or 0.0, frozenset(years or ()))


def _best_trial(source: Source, sample: bytes, layouts: list[RecordLayout], request: Request) -> Trial:
    """A record's length tells its layout, unless two share it or its last blanks have been trimmed."""
    lines = [line for line in sample.splitlines() if line.strip(b" \x1a")]
    lengths = sorted(map(len, lines))
    usual, needed = lengths[len(lengths) // 2], sorted(len(line.rstrip()) for line in lines)[len(lines) // 2]

    def trials(candidates: list[RecordLayout]) -> list[Trial]:
        files = [RecordFile(source, each, trimmed=_is_trimmed(lines, each)) for each in candidates]
        return sorted((_try(file, batch_of(sample, file, 1)) for file in files), key=lambda each: -each.sound_share)

    exact = trials([each for each in layouts if each.length == usual])
    if exact and exact[0].sound_share >= _FITS:
        return exact[0]
    others = trials([each for each in layouts if (each.length or 0) >= needed and each.length != usual])
    fitting = [trial for trial in others if trial.sound_share >= _FITS]
    fitting = [trial for trial in fitting if trial.file.layout.table == request.table] or fitting
    if len(fitting) > 1:
        titles = " or ".join(trial.file.layout.title for trial in fitting)
        raise Unreadable(f"has trimmed records that may be of {titles}. Name the layout with --layout.")
    if fitting or exact or (request.layout and others):
        return (fitting or exact or others)[0]
    known = ", ".join(sorted({str(each.length) for each in layouts if each.length}, key=int))
    raise Unreadable(
        f"has records of {usual} characters, which fit no layout (their lengths are {known}). For the EMCR, import "
        "the copy with a header. For another layout, describe it in a file and give --layout."
    )


def _is_trimmed(lines: list[bytes], layout: RecordLayout) -> bool:
    """A file that is cut short has only its last line shorter."""
    return any(len(line) != layout.length for line in lines[:-1] or lines)
