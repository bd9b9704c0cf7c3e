"""Open what a file holds, whether it is plain, compressed or in a zip, without writing any of it to disk."""

import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

from poboa.inputs.file_content import refuse_if_too_large, unpacker_for
from poboa.inputs.problems import Unreadable

Opener = Callable[[], AbstractContextManager[IO[bytes]]]

_ZIP = b"PK\x03\x04"
_DEEPEST_ZIP = 2
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, NotImplementedError, RuntimeError)


@dataclass(frozen=True)
class Source:
    """A file, or a member of a zip."""

    name: str
    opener: Opener

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        try:
            with self.opener() as stream:
                unpacker = unpacker_for(stream.read(8))
                stream.seek(0)
                with unpacker(stream, "rb") if unpacker else stream as content:
                    yield content
        except _DAMAGE as failure:
            raise Unreadable(f"cannot be read ({failure}). If it is damaged or cut short, copy it again.") from failure

    def start(self, size: int) -> bytes:
        with self.open() as stream:
            return stream.read(size)

    def read(self) -> bytes:
        """Measure first, so that a file past the limit is never held in memory."""
        with self.open() as stream:
            while stream.read(1 << 24):
                refuse_if_too_large(stream.tell())
        return self.start(-1)


def sources_in(path: Path) -> list[Source]:
    if not path.is_file():
        raise Unreadable(f"{str(path)!r} is not a file." if path.exists() else f"there is no file {str(path)!r}.")
    return _members(Source(path.name, lambda: path.open("rb")), depth=0)


def _members(source: Source, depth: int) -> list[Source]:
    """A workbook is a zip too, and is left whole."""
    if depth == _DEEPEST_ZIP or source.start(len(_ZIP)) != _ZIP:
        return [source]
    with source.open() as stream, zipfile.ZipFile(stream) as archive:
        names = [member.filename for member in archive.infolist() if not member.is_dir()]
    if "[Content_Types].xml" in names:
        return [source]
    visible = [name for name in sorted(names) if not PurePosixPath(name).name.startswith(".")]
    members = [Source(f"{source.name}/{name}", partial(_open_member, source, name)) for name in visible]
    return [inner for member in members for inner in _members(member, depth + 1)]


@contextmanager
def _open_member(archive: Source, name: str) -> Iterator[IO[bytes]]:
    with archive.open() as stream, zipfile.ZipFile(stream) as members, members.open(name) as member:
        yield member
