"""Tables of name, start and end. Closed intervals that overlap are joined."""

import numpy as np

from cpsolve.errors import InputError
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.tables.cells import Kind, column_of, is_counter
from cpsolve.formats.tables.columns import find_column, is_index_title
from cpsolve.formats.tables.time_columns import completed, time_cells
from cpsolve.formats.tables.timed_table import TimedTable
from cpsolve.formats.text.reading import listing
from cpsolve.formats.text.source import Text
from cpsolve.formats.text.time_cells import Times, parse_times
from cpsolve.graph import OrderedGraph, from_positions
from cpsolve.graph.edges import runs

NAMES = ("name", "id", "task", "job", "event", "interval", "title")
_ENDINGS = ("", "time", "date", "datetime", "timestamp", "at", "ts", "ms", "us", "ns", "s")
_START_WORDS, _END_WORDS = ("start", "started", "begin"), ("end", "ended", "finish", "stop", "until")
_STARTS = (*(word + ending for word in _START_WORDS for ending in _ENDINGS), "from")
_ENDS = (*(word + ending for word in _END_WORDS for ending in _ENDINGS), "to")
_ADVICE = "set columns (--columns) to NAME,START,END"


def is_header(cells: list[str]) -> bool:
    return find_column(cells, _STARTS) is not None and find_column(cells, _ENDS) is not None


def read_intervals(text: Text, options: ReadOptions) -> OrderedGraph:
    """By start the graph is min-closed, and by end it has an interval ordering. Shifting takes both."""
    if options.order not in (None, "start", "end"):
        raise InputError("intervals are ordered by start or by end")
    table = TimedTable(text, options, is_header)
    name, start_columns, end_columns = _columns(table)
    start_columns, end_columns = (
        completed(table, start_columns, [name, *end_columns], _START_WORDS),
        completed(table, end_columns, [name, *start_columns], _END_WORDS),
    )
    named = [] if name is None else [table.title(name)]
    text.reading.choose(listing([*named, table.title(*start_columns), table.title(*end_columns)]))
    cells = time_cells(table, start_columns, "start") + time_cells(table, end_columns, "end")
    both = parse_times(cells, table.title(*start_columns), options, text.reading)
    start, end = both.ticks.reshape(2, -1)
    if (end < start).any():
        raise InputError("the interval ends before it starts", line=int(table.lines[(end < start).argmax()]))
    order = np.argsort(end if options.order == "end" else start, kind="stable")
    start, end, places = start[order], end[order], np.arange(len(order))
    pairs = (
        runs(end.searchsorted(start), places)
        if options.order == "end"
        else runs(places + 1, start.searchsorted(end, "right"))
    )
    names, label = table.names(name), table.label_column()
    if names is not None and str(names[-1]).lower() in ("total", "sum"):
        raise InputError("this looks like a row of totals; remove it or rename it", line=int(table.lines[-1]))
    if names is None and name is not None:
        remark = "names repeat or are missing, so vertices are row numbers"
        text.reading.warn(remark + " and the names are labels" * (label is None))
        label = name if label is None else label
    labels = table.labels(label, order)
    table.report_unused([name, *start_columns, *end_columns, label])
    vertices = order + 1 if names is None else np.array(names.tolist(), object)[order]
    return from_positions(
        vertices, pairs, False, labels, Times(end if options.order == "end" else start, both.scale).values()
    )


def _columns(table: TimedTable) -> tuple[int | None, list[int], list[int]]:
    if chosen := table.chosen_columns():
        if len(chosen) not in (2, 3):
            raise InputError("columns must be name,start,end or start,end")
        return chosen[0][0] if len(chosen) == 3 else None, chosen[-2], chosen[-1]
    start, end = find_column(table.titles, _STARTS), find_column(table.titles, _ENDS)
    if start is not None and end is not None:
        name = find_column(table.titles, NAMES)
        return _first_name(table, min(start, end)) if name is None else name, [start], [end]
    if table.width == 2 and not table.header:
        return None, [0], [1]
    wider = table.width > 3 and (table.header or _could_be_shifted(table))
    lasting = find_column(table.titles, ["duration", "length"]) is not None
    if table.width < 3 or start is not None or end is not None or wider or lasting:
        raise InputError(f"cannot tell the start and end columns; {_ADVICE}", line=table.first_line)
    return 0, [1], [2]


def _first_name(table: TimedTable, before: int) -> int | None:
    """The first column before the times, passing over row numbers if there is another."""
    places = [place for place in range(before) if table.kind(place) is not Kind.TIME and not _is_day(table, place)]
    if len(places) > 1 and is_index_title(table.titles[places[0]]):
        places = places[1:]
    return places[0] if places and places[0] != table.label_column() else None


def _is_day(table: TimedTable, place: int) -> bool:
    return find_column(table.titles, ["date", "day", "weekday"]) == place


def _could_be_shifted(table: TimedTable) -> bool:
    """Row numbers or a date before the times would push the end into the fourth column."""
    return table.kind(3) is Kind.TIME or (table.kind(3) is Kind.NUMBER and is_counter(column_of(table.sample, 0)))
