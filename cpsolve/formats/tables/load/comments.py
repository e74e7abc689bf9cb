"""Telling a comment from a row whose first cell starts like one, such as `#2 review,09:15,11:00`."""

import re
from collections.abc import Sequence
from enum import Enum, auto

from cpsolve.formats.tables.cells import (
    SPREADSHEET_ERRORS,
    Content,
    Row,
    column_of,
    content_of,
    usual_content,
    usual_width,
)

MARKS = ("#", "%", "//", "```")
AT_LINE_END = re.compile(r"\s#(?:\s|$)")


class Verdict(Enum):
    COMMENT = auto()
    COMMENTED_OUT = auto()  # a row of the table that someone has switched off
    LIKELY_COMMENT = auto()
    LIKELY_DATA = auto()
    DATA = auto()


class Judge:
    """A marked line can be data only if it has the shape of the plain rows."""

    def __init__(self, plain: Sequence[Row], by_spaces: bool) -> None:
        self._by_spaces, self._first_line, self._plain = by_spaces, plain[0].line if plain else 0, plain
        self._width = usual_width(plain[1:] or plain)

    def verdict(self, row: Row) -> Verdict:
        first, *others = row.cells
        bare = first.lstrip("#%/`")
        if not bare or first.startswith("`") or not 1 < len(row.cells) == self._width:
            return Verdict.COMMENT
        top, *body = self._plain
        usual = [usual_content(column_of(body or [top], place)) for place in range(self._width)]
        only_header = not body and {Content.TEXT, None}.issuperset(usual) and row.line > top.line
        if not only_header and any(content_of(cell) not in (usual[at], None) for at, cell in enumerate(others, 1)):
            return Verdict.COMMENT
        if bare[0].isspace():
            return Verdict.COMMENT if row.line < self._first_line else Verdict.COMMENTED_OUT
        names = {cell for _, cells in self._plain for cell in cells}
        if first in SPREADSHEET_ERRORS or first in names:
            return Verdict.DATA
        if usual[0] is not Content.TEXT:
            if content_of(bare) is not usual[0]:
                return Verdict.COMMENT
            headed = content_of(top.cells[0]) is not usual[0]
            return Verdict.LIKELY_COMMENT if headed and len(others) > 1 else Verdict.COMMENTED_OUT
        numbered = first[0] == "#" and bare[0].isdigit() and bare not in names
        if numbered or any(cell.startswith(first[0]) for cell in (*others, *names) if cell.lstrip("#%/")):
            return Verdict.DATA
        wordy = all(content_of(cell) is Content.TEXT for cell in others)
        is_comment = self._by_spaces or row.line < self._first_line or bare in names or wordy
        return Verdict.LIKELY_COMMENT if is_comment else Verdict.LIKELY_DATA

    def without_trailing_comment(self, line: str, delimiter: str | None) -> str:
        """`1,2 # note` loses its end, and `Room # 5,9:00,10:00` does not."""
        for found in AT_LINE_END.finditer(line):
            cells, rest = line[: found.start()].split(delimiter), line[found.end() :]
            if delimiter is None:
                return line[: found.start()]
            after_number = content_of(cells[-1].strip()) is Content.NUMBER
            if (after_number or not rest[:1].isdigit()) and (len(cells) >= self._width or delimiter not in rest):
                return line[: found.start()]
        return line
