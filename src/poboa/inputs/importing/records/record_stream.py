"""A file of records as a stream of Arrow batches, of which only one is in memory at a time."""

import codecs
import io
from collections.abc import Generator
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.csv

from poboa.inputs.file_content import wide_encoding
from poboa.inputs.importing.packed_files import Source
from poboa.inputs.importing.records.record_layouts import RecordLayout
from poboa.inputs.problems import Unreadable

BLOCK_BYTES = 1 << 23
# No field that is read holds a letter with an accent. Each byte stays one character, so positions hold.
_TO_ASCII = bytes(ord(" ") if byte == 0x1A else ord("?") if byte > 126 or byte < 9 else byte for byte in range(256))


@dataclass(frozen=True)
class Header:
    """`columns` has the position of each field. `line` is the header's own, counted from 1."""

    delimiter: str
    width: int
    line: int
    columns: dict[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class RecordFile:
    """With no `header` the records have a fixed width. They are `trimmed` if they may stop before their last blanks."""

    source: Source
    layout: RecordLayout
    header: Header | None = None
    trimmed: bool = False

    @property
    def name(self) -> str:
        return self.source.name

    @property
    def fields(self) -> list[str]:
        if self.header:
            return list(self.header.columns)
        return [name for name, field in self.layout.fields.items() if field.at]

    @property
    def schema(self) -> pa.Schema:
        texts = self.fields if self.header else ["record"]
        return pa.schema([*((name, pa.string()) for name in texts), ("line", pa.int64())])


def blocks(source: Source, size: int) -> Generator[bytes]:
    """Whole lines, in UTF-8 or a code page, with no byte-order mark."""
    encoding = wide_encoding(source.start(400))
    with source.open() as stream:
        text = io.TextIOWrapper(stream, encoding, "replace", newline="") if encoding else None
        rest, is_first = b"", True
        while block := text.read(size).encode() if text else stream.read(size):
            block = rest + (block.removeprefix(codecs.BOM_UTF8) if is_first else block)
            end = (block.rfind(b"\n") + 1) or (block.rfind(b"\r", 0, -1) + 1) or len(block)
            rest, is_first = block[end:], False
            yield block[:end]
        if rest:
            yield rest


def batch_of(block: bytes, file: RecordFile, first_line: int) -> pa.Table:
    """The block's lines: each whole as `record`, or cut into the header's fields."""
    header = file.header
    columns = {name: str(position) for name, position in (header.columns if header else {"record": 0}).items()}
    bad_lines: list[int] = []

    def refuse(row: pyarrow.csv.InvalidRow) -> str:
        if row.text.strip():
            bad_lines.append(first_line - 1 + (row.number or 1))
        return "skip"

    table = pyarrow.csv.read_csv(
        pa.BufferReader(block.translate(_TO_ASCII)),
        pyarrow.csv.ReadOptions(
            column_names=list(map(str, range(header.width if header else 1))),
            use_threads=False,
            block_size=len(block) + 1,
        ),
        pyarrow.csv.ParseOptions(
            delimiter=header.delimiter if header else "\x01",
            quote_char='"' if header else False,
            ignore_empty_lines=False,
            invalid_row_handler=refuse,
        ),
        pyarrow.csv.ConvertOptions(
            include_columns=list(columns.values()), column_types=dict.fromkeys(columns.values(), pa.string())
        ),
    )
    if bad_lines:
        message = "does not have the header's cells: the file is cut short or damaged. Download it again."
        raise Unreadable(message, bad_lines[0])
    lines = pa.array(np.arange(first_line, first_line + len(table)))
    return pa.table([*table.columns, lines], schema=file.schema)


def batches(file: RecordFile, size: int) -> Generator[pa.Table]:
    line = file.header.line + 1 if file.header else 1
    for number, block in enumerate(blocks(file.source, size)):
        if file.header and not number:
            block = b"".join(block.splitlines(keepends=True)[file.header.line :])
        if block:
            yield (batch := batch_of(block, file, line))
            line += len(batch)
