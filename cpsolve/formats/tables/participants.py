"""Who takes part in each row of a log."""

import re
from collections import defaultdict
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from cpsolve.errors import InputError
from cpsolve.formats.assemble import typed_names
from cpsolve.formats.tables.columns import column_key
from cpsolve.formats.tables.event_columns import ADVICE
from cpsolve.formats.tables.names import respellings
from cpsolve.formats.tables.timed_table import TimedTable
from cpsolve.formats.text.reading import counted
from cpsolve.graph.origin import NOBODY, Parties
from specialized.types import Array

_LISTS = ("participants", "users", "actors", "people")


class Attendance(NamedTuple):
    """For each column, the row and the participant of each appearance. The rows never decrease."""

    rows: list[Array]
    people: list[Array]
    names: list[Any]

    def parties(self, order: Array, lines: Array) -> Parties:
        """The first two participants of each row, in the order of the columns."""
        ends, filled = np.full((len(order), 2), NOBODY, np.int32), np.zeros(len(order), np.int32)
        directed = len(self.rows) == 2
        for rows, people in zip(self.rows, self.people, strict=True):
            places = filled[rows]
            if (rows[1:] == rows[:-1]).any():
                places += np.arange(len(rows)) - rows.searchsorted(rows)
                directed = False
            ends[rows, places.clip(max=1)] = people
            np.add.at(filled, rows, np.int32(1))
        most = int(filled.argmax())
        crowded = f"the one on line {lines[most]} has {filled[most]}" if filled[most] > 2 else None
        return Parties(ends[order], self.names, directed, crowded)


def attendance(table: TimedTable, columns: list[int]) -> Attendance:
    spellings: dict[str, int] = defaultdict(count(1).__next__, {"": 0})
    appearances = [_appearances(table, column, spellings) for column in columns]
    changes = respellings(list(spellings)[1:], table.table, table.options, "participants") if len(spellings) > 1 else {}
    numbers: dict[str, int] = {}
    names = (changes.get(spelling, spelling) for spelling in spellings)
    person = np.array([numbers.setdefault(name, len(numbers)) if name else NOBODY for name in names], np.int32)
    if not numbers:
        raise InputError(f"no event has a participant; {ADVICE}")
    found = Attendance([], [], typed_names(list(numbers)))
    for column, (rows, spelled) in zip(columns, appearances, strict=True):
        present = person[spelled] != NOBODY
        found.rows.append(rows[present])
        found.people.append(person[spelled[present]])
        if without := len(table.lines) - int(np.count_nonzero(np.diff(found.rows[-1], prepend=np.int32(-1)))):
            table.reading.note(f"{counted(without, 'rows')} without a {table.title(column)}")
    return found


def _appearances(table: TimedTable, place: int, spellings: dict[str, int]) -> tuple[Array, Array]:
    """The row and the number of the spelling, for each name in a column. `spellings` numbers new ones by itself."""
    column, separator = table.column(place), _separator(table, place)
    if separator is None:
        return np.arange(len(column), dtype=np.int32), np.fromiter(map(spellings.__getitem__, column.texts()), np.int32)
    listed = ((row, spellings[name]) for row, cell in enumerate(column.texts()) for name in _listed(cell, separator))
    rows, spelled = np.fromiter(listed, np.dtype((np.int32, 2))).T
    return rows, spelled


def _listed(cell: str, separator: str) -> list[str]:
    """pandas writes a list as ['a', 'b']."""
    if cell[:1] + cell[-1:] in ("[]", "{}"):
        return [name.strip().strip("'\"") for name in re.split(separator, cell[1:-1])]
    return [name.strip() for name in re.split(separator, cell)]


def _separator(table: TimedTable, place: int) -> str | None:
    if given := table.options.list_separator:
        return re.escape(" " if given == "space" else given)
    column = table.column(place)
    if place >= len(table.titles) or column_key(table.titles[place]) not in _LISTS:
        texts = column.texts() if any(map(column.holds, ";|@")) else iter(())
        if several := next((cell for cell in texts if ";" in cell or "|" in cell or cell.count("@") > 1), None):
            table.reading.warn(
                f"{several[:40]!r} is taken as one participant", "else set list_separator (--list-separator)"
            )
        return None
    for mark in ";|,":
        if column.holds(mark):
            return re.escape(mark)
    for line, cell in column:
        if " " in cell:
            cause = f"{cell!r} could be one participant or several; set list_separator (--list-separator) to space or ;"
            raise InputError(cause, line=line)
    return ","
