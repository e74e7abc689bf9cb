"""Tables as people and spreadsheets write them: from lines to rows of cells."""

import csv
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import islice, takewhile

from cpsolve.errors import InputError
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.tables.cells import Row
from cpsolve.formats.tables.comments import MARKS, SETTLE, Judge, Verdict
from cpsolve.formats.tables.delimiter import given_delimiter, sniff
from cpsolve.formats.text.reading import counted
from cpsolve.formats.text.source import Text

HEAD_ROWS = 200
_LONGEST_CELL_LINES = 100
_WORD = re.compile(r'"((?:[^"]|"")*)"|(\S+)')
_RULE = re.compile(r"[\s|+:]*[-=]{3}[-=\s|+:]*")  # as under the header of a Markdown or SQL table
_SPECIAL_STARTS = (*MARKS, "--", "==", "|", "+-", ":-")
_UNTIDY = {*"\"'#%`|=\t\v\f\x1c\x1d\x1e\x1f", "//", "---"}


class Table:
    def __init__(self, text: Text, options: ReadOptions, exact: bool = False) -> None:
        """Unless `exact`, the two ways to encode an accented letter give the same name."""
        self.text = text if exact else replace(text, content=unicodedata.normalize("NFC", text.content))
        self.reading = text.reading
        self.has_header = True if text.titled else options.header
        self._comments = False if text.titled else options.comments
        self._marks = () if self._comments is False else MARKS
        hint = re.match(r'"?sep=(.)"?[,;]*\n', text.content)  # Excel's own marker
        self._skip = 1 if hint else 0
        given = "," if text.grid else given_delimiter(options.delimiter or (hint and hint[1]))
        self.delimiter = given or sniff(line for _, line in islice(text.filled_lines(self._marks), HEAD_ROWS))
        self._split_at = None if self.delimiter == " " else self.delimiter
        self._verdicts: dict[int, Verdict] = {}
        self.indent = 0
        self.head: list[Row] = []
        self._judge = Judge([], by_spaces=False)  # which takes every marked line for a comment
        self._judge = Judge(self._first_rows(), by_spaces=self._split_at is None)
        head = self._first_rows()
        if not head:
            raise InputError(
                "the file has only comments and empty rows; if they are data, turn off comments (--no-comments)"
            )
        # A table may start in a spreadsheet's second or later column.
        self.indent = min(next(place for place, cell in enumerate(cells) if cell) for _, cells in head)
        self.head = [Row(line, cells[self.indent :]) for line, cells in head]

    def rows(self, first_line: int = 1) -> Iterator[tuple[int, list[str]]]:
        """The rows that are not empty or comments, with cells trimmed and unquoted."""
        lines = islice(enumerate(self.text.lines(), 1), max(first_line - 1, self._skip), None)
        last_careful = self.head[-1].line if self.head else len(self.text.content)
        for number, line in lines:
            if number > last_careful and self._tidy and (cells := line.split(self._split_at)) and cells[-1]:
                yield number, cells
                continue
            if line.lstrip().startswith(_SPECIAL_STARTS) and self._is_no_row(number, line):
                continue
            cells = self._cells(number, line, lines)
            if cells and self.indent:
                if any(cells[: self.indent]):
                    raise InputError("this row starts further left than those above", line=number)
                cells = cells[self.indent :]
            if cells:
                yield number, cells

    def plain_columns(self, first_line: int, width: int) -> Iterator[list[list[str]] | None]:
        """The fast way: the columns of a block of rows at a time, or None for a block that only `rows` can read."""
        for block in self.text.blocks(self.text.start_of(first_line)):
            block = block.rstrip("\n")
            cells = block.replace("\n", f"{self.delimiter}\n{self.delimiter}").split(self.delimiter)
            height = block.count("\n") + 1
            even = len(cells) == height * (width + 1) - 1 and cells[width :: width + 1] == ["\n"] * (height - 1)
            plain = even and self._needs_only_splitting(block) and not (self.delimiter == " " and "" in cells)
            yield [cells[place :: width + 1] for place in range(width)] if plain else None

    def count_rows(self, up_to: int | None = None) -> int:
        if len(self.head) < HEAD_ROWS:
            return len(self.head)
        return max(HEAD_ROWS, sum(1 for _ in islice(self.text.filled_lines(self._marks), self._skip, up_to)))

    def opening_comments(self) -> list[tuple[int, str]]:
        above = takewhile(lambda entry: entry[0] < self.head[0].line, self.text.filled_lines(()))
        return [(number, line) for number, line in above if line.startswith(MARKS)]

    def commented_headers(self) -> Iterator[Row]:
        """The last comments above the table as rows: numpy, SNAP and STRING put the header in one."""
        for number, line in reversed(self.opening_comments()[-3:]):
            words = line.lstrip("#%/").strip(" ")
            for cells in (self._loose_cells(number, words), words.replace(",", " ").split()):
                yield Row(number, cells)

    def is_quoted(self, row: Row) -> bool:
        """Whether a row has quotes around its first cell alone, as R writes row names."""
        line = next(islice(self.text.lines(), row.line - 1, None))
        return line.startswith('"') and line.count('"') < 2 * len(row.cells)

    def report_skipped(self, header: Row | None, first_line: int) -> None:
        """Account for the lines that gave no row. Call it once all rows have been read."""
        verdicts = {line: verdict for line, verdict in self._verdicts.items() if not header or line != header.line}
        for verdict, what in (
            (Verdict.COMMENTED_OUT, "commented out"),
            (Verdict.DATA, "starting like a comment, read as data"),
            (Verdict.LIKELY_COMMENT, "taken as commented out"),
            (Verdict.LIKELY_DATA, "starting like a comment, read as data"),
        ):
            if lines := [line for line, given in verdicts.items() if given is verdict]:
                remark = f"{counted(len(lines), 'rows')} {what}"
                if verdict in (Verdict.LIKELY_COMMENT, Verdict.LIKELY_DATA):
                    self.reading.warn(remark, f"else {SETTLE}", lines[0])
                else:
                    self.reading.note(remark)
        titles = [row for row in self.head if row.line < first_line and not (header and row.line == header.line)]
        if titles:
            self.reading.note(f"{counted(len(titles), 'rows')} of title from line {titles[0].line}")

    @cached_property
    def _tidy(self) -> bool:
        return self._needs_only_splitting(self.text.content)

    def _needs_only_splitting(self, text: str) -> bool:
        """Most large files have no quotes, comments or padding."""
        if self.indent or not text.isascii() or any(mark in text for mark in _UNTIDY - {self.delimiter}):
            return False
        if self.delimiter == " " or " " not in text:
            return True
        padding = (f" {self.delimiter}", f"{self.delimiter} ", " \n", "\n ")
        return text[0] != " " != text[-1] and not any(mark in text for mark in padding)

    def _first_rows(self) -> list[Row]:
        self._verdicts.clear()
        return [Row(*row) for row in islice(self.rows(), HEAD_ROWS)]

    def _is_no_row(self, number: int, line: str) -> bool:
        if not line.lstrip().startswith(self._marks):
            return not self.text.titled and bool(_RULE.fullmatch(line))
        if self._comments:
            return True
        cells = self._loose_cells(number, line)
        verdict = self._judge.verdict(Row(number, cells)) if cells and cells[0] else Verdict.COMMENT
        if verdict is not Verdict.COMMENT:
            self._verdicts[number] = verdict
        return verdict not in (Verdict.DATA, Verdict.LIKELY_DATA)

    def _loose_cells(self, number: int, line: str) -> list[str]:
        """A comment need not keep the rules of quoting."""
        try:
            return self._cells(number, line, iter(()))
        except InputError:
            return []

    def _cells(self, number: int, line: str, lines: Iterator[tuple[int, str]]) -> list[str]:
        if '"' in line:
            cells = self._quoted_cells(number, line, lines)
        else:
            if "#" in line and self._marks and not self.text.grid:
                line = self._judge.without_trailing_comment(line, self._split_at)
            cells = [cell.strip() for cell in line.split(self._split_at)]
            if "'" in line and not self.text.grid:
                cells = [cell[1:-1] if len(cell) > 2 and cell[0] == cell[-1] == "'" else cell for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        return cells

    def _quoted_cells(self, number: int, line: str, lines: Iterator[tuple[int, str]]) -> list[str]:
        if self.delimiter == " ":
            words = _WORD.findall(line)
            if any(bare.startswith('"') for _, bare in words):
                raise InputError("a quote is never closed", line=number)
            return [bare or quoted.replace('""', '"') for quoted, bare in words]
        taken = [line]

        def continued() -> Iterator[str]:
            yield line + "\n"
            for _, more in islice(lines, _LONGEST_CELL_LINES):
                taken.append(more)
                yield more + "\n"

        try:
            cells = next(csv.reader(continued(), delimiter=self.delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise InputError(f"bad quoting: {error}", line=number) from None
        if cells[-1].endswith("\n") and "".join(taken).count('"') % 2:
            raise InputError("a quote is never closed", line=number)
        return [cell.strip() for cell in cells]
