"""Edge lists and CSV. A lone name declares a vertex."""

import re
from dataclasses import replace
from itertools import islice

from cpsolve.errors import InputError
from cpsolve.formats.assemble import assemble, typed_names
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.registry import EDGE_LIST_MARK
from cpsolve.formats.tables import event_columns
from cpsolve.formats.tables.columns import column_name, report_unused
from cpsolve.formats.tables.comments import MARKS
from cpsolve.formats.tables.edge_extras import Extras, warn_of_comments
from cpsolve.formats.tables.edge_layout import Layout, find_layout
from cpsolve.formats.tables.edge_rows import Gathered, gather
from cpsolve.formats.tables.edge_writer import FORMAT_VERSION
from cpsolve.formats.tables.names import respellings
from cpsolve.formats.tables.plain_edges import from_integers, plain_integers, plain_names
from cpsolve.formats.tables.size_line import with_all_vertices
from cpsolve.formats.tables.table import Table
from cpsolve.formats.text.reading import counted
from cpsolve.formats.text.source import Text
from cpsolve.graph import OrderedGraph
from cpsolve.graph.edges import LabelClash
from cpsolve.graph.order_rule import no_order_message, numeric_value

_JOINED_NAMES = re.compile(r"[^\s<>]+?\s*(->|>|--|[-:=~/])\s*[^\s<>]+")


def read_edge_list(text: Text, options: ReadOptions) -> OrderedGraph:
    if mark := EDGE_LIST_MARK.match(text.content):
        return _read_marked(text, options, mark)
    table = Table(text, options)
    if options.columns is None and options.delimiter is None:
        table, options = _split_joined_names(table, options)
    layout = find_layout(table, options)
    timed = event_columns.is_header(layout.titles) if layout.header else layout.width == 3
    text.reading.could_be_events = timed and options.columns is None
    extras = Extras(table, layout, options)
    text.reading.choose(" and ".join(column_name(layout.titles, end) for end in layout.ends))
    graph = _read_body(table, layout, replace(options, directed=extras.directed), extras)
    if layout.size:
        graph = with_all_vertices(graph, layout.size, text.reading, options.order is not None)
    if extras.directed is None:
        warn_of_comments(table)
    extras.warn_if_complete(graph)
    if (label := None if graph.edge_labels is None else layout.label) is not None:
        text.reading.note(f"edge labels from {column_name(layout.titles, label)}")
    table.report_skipped(layout.header, layout.first_line if layout.size is None else 0)
    report_unused(text.reading, layout.titles, layout.width, [*layout.ends, *extras.columns, label])
    return graph


def _split_joined_names(table: Table, options: ReadOptions) -> tuple[Table, ReadOptions]:
    """Glasgow's CSV has `a>b` for an arc. Other lone cells that look like two names are not taken for one."""
    joints = [(row, found[1]) for row in table.head if (found := _JOINED_NAMES.fullmatch(row.cells[0]))]
    arrows = [row for row, joint in joints if joint.endswith(">")]
    if arrows and len(arrows) == len(table.head) and all(len(row.cells) == 1 for row in arrows):
        text = replace(table.text, content=table.text.content.replace("->", ">"), grid=False)
        options = replace(options, delimiter=">", header=False, directed=options.directed is not False)
        return Table(text, options), options
    if arrows and (
        any(len(row.cells) == 1 for row in arrows) or not any(">" in "".join(r.cells[1:]) for r in table.head)
    ):
        cause = f"{arrows[0].cells[0]!r} could be an arc or a name; write arcs alone, or set columns (--columns) to 1,2"
        raise InputError(cause, line=arrows[0].line)
    if len(joints) == len(table.head) and all(len(row.cells) == 1 for row in table.head):
        cause = f"{table.head[0].cells[0]!r} could be an edge or a name; set delimiter (--delimiter)"
        raise InputError(cause, line=table.head[0].line)
    return table, options


