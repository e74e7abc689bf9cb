"""Tables of participants and a time. Events that share a participant and lie within a window are joined."""

import re

import numpy as np

from cpsolve.errors import InputError
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.tables.columns import column_key, find_column
from cpsolve.formats.tables.event_columns import ADVICE, NAMES, event_columns, is_header
from cpsolve.formats.tables.names import respellings
from cpsolve.formats.tables.time_columns import time_cells
from cpsolve.formats.tables.timed_table import TimedTable
from cpsolve.formats.text.reading import counted, listing
from cpsolve.formats.text.source import Text
from cpsolve.formats.text.time_cells import Times, parse_times
from cpsolve.graph import OrderedGraph, from_positions
from cpsolve.graph.edges import runs
from cpsolve.graph.size_limits import check_size
from cpsolve.graph.times import parse_duration
from specialized.types import Array

_LISTS = ("participants", "users", "actors", "people")


def read_events(text: Text, options: ReadOptions) -> OrderedGraph:
    if options.window is None:
        raise InputError("events need a window (--window), such as 600 or 10m")
    window = parse_duration(options.window, "window")
    table = TimedTable(text, options, is_header)
    people_columns, time_columns = event_columns(table)
    text.reading.choose(listing([*map(table.title, people_columns), table.title(*time_columns)]))
    times = parse_times(time_cells(table, time_columns, "time"), table.title(*time_columns), options, text.reading)
    order = np.argsort(times.ticks, kind="stable")
    ticks = times.ticks[order]
    gap = min(int(window * times.scale), int(ticks[-1]) - int(ticks[0]))
    last = ticks.searchsorted(ticks + np.minimum(gap, ticks[-1] - ticks), "right") - 1
    rows, people = _attendance(table, people_columns)
    pairs = _pairs(np.argsort(order)[rows], people, last)
    name_column, label = find_column(table.titles, NAMES), table.label_column()
    names = None if name_column in people_columns else table.names(name_column)
    if label is None and names is None and name_column not in people_columns:
        label = find_column(table.titles, ["event"])
    if label is not None:
        text.reading.note(f"labels from {table.title(label)}")
    table.report_unused([*people_columns, *time_columns, label, None if names is None else name_column])
    labels = None if label is None else np.array(table.texts(label), object)[order]
    vertices = order + 1 if names is None else [names[row] for row in order]
    return from_positions(vertices, pairs, False, labels, Times(ticks, times.scale).values())


def _attendance(table: TimedTable, columns: list[int]) -> tuple[Array, Array]:
    """Row and participant number of each appearance."""
    spellings: dict[str, int] = {}
    appearances = []
    for column in columns:
        texts, separator = table.texts(column), _separator(table, column)
        for row, cell in enumerate(texts):
            for name in _listed(cell, separator) if separator else [cell]:
                if name:
                    appearances.append((column, row, spellings.setdefault(name, len(spellings))))
    changes = respellings(list(spellings), table.table, table.options, "participants")
    numbers: dict[str, int] = {}
    names = (changes.get(spelling, spelling) for spelling in spellings)
    person = np.array([-1 if name is None else numbers.setdefault(name, len(numbers)) for name in names], np.int64)
    if not numbers:
        raise InputError(f"no event has a participant; {ADVICE}")
    found = np.array(appearances, np.int64)
    places, rows, people = found[person[found[:, 2]] >= 0].T
    for column in columns:
        if without := len(table.rows) - int(np.count_nonzero(np.bincount(rows[places == column]))):
            table.reading.note(f"{counted(without, 'rows')} without a {table.title(column)}")
    return rows, person[people]


def _listed(cell: str, separator: str) -> list[str]:
    """pandas writes a list as ['a', 'b']."""
    if cell[:1] + cell[-1:] in ("[]", "{}"):
        return [name.strip().strip("'\"") for name in re.split(separator, cell[1:-1])]
    return [name.strip() for name in re.split(separator, cell)]


def _separator(table: TimedTable, column: int) -> str | None:
    if given := table.options.list_separator:
        return re.escape(" " if given == "space" else given)
    texts = table.texts(column)
    if column >= len(table.titles) or column_key(table.titles[column]) not in _LISTS:
        if several := next((cell for cell in texts if ";" in cell or "|" in cell or cell.count("@") > 1), None):
            table.reading.warn(
                f"{several[:40]!r} is taken as one participant", "else set list_separator (--list-separator)"
            )
        return None
    for mark in ";|,":
        if any(mark in cell for cell in texts):
            return re.escape(mark)
    for (line, _), cell in zip(table.rows, texts, strict=True):
        if " " in cell:
            cause = f"{cell!r} could be one participant or several; set list_separator (--list-separator) to space or ;"
            raise InputError(cause, line=line)
    return ","


def _pairs(events: Array, people: Array, last: Array) -> Array:
    """Sorted by participant and then by event, each appearance is joined to a run of those after it."""
    keys = np.sort(people << 32 | events)
    keys = keys[np.diff(keys, prepend=-1) > 0]
    events = keys & 0xFFFFFFFF
    first, stop = np.arange(len(keys)) + 1, keys.searchsorted(keys - events + last[events], "right")
    check_size(edges=int((stop - first).sum()), advice="; use a smaller window")
    return events[runs(first, stop)]
