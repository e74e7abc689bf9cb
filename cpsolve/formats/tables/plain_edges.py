"""Fast ways through large edge lists. Each declines a file with anything unusual, which is then read row by row."""

import re
from array import array
from collections import defaultdict
from itertools import chain, count, islice

import numpy as np

from cpsolve.formats.tables.edge_layout import Layout
from cpsolve.formats.tables.table import Table
from cpsolve.graph import OrderedGraph, from_positions
from cpsolve.graph.size_limits import check_size
from specialized.types import Array


def plain_integers(table: Table, layout: Layout) -> Array | None:
    """For the usual large file: nothing but plainly written integers at both ends."""
    content = table.text.content
    if len(content) < 10_000 or table.indent:
        return None
    first_line = next(row.line for row in table.head if row.line >= layout.first_line)
    if any(map(_has_unusual_integer, table.text.blocks(table.text.start_of(first_line)))):
        return None
    try:  # without `usecols`, numpy also makes sure that no row is longer
        pairs = np.loadtxt(
            islice(table.text.lines(), first_line - 1, None), np.int64, comments=None, ndmin=2, quotechar='"',
            usecols=None if layout.width == 2 else layout.ends,
            delimiter=None if table.delimiter == " " else table.delimiter,
        )  # fmt: skip
    except (ValueError, TypeError, OverflowError):
        return None
    if layout.width > 2 or (pairs.shape[1] == 2 and layout.ends == (0, 1)):
        return pairs
    return pairs[:, layout.ends] if pairs.shape[1] == 2 else None


def from_integers(pairs: Array, directed: bool) -> OrderedGraph:
    low, high = int(pairs.min()), int(pairs.max())
    if high - low > 4 * pairs.size:
        names, places = np.unique(pairs, return_inverse=True)
        return from_positions(names, places, directed)
    pairs -= low
    used = np.zeros(high - low + 1, np.bool_)
    used[pairs] = True
    if used.all():
        return from_positions(range(low, high + 1), pairs, directed)
    return from_positions(np.flatnonzero(used) + low, (np.cumsum(used) - 1)[pairs], directed)


def plain_names(table: Table, layout: Layout) -> tuple[list[str], Array, int] | None:
    """The distinct cells and the edges between their places, if every row has all its cells, and so no lone vertex."""
    places: dict[str, int] = defaultdict(count().__next__)
    ends = array("i")
    for columns in table.plain_columns(layout.first_line, layout.width):
        if columns is None:
            return None
        tails, heads = (columns[end] for end in layout.ends)
        ends.extend(map(places.__getitem__, chain.from_iterable(zip(tails, heads, strict=True))))
        check_size(len(places), len(ends) // 2)
    return None if "" in places else (list(places), np.frombuffer(ends, np.int32).reshape(-1, 2), 0)


def _has_unusual_integer(block: str) -> bool:
    """007, +7 and -0 are names of their own, which numpy would take for plain numbers."""
    codes = np.frombuffer(f"\n{block}\n".encode(errors="replace"), np.uint8)
    before, here, after = codes[:-2], codes[1:-1], codes[2:]
    starts_number = ((before < ord("0")) | (before > ord(":"))) & (before != ord("."))
    padded = (here == ord("0")) & starts_number & (after >= ord("0")) & (after <= ord("9"))
    return (
        bool(padded.any()) or ("+" in block and bool(re.search(r"\+[0-9]", block))) or ("-" in block and "-0" in block)
    )
