"""The counts with which many programs open an edge list: `N M`, `N N M`, or `N` and `M` on lines of their own."""

from typing import NamedTuple

import numpy as np

from cpsolve.errors import InputError
from cpsolve.formats.tables.cells import usual_width
from cpsolve.formats.tables.table import Table
from cpsolve.formats.text.reading import Reading
from cpsolve.graph import OrderedGraph, from_positions
from cpsolve.graph.size_limits import check_size

_SETTLE = "set header (--header if it is the size, else --no-header)"
_BEYOND_CHANCE = 10  # edges


class SizeLine(NamedTuple):
    line: int  # its last
    vertices: int | None  # None if only the edges are counted


def find_size_line(table: Table) -> SizeLine | None:
    """Refuses if the first row makes as much sense as an edge or a vertex."""
    head = table.head
    taken = 2 if len(head) > 2 and len(head[0].cells) == len(head[1].cells) == 1 else 1
    words, body = [cell for row in head[:taken] for cell in row.cells], head[taken:]
    ends = [cell for row in body for cell in row.cells[:2]]
    if table.has_header is False or table.text.titled or not body or any(len(row.cells) < 2 for row in body):
        return None
    if not all(map(_is_count, words)) or len(words) > 3 or (len(words) == 3 and words[0] != words[1]):
        return None
    size, numbered = int(words[0]), all(map(_is_count, ends))
    largest = max(map(int, ends)) if numbered else len(set(ends))
    if size < largest and len(words) > 1:
        return None
    line, rows, promised = head[taken - 1].line, table.count_rows() - taken, int(words[-1])
    if len(words) == 1:
        counts_vertices = largest <= size <= 2 * largest + 1
        possible, evident = counts_vertices or size == rows, False
    else:
        counts_vertices = True
        unlike_an_edge = taken == 1 and (len(words) != usual_width(body) or not numbered)
        counts_both_ways = rows >= _BEYOND_CHANCE and promised in (rows / 2, rows * 2)
        possible = promised == rows or unlike_an_edge or counts_both_ways
        evident = promised == rows and (unlike_an_edge or (promised >= _BEYOND_CHANCE and promised > size))
    if not possible:
        return None
    if not (evident or table.has_header):
        other = "an edge" if len(head[0].cells) > 1 else "a vertex"
        raise InputError(f"{' '.join(words)!r} could be the graph's size or {other}; {_SETTLE}", line=head[0].line)
    table.reading.note(f"line {line} is the size")
    return SizeLine(line, size if counts_vertices and numbered else None)


def with_all_vertices(graph: OrderedGraph, size: SizeLine, reading: Reading, ordered: bool) -> OrderedGraph:
    """Add the vertices that are counted but have no edge."""
    if size.vertices is None or size.vertices == len(graph):
        return graph
    check_size(size.vertices, line=size.line)
    names = np.array(graph.vertices)
    if names.dtype.kind != "i" or names.min() < 0 or names.max() - min(names.min(), 1) >= size.vertices:
        raise InputError(f"the vertices do not fit the size {size.vertices}; {_SETTLE}", line=size.line)
    first = min(int(names.min()), 1)
    if first and names.max() < size.vertices:
        reading.warn("vertices are taken to count from 1, though they could count from 0")
    if ordered and (np.diff(names) < 0).any():
        reading.warn(f"{size.vertices - len(graph):,} vertices without an edge have no place in the order")
        return graph
    pairs = names[graph.edge_positions] - first
    return from_positions(range(first, first + size.vertices), pairs, graph.directed, edge_labels=graph.edge_labels)


def _is_count(word: str) -> bool:
    return word.isascii() and word.isdigit() and len(word) < 19
