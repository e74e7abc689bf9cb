"""Text with delimiters. `rows` defines how lines are split; Arrow takes the blocks in which that comes to plain CSV."""

import io
import re
from collections.abc import Iterable, Iterator
from itertools import count, islice, takewhile

import numpy as np

from cpsolve.errors import InputError
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.tables.cells import HEAD_ROWS, Row, trimmed
from cpsolve.formats.tables.load.comments import MARKS, Judge, Verdict
from cpsolve.formats.tables.load.grid import Grid, Loaded, Request, columns_of, joined
from cpsolve.formats.tables.load.plain_csv import plain_columns
from cpsolve.formats.tables.load.quoting import cells_over_lines, split_cells
from cpsolve.formats.text.reading import choices, counted
from cpsolve.formats.text.source import Text
from cpsolve.graph.order_rule import numeric_value
from cpsolve.graph.size_limits import check_size

BLOCK_BYTES = 1 << 20
_QUOTING, _NO_QUOTING = {"quoting": True}, {"quoting": False}
_WORD = re.compile(r'"((?:[^"]|"")*)"|(\S+)')
_RULE = re.compile(r"[\s|+:]*[-=]{3}[-=\s|+:]*")  # as under the header of a Markdown or SQL table
_NOT_STRUCTURE = re.compile(r'"[^"]*"|(?<=[0-9]) +#.*|\s# +(?![0-9]).*|\s\{.*')
_FIELDS = re.compile(r"(?im)^#fields:?\s.*\S")  # the header of Zeek's logs, and of the W3C format that IIS writes
_NAMED_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_Lines = Iterator[tuple[int, str]]


