"""A grid with its header found: columns by title or number, their first cells, and the account of what was used."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cache

from cpsolve.errors import InputError, unknown
from cpsolve.formats.options import ROLE_OPTIONS, ReadOptions
from cpsolve.formats.tables.cells import Content, Row, column_of, usual_content, usual_width
from cpsolve.formats.tables.describe.header import with_index_title
from cpsolve.formats.tables.describe.titles import column_key, titled
from cpsolve.formats.tables.load.grid import Grid, Loaded, Request
from cpsolve.formats.text.reading import counted, listing


def listed(value: object, option: str) -> list[str]:
    """The entries of an option that names several columns."""
    if value is not None and not isinstance(value, Collection):
        raise InputError(f"{option} must be a list of names or numbers, not {value!r}")
    return [str(name).strip() for name in (value.split(",") if isinstance(value, str) else value or ())]


def stated_titles(options: ReadOptions) -> list[str]:
    names = [name for option in ("columns", "participants") for name in listed(getattr(options, option), option)]
    names += [str(name) for option in ROLE_OPTIONS if (name := getattr(options, option))]
    return [part for name in names for part in name.split("+")]


class Table:
    def __init__(self, grid: Grid, options: ReadOptions, header: Row | None, first_line: int = 1) -> None:
        """The rows begin below the header, and not before `first_line`. A header of one cell is only a title."""
        self.grid, self.options, self.reading = grid, options, grid.reading
        self.body = [row for row in grid.head if row.line >= first_line and not (header and row.line <= header.line)]
        if not self.body:
            raise InputError("there is a header but no row", line=header and header.line)
        is_title = header and len(header.cells) < 2 <= usual_width(self.body) and not grid.typed
        self.header = with_index_title(grid, header, self.body) if header and not is_title else None
        self.titles = self.header.cells if self.header else []
        self.width = len(self.titles) or usual_width(self.body)
        self.line = (self.header or self.body[0]).line
        self.content: Callable[[int], Content | None] = cache(lambda place: usual_content(self.sample(place)))

    def sample(self, place: int) -> list[str]:
        return column_of(self.body, place)

    def title(self, *places: int) -> str:
        return " + ".join(self.titles[at] if self.titles[at : at + 1] > [""] else f"column {at + 1}" for at in places)

    def name(self, *places: int) -> str:
        """As an option takes them: by title, or by number where the title would not do."""
        usable = [title for title in self.titles if re.fullmatch(r"[^,+]*[^\d,+][^,+]*", title)]
        return "+".join(self.title(at) if usable.count(self.title(at)) == 1 else str(at + 1) for at in places)

    def places(self, names: Sequence[str]) -> list[int]:
        """Columns given by title, or by number from 1. Numbers are titles only if all of them are."""
        keys, places = list(map(column_key, self.titles)), []
        by_title = all(name in keys for name in names if name.isdigit())
        for name in names:
            if column_key(name) and column_key(name) in keys and (by_title or not name.isdigit()):
                places.append(self.titles.index(name) if name in self.titles else keys.index(column_key(name)))
            elif re.fullmatch(r"[1-9][0-9]{0,5}", name):
                if int(name) > (width := max(self.width, *(len(cells) for _, cells in self.body))) > 1:
                    raise InputError(f"there is no column {name}; the table has {width}", line=self.line)
                places.append(int(name) - 1)
            elif self.header is None:
                raise InputError(f"no header row has the column {name!r}; give columns by number, from 1")
            else:
                raise InputError(unknown("column", name, self.titles), line=self.header.line)
        return places

    def groups(self, names: Sequence[object]) -> list[list[int]]:
        """As `places`, where a name such as date+time joins several columns."""
        groups = [[name] if name in self.titles else name.split("+") for name in map(str, names)]
        places = iter(self.places([name.strip() for group in groups for name in group]))
        return [[next(places) for _ in group] for group in groups]

    def role(
        self, option: str, known: Sequence[str], taken: Collection[int | None] = (), rivals: bool = True
    ) -> int | None:
        """The column that an option states, where "" says none; or else the one with the best of the known titles."""
        if (stated := getattr(self.options, option)) is not None:
            return None if stated == "" else self.places([str(stated)])[0]
        places = [place for place in titled(self.titles, known) if place not in taken]
        others = [place for place in places[1:] if self.sample(place) != self.sample(places[0])]
        if rivals and others:
            readings = ({option: self.name(place)} for place in (places[0], *others))
            self.reading.doubt(f"the {option} is taken from {self.title(places[0])}", *readings)
        return places[0] if places else None

    def load(self, places: Iterable[int | None], too_long: Callable[[Row], None] | None = None) -> Loaded:
        """Load the columns that have a role, and account for everything else."""
        used = sorted({place for place in places if place is not None})
        loaded = self.grid.load(Request(used, self.body[0].line, self.width, too_long))
        self.report_skipped()
        if unused := [place for place in range(self.width) if place not in used]:
            self.reading.note(f"not used: {listing(map(self.title, unused))}", last=True)
        return loaded

    def report_skipped(self) -> None:
        self.grid.report_comments(self.header)
        above = [row for row in self.grid.head if row.line < self.line and not row.cells[0].isdigit()]
        remark = f"{counted(len(above), 'rows')} of title from line {above[0].line if above else 0}"
        if (
            above
            and len(above[-1].cells) >= self.width > 1
            and all(above[-1].cells)
            and above[-1].line == self.line - 1
        ):
            self.reading.warn(remark, "if that is data, remove the header below it; else put # before it")
        elif above:
            self.reading.note(remark)
