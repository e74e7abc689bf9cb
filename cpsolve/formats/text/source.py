"""Getting from a file to clean text: the one place that unpacks and decodes."""

import codecs
import gzip
import io
import os
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import IO, Any

from cpsolve.errors import InputError
from cpsolve.formats.text.reading import Reading
from cpsolve.graph import size_limits
from cpsolve.inputs import note_input

Source = str | os.PathLike[str] | IO[Any]
_BLOCK = 1 << 20
_OPENING = 1 << 16  # bytes, by which a format is told
_UTF8_LETTER = re.compile(rb"[\xc2-\xc5\xd0\xd1][\x80-\xbf]|[\xe2-\xe9][\x80-\xbf]{2}")  # rare in a code page
_COLOUR_CODE = re.compile(rb"\x1b\[[0-9;]*[mK]")
_OPENS_CELL = re.compile(r'(?:^|[\t,;|]) ?"(?:[^"]|"")*+$')
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


@dataclass
class Text:
    """A file's content in UTF-8, with every line end as a newline. Large tables are never decoded whole."""

    data: bytes
    reading: Reading
    coloured: bytes | None = None  # the data with a terminal's colour codes, if they had any

    @classmethod
    def of(cls, content: str, reading: Reading) -> "Text":
        return cls(content.encode(errors="backslashreplace"), reading)

    @property
    def content(self) -> str:
        return self.data.decode()

    @property
    def opening(self) -> str:
        return self.data[:_OPENING].decode(errors="ignore")

    def blocks(self) -> Iterator[str]:
        """Whole lines without the last newline, a block at a time, so that a large file is not held twice."""
        start = 0
        while start < len(self.data):
            stop = self.data.find(b"\n", start + min(_BLOCK, 4096 + start))
            stop = len(self.data) if stop < 0 else stop
            yield self.data[start:stop].decode()
            start = stop + 1

    def lines(self) -> Iterator[str]:
        return chain.from_iterable(block.split("\n") for block in self.blocks())

    def filled_lines(self, comments: tuple[str, ...] = ("#",)) -> Iterator[tuple[int, str]]:
        """Stripped lines with their numbers, without empty lines and comments."""
        for number, line in enumerate(self.lines(), 1):
            if (line := line.strip()) and not line.startswith(comments):
                yield number, line

    def row_starts(self, comments: tuple[str, ...] = ("#",)) -> Iterator[str]:
        """The filled lines, without those that go on with a quoted cell.

        What such a cell holds says nothing of the file.
        """
        inside = False
        for _, line in self.filled_lines(comments):
            odd = line.count('"') % 2 == 1
            if not inside:
                yield line
            inside = not odd if inside else odd and bool(_OPENS_CELL.search(line))


def source_name(source: Source) -> str:
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fspath(source)
    return str(getattr(source, "name", "stream"))


def load_text(source: Source) -> Text:
    """For the files beside a graph's own, such as an order or a config."""
    reading = Reading(source_name(source))
    text = decode_text(load_bytes(source), None, reading)
    reading.finish("")
    return text


def load_bytes(source: Source) -> bytes:
    data = _packed_bytes(source)
    return _unpack(data) if data.startswith(b"\x1f\x8b") else data


def decode_text(data: bytes, encoding: str | None, reading: Reading) -> Text:
    if encoding or not data.isascii() or b"\0" in data:
        data = _decode(data, encoding, reading).lstrip("\ufeff").encode(errors="backslashreplace")
    data = data.rstrip(b"\x1a")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    coloured = None
    if b"\x1b" in data and b"# cpsolve edges" not in data[:20]:  # our own files hold names as they were
        coloured, data = data, _COLOUR_CODE.sub(b"", data)
        reading.note("a terminal's colour codes left out")
    if b"\0" in data:
        line = data.count(b"\n", 0, data.index(b"\0")) + 1
        raise InputError("this is not a text file; if it is an archive, unpack it", line=line)
    if not any(Text(data, reading).filled_lines(())):
        raise InputError("the file is empty")
    return Text(data, reading, coloured)


@contextmanager
def reading_as(format_name: str) -> Iterator[None]:
    """Libraries raise nearly every built-in exception on damaged files."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"it cannot be read as {format_name}: {' '.join(str(error).split())[:200]}") from None


def check_unpacked_size(size: int, packed_size: int) -> None:
    most = min(size_limits.MAX_FILE_BYTES, max(size_limits.GZIP_ALLOWANCE, size_limits.MAX_GZIP_RATIO * packed_size))
    if size > most:
        raise InputError(f"it unpacks to more than the limit of {most >> 20:,} MB for a packed file of this size")


def _packed_bytes(source: Source) -> bytes:
    try:
        if not isinstance(source, str | os.PathLike):
            if not hasattr(source, "read"):
                raise InputError(
                    f"expected a file name, an open file, a DataFrame or a graph, not {type(source).__name__}"
                )
            return _read_within_limit(source)
        if source == "-":
            return _read_within_limit(getattr(sys.stdin, "buffer", sys.stdin))
        _check_length(Path(source).stat().st_size)
        with Path(source).open("rb") as stream:
            note_input(stream)
            return stream.read() if Path(source).is_file() else _read_within_limit(stream)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(str(getattr(error, "strerror", None) or error).lower()) from None


def _read_within_limit(stream: IO[Any]) -> bytes:
    note_input(stream)
    gathered = io.BytesIO()
    while block := stream.read(_BLOCK):
        _check_length(gathered.tell() + len(block))
        gathered.write(block.encode() if isinstance(block, str) else block)
    if not gathered.tell() and getattr(stream, "seekable", bool)() and stream.tell():
        raise InputError("the open file has already been read to its end; rewind it, or pass the graph that was read")
    return gathered.getvalue()


def _check_length(size: int) -> None:
    if size > size_limits.MAX_FILE_BYTES:
        raise InputError(f"the file is larger than the limit of {size_limits.MAX_FILE_BYTES >> 20:,} MB")


def _unpack(data: bytes) -> bytes:
    """Measure first, keeping nothing, so that a bomb takes no memory."""
    try:
        size, stream = 0, gzip.GzipFile(fileobj=io.BytesIO(data))
        while block := stream.read(_BLOCK):
            size += len(block)
            check_unpacked_size(size, len(data))
        stream.rewind()
        return stream.read()
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"the gzip data is damaged: {error}") from None


def _decode(data: bytes, encoding: str | None, reading: Reading) -> str:
    declared = next((codec for mark, codec in _MARKS if data.startswith(mark)), encoding) or _wide_encoding(data)
    try:
        return data.decode(declared or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        if declared or (b"\0" not in data and _UTF8_LETTER.search(data)):
            raise InputError(
                f"the text is not valid {declared or 'UTF-8'}; set encoding (--encoding)", line=line
            ) from None
    if b"\0" not in data:
        reading.warn("not UTF-8, so read as Windows-1252", "set encoding (--encoding) if names look wrong", line)
    try:
        return data.decode("cp1252")
    except UnicodeDecodeError:
        return data.decode("latin-1")


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 without a mark shows as a zero in every other byte."""
    head = data[:1024]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > 0.3 * len(head) and min(even, odd) < 0.05 * len(head):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
