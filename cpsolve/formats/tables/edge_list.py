"""Edge lists and CSV. A lone name declares a vertex."""

import io
import re
from array import array
from dataclasses import replace
from itertools import islice

import numpy as np

from cpsolve.errors import InputError
from cpsolve.formats.assemble import assemble, typed_names
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.tables.edge_header import Layout, find_layout
from cpsolve.formats.tables.table import Table
from cpsolve.formats.text.names import distinct_texts, spreadsheet_safe
from cpsolve.formats.text.source import Text
from cpsolve.graph import OrderedGraph, from_positions
from cpsolve.graph.order_rule import no_order_message, numeric_value
from cpsolve.graph.size_limits import check_size
from specialized.types import Array

FORMAT_VERSION = 1
# The comment with which we mark our own files. It holds what a bare edge list cannot.
MARK = re.compile(r'"?# cpsolve edges ([0-9]{1,6}) (directed|undirected) (listed|numeric)\b')
_UNUSUAL_INTEGER = re.compile(r"0(?<![0-9.:]0)[0-9]|\+[0-9]|-0")
_ARROWS = {"-": False, "--": False, "->": True}
_CHECK_EVERY = 1 << 20


def read_edge_list(text: Text, options: ReadOptions) -> OrderedGraph:
    if mark := MARK.match(text.content):
        return _read_marked(text, options, mark)
    table = Table(text, options)
    layout = find_layout(table, options)
    body = [row.cells for row in table.head if row.line >= layout.first_line]
    if not body:
        raise InputError("there is a header but no edge", line=layout.first_line - 1)
    joints = {cells[1] if len(cells) > 2 else "" for cells in body if len(cells) > 1}
    if len(joints) == 1 and (joint := joints.pop()) in _ARROWS and not layout.has_header:
        layout = layout._replace(ends=(0, 2))
        options = replace(options, directed=_ARROWS[joint] if options.directed is None else options.directed)
    elif not (layout.has_header or options.columns):
        _refuse_adjacency_list(table, body)
    return _read_body(table, layout, options)


def write_edge_list(graph: OrderedGraph, delimiter: str = " ") -> str:
    """Numbers in rising order need only the isolated vertices declared; other names are all declared, in order."""
    names = distinct_texts(graph.vertices)
    if bad := [name for name in names if not name or name != name.strip() or re.search("[\0\r\n\x1a\ufeff]", name)]:
        raise InputError(f"an edge list cannot hold the name {bad[0]!r}; use GraphML, GML or JSON")
    numeric = typed_names(names) == list(graph.vertices) == sorted(name for name in graph.vertices if type(name) is int)
    cells = names if numeric else [_quoted(spreadsheet_safe(name)) for name in names]
    declared = np.ones(len(graph), np.bool_)
    declared[graph.edge_positions.ravel()] = not numeric
    direction, order = "directed" if graph.directed else "undirected", "numeric" if numeric else "listed"
    out = io.StringIO()
    out.write(f"# cpsolve edges {FORMAT_VERSION} {direction} {order}\n")
    out.write(f"source{delimiter}target\n" * (delimiter != " "))
    out.writelines(f"{cells[place]}\n" for place in np.flatnonzero(declared))
    out.writelines(f"{cells[a]}{delimiter}{cells[b]}\n" for a, b in zip(*graph.edge_positions.T.tolist(), strict=True))
    return out.getvalue()


def write_csv(graph: OrderedGraph) -> str:
    return write_edge_list(graph, ",")


def write_tsv(graph: OrderedGraph) -> str:
    return write_edge_list(graph, "\t")


def _quoted(name: str) -> str:
    return name if re.fullmatch(r"[\w.]+", name) else '"' + name.replace('"', '""') + '"'


