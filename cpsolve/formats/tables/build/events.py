"""Event logs. With a window, two events are joined if they share a participant and lie at most that far apart."""

from decimal import Decimal

import numpy as np
import pyarrow as pa

from cpsolve.formats.options import ReadOptions
from cpsolve.formats.tables.build.names import ids_in, labels_in
from cpsolve.formats.tables.build.numbers import Times
from cpsolve.formats.tables.build.participants import Attendance, attendance
from cpsolve.formats.tables.build.times import load_timed
from cpsolve.formats.tables.describe.events import describe_events
from cpsolve.formats.tables.describe.table import Table
from cpsolve.formats.tables.describe.titles import column_key
from cpsolve.formats.tables.load.grid import Grid
from cpsolve.formats.text.reading import listing
from cpsolve.graph import OrderedGraph, from_positions
from cpsolve.graph.edges import runs
from cpsolve.graph.events import EventLog, NamesInArray
from cpsolve.graph.ordered_graph import with_origin
from cpsolve.graph.size_limits import check_size
from cpsolve.graph.times import last_within, parse_duration
from specialized.types import Array


def read_events(grid: Grid, options: ReadOptions) -> OrderedGraph:
    window = None if options.window is None else parse_duration(options.window, "window")
    table, people, time, kind, name = describe_events(grid, options)
    table.reading.choose(listing([*map(table.title, people), table.title(*time)]))
    columns, lines, numbers, times = load_timed(table, {"time": time}, [*people, kind, name])
    check_size(len(lines))
    order = _time_order(times.ticks, table)
    times = Times(np.require(times.ticks[order], requirements=["C", "O"]), times.scale)  # no view of a frame
    present = attendance(table, people, columns, len(lines))
    columns = {place: columns[place] for place in (kind, name) if place is not None}
    pa.default_memory_pool().release_unused()
    ids = None if name is None else ids_in(columns[name])
    if name is not None and ids is None:
        if kind is None and column_key(table.title(name)) == "event" and options.kind is None:
            kind = name
        else:
            report = table.reading.note if options.id is None else table.reading.warn
            report(f"{table.title(name)} repeats or has gaps, so events are named by their row numbers")
    labels = None if kind is None else labels_in(columns[kind], order, table, kind)
    del columns
    rows = np.arange(len(lines), dtype=np.int32)[order]
    names = NamesInArray(numbers if ids is None else ids, rows)
    if window is None:
        graph: OrderedGraph = EventLog(names, labels, times.values(), table.reading.name)
    else:
        graph = from_positions(names, _pairs(present, rows, times, window), False, labels, times.values())
    return with_origin(graph, parties=present.parties(order, lines), places=numbers[order] - 1)


def _time_order(ticks: Array, table: Table) -> Array | slice:
    """The rows by time. Ties keep the file's order, or its reverse if the newest come first."""
    newest_first = table.options.newest_first
    if newest_first is None and len(ticks) > 3 and ticks[0] > ticks[-1]:
        steps = np.sign(np.diff(ticks))
        if steps.max() == 0 and steps.sum() < -1:
            remark = "the file runs newest first, but events at the same time keep its order"
            table.reading.doubt(remark, {"newest_first": False}, {"newest_first": True})
    ticks = ticks[direction := slice(None, None, -1 if newest_first else 1)]
    if (ticks[1:] >= ticks[:-1]).all():
        return direction
    rows = np.arange(len(ticks), dtype=np.int32)[direction]
    bits = len(ticks).bit_length()
    if ticks.dtype.kind == "f" or int(ticks.max()) - int(ticks.min()) >> (63 - bits):
        return rows[ticks.argsort(kind="stable")]
    keys = (ticks - ticks.min()) << bits  # sorting times with their rows in one number is ten times as fast
    keys |= np.arange(len(ticks))
    keys.sort()
    return rows[keys & ((1 << bits) - 1)]


def _pairs(present: Attendance, order: Array, times: Times, window: Decimal) -> Array:
    """Sorted by participant and then by event, each appearance is joined to a run of those after it."""
    gap = window * times.scale
    last = last_within(times.ticks, float(gap) if times.ticks.dtype.kind == "f" else int(gap))
    rows, people = present.appearances()
    keys = np.sort(people.astype(np.int64) << 32 | order.argsort()[rows])
    keys = keys[np.diff(keys, prepend=-1) > 0]
    events = keys & 0xFFFFFFFF
    first, stop = np.arange(len(keys)) + 1, keys.searchsorted(keys - events + last[events], "right")
    check_size(edges=int((stop - first).sum()), advice="; use a smaller window, or none and a motif")
    return events[runs(first, stop)]
