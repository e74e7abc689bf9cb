"""Telling a comment from a row whose first cell starts like one, such as `#2 review,09:15,11:00`."""

import re
from collections.abc import Sequence
from enum import Enum, auto

from cpsolve.errors import InputError
from cpsolve.formats.tables.cells import Kind, Row, column_of, kind_of, usual_kind, usual_width

MARKS = ("#", "%", "//", "```")
SETTLE = "set comments (--comments or --no-comments)"
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])")
_AT_LINE_END = re.compile(r"\s#(?:\s|$)")


class Verdict(Enum):
    COMMENT = auto()
    COMMENTED_OUT = auto()  # a row of the table that someone has switched off
    LIKELY_COMMENT = auto()
    LIKELY_DATA = auto()
    DATA = auto()


class Judge:
    """A marked line can be data only if it has the shape of the plain rows."""

    def __init__(self, plain: Sequence[Row], by_spaces: bool) -> None:
        self._by_spaces, self._first_line = by_spaces, plain[0].line if plain else 0
        body = plain[1:] or plain
        self._alone = len(plain) == 1 and all(kind_of(cell) in (Kind.TEXT, None) for cell in plain[0].cells)
        self.width = usual_width(body)
        self._kinds = [usual_kind(column_of(body, place)) for place in range(self.width)]
        self._headed = len(plain) > 1 and list(map(kind_of, plain[0].cells[:1])) != self._kinds[:1]
        self._names = {cell for _, cells in plain for cell in cells}

    def verdict(self, row: Row) -> Verdict:
        first, *others = row.cells
        bare = first.lstrip("#%/`")
        if not bare or first.startswith("`") or not self._fits(row):
            return Verdict.COMMENT
        if bare[0].isspace():
            return Verdict.COMMENT if row.line < self._first_line else Verdict.COMMENTED_OUT
        if _SPREADSHEET_ERROR.fullmatch(first) or first in self._names:
            return Verdict.DATA
        if self._kinds[0] is not Kind.TEXT:
            if kind_of(bare) is not self._kinds[0]:
                return Verdict.COMMENT
            return Verdict.LIKELY_COMMENT if self._headed and len(others) > 1 else Verdict.COMMENTED_OUT
        if any(cell.startswith(first[0]) for cell in (*others, *self._names) if cell.lstrip("#%/")):
            return Verdict.DATA
        if first[0] == "#" and bare[0].isdigit() and bare not in self._names:
            return Verdict.DATA
        if self._by_spaces or row.line < self._first_line:
            return Verdict.LIKELY_COMMENT
        if bare in self._names or all(kind_of(cell) is Kind.TEXT for cell in others):
            raise InputError(f"{first[:40]!r} could start a comment or be a name; {SETTLE}", line=row.line)
        return Verdict.LIKELY_DATA

    def without_trailing_comment(self, line: str, delimiter: str | None) -> str:
        """`1,2 # note` loses its end, and `Room # 5,9:00,10:00` does not."""
        for found in _AT_LINE_END.finditer(line):
            cells, rest = line[: found.start()].split(delimiter), line[found.end() :]
            if delimiter is None or not cells or kind_of(cells[-1].strip()) is Kind.NUMBER:
                if delimiter is None or len(cells) >= self.width or delimiter not in rest:
                    return line[: found.start()]
            elif not rest[:1].isdigit() and (len(cells) >= self.width or delimiter not in found[0] + rest):
                return line[: found.start()]
        return line

    def _fits(self, row: Row) -> bool:
        if not 1 < len(row.cells) == self.width:
            return False
        if self._alone and row.line > self._first_line:  # only a header to go by
            return True
        return all(kind_of(cell) in (kind, None) for cell, kind in zip(row.cells[1:], self._kinds[1:], strict=True))
