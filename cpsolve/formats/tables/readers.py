"""The readers of the table formats, and the dialects that are known by their text."""

import re
from dataclasses import replace

from cpsolve.errors import InputError
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.registry import BED_TRACK, EDGE_LIST_MARK, FORMATS, format_by_suffix
from cpsolve.formats.tables.build import adjacency_list, edges, events, glasgow, intervals, matrix
from cpsolve.formats.tables.describe.edges import EdgeSchema
from cpsolve.formats.tables.describe.intervals import looks_like_bed
from cpsolve.formats.tables.describe.table import Table
from cpsolve.formats.tables.load.comments import MARKS
from cpsolve.formats.tables.load.grid import Grid
from cpsolve.formats.tables.load.sources import grid_of
from cpsolve.formats.tables.writers import FORMAT_VERSION
from cpsolve.formats.text.reading import counted
from cpsolve.formats.text.source import Text
from cpsolve.graph import OrderedGraph

_JOINED_NAMES = re.compile(r"[^\s<>]+?\s*(->|>|--|[-:=~/])\s*[^\s<>]+")
_BUILDERS = {
    "adjlist": adjacency_list.read_adjacency_list,
    "matrix": matrix.read_matrix,
    "glasgow": glasgow.read_glasgow,
    "events": events.read_events,
}


def read_table(name: str, source: Text | Grid, options: ReadOptions) -> OrderedGraph:
    if name in ("intervals", "bed"):
        return _read_intervals(
            source, options, name == "bed" or format_by_suffix(source.reading.name) is FORMATS["bed"]
        )
    if name in _BUILDERS:
        return _BUILDERS[name](grid_of(source, options), options)
    if isinstance(source, Text) and (mark := EDGE_LIST_MARK.match(source.opening)):
        return _read_own(source, options, mark)
    grid = grid_of(source, options)
    if isinstance(source, Text) and options.columns is None and options.delimiter is None and _has_arrows(grid):
        options = replace(options, delimiter=">", header=False, directed=options.directed is not False)
        grid = grid_of(replace(source, data=source.data.replace(b"->", b">")), options)
    return edges.read_edges(grid, options)


def _read_intervals(source: Text | Grid, options: ReadOptions, is_bed: bool) -> OrderedGraph:
    """BED is a table of intervals, so it stays BED under that format too."""
    if isinstance(source, Text) and (is_bed or BED_TRACK.search(source.opening)):
        source = replace(source, data=re.sub(rb"(?m)^(track|browser)[ \t].*", b"#", source.data))
        is_bed = True
    grid = grid_of(source, options)
    return intervals.read_intervals(grid, options, is_bed or (options.columns is None and looks_like_bed(grid)))


def _has_arrows(grid: Grid) -> bool:
    """Glasgow's CSV has `a>b` for an arc. Other lone cells that look like two names are not taken for one."""
    head = grid.head
    joints = [(row, found[1]) for row in head if (found := _JOINED_NAMES.fullmatch(row.cells[0]))]
    arrows, lone = [row for row, joint in joints if joint.endswith(">")], all(len(row.cells) == 1 for row in head)
    if lone and len(arrows) == len(head):
        return True
    if any(len(row.cells) == 1 for row in arrows) or len(arrows) == len(head):
        cause = f"{arrows[0].cells[0]!r} could be an arc or a name; write arcs alone, or set columns (--columns) to 1,2"
        raise InputError(cause, line=arrows[0].line)
    return False


def _read_own(text: Text, options: ReadOptions, mark: re.Match[str]) -> OrderedGraph:
    if int(mark[1]) > FORMAT_VERSION:
        raise InputError("it was written by a newer cpsolve", line=1)
    directed = mark[2] == "directed" if options.directed is None else options.directed
    order = "appearance" if options.order is None and mark[3] == "listed" else options.order
    top = re.match(rb'.*\n?("?source"?([,;\t])"?target"?(\2"?weight"?)?(\2"?label"?)?(\n|$))?', text.data)
    assert top
    rest = replace(text, data=b"\n" * top[0].count(b"\n") + text.data[top.end() :])
    if not rest.data.strip():
        return OrderedGraph(0, directed=directed)
    # We write no comments, and quote names that start like one. A spreadsheet drops the quotes, or leaves its errors.
    lines = rest.filled_lines(()) if any(start.encode() in rest.data for start in MARKS) else ()
    if doubtful := [number for number, line in lines if line.startswith(MARKS) and line.lstrip("#%/`")[:1].strip()]:
        advice = "put quotes around a name that starts like a comment"
        text.reading.warn(f"{counted(len(doubtful), 'rows')} taken as commented out", advice, doubtful[0])
    delimiter = options.delimiter or (top[2] or b"").decode() or None
    options = replace(options, delimiter=delimiter, directed=directed, order=order, comments=True)
    table = Table(grid_of(rest, options), options, None)
    table.width, label, weight = {"1": (2, None, None), "3": (4, 3, 2)}.get(mark[1], (3, 2, None))
    return edges.build_edges(EdgeSchema(table, (0, 1), label, weight), options, own=True)
