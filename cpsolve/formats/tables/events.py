"""Tables of participants and a time. Events that share a participant and lie within a window are joined."""

import re

import numpy as np

from cpsolve.errors import InputError
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.tables.edge_header import known_ends
from cpsolve.formats.tables.table import column_key, find_column
from cpsolve.formats.tables.timed_table import TimedTable
from cpsolve.formats.text.source import Text
from cpsolve.formats.text.time_cells import Times, parse_times
from cpsolve.graph import OrderedGraph, from_positions
from cpsolve.graph.edges import runs
from cpsolve.graph.size_limits import check_size
from cpsolve.graph.times import parse_duration
from specialized.types import Array

_TIMES = ("timestamp", "datetime", "time", "ts", "unixts", "unixtime", "when", "date", "t")
_NAMES = ("id", "eventid", "name", "event")
_PARTICIPANT = re.compile("(participant|user|actor|person|people|case|account|customer)(s|id|[0-9]+|[ab])?")
_LISTS = ("participants", "users", "actors", "people")
_DAY_NUMBER = re.compile("[34][0-9]{4}([.,][0-9]+)?")  # the years 1982 to 2036
_ADVICE = "set columns (--columns) to the participant columns and then the time"


def read_events(text: Text, options: ReadOptions) -> OrderedGraph:
    if options.window is None:
        raise InputError("events need a window (--window), such as 600 or 10m")
    window = parse_duration(options.window, "window")
    table = TimedTable(text, options, lambda cells: len(cells) > 1 and find_column(cells, _TIMES[:-1]) is not None)
    *participant_columns, time_column = _columns(table)
    cells = table.required(time_column, "time")
    day_column = find_column(table.titles, ["date"])
    if day_column not in (None, time_column) and all(re.match("[0-9]{1,2}:", clock) for _, clock in cells):
        cells = [
            (line, f"{day} {clock}") for day, (line, clock) in zip(table.texts(day_column or 0), cells, strict=True)
        ]
    times = parse_times(cells, options)
    if str(options.window)[-1].isalpha() and times.scale > 1 and all(map(_DAY_NUMBER.fullmatch, (c for _, c in cells))):
        cause = "the times look like a spreadsheet's day numbers; give the window as a plain number, in their unit"
        raise InputError(cause, line=cells[0][0])
    order = np.argsort(times.ticks, kind="stable")
    ticks = times.ticks[order]
    gap = min(int(window * times.scale), int(ticks[-1]) - int(ticks[0]))
    last = ticks.searchsorted(ticks + np.minimum(gap, ticks[-1] - ticks), "right") - 1
    rows, people = _attendance(table, participant_columns)
    pairs = _pairs(np.argsort(order)[rows], people, last)
    name_column, label = find_column(table.titles, _NAMES), table.label_column()
    names = None if name_column in participant_columns else table.names(name_column)
    if label is None and names is None and name_column not in participant_columns:
        label = find_column(table.titles, ["event"])
    labels = None if label is None else np.array(table.texts(label), object)[order]
    vertices = order + 1 if names is None else [names[row] for row in order]
    return from_positions(vertices, pairs, False, labels, Times(ticks, times.scale).values())


def _columns(table: TimedTable) -> list[int]:
    if chosen := table.chosen_columns():
        if len(chosen) < 2:
            raise InputError(_ADVICE)
        return chosen
    time = find_column(table.titles, _TIMES)
    if time is None:
        if table.width in (2, 3) and not table.header:
            return list(range(table.width))
        raise InputError(f"cannot tell the time column; {_ADVICE}", line=(table.header or table.rows[0])[0])
    taken = {time, table.label_column(), find_column(table.titles, _NAMES), find_column(table.titles, ["date"])}
    others = [place for place, title in enumerate(table.titles) if title and place not in taken]
    known = [place for place in others if _PARTICIPANT.fullmatch(column_key(table.titles[place]))]
    if ends := known_ends(table.titles):
        return [*ends, time]
    if known:
        if len(known) == 1 and (unused := [table.titles[place] for place in others if place not in known]):
            table.text.warn(
                f"participants come from {table.titles[known[0]]!r}, not {', '.join(unused)}; else {_ADVICE}"
            )
        return [*known, time]
    if others and len(others) <= 2:
        return [*others, time]
    raise InputError(f"cannot tell the participant columns; {_ADVICE}", line=(table.header or table.rows[0])[0])


def _attendance(table: TimedTable, columns: list[int]) -> tuple[Array, Array]:
    """Row and participant number of each appearance."""
    numbers: dict[str, int] = {}
    appearances = []
    for column in columns:
        texts, separator = table.texts(column), _separator(table, column)
        for row, cell in enumerate(texts):
            for name in map(str.strip, re.split(separator, cell) if separator else [cell]):
                if name:
                    appearances.append((row, numbers.setdefault(name, len(numbers))))
    if not numbers:
        raise InputError(f"no event has a participant; {_ADVICE}")
    spellings = {name.casefold(): name for name in numbers}
    if twin := next((name for name in numbers if spellings[name.casefold()] != name), None):
        table.text.warn(f"{twin!r} and {spellings[twin.casefold()]!r} count as different participants")
    rows, people = np.array(appearances, np.int64).reshape(-1, 2).T
    return rows, people


def _separator(table: TimedTable, column: int) -> str | None:
    if given := table.options.list_separator:
        return re.escape(" " if given == "space" else given)
    if column >= len(table.titles) or column_key(table.titles[column]) not in _LISTS:
        return None
    texts = table.texts(column)
    for mark in ";|,":
        if any(mark in cell for cell in texts):
            return re.escape(mark)
    for (line, _), cell in zip(table.rows, texts, strict=True):
        if " " in cell:
            cause = f"{cell!r} could be one participant or several; set list_separator (--list-separator) to space or ;"
            raise InputError(cause, line=line)
    return None


def _pairs(events: Array, people: Array, last: Array) -> Array:
    """Sorted by participant and then by event, each appearance is joined to a run of those after it."""
    keys = np.unique(people << 32 | events)
    events = keys & 0xFFFFFFFF
    first, stop = np.arange(len(keys)) + 1, keys.searchsorted(keys - events + last[events], "right")
    check_size(edges=int((stop - first).sum()), advice="; use a smaller window")
    return events[runs(first, stop)]
