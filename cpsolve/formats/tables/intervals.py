"""Tables of name, start and end. Closed intervals that overlap are joined."""

import numpy as np

from cpsolve.errors import InputError
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.tables.table import find_column
from cpsolve.formats.tables.timed_table import TimedTable
from cpsolve.formats.text.source import Text
from cpsolve.formats.text.time_cells import Times, parse_times
from cpsolve.graph import OrderedGraph, from_positions
from cpsolve.graph.edges import runs

NAMES = ("name", "id", "task", "job", "event", "interval", "title")
_STARTS = ("start", "starttime", "startdate", "started", "begin", "from")
_ENDS = ("end", "endtime", "enddate", "ended", "finish", "stop", "until", "to")


def is_header(cells: list[str]) -> bool:
    return find_column(cells, _STARTS) is not None and find_column(cells, _ENDS) is not None


def read_intervals(text: Text, options: ReadOptions) -> OrderedGraph:
    """By start the graph is min-closed, and by end it has an interval ordering. Shifting takes both."""
    if options.order not in (None, "start", "end"):
        raise InputError("intervals are ordered by start or by end")
    table = TimedTable(text, options, is_header)
    name, start_column, end_column = _columns(table)
    both = parse_times(table.required(start_column, "start") + table.required(end_column, "end"), options)
    start, end = both.ticks.reshape(2, -1)
    if (end < start).any():
        raise InputError("the interval ends before it starts", line=table.rows[int((end < start).argmax())][0])
    order = np.argsort(end if options.order == "end" else start, kind="stable")
    start, end, places = start[order], end[order], np.arange(len(order))
    pairs = (
        runs(end.searchsorted(start), places)
        if options.order == "end"
        else runs(places + 1, start.searchsorted(end, "right"))
    )
    names, label = table.names(name), table.label_column()
    if names and str(names[-1]).lower() in ("total", "sum"):
        raise InputError("this looks like a row of totals; remove it or rename it", line=table.rows[-1][0])
    if names is None and name is not None:
        text.warn(
            "names repeat or are missing, so vertices are row numbers" + " and the names are labels" * (label is None)
        )
        label = name if label is None else label
    labels = None if label is None else np.array(table.texts(label), object)[order]
    vertices = order + 1 if names is None else [names[row] for row in order]
    return from_positions(
        vertices, pairs, False, labels, Times(end if options.order == "end" else start, both.scale).values()
    )


def _columns(table: TimedTable) -> tuple[int | None, int, int]:
    if chosen := table.chosen_columns():
        if len(chosen) not in (2, 3):
            raise InputError("columns must be name,start,end or start,end")
        return chosen[0] if len(chosen) == 3 else None, chosen[-2], chosen[-1]
    start, end = find_column(table.titles, _STARTS), find_column(table.titles, _ENDS)
    if start is not None and end is not None:
        name = find_column(table.titles, NAMES)
        return 0 if name is None and min(start, end) > 0 and table.label_column() != 0 else name, start, end
    if table.width == 2 and not table.header:
        return None, 0, 1
    if table.width < 3 or start is not None or end is not None or (table.header and table.width > 3):
        line = table.header.line if table.header else table.rows[0][0]
        raise InputError("cannot tell the start and end columns; set columns (--columns) to NAME,START,END", line=line)
    return 0, 1, 2
