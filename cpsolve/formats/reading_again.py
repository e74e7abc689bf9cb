"""What a graph does not keep is read from its source again on demand: a log's rows, and a structure's atoms."""

import os
from copy import copy
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from cpsolve.errors import InputError
from cpsolve.formats.codecs import AtomReader
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.sources import in_file, load_source
from cpsolve.formats.text.reading import Reading
from cpsolve.formats.text.source import Text, decode_text, load_bytes
from cpsolve.graph.exchange import is_data_frame
from cpsolve.loading import loading
from specialized.types import Array

if TYPE_CHECKING:
    from cpsolve.formats.tables.load.grid import Grid


class _File(NamedTuple):
    path: Path
    stamp: tuple[int, int]  # its size, and when it was changed

    @classmethod
    def at(cls, path: Path) -> "_File":
        status = path.stat()
        return cls(path, (status.st_size, status.st_mtime_ns))


def kept_source(source: Any, loaded: "Text | Grid") -> Any:
    """What a log holds on to, so that its rows can be read again. A file is not kept in memory."""
    if isinstance(source, str | os.PathLike) and source != "-" and os.path.isfile(source):  # noqa: PTH113
        return _File.at(Path(source).resolve())
    if hasattr(source, "iloc"):
        return source.copy(deep=False)
    return source if hasattr(source, "collect_schema") else copy(loaded)


def read_rows(kept: Any, options: ReadOptions, name: str, places: Array, typed: bool) -> Any:
    with loading():
        from cpsolve.formats.tables.load.sources import grid_of
        from cpsolve.formats.tables.matched_rows import rows_of_frame, rows_of_grid
    if is_data_frame(kept):
        return rows_of_frame(kept, places)
    reading = Reading(name)  # never finished, since its warnings were given the first time
    try:
        if isinstance(kept, _File):
            if not kept.path.is_file() or kept != _File.at(kept.path):
                raise InputError("the file has changed since it was read")
            kept = load_source(kept.path, options, reading)
        grid, written = grid_of(kept, options), None
        if isinstance(kept, Text) and kept.coloured and not grid.typed:
            written = grid_of(Text(kept.coloured, reading), replace(options, delimiter=grid.delimiter))
        return rows_of_grid(grid, options, places, typed, written)
    except InputError as error:
        raise in_file(error, reading) from None


def read_atoms(source: Path | Text, reader: AtomReader, options: ReadOptions, name: str) -> list[Any]:
    reading = Reading(name)  # never finished, since its warnings were given the first time
    try:
        if isinstance(source, Path):
            source = decode_text(load_bytes(source), options.encoding, reading)
        return reader(replace(source, reading=reading), options)
    except InputError as error:
        raise in_file(error, reading) from None
