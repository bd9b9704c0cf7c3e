"""From a path to its content: unpacking within the size limit, and text encodings."""

import bz2
import codecs
import gzip
import hashlib
import lzma
import re
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from poboa.inputs import limits
from poboa.inputs.problems import Log, Unreadable

_PACKERS: dict[bytes, Callable[..., Any]] = {b"\x1f\x8b": gzip.open, b"\xfd7zXZ": lzma.open, b"BZh9": bz2.open}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = {"cp1252": "Windows-1252", "mac_roman": "Mac Roman", "cp850": "DOS code page 850"}
_SIGN_INSIDE_WORD = re.compile(r"[A-Za-z][^\w\x00-\x7f\u00a0\u00b7\u2019]+[a-z]")
_USUAL_LETTERS = "áéíóúñüçàèòïãõâêôäößÁÉÍÓÚÑ"


def refuse_if_too_large(size: int) -> None:
    if size > limits.UNPACKED_BYTES:
        raise Unreadable(f"is larger than the limit of {limits.UNPACKED_BYTES / 1024**2:,.0f} MiB once unpacked.")


def unpacker_for(start: bytes) -> Callable[..., Any] | None:
    """The function that opens a compressed file that starts with these bytes."""
    return next((opener for magic, opener in _PACKERS.items() if start.startswith(magic)), None)


def read_bytes(path: Path) -> bytes:
    """The file's content, unpacked if it is compressed, whatever its name says."""
    try:
        if not path.is_file():
            raise Unreadable(f"{str(path)!r} is not a file." if path.exists() else f"there is no file {str(path)!r}.")
        refuse_if_too_large(path.stat().st_size)
        with path.open("rb") as stream:
            start = stream.read(8)
        opener = unpacker_for(start)
        return path.read_bytes() if opener is None else _unpack(path, opener)
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as failure:
        raise Unreadable(f"cannot be read ({failure}). If it is damaged or cut short, copy it again.") from failure


def _unpack(path: Path, opener: Callable[..., Any]) -> bytes:
    """The size is checked first, so that a file past the limit is never held in memory."""
    with opener(path, "rb") as stream:
        while stream.read(1 << 24):
            refuse_if_too_large(stream.tell())
        stream.seek(0)
        return bytes(stream.read())


def sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def decode(content: bytes, file: str, log: Log) -> str:
    """Text with `\\n` for line ends and no byte-order mark."""
    encoding = wide_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as failure:
        if encoding:
            raise Unreadable(f"starts as {encoding.upper()} but is damaged. Save it again as UTF-8.") from failure
        text = _decode_code_page(content, content.count(b"\n", 0, failure.start) + 1, file, log)
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\0" in text:
        raise Unreadable("is not text, a workbook (.xlsx) or Parquet. Save it as CSV.")
    return re.sub(r"\r\r\n|\r\n?", "\n", text) if "\r" in text else text


def wide_encoding(content: bytes) -> str | None:
    """UTF-16 or UTF-32, by the mark or by the zero that goes with each ASCII letter."""
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    even, odd = content[0:400:2], content[1:400:2]
    if odd.count(0) > 0.8 * len(odd) and even.count(0) < 0.2 * len(even):
        return "utf-16-le"
    if even.count(0) > 0.8 * len(even) and odd.count(0) < 0.2 * len(odd):
        return "utf-16-be"
    return None


def _decode_code_page(content: bytes, line: int, file: str, log: Log) -> str:
    """Windows-1252, unless that puts signs inside words and another western code page makes letters of them."""
    if b"\0" in content:
        raise Unreadable("is not text, a workbook (.xlsx) or Parquet. Save it as CSV.")
    if content.startswith(codecs.BOM_UTF8) or re.search(rb"\xc3[\x80-\xbf]", content):
        raise Unreadable("mixes UTF-8 with another encoding. Retype this row's accents and save as UTF-8.", line)
    if re.search(rb"[\x80-\xff]{4}", content):  # Western words never have so many accents in a row.
        raise Unreadable("is in an encoding that is not known. Save it as UTF-8.", line)
    page = "cp1252"
    sample = content[:1_000_000]
    if _SIGN_INSIDE_WORD.search(sample.decode(page, "replace")):
        page = max(_CODE_PAGES, key=lambda page: sum(map(sample.decode(page, "replace").count, _USUAL_LETTERS)))
    try:
        text = content.decode(page)
    except UnicodeDecodeError as failure:
        raise Unreadable("is in an encoding that is not known. Save it as UTF-8.", line) from failure
    log.note(file, None, f"is not UTF-8, and was read as {_CODE_PAGES[page]}.")
    return text
