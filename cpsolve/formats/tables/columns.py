"""Finding columns by their titles, and accounting for those that are not used."""

import re
from collections.abc import Collection, Iterable, Sequence

from cpsolve.errors import InputError, unknown
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.tables.cells import Row
from cpsolve.formats.text.reading import Reading, listing

_INDEX_TITLE = re.compile("(unnamed[0-9]*|index|idx|level0|row(id|name|names|num|number|nr)?|no|nr)?")


def column_key(name: object) -> str:
    """Column names match whatever their case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", str(name).casefold())


def title_key(title: str) -> str:
    """A unit in brackets is ignored."""
    return column_key(re.sub(r"(?<=.)\s*[(\[].*[)\]]$", "", title))


def title_words(title: str) -> list[str]:
    """
    >>> title_words("eventDate_UTC 2")
    ['event', 'date', 'utc', '2']
    """
    return [word.casefold() for word in re.findall(r"[A-Z]+(?![a-z])|[^\W\d_][^\W\d_A-Z]*|[0-9]+", title)]


def find_column(titles: Sequence[str], names: Sequence[str]) -> int | None:
    """The column with the first of these names that occurs."""
    keys = list(map(title_key, titles))
    return next((keys.index(name) for name in names if name in keys), None)


def is_index_title(title: str) -> bool:
    """What pandas, R and spreadsheets put above row numbers."""
    return bool(_INDEX_TITLE.fullmatch(column_key(title))) or title == "...1"


def wanted_columns(options: ReadOptions) -> list[str]:
    given = options.columns
    if given is not None and not isinstance(given, Collection):
        raise InputError(f"columns must be a list of names or numbers, not {given!r}")
    return [str(name).strip() for name in (given.split(",") if isinstance(given, str) else given or ())]


def resolve_columns(names: Sequence[str], header: Row | None) -> list[int]:
    """Columns given by name, or by number from 1. Numbers are titles only if all of them are."""
    titles = header.cells if header else []
    keys = list(map(column_key, titles))
    by_title = all(name in keys for name in names if name.isdigit())
    places = []
    for name in names:
        if column_key(name) and column_key(name) in keys and (by_title or not name.isdigit()):
            places.append(titles.index(name) if name in titles else keys.index(column_key(name)))
        elif re.fullmatch(r"[1-9][0-9]{0,5}", name):
            places.append(int(name) - 1)
        elif header is None:
            raise InputError(f"no header row has the column {name!r}; give columns by number, from 1")
        else:
            raise InputError(unknown("column", name, titles), line=header.line)
    return places


def column_name(titles: Sequence[str], place: int) -> str:
    return titles[place] if place < len(titles) and titles[place] else f"column {place + 1}"


def report_unused(reading: Reading, titles: Sequence[str], width: int, used: Iterable[int | None]) -> None:
    if unused := sorted(set(range(max(width, len(titles)))).difference(used)):
        reading.note(f"not used: {listing(column_name(titles, place) for place in unused)}")
