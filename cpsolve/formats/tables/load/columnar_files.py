"""Parquet files, folders of them, and Arrow's own files. Only the columns that are asked for are decoded."""

import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
import pyarrow as pa
import pyarrow.parquet

from cpsolve.errors import InputError
from cpsolve.formats.tables.arrays import Column, from_numpy, from_texts, size_of
from cpsolve.formats.tables.load.frames import Frame, from_arrow, stored_titles
from cpsolve.formats.text.reading import Reading, counted
from cpsolve.formats.text.source import check_unpacked_size, load_bytes, reading_as
from cpsolve.inputs import note_input

_VALUE_BYTES = 8  # the least memory that a value takes on its way into a graph
_FEW_ROWS = 4  # are sampled where a small page can decode into long values


class _Part:
    """One Parquet file. Texts stay dictionary-encoded, so that a repeated one is held once."""

    def __init__(self, data: bytes, partitions: dict[str, str]) -> None:
        self.partitions, metadata = partitions, pyarrow.parquet.read_metadata(pa.BufferReader(data))
        groups = list(map(metadata.row_group, range(metadata.num_row_groups)))
        self._chunks = [group.column(leaf) for group in groups for leaf in range(metadata.num_columns)]
        self._expanding = {
            chunk.path_in_schema
            for chunk in self._chunks
            if chunk.physical_type == "FIXED_LEN_BYTE_ARRAY" or any("_BYTE_ARRAY" in name for name in chunk.encodings)
        }
        texts = {chunk.path_in_schema for chunk in self._chunks if chunk.physical_type == "BYTE_ARRAY"}
        # Within a list, a struct or a map, Arrow cannot join the dictionaries of several row groups.
        self._expanding |= texts.difference(metadata.schema.to_arrow_schema().names)
        self._file = pyarrow.parquet.ParquetFile(
            pa.BufferReader(data), metadata=metadata, read_dictionary=texts - self._expanding, pre_buffer=False
        )
        self.schema, self.height = self._file.schema_arrow, metadata.num_rows

    def decoded_size(self, name: str) -> int:
        chunks = self._chunks_of(name)
        size = sum(max(chunk.total_uncompressed_size, _VALUE_BYTES * chunk.num_values) for chunk in chunks)
        return max(size, size_of(self.column(name, 0, 1)) * self.height if self._expands(name) else 0)

    def column(self, name: str, twin: int, rows: int | None) -> Any:
        """`twin` counts the earlier columns of that name."""
        if name not in self.schema.names:
            repeats = from_numpy(np.zeros(min(rows or self.height, self.height), np.int32))
            return pa.DictionaryArray.from_arrays(repeats, from_texts([self.partitions[name]]))
        if rows is None:
            table = self._file.read([name], use_threads=False)
        else:
            table = next(self._file.iter_batches(_FEW_ROWS if self._expands(name) else rows, None, [name], False))
        return table.column(table.schema.get_all_field_indices(name)[twin])

    def _expands(self, name: str) -> bool:
        return bool(self._expanding) and any(chunk.path_in_schema in self._expanding for chunk in self._chunks_of(name))

    def _chunks_of(self, name: str) -> list[Any]:
        return [chunk for chunk in self._chunks if f"{chunk.path_in_schema}.".startswith(f"{name}.")]


def parquet_frame(files: Sequence[tuple[bytes, dict[str, str]]], reading: Reading) -> Frame:
    """Each file comes with the columns that the names of its folders give."""
    with reading_as("Parquet"):
        parts = [part for file in files if (part := _Part(*file)).height] or [_Part(*files[0])]
        titles, places = stored_titles(parts[0].schema)
    added = [name for name in parts[0].partitions if name not in titles]
    names = [*(parts[0].schema.names[place] for place in places), *added]
    if any({*part.schema.names, *part.partitions} != set(names) for part in parts):
        raise InputError("its Parquet files have different columns")
    sizes: dict[int, int] = {}

    def fetch(place: int, rows: int | None) -> Column:
        name, packed_size = names[place], sum(len(data) for data, _ in files)
        with reading_as("Parquet"):
            if rows is None:
                sizes[place] = sum(part.decoded_size(name) for part in parts)
                check_unpacked_size(sum(sizes.values()), packed_size)
            elif not _is_within_limit(parts[0].decoded_size(name), packed_size):
                return pa.chunked_array([from_texts([""])])  # it does no harm unless it is used
            tables = [
                pa.table([part.column(name, names[:place].count(name), rows)], [""]) for part in parts[: rows and 1]
            ]
            return pa.concat_tables(tables, promote_options="permissive").column(0)

    return Frame([*titles, *added], sum(part.height for part in parts), cache(fetch), reading)


def _is_within_limit(size: int, packed_size: int) -> bool:
    try:
        check_unpacked_size(size, packed_size)
    except InputError:
        return False
    return True


def parquet_folder(folder: Path, reading: Reading) -> Frame:
    """As Spark and Arrow write one: files that start with _ or . are no data, and a folder `day=3` gives a column."""
    paths = (path.relative_to(folder) for path in sorted(folder.rglob("*"), key=_by_numbers) if not path.is_dir())
    files = []
    for path in (path for path in paths if not any(part.startswith(("_", ".")) for part in path.parts)):
        try:
            data = load_bytes(folder / path)
        except InputError as error:
            raise InputError(error.cause, str(folder / path)) from None
        if not data.startswith(b"PAR1"):
            raise InputError(f"is a directory, but not one of Parquet files alone: it has {path}")
        keyed = (part.partition("=") for part in path.parent.parts if "=" in part)
        files.append((data, {key: unquote(value).replace("__HIVE_DEFAULT_PARTITION__", "") for key, _, value in keyed}))
    if not files:
        raise InputError("is a directory without Parquet files")
    note_input(folder)
    reading.note(counted(len(files), "Parquet files"))
    return parquet_frame(files, reading)


def _by_numbers(path: Path) -> str:
    """part-2 comes before part-10."""
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(20), str(path))


def arrow_frame(data: bytes, reading: Reading) -> Frame:
    """The stream format, or the file format that is also called Feather."""
    batches = []
    with reading_as("Arrow"):
        file = pa.ipc.open_file(data) if data.startswith(b"ARROW1") else None
        for batch in map(file.get_batch, range(file.num_record_batches)) if file else pa.ipc.open_stream(data):
            batch.validate(full=True)
            batches.append(batch)
            check_unpacked_size(sum(map(size_of, batches)), len(data))
        return from_arrow(pa.Table.from_batches(batches), reading)
