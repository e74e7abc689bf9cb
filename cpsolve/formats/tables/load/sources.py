"""Which loader takes which source."""

from cpsolve.formats.options import ReadOptions
from cpsolve.formats.registry import RECORDS, suffix_of
from cpsolve.formats.tables.load.delimited import Delimited
from cpsolve.formats.tables.load.grid import Grid
from cpsolve.formats.text.reading import Reading
from cpsolve.formats.text.source import Text


def binary_grid(data: bytes, options: ReadOptions, reading: Reading) -> Grid | None:
    """None unless the bytes are Parquet, Arrow or a workbook."""
    if data.startswith((b"PAR1", b"ARROW1\0", b"\xff\xff\xff\xff")):
        from cpsolve.formats.tables.load.columnar_files import arrow_frame, parquet_frame

        return parquet_frame([(data, {})], reading) if data.startswith(b"PAR1") else arrow_frame(data, reading)
    if data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data:
        from cpsolve.formats.tables.load.workbook import Sheet

        return Sheet(data, options.sheet, reading)
    return None


def grid_of(source: Text | Grid, options: ReadOptions) -> Grid:
    if isinstance(source, Grid):
        return source
    if RECORDS.match(source.opening) or suffix_of(source.reading.name) in (".jsonl", ".ndjson"):
        from cpsolve.formats.tables.load.records import Records

        return Records(source)
    return Delimited(source, options)
