"""Event logs. With a window, two events are joined if they share a participant and lie at most that far apart."""

from decimal import Decimal

import numpy as np

from cpsolve.formats.options import ReadOptions
from cpsolve.formats.tables.columns import find_column
from cpsolve.formats.tables.event_columns import NAMES, event_columns, is_header
from cpsolve.formats.tables.participants import Attendance, attendance
from cpsolve.formats.tables.time_columns import time_cells
from cpsolve.formats.tables.timed_table import TimedTable
from cpsolve.formats.text.reading import listing
from cpsolve.formats.text.source import Text
from cpsolve.formats.text.time_cells import Times, parse_times
from cpsolve.graph import OrderedGraph, from_positions
from cpsolve.graph.edges import runs
from cpsolve.graph.events import EventLog, NamesInArray
from cpsolve.graph.ordered_graph import with_origin
from cpsolve.graph.size_limits import check_size
from cpsolve.graph.times import parse_duration
from specialized.types import Array


def read_events(text: Text, options: ReadOptions) -> OrderedGraph:
    window = None if options.window is None else parse_duration(options.window, "window")
    table, text.reading.of_events = TimedTable(text, options, is_header), True
    people_columns, time_columns = event_columns(table)
    text.reading.choose(listing([*map(table.title, people_columns), table.title(*time_columns)]))
    name_column, label = find_column(table.titles, NAMES), table.label_column()
    times = parse_times(time_cells(table, time_columns, "time"), table.title(*time_columns), options, text.reading)
    table.forget(time_columns, but=[*people_columns, name_column, label])
    order = np.argsort(times.ticks, kind="stable").astype(np.int32)
    times = Times(times.ticks[order], times.scale)
    present = attendance(table, people_columns)
    table.forget(people_columns, but=[label, find_column(table.titles, ["event"])])
    parties = present.parties(order, table.lines)
    pairs = None if window is None else _pairs(present, order, times, window)
    del present
    given = None if name_column in people_columns else table.names(name_column)
    if label is None and given is None and name_column not in people_columns:
        label = find_column(table.titles, ["event"])
    labels = table.labels(label, order)
    table.report_unused([*people_columns, *time_columns, label, None if given is None else name_column])
    names = NamesInArray(np.arange(1, len(order) + 1, dtype=np.int32) if given is None else given, order)
    if pairs is None:
        graph: OrderedGraph = EventLog(names, labels, times.values(), text.reading.name)
    else:
        graph = from_positions(names, pairs, False, labels, times.values())
    return with_origin(graph, parties=parties)


def _pairs(present: Attendance, order: Array, times: Times, window: Decimal) -> Array:
    """Sorted by participant and then by event, each appearance is joined to a run of those after it."""
    ticks = times.ticks
    gap = min(int(window * times.scale), int(ticks[-1]) - int(ticks[0]))
    last = ticks.searchsorted(ticks + np.minimum(gap, ticks[-1] - ticks), "right") - 1
    keys = np.sort(np.concatenate(present.people, dtype=np.int64) << 32 | order.argsort()[np.concatenate(present.rows)])
    keys = keys[np.diff(keys, prepend=-1) > 0]
    events = keys & 0xFFFFFFFF
    first, stop = np.arange(len(keys)) + 1, keys.searchsorted(keys - events + last[events], "right")
    check_size(edges=int((stop - first).sum()), advice="; use a smaller window, or none and a motif")
    return events[runs(first, stop)]
