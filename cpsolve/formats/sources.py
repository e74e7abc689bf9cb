"""From a file, a folder or a frame to text or to a grid of cells."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cpsolve.errors import InputError
from cpsolve.formats.not_read import refuse_known_binary
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.text.reading import Reading
from cpsolve.formats.text.source import Text, decode_text, load_bytes
from cpsolve.graph import size_limits
from cpsolve.graph.exchange import is_data_frame
from cpsolve.loading import loading

if TYPE_CHECKING:
    from cpsolve.formats.tables.load.grid import Grid

_PEEKED_BYTES = 1 << 20


def load_source(source: Any, options: ReadOptions, reading: Reading) -> "Text | Grid":
    if is_data_frame(source):
        with loading():
            from cpsolve.formats.tables.load.frames import frame_of
        return frame_of(source, reading)
    if isinstance(source, str | os.PathLike) and os.path.isdir(source):  # noqa: PTH112 (never raises)
        with loading():
            from cpsolve.formats.tables.load.columnar_files import parquet_folder
        return parquet_folder(Path(source), reading)
    if isinstance(source, str | os.PathLike):
        _refuse_large_junk(Path(source))
    data = load_bytes(source)
    if b"\0" in data:  # as in any workbook, Parquet or Arrow file
        with loading():
            from cpsolve.formats.tables.load.sources import binary_grid
        if grid := binary_grid(data, options, reading):
            return grid
    refuse_known_binary(data)
    return decode_text(data, options.encoding, reading)


def in_file(error: InputError, reading: Reading) -> InputError:
    return InputError(error.cause, error.file or reading.name, error.line)


def _refuse_large_junk(path: Path) -> None:
    """A large file that is no text, such as a trajectory, is refused by its start, before it fills the memory."""
    try:
        if not path.is_file() or not 16 * _PEEKED_BYTES < path.stat().st_size <= size_limits.MAX_FILE_BYTES:
            return
        with path.open("rb") as stream:
            start = stream.read(_PEEKED_BYTES)
    except (OSError, ValueError):
        return
    if b"\0" * 4 in start and not start.startswith((b"\x1f\x8b", b"PAR1", b"ARROW1", b"\xff\xff\xff\xff", b"PK")):
        refuse_known_binary(start)
        raise InputError("this is not a text file; if it is an archive, unpack it")
