"""The schema of a table of intervals: start, end, and what each is called."""

import re
from typing import NamedTuple

from cpsolve.errors import InputError
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.tables.cells import Content, is_counter
from cpsolve.formats.tables.describe import titles as known
from cpsolve.formats.tables.describe.events import kind_column, timed_table
from cpsolve.formats.tables.describe.table import Table, listed
from cpsolve.formats.tables.describe.times import completed
from cpsolve.formats.tables.describe.titles import is_index_title, titled
from cpsolve.formats.tables.load.grid import Grid

_CHROMOSOME = re.compile(
    r"(?i)chr(om(osome)?)?_?([0-9]|[XYZWM]\b|MT\b|[IVX]+\b|Un)|(scaffold|contig)_?[0-9]|N[CTW]_[0-9]{6}"
)
_POSITION = re.compile("[0-9]{1,18}")


class IntervalSchema(NamedTuple):
    table: Table
    start: list[int]
    end: list[int]
    kind: int | None
    id: int | None
    group: int | None
    half_open: bool | None  # None if nothing says
    genomic: bool  # whether the bounds are places in a sequence, and not times


def is_interval_header(titles: list[str]) -> bool:
    return bool(titled(titles, known.STARTS) and titled(titles, known.ENDS))


def looks_like_bed(grid: Grid) -> bool:
    """Whether every row has a chromosome by its usual name, and then two rising whole numbers."""
    return all(
        len(cells) > 2
        and _CHROMOSOME.match(cells[0])
        and all(map(_POSITION.fullmatch, cells[1:3]))
        and int(cells[1]) <= int(cells[2])
        for _, cells in grid.head
    )


def describe_intervals(grid: Grid, options: ReadOptions, is_bed: bool) -> IntervalSchema:
    """In BED the chromosome, the start and the end come first, whatever their titles, and then perhaps a name."""
    table = timed_table(grid, options, is_interval_header)
    group = table.role("group", known.CHROMOSOMES, rivals=False)
    group = 0 if is_bed and group is None and options.group is None else group
    if chosen := table.groups(listed(options.columns, "columns")):
        if len(chosen) not in (2, 3):
            raise InputError("columns must be name,start,end or start,end")
        name, (start, end) = chosen[0][0] if len(chosen) == 3 else None, chosen[-2:]
        start = completed(table, "start", start, [name, *end], known.START_WORDS)
        end = completed(table, "end", end, [name, *start], known.END_WORDS)
    elif options.start is None and options.end is None and not titled(table.titles, (*known.STARTS, *known.ENDS)):
        name, start, end = _in_bed(table) if is_bed else _by_position(table)
    else:
        start, end = _bound(table, "start"), _bound(table, "end")
        name = _name(table, [*start, *end], group)
    if group in (*start, *end):
        raise InputError(f"{table.title(group or 0)} cannot hold both the group and a bound")
    name = table.role("id", ()) if options.id is not None else None if name == group else name
    is_bed = is_bed or start[0] in titled(table.titles, known.BED_STARTS)
    half_open = True if options.half_open is None and is_bed else options.half_open
    genomic = is_bed or bool(titled(table.titles, known.CHROMOSOMES))
    return IntervalSchema(table, start, end, kind_column(table, [*start, *end]), name, group, half_open, genomic)


def _in_bed(table: Table) -> tuple[int | None, list[int], list[int]]:
    """bedGraph has a value where BED has a name."""
    if table.width < 3:
        raise InputError("BED needs a chromosome, a start and an end in each row", line=table.line)
    return 3 if table.width > 3 and table.content(3) is Content.TEXT else None, [1], [2]


def _bound(table: Table, option: str) -> list[int]:
    if (stated := getattr(table.options, option)) is not None:
        return table.groups([stated])[0]
    own, other = (known.STARTS, known.ENDS) if option == "start" else (known.ENDS, known.STARTS)
    if not (places := titled(table.titles, own)):
        raise InputError(f"cannot tell the {option} column; set {option} (--{option})", line=table.line)
    role = known.START_WORDS if option == "start" else known.END_WORDS
    found = completed(table, option, places[:1], titled(table.titles, other), role)
    rivals = [at for at in places if at not in found and table.content(at) is table.content(places[0])]
    if rivals:
        readings = ({option: table.name(*group)} for group in (found, *([place] for place in rivals)))
        table.reading.doubt(f"the {option} is taken from {table.title(*found)}", *readings)
    return found


def _name(table: Table, times: list[int], group: int | None) -> int | None:
    """By its title, or else the first column before the times, passing over row numbers if there is another."""
    if named := titled(table.titles, known.INTERVAL_IDS):
        return named[0]
    days = titled(table.titles, ["date", "day", "weekday"])
    places = [
        at for at in range(max(times)) if at not in (*times, *days, group) and table.content(at) is not Content.TIME
    ]
    if len(places) > 1 and table.titles and is_index_title(table.titles[places[0]]):
        places = places[1:]
    return places[0] if places and places[:1] != titled(table.titles, known.KINDS)[:1] else None


def _by_position(table: Table) -> tuple[int | None, list[int], list[int]]:
    if table.width == 2 and not table.header:
        return None, [0], [1]
    if table.width < 3 or (table.header and table.width > 3) or titled(table.titles, ["duration", "length"]):
        raise InputError("cannot tell the start and end columns; set start and end (--start, --end)", line=table.line)
    if table.content(3) is Content.TIME or (table.content(3) is Content.NUMBER and is_counter(table.sample(0))):
        table.reading.doubt("columns 2 and 3 are taken as start and end", {"columns": "1,2,3"}, {"columns": "1,3,4"})
    return 0, [1], [2]
