"""Which columns hold a time. A clock time without its day would put Monday on top of Tuesday, so the two are joined."""

import re
from collections.abc import Collection, Sequence
from enum import Enum, auto

from cpsolve.errors import InputError
from cpsolve.formats.tables.cells import Content, content_of
from cpsolve.formats.tables.describe.table import Table
from cpsolve.formats.tables.describe.titles import (
    CLOCK_WORDS,
    DAY_WORDS,
    STARTS,
    TIMES,
    ZONE_WORDS,
    is_time_title,
    title_words,
    titled,
)
from cpsolve.formats.tables.describe.units import COMPACT_DATE, DOTTED_CLOCK, unit_in
from cpsolve.formats.text.dates import shape_of, spelling_of
from cpsolve.formats.text.reading import undecided
from cpsolve.graph.order_rule import numeric_value

MIDNIGHT = re.compile(r"[ T]0?0:00(:00(\.0+)?)?$")
_WEEKDAY = re.compile(r"(?i)(mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6}\.?")
_ZONE = re.compile(r"[A-Z]{0,5} ?[-+]?[0-9:.]*|\w+/[\w/+-]+")
_COMPACT_CLOCK = re.compile(r"([01][0-9]|2[0-3])([0-5][0-9]){2}")
_EPOCH_SIZED = 10**8


class Holds(Enum):
    MOMENTS = auto()  # a date with its clock time
    EPOCHS = auto()  # numbers as large as seconds since 1970
    DATES = auto()
    WEEKDAYS = auto()
    CLOCKS = auto()
    DOTTED_CLOCKS = auto()  # 11.50
    NUMBERS = auto()


def holds(table: Table, place: int) -> Holds | None:
    cells, content = [cell for cell in table.sample(place)[:50] if content_of(cell)], table.content(place)
    for pattern, what in ((_WEEKDAY, Holds.WEEKDAYS), (DOTTED_CLOCK, Holds.DOTTED_CLOCKS), (COMPACT_DATE, Holds.DATES)):
        if cells and all(pattern.fullmatch(cell) and len(cell) <= 9 for cell in cells):
            return what
    if content is Content.NUMBER:
        return Holds.EPOCHS if (numeric_value(cells[-1]) or 0) >= _EPOCH_SIZED else Holds.NUMBERS
    spellings = [found for cell in cells if (found := spelling_of(shape_of(MIDNIGHT.sub("", cell))))]
    if content is not Content.TIME:
        return None
    if all(spelling.origin == "midnight" for spelling in spellings):
        return Holds.CLOCKS
    return Holds.MOMENTS if any(spelling.spans[3] != (0, 0) for spelling in spellings) else Holds.DATES


def find_time(table: Table, taken: Collection[int]) -> list[int]:
    """The time of an event: by its title, or else by its content. A bare clock time gives way to a whole one."""
    free = [place for place in range(table.width) if place not in taken]
    named = [place for place in titled(table.titles, TIMES) if place in free]
    worded = [at for at in free if is_time_title(table.titles[at]) and table.content(at) is not Content.TEXT]
    dated = [place for place in free if table.content(place) is Content.TIME]
    counted = [place for place in free if unit_in(table.titles[place]) and table.content(place) is Content.NUMBER]
    epochs = [place for place in worded if holds(table, place) is Holds.EPOCHS]
    candidates = dict.fromkeys([*named, *(at for at in worded if at in dated), *epochs, *dated, *worded] or counted)
    if not candidates:
        raise InputError("cannot tell the time column; set time (--time)", line=table.line)
    groups = list(dict.fromkeys(tuple(_joined(table, place, free)[0]) for place in candidates))
    whole = [group for group in groups if len(group) > 1 or holds(table, group[0]) in (Holds.MOMENTS, Holds.EPOCHS)]
    whole = [group for group in whole if table.content(group[0]) is Content.TIME or group[0] in (*named, *worded)]
    first = holds(table, groups[0][0])
    best = whole[0] if whole and len(groups[0]) == 1 and first in (Holds.CLOCKS, None) else groups[0]
    # A rival has a time in every row. Where the best has both the title and the content, a rival needs a title too.
    titled_only = best in whole and not set(best).isdisjoint(named)
    rivals = [
        group
        for group in groups
        if (group in whole or best not in whole or group == groups[0])
        and set(group).isdisjoint(best)
        and table.content(group[0]) is not Content.TEXT
        and len(cells := table.sample(group[0])) >= len(table.sample(best[0]))
        and cells != table.sample(best[0])
        and (not titled_only or not set(group).isdisjoint([*named, *worded, *titled(table.titles, STARTS)]))
    ]
    if rivals:
        alone = [
            group[0] for group in (best, *rivals) if len(group) == 1 and holds(table, group[0]) is not Holds.MOMENTS
        ]
        days, clocks = ([at for at in alone if _has_word(table, at, words)] for words in (DAY_WORDS, CLOCK_WORDS))
        joined = [(day, clock) for day in days[:1] for clock in clocks[:1] if day != clock]
        readings = ({"time": table.name(*group)} for group in (best, *joined, *rivals))
        table.reading.doubt(f"the time is taken from {table.title(*best)}", *readings)
    rest = {*taken, *(place for group in rivals for place in group)}
    return completed(table, "time", [next(place for place in candidates if place in best)], rest)