class Delimited(Grid):
    delimiter: str

    def __init__(self, text: Text, options: ReadOptions) -> None:
        self._text, self.reading, self._comments = text, text.reading, options.comments
        self._marks = () if options.comments is False else MARKS
        hint = re.match(r'"?sep=(.)"?[,;]*\n', text.opening)  # Excel's own marker
        self._first_line = 2 if hint else 1
        self._fields = _FIELDS.search(text.opening)
        declared = hint[1] if hint else " " if self._fields and not re.search("[\t,;|]", self._fields[0]) else ""
        given = options.delimiter or (declared if declared != " " or "\t" not in text.opening else "")
        is_zeek = bool(self._fields and self._fields[0].startswith("#fields\t"))  # which never quotes
        self._quoting = False if options.quoting is None and is_zeek else options.quoting
        self._line_in_hand = 0, 0  # its number, and the byte after it
        lines = islice(text.row_starts(self._marks), HEAD_ROWS)
        self.delimiter = _NAMED_DELIMITERS.get(given, given) or _sniff(lines)
        if len(self.delimiter) != 1 or self.delimiter in '"\n\r':
            raise InputError(f"delimiter must be one character, tab or space, not {given!r}")
        self._split_at = None if self.delimiter == " " else self.delimiter
        self._verdicts: dict[int, Verdict] = {}
        self._indent = 0
        self._judge = Judge([], by_spaces=False)  # which takes every marked line for a comment
        self._judge = Judge(list(islice(self.rows(), HEAD_ROWS)), by_spaces=self._split_at is None)
        if not (head := list(islice(self.rows(), HEAD_ROWS))):
            raise InputError(
                "the file has only comments and empty rows; if they are data, set comments (--no-comments)"
            )
        # A table may start in a spreadsheet's second or later column.
        self._indent = min(next(place for place, cell in enumerate(cells) if cell) for _, cells in head)
        self.head = [Row(line, cells[self._indent :]) for line, cells in head]

    def rows(self, first_line: int = 1) -> Iterator[Row]:
        stream, line = self._at(first_line)
        return self._rows(stream, count(line), len(self._text.data))

    def load(self, request: Request) -> Loaded:
        (stream, line), data, parts = self._at(request.first_line), self._text.data, []
        while (start := stream.tell()) < len(data):
            stop = data.find(b"\n", start + BLOCK_BYTES) + 1 or len(data)
            columns = plain_columns(
                data[start:stop], self.delimiter, self._indent, bool(self._marks), self._quoting is not False, request
            )
            if columns:
                parts.append((columns, np.arange(line, line + len(columns[0]), dtype=np.int32)))
                line += len(columns[0])
                stream.seek(stop)
            else:
                parts.append(columns_of(list(self._rows(stream, count(line), stop)), request))
                line += data.count(b"\n", start, stream.tell())
            check_size(edges=sum(len(lines) for _, lines in parts))
        *_, before, last = (b"", *data[-BLOCK_BYTES:].rsplit(b"\n", 2))
        if 0 < last.count(mark := self.delimiter.encode()) < request.width - 2 < before.count(mark):
            self.reading.warn("the last row is short and has no line end, so the file may be cut off", line=line)
        return joined(parts, request)

    def release(self) -> None:
        self._text.data = b""

    def may_have_gaps(self) -> bool:
        gaps = (f"{self.delimiter}{gap}{self.delimiter}".encode() for gap in ("", " ", '""'))
        return self._split_at is not None and any(gap in self._text.data for gap in gaps)

    def line(self, number: int) -> str:
        return self._at(number)[0].readline().decode().rstrip("\n")

    def opening_comments(self) -> list[Row]:
        lines = takewhile(lambda entry: entry[0] < self.head[0].line, enumerate(io.BytesIO(self._text.data), 1))
        marked = ((number, text) for number, line in lines if (text := line.decode().strip()).startswith(MARKS))
        return [Row(number, self._loose_cells(number, text.lstrip("#%/").strip(" "))) for number, text in marked]

    def report_comments(self, header: Row | None) -> None:
        for verdict, what, comments in (
            (Verdict.COMMENTED_OUT, "commented out", None),
            (Verdict.DATA, "starting like a comment, read as data", None),
            (Verdict.LIKELY_COMMENT, "taken as commented out", True),
            (Verdict.LIKELY_DATA, "starting like a comment, read as data", False),
        ):
            lines = [
                line for line, own in self._verdicts.items() if own is verdict and not (header and line <= header[0])
            ]
            remark = f"{counted(len(lines), 'rows')} {what}"
            if lines and comments is None:
                self.reading.note(remark)
            elif lines:
                self.reading.doubt(remark, {"comments": comments}, {"comments": not comments}, line=lines[0])

    def _at(self, line: int) -> tuple[io.BytesIO, int]:
        stream, line = io.BytesIO(self._text.data), max(line, self._first_line)
        for _ in islice(stream, line - 1):
            pass
        return stream, line

    def _rows(self, stream: io.BytesIO, numbers: Iterator[int], stop: int) -> Iterator[Row]:
        """The rows that start before the byte `stop`."""
        lines = zip(numbers, map(bytes.decode, stream), strict=False)
        while stream.tell() < stop:
            number, line = next(lines)
            self._line_in_hand = number, stream.tell()
            if self._is_no_row(number, line := line.rstrip("\n")) or not (cells := self._cells(number, line, lines)):
                continue
            if self._indent and any(cells[: self._indent]):
                raise InputError("this row starts further left than those above", line=number)
            yield Row(number, cells[self._indent :] if self._indent else cells)

    def _is_no_row(self, number: int, line: str) -> bool:
        if not line.lstrip().startswith(self._marks):
            return bool(_RULE.fullmatch(line))
        if self._fields and (later := _FIELDS.match(line)) and later[0] != self._fields[0]:
            raise InputError("the columns change here; split the file at this line", line=number)
        if self._comments:
            return True
        cells = self._loose_cells(number, line)
        verdict = self._judge.verdict(Row(number, cells)) if cells and cells[0] else Verdict.COMMENT
        if verdict is not Verdict.COMMENT:
            self._verdicts[number] = verdict
        return verdict not in (Verdict.DATA, Verdict.LIKELY_DATA)

    def _loose_cells(self, number: int, line: str) -> list[str]:
        """A comment need not keep the rules of quoting."""
        self._line_in_hand = 0, 0
        try:
            return self._cells(number, line, iter(()))
        except InputError:
            return []

    def _cells(self, number: int, line: str, lines: _Lines) -> list[str]:
        if '"' in line and self._quoting is not False:
            return trimmed(self._quoted_cells(number, line, lines))
        if "#" in line and self._marks:
            line = self._judge.without_trailing_comment(line, self._split_at)
        cells = trimmed(line.split(self._split_at))
        return (
            [cell[1:-1] if len(cell) > 2 and cell[0] == cell[-1] == "'" else cell for cell in cells]
            if "'" in line and self._quoting is not False
            else cells
        )

    def _quoted_cells(self, number: int, line: str, lines: _Lines) -> list[str]:
        if self.delimiter == " ":
            words = _WORD.findall(line)
            if any(bare.startswith('"') for _, bare in words):
                raise _never_closed(number)
            return [bare or quoted.replace('""', '"') for quoted, bare in words]
        if (cells := split_cells(line, self.delimiter)) is not None:
            return cells
        if self._is_literal(number, line):
            self.reading.doubt(
                "a quote that its line does not close is taken as a character", _NO_QUOTING, _QUOTING, line=number
            )
            return line.split(self.delimiter)
        if (cells := cells_over_lines(line, (more for _, more in lines), self.delimiter)) is None:
            raise _never_closed(number)
        further_lines = (more for cell in cells for more in cell.split("\n")[1:])
        if self._quoting is None and any(
            more.count(self.delimiter) >= max(len(cells) - 1, 1) for more in further_lines
        ):
            self.reading.doubt("a quoted cell runs over lines that look like rows", _QUOTING, _NO_QUOTING, line=number)
        return cells

    def _is_literal(self, number: int, line: str) -> bool:
        """Most programs write tab-separated text without quoting. It shows if the next line is a whole row too."""
        if self._quoting or self.delimiter != "\t" or number != self._line_in_hand[0]:
            return False
        data, start = self._text.data, self._line_in_hand[1]
        following = data[start : data.find(b"\n", start) + 1 or None]
        return not following or following.count(b"\t") >= line.count("\t") > 0


def _never_closed(line: int) -> InputError:
    return InputError(f"a quote is never closed; if quotes are mere characters here, {choices(_NO_QUOTING)}", line=line)


def _sniff(head: Iterable[str]) -> str:
    """The delimiter that splits most lines. Spaces come last, since names and dates contain them."""
    lines = [bare for line in head if re.search(r"[\s,;|]", bare := _NOT_STRUCTURE.sub("q", line))]
    spaced = [line.split() for line in lines]
    shares = {mark: sum(mark in line for line in lines) for mark in "\t;,|"}
    if all(len(words) > 1 and all(numeric_value(w) is not None for w in words if "," in w) for words in spaced):
        shares[","] *= any(word.endswith(",") for words in spaced for word in words)  # else they are decimal commas
    best = max(shares, key=shares.__getitem__)
    # Lines that the mark does not split must be titles or lone names; if they are numbers, spaces split them.
    unsplit = [line.split() for line in lines[1:] if best not in line]
    mixed = any(all(numeric_value(word) is not None for word in words) for words in unsplit) and best == "\t"
    last_rows_split = any(best in line for line in lines[-max(1, len(lines) // 2) :])
    return best if shares[best] and last_rows_split and not mixed else " "
