"""Which columns of a log hold the participants and the time."""

import re

from cpsolve.errors import InputError
from cpsolve.formats.tables.cells import Kind, column_of, is_counter
from cpsolve.formats.tables.columns import column_key, find_column, is_index_title, title_words
from cpsolve.formats.tables.edge_ends import role_titles
from cpsolve.formats.tables.time_columns import completed
from cpsolve.formats.tables.timed_table import TimedTable
from cpsolve.formats.text.reading import listing
from cpsolve.graph.order_rule import numeric_value

ADVICE = "set columns (--columns) to the participant columns and then the time"
NAMES = ("id", "eventid", "name", "event")
_TIMES = ("timestamp", "timetimestamp", "datetime", "time", "ts", "unixts", "unixtime", "when", "date", "t")
_TIME_WORDS = {"timestamp", "datetime", "time", "ts", "date", "epoch"}
_PARTICIPANT = re.compile(
    "(participant|user|actor|person|people|case|account|customer)(s|id|name|conceptname|[0-9]+|[ab])?"
)
_EPOCH_SIZED = 10**8


def is_header(titles: list[str]) -> bool:
    return len(titles) > 1 and (find_column(titles, _TIMES[:-1]) is not None or bool(_titled_like_times(titles)))


def is_process_log(titles: list[str]) -> bool:
    """Without a window, a time beside one participant is still no edge list."""
    people = [title for title in titles if _PARTICIPANT.fullmatch(column_key(title))]
    return len(people) == 1 and len(titles) > 2 and is_header(titles) and not role_titles(titles)


def event_columns(table: TimedTable) -> tuple[list[int], list[int]]:
    """The participants' columns, and those that make up the time."""
    if chosen := table.chosen_columns():
        if len(chosen) < 2 or any(len(group) > 1 for group in chosen[:-1]):
            raise InputError(ADVICE)
        people = [group[0] for group in chosen[:-1]]
        return people, completed(table, chosen[-1], people)
    if not table.header:
        return _by_position(table)
    time = completed(table, [_time_column(table)], [])
    return _participants(table, time), time


def _titled_like_times(titles: list[str]) -> list[int]:
    words = map(title_words, titles)
    return [place for place, title in enumerate(words) if _TIME_WORDS.intersection(title) or title[1:] == ["at"]]


def _time_column(table: TimedTable) -> int:
    if (time := find_column(table.titles, _TIMES)) is not None:
        return time
    titled = [place for place in _titled_like_times(table.titles) if table.kind(place) is not Kind.TEXT]
    dated = [place for place in range(table.width) if table.kind(place) is Kind.TIME]
    found = [place for place in titled if place in dated] or titled or dated
    if len(found) == 1 or (len(found) == 2 and sorted(completed(table, found[1:], [])) == found):
        return found[-1]
    raise InputError(f"cannot tell the time column; {ADVICE}", line=table.first_line)


def _participants(table: TimedTable, time: list[int]) -> list[int]:
    titles = table.titles
    if (ends := role_titles(titles)) and not set(ends) & set(time) and table.kind(ends[0]) is not Kind.TIME:
        return list(ends)
    taken = {*time, table.label_column(), find_column(titles, NAMES), find_column(titles, ["date"])}
    others = [place for place, title in enumerate(titles) if place not in taken and not is_index_title(title)]
    others = [place for place in others if table.kind(place) is not Kind.TIME]
    known = [place for place in others if _PARTICIPANT.fullmatch(column_key(titles[place]))]
    if len(known) == 1 and (unused := [titles[place] for place in others if place not in known]):
        table.reading.warn(
            f"participants come from {titles[known[0]]!r}, not {listing(unused, ', ')}", f"else {ADVICE}"
        )
    if not known and not 0 < len(others) <= 2:
        raise InputError(f"cannot tell the participant columns; {ADVICE}", line=table.first_line)
    people = known or others
    if len(people) > 1 and not known:
        _refuse_row_numbers(table, people[0])
    stems = {_PARTICIPANT.sub(r"\1", column_key(titles[place])) if known else table.kind(place) for place in people}
    if len(stems) > 1:
        table.reading.warn(f"{listing(titles[place] for place in people)} all count as participants", f"else {ADVICE}")
    return people


def _by_position(table: TimedTable) -> tuple[list[int], list[int]]:
    """Participants and then the time, unless only another column holds dates."""
    places = list(range(table.width))
    dated = [place for place in places if table.kind(place) is Kind.TIME]
    numeric = [place for place in places if table.kind(place) is Kind.NUMBER]
    if table.width not in (2, 3) or len(dated) > 1:
        raise InputError(f"cannot tell the time column; {ADVICE}", line=table.first_line)
    time = dated[0] if dated else places[-1]
    people = [place for place in places if place != time]
    if not dated and any(_looks_more_like_time(table, place, time) for place in people if place in numeric):
        raise InputError(f"the time could be in the first column or the last; {ADVICE}", line=table.first_line)
    if len(people) > 1:
        _refuse_row_numbers(table, people[0])
    return people, [time]


def _looks_more_like_time(table: TimedTable, column: int, last: int) -> bool:
    if table.kind(last) is not Kind.NUMBER:
        return True
    own, other = (
        [value for cell in column_of(table.sample, place) if (value := numeric_value(cell)) is not None]
        for place in (column, last)
    )
    if min(own) >= _EPOCH_SIZED > max(other):
        return True
    names = set(column_of(table.sample, 1))
    apart = table.width == 3 and column == 0 and names.isdisjoint(column_of(table.sample, 0))
    return (
        apart and own == sorted(own) and other != sorted(other) and not names.isdisjoint(column_of(table.sample, last))
    )


def _refuse_row_numbers(table: TimedTable, column: int) -> None:
    numbers, partners = column_of(table.sample, column), column_of(table.sample, column + 1)
    a_chain = numbers[:1] == ["1"] and (numbers[1:] == partners[:-1] or len(numbers) <= 2)
    if column == 0 and is_counter(numbers) and not (a_chain and table.kind(1) is Kind.NUMBER):
        raise InputError(f"the first column could be row numbers; {ADVICE}", line=table.first_line)