def _read_marked(text: Text, options: ReadOptions, mark: re.Match[str]) -> OrderedGraph:
    if int(mark[1]) > FORMAT_VERSION:
        raise InputError("it was written by a newer cpsolve", line=1)
    directed = mark[2] == "directed" if options.directed is None else options.directed
    order = "appearance" if options.order is None and mark[3] == "listed" else options.order
    top = re.match(r'.*\n?("?source"?([,;\t])"?target"?(\2"?label"?)?(\n|$))?', text.content)
    assert top
    rest = replace(text, content="\n" * top[0].count("\n") + text.content[top.end() :])
    if not rest.content.strip():
        return OrderedGraph(0, directed=directed)
    options = replace(options, delimiter=options.delimiter or top[2], directed=directed, order=order, comments=True)
    _account_for_comments(rest)
    layout = Layout(1, (0, 1), 2) if mark[1] == "1" else Layout(1, (0, 1), 3, label=2)
    return _read_body(Table(rest, options, exact=True), layout, options, None)


def _account_for_comments(text: Text) -> None:
    """We write none, and quote names that start like one. A spreadsheet drops the quotes, or leaves its errors."""
    if not any(mark in text.content for mark in MARKS):
        return
    marked = [(number, line) for number, line in text.filled_lines(()) if line.startswith(MARKS)]
    if doubtful := [number for number, line in marked if line.lstrip("#%/`")[:1].strip()]:
        advice = "put quotes around a name that starts like a comment"
        text.reading.warn(f"{counted(len(doubtful), 'rows')} taken as commented out", advice, doubtful[0])


def _read_body(table: Table, layout: Layout, options: ReadOptions, extras: Extras | None) -> OrderedGraph:
    """`extras` is None for our own files, whose names are taken as they stand."""
    directed, filtering = bool(options.directed), extras is not None and extras.filters
    plain = options.order is None and options.missing is None and not filtering and layout.label is None
    if plain and (pairs := plain_integers(table, layout)) is not None:
        return from_integers(pairs, directed)
    rows = table.rows(layout.first_line)
    if extras and filtering:
        gathered = gather(extras.applied(rows), layout, table)
    elif layout.label is None and (quickly := plain_names(table, layout)):
        gathered = Gathered(*quickly)
    else:
        gathered = gather(rows, layout, table)
    cells, pairs, lone, labels = gathered
    if extras is None:
        cells = [cell.removeprefix("'") for cell in cells]
        labels = labels and [label and label.removeprefix("'") for label in labels]
    else:
        edges = len(pairs)
        cells, pairs, lone, labels = gathered.respelled(respellings(cells, table, options, "vertices"))
        if edges > len(pairs):
            table.reading.warn(f"{counted(edges - len(pairs), 'rows')} without two ends, so without an edge")
        if lone and not filtering:
            remark = f"{counted(lone, 'rows')} with a lone vertex"
            if edges:
                table.reading.note(remark)
            else:
                table.reading.warn(remark, "is the delimiter (--delimiter) right?")
    names = typed_names(cells)
    unordered = options.order is None and len(names) > 1 and type(names[0]) is not int
    word = next((name for name in cells if numeric_value(name) is None), None) if unordered else None
    if word and not _all_declared_first(table, layout, len(names)):
        line = next((line for line, row in table.rows(layout.first_line) if word in row), None)
        raise InputError(no_order_message(word), line=line)
    try:
        return assemble(names, pairs, directed, options.order, edge_labels=labels)
    except LabelClash:
        if options.edge_label or extras is None:
            raise
        return assemble(names, pairs, directed, options.order)


def _all_declared_first(table: Table, layout: Layout, size: int) -> bool:
    """Lone names ahead of the edges are a list of the vertices, if they leave none out."""
    rows = [cells for _, cells in islice(table.rows(layout.first_line), size)]
    return len({cells[0] for cells in rows if len(cells) == 1}) == size
