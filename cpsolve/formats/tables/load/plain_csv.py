"""Arrow's CSV parser, for a block of lines in which each line is one row, and all rows are equally long."""

import csv
import re
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv

from cpsolve.formats.tables.arrays import text_buffers
from cpsolve.formats.tables.load.grid import Request

_NO_ROW = re.compile(rb'[\s|+:,;"]*(?:$|[-=]{3})|\s*[#%/`]', re.MULTILINE)  # an empty row, a rule or a comment
_STARTS_NO_ROW = np.array([not chr(code).isalnum() for code in range(256)])
_TRAILING_COMMENT = re.compile(rb"\s#(?:\s|$)")
_SPACE, _NEWLINE = b" \n"


def plain_columns(
    block: bytes, delimiter: str, indent: int, comments: bool, quoting: bool, request: Request
) -> list[Any] | None:
    """The requested columns as untrimmed text, since Arrow would take 007 for 7. None unless the block is plain."""
    quoted = quoting and b'"' in block
    if delimiter == " " and (block := _squeezed(spaced := block)) != spaced and quoted:
        return None
    codes = np.frombuffer(block, np.uint8)
    starts = np.append(0, np.flatnonzero(codes[:-1] == _NEWLINE) + 1)
    if not block or any(_NO_ROW.match(block, start) for start in starts[_STARTS_NO_ROW[codes[starts]]].tolist()):
        return None
    if not delimiter.isascii() or (comments and b"#" in block and _TRAILING_COMMENT.search(block)):
        return None
    if quoted and (f'{delimiter} "'.encode() in block or b'\n "' in b"\n" + block or block.count(b'"', starts[-1]) % 2):
        return None
    try:
        first = block[: block.find(b"\n") + 1 or None].decode()
        width = len(next(csv.reader([first], delimiter=delimiter))) if quoted else first.count(delimiter) + 1
        wanted = [place + indent for place in request.places]
        blank = [*range(indent), *(range(indent + request.width, width) if request.too_long else ())]
        names = [str(place) for place in dict.fromkeys([*wanted, *blank])]
        table = pyarrow.csv.read_csv(
            pa.py_buffer(block),
            pyarrow.csv.ReadOptions(use_threads=False, block_size=len(block) + 1, column_names=map(str, range(width))),
            pyarrow.csv.ParseOptions(delimiter=delimiter, quote_char=quoting and '"'),
            pyarrow.csv.ConvertOptions(
                check_utf8=False, include_columns=names, column_types=dict.fromkeys(names, pa.string())
            ),
        )
    except (pa.ArrowException, csv.Error, OverflowError):
        return None
    if len(table) != len(starts) or any(len(text_buffers(table[str(place)].combine_chunks())[1]) for place in blank):
        return None
    columns = [table[str(place)] for place in wanted]
    columns = [column.chunk(0) if column.num_chunks == 1 else column.combine_chunks() for column in columns]
    in_apostrophes = (
        quoting
        and b"'" in block
        and any(pa.compute.any(pa.compute.match_substring_regex(column, r"^\s*'")).as_py() for column in columns)
    )
    return None if in_apostrophes else columns


def _squeezed(block: bytes) -> bytes:
    """With one space between cells, and none around a row."""
    codes = np.frombuffer(block.replace(b"\t", b" "), np.uint8)
    spare = (codes == _SPACE) & np.append((codes[1:] == _SPACE) | (codes[1:] == _NEWLINE), True)
    return (codes[~spare] if spare.any() else codes).tobytes().replace(b"\n ", b"\n").lstrip(b" ")
