"""Tables of name, start and end. Closed intervals that overlap are joined."""

import numpy as np

from cpsolve.errors import InputError
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.tables.build.names import ids_in, labels_in
from cpsolve.formats.tables.build.numbers import Times
from cpsolve.formats.tables.build.times import load_timed
from cpsolve.formats.tables.describe.intervals import describe_intervals
from cpsolve.formats.tables.load.grid import Grid
from cpsolve.formats.text.reading import listing
from cpsolve.graph import OrderedGraph, from_positions
from cpsolve.graph.edges import runs


def read_intervals(grid: Grid, options: ReadOptions) -> OrderedGraph:
    """By start the graph is min-closed, and by end it has an interval ordering. Shifting takes both."""
    if options.order not in (None, "start", "end"):
        raise InputError("intervals are ordered by start or by end")
    table, starts, ends, kind, name = describe_intervals(grid, options)
    named = [] if name is None else [table.title(name)]
    table.reading.choose(listing([*named, table.title(*starts), table.title(*ends)]))
    columns, lines, numbers, times = load_timed(table, {"start": starts, "end": ends}, [name, kind])
    start, end = times.ticks.reshape(2, -1)
    if (end < start).any():
        raise InputError("the interval ends before it starts", line=int(lines[(end < start).argmax()]))
    by_end = options.order == "end"
    order = np.argsort(end if by_end else start, kind="stable")
    start, end, places = start[order], end[order], np.arange(len(order))
    pairs = runs(end.searchsorted(start), places) if by_end else runs(places + 1, start.searchsorted(end, "right"))
    names = None if name is None else ids_in(columns[name])
    if names is not None and str(names[-1]).lower() in ("total", "sum"):
        raise InputError("this looks like a row of totals; remove it or rename it", line=int(lines[-1]))
    if names is None and name is not None:
        remark = "names repeat or are missing, so vertices are row numbers"
        table.reading.warn(remark + " and the names are labels" * (kind is None))
        kind = name if kind is None else kind
    labels = None if kind is None else labels_in(columns[kind], order, table, kind)
    vertices = numbers[order] if names is None else np.array(names.tolist(), object)[order]
    return from_positions(vertices, pairs, False, labels, Times(end if by_end else start, times.scale).values())