def completed(
    table: Table, option: str, columns: list[int], taken: Collection[int | None], role: Sequence[str] = ()
) -> list[int]:
    """The columns of one time, date first. A word of `role` in its title picks among those that could complete it."""
    if len(columns) > 1 or table.options.time_format:
        return columns
    (column,), free = columns, [place for place in range(table.width) if place not in taken]
    found, *others = _joined(table, column, free, role)
    if others:
        remark = f"{table.title(column)} could go with several columns"
        raise undecided(remark, *({option: table.name(*group)} for group in (found, *others)), line=table.line)
    what = holds(table, column)
    words = (
        DAY_WORDS if what in (Holds.CLOCKS, Holds.DOTTED_CLOCKS, Holds.NUMBERS) else CLOCK_WORDS * (what is Holds.DATES)
    )
    for place in (place for place in free if place not in found and len(set(table.sample(place))) > 1):
        is_zone = _has_word(table, place, ZONE_WORDS) and table.content(found[0]) is Content.TIME
        is_zone = is_zone and all(map(_ZONE.fullmatch, table.sample(place)))
        if is_zone or (len(found) == 1 and _has_word(table, place, words)):
            both = [place, column] if words is DAY_WORDS and not is_zone else [*found, place]
            remark = f"{table.title(place)} is not taken as part of {table.title(*found)}"
            table.reading.doubt(remark, {option: table.name(*found)}, {option: table.name(*both)})
    return found


def _joined(table: Table, column: int, free: list[int], role: Sequence[str] = ()) -> list[list[int]]:
    """The equally good ways to complete a column."""
    what, free = holds(table, column), [place for place in free if place != column]
    unit = table.options.time_unit
    compact = unit == "clock" or (unit is None and all(map(_COMPACT_CLOCK.fullmatch, table.sample(column))))
    if what in (Holds.CLOCKS, Holds.DOTTED_CLOCKS) or (what is Holds.NUMBERS and compact):
        partners = [place for place in free if holds(table, place) is Holds.DATES]
        partners = partners or [place for place in free if holds(table, place) is Holds.WEEKDAYS]
    elif what is Holds.DATES:
        partners = [at for at in free if _has_word(table, at, CLOCK_WORDS) and holds(table, at) is Holds.CLOCKS]
    else:
        return [[column]]
    own = {*title_words(table.title(column)), *role}.difference(CLOCK_WORDS, DAY_WORDS)
    related = [place for place in partners if own.intersection(title_words(table.title(place)))]
    plain = [place for place in partners if table.title(place).lower() in ("date", "day", "time")]
    partners = next((narrower for narrower in (related, plain) if len(narrower) == 1), partners)
    return [[column, place] if what is Holds.DATES else [place, column] for place in partners] or [[column]]


def _has_word(table: Table, place: int, words: Collection[str]) -> bool:
    own = [word for word in title_words(table.title(place)) if word != "update"]
    return any(word == wanted or (len(wanted) > 3 and word.endswith(wanted)) for word in own for wanted in words)
