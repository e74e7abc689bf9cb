"""Who takes part in each row of a log."""

import re
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cpsolve.errors import InputError
from cpsolve.formats.tables import arrays
from cpsolve.formats.tables.arrays import Column
from cpsolve.formats.tables.build.names import MISSING, names_in
from cpsolve.formats.tables.describe.table import Table
from cpsolve.formats.tables.describe.titles import PARTICIPANT_LISTS, column_key, pairs_in, title_words
from cpsolve.formats.text.reading import counted, undecided
from cpsolve.graph.origin import NOBODY, Parties
from specialized.types import Array

_QUOTED = re.compile(r"""'([^']*)'|"([^"]*)\"""")


class Attendance(NamedTuple):
    """For each column, the participant of each appearance or NOBODY, and its row unless each row has just one."""

    people: list[Array]
    rows: list[Array | None]
    names: list[Any]

    def appearances(self) -> tuple[Array, Array]:
        """The rows and the participants, over all columns."""
        rows = [
            np.arange(len(people)) if rows is None else rows
            for people, rows in zip(self.people, self.rows, strict=True)
        ]
        present = (people := np.concatenate(self.people)) != NOBODY
        return np.concatenate(rows)[present], people[present]

    def parties(self, order: Array | slice, lines: Array) -> Parties:
        """The first two participants of each row, in the order of the columns."""
        ends, directed = np.full((len(lines), 2), NOBODY, np.int32), len(self.people) == 2
        if len(self.people) <= 2 and all(rows is None for rows in self.rows):
            for side, people in enumerate(self.people):
                ends[:, side] = people[order]
            lone = np.flatnonzero(ends[:, 0] == NOBODY)
            ends[lone] = ends[lone, ::-1]
            return Parties(ends, self.names, directed)
        rows, people = self.appearances()
        rows, people = rows[by_row := rows.argsort(kind="stable")], people[by_row]
        ends[rows, (np.arange(len(rows)) - rows.searchsorted(rows)).clip(max=1)] = people
        sizes = np.bincount(rows)
        crowded = f"the one on line {lines[sizes.argmax()]} has {sizes.max()}" if sizes.max() > 2 else None
        directed &= all(own is None or np.diff(own).all() for own in self.rows)
        return Parties(np.ascontiguousarray(ends[order]), self.names, directed, crowded)


def attendance(table: Table, places: list[int], columns: dict[int, Column], height: int) -> Attendance:
    cells, rows = zip(*(_appearances(table, place, columns[place]) for place in places), strict=True)
    people, values = names_in(cells, table, "participants")
    names = values if isinstance(values, list) else values.tolist()
    if not names:
        raise InputError("no event has a participant; set participants (--participants) to their columns")
    for place, codes, own in zip(places, people, rows, strict=True):
        if own is not None or codes.min() < 0:
            codes[codes == MISSING] = NOBODY
            present = codes != NOBODY
            if without := height - (int(present.sum()) if own is None else len(np.unique(own[present]))):
                report = table.reading.warn if 2 * without > height > 4 else table.reading.note
                report(f"{counted(without, 'rows')} without a {table.title(place)}")
    if table.options.bipartite:
        return _kept_apart(table, places, Attendance(people, list(rows), names))
    if table.options.bipartite is None and len(places) == 2 and isinstance(names[0], int):
        _doubt_sides(table, places, people, names)
    if table.options.list_separator is None and isinstance(names[0], str):
        joined = "\n".join(names)
        if (
            any(mark in joined for mark in ";|@")
            and (found := re.search(r"[;|]|@[^@\n]*@", joined))
            and all(own is None for own in rows)
        ):
            name = names[joined.count("\n", 0, found.start()) % len(names)]
            table.reading.warn(
                f"{name[:40]!r} is taken as one participant", "else set list_separator (--list-separator)"
            )
    return Attendance(people, list(rows), names)


def _doubt_sides(table: Table, places: list[int], people: list[Array], names: list[Any]) -> None:
    """Card 1 need not be merchant 1."""
    titles = [table.title(place) for place in places]
    stated = table.options.sender or table.options.participants or table.options.columns
    if table.header and not pairs_in(titles) and (not stated or all("id" in title_words(title) for title in titles)):
        first, second = (np.flatnonzero(np.bincount(codes + 1)[1:]) for codes in people)
        both = np.intersect1d(first, second)
        if len(both):
            remark = f"{titles[0]} {names[both[0]]} and {titles[1]} {names[both[0]]} are taken as one participant"
            ends = {"sender": table.name(places[0]), "receiver": table.name(places[1])}
            table.reading.doubt(remark, ends | {"bipartite": False}, ends | {"bipartite": True}, key="sides", wins=True)


def _kept_apart(table: Table, places: list[int], found: Attendance) -> Attendance:
    """Each column has participants of its own, named as in card:1."""
    people, names = [], list[Any]()
    for place, codes in zip(places, found.people, strict=True):
        used = np.bincount(codes + 1, minlength=len(found.names) + 1)[1:] > 0
        people.append(np.append(used.cumsum() - 1 + len(names), NOBODY).astype(np.int32)[codes])
        names += [f"{table.name(place)}:{found.names[person]}" for person in np.flatnonzero(used).tolist()]
    return Attendance(people, found.rows, names)


def _appearances(table: Table, place: int, column: Column) -> tuple[Column, Array | None]:
    """The cells that each name one participant, and their rows if the column holds lists."""
    if not arrays.is_list(column.type):
        if table.options.list_separator is None and column_key(table.title(place)) not in PARTICIPANT_LISTS:
            return column, None
        codes, texts = arrays.distinct_cells(column)
        separator = _separator(table, texts)
        lists = pa.array([_listed(text, separator) for text in texts], pa.list_(pa.string()))
        column = pa.chunked_array([lists.take(arrays.from_numpy(codes % len(texts)))])
    lengths = arrays.to_numpy(pc.list_value_length(column))
    cells = pc.list_flatten(column) if lengths.any() else pa.chunked_array([arrays.from_texts([""])])
    return cells, np.repeat(np.arange(len(column)), lengths) if lengths.any() else np.zeros(1, np.int64)


def _listed(cell: str, separator: str) -> list[str]:
    """pandas writes a list as ['a', 'b'], and PostgreSQL as {a,b}."""
    if cell[:1] + cell[-1:] not in ("[]", "{}"):
        return cell.split(separator)
    quoted = [single or double for single, double in _QUOTED.findall(cell)]
    return [*quoted, *_QUOTED.sub("", cell[1:-1]).split(separator)]


def _separator(table: Table, texts: list[str]) -> str:
    if given := table.options.list_separator:
        return " " if given == "space" else given
    bare = [_QUOTED.sub("", text).strip() if text.startswith("[") else text for text in texts]
    mark = next((mark for mark in ";|," if any(mark in text for text in bare)), None)
    if mark is None and (spaced := next((text for text in bare if " " in text.strip("[] ")), None)):
        raise undecided(
            f"{spaced!r} could be one participant or several", {"list_separator": ";"}, {"list_separator": "space"}
        )
    return mark or ","