def _read_marked(text: Text, options: ReadOptions, mark: re.Match[str]) -> OrderedGraph:
    if int(mark[1]) > FORMAT_VERSION:
        raise InputError("it was written by a newer cpsolve", line=1)
    directed = mark[2] == "directed" if options.directed is None else options.directed
    order = "appearance" if options.order is None and mark[3] == "listed" else options.order
    top = re.match(r'.*\n?("?source"?([,;\t])"?target"?(\n|$))?', text.content)
    assert top
    rest = Text(text.name, "\n" * top[0].count("\n") + text.content[top.end() :])
    if not rest.content.strip():
        return OrderedGraph(0, directed=directed)
    table = Table(rest, replace(options, delimiter=options.delimiter or top[2]), exact=True)
    return _read_body(table, Layout(1, (0, 1), False), replace(options, directed=directed, order=order), escaped=True)


def _refuse_adjacency_list(table: Table, body: list[list[str]]) -> None:
    firsts, names = [cells[0] for cells in body], {cell for cells in body for cell in cells[:2]}
    extras = [cell for cells in body for cell in cells[2:]]
    ragged = len({len(cells) for cells in body if len(cells) > 1}) > 1
    if ragged and len(set(firsts)) == len(firsts) and all(cell in names or cell.isdigit() for cell in extras):
        line = next(row.line for row in table.head if len(row.cells) > 2)
        advice = "if only the first two columns are an edge, set columns (--columns) to 1,2"
        raise InputError(
            f"rows of different lengths look like adjacency lists, which are not read; {advice}", line=line
        )


def _read_body(table: Table, layout: Layout, options: ReadOptions, escaped: bool = False) -> OrderedGraph:
    directed = bool(options.directed)
    if options.order is None and (pairs := _plain_integers(table, layout)) is not None:
        return _from_integers(pairs, directed)
    places: dict[str, int] = {}
    ends, (tail, head) = array("i"), layout.ends
    for line, cells in table.rows(layout.first_line):
        a, b = cells[tail] if tail < len(cells) else "", cells[head] if head < len(cells) else ""
        if a and b:
            ends.append(places.setdefault(a, len(places)))
            ends.append(places.setdefault(b, len(places)))
        elif a:
            places.setdefault(a, len(places))
        else:
            raise InputError(f"column {tail + 1} has no vertex", line=line)
        if not line % _CHECK_EVERY:
            check_size(len(places), len(ends) // 2, line=line)
    names = typed_names([name.removeprefix("'") for name in places] if escaped else list(places))
    unordered = options.order is None and len(names) > 1 and type(names[0]) is not int
    word = next((name for name in places if numeric_value(name) is None), None) if unordered else None
    if word and not _all_declared_first(table, layout, len(names)):
        line = next(line for line, cells in table.rows(layout.first_line) if word in cells)
        raise InputError(no_order_message(word), line=line)
    return assemble(names, np.frombuffer(ends, np.int32), directed, options.order)


def _all_declared_first(table: Table, layout: Layout, count: int) -> bool:
    """Lone names ahead of the edges are a list of the vertices, if they leave none out."""
    rows = [cells for _, cells in islice(table.rows(layout.first_line), count)]
    return len({cells[0] for cells in rows if len(cells) == 1}) == count


def _plain_integers(table: Table, layout: Layout) -> Array | None:
    """The fast way, for the usual large file: nothing but plainly written integers at both ends."""
    content = table.text.content
    if (
        len(content) < 10_000
        or table.indent
        or _UNUSUAL_INTEGER.search(content, content.find("\n", 0) + 1 if layout.has_header else 0)
    ):
        return None
    first_line = next(row.line for row in table.head if row.line >= layout.first_line)
    try:
        return np.loadtxt(
            islice(table.text.lines(), first_line - 1, None), np.int64, comments=None, usecols=layout.ends, ndmin=2,
            delimiter=None if table.delimiter == " " else table.delimiter, quotechar='"',
        )  # fmt: skip
    except (ValueError, TypeError, OverflowError):
        return None


def _from_integers(pairs: Array, directed: bool) -> OrderedGraph:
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
