"""Tables as people and spreadsheets write them: finding the delimiter, the rows and the columns."""

import csv
import re
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from cpsolve.errors import InputError, unknown
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.text.source import Text
from cpsolve.graph.order_rule import numeric_value

COMMENTS = ("#", "%", "//", "```")
HEAD_ROWS = 200
_LONGEST_CELL_LINES = 100
_WORD = re.compile(r'"((?:[^"]|"")*)"|(\S+)')
_NOT_STRUCTURE = re.compile(r'"[^"]*"|\s#.*|\s\{.*')


class Row(NamedTuple):
    line: int
    cells: list[str]


class Table:
    def __init__(self, text: Text, options: ReadOptions, exact: bool = False) -> None:
        """Unless `exact`, the two ways to encode an accented letter give the same name."""
        self.text = text if exact else Text(text.name, unicodedata.normalize("NFC", text.content))
        hint = re.match(r'"?sep=(.)"?[,;]*\n', text.content)  # Excel's own marker
        self._skip = 1 if hint else 0
        self.delimiter = _given_delimiter(options.delimiter or (hint and hint[1])) or _sniff(text)
        self._indent = 0
        # Most large files have no quotes, comments or padding, and their lines only need splitting.
        untidy = set("\"'#%/` \t\v\f\x1c\x1d\x1e\x1f") - {self.delimiter}
        self._tidy = text.content.isascii() and not any(mark in text.content for mark in untidy)
        head = list(islice(self.rows(), HEAD_ROWS))
        if not head:
            raise InputError("the file has only comments and empty rows")
        # A table may start in a spreadsheet's second or later column.
        self._indent = min(next(place for place, cell in enumerate(cells) if cell) for _, cells in head)
        self.head = [Row(line, cells[self._indent :]) for line, cells in head]

    @property
    def indent(self) -> int:
        return self._indent

    def rows(self, first_line: int = 1) -> Iterator[tuple[int, list[str]]]:
        """The rows that are not empty or comments, with cells trimmed and unquoted."""
        delimiter, first_line = None if self.delimiter == " " else self.delimiter, max(first_line, self._skip + 1)
        lines = islice(enumerate(self.text.lines(), 1), first_line - 1, None)
        for number, line in lines:
            if self._tidy and (cells := line.split(delimiter)) and cells[-1] and not self._indent:
                yield number, cells
                continue
            if line.lstrip().startswith(COMMENTS):
                continue
            if '"' in line:
                cells = self._quoted_cells(number, line, lines)
            else:
                cells = (re.split(r"\s#(?:\s|$)", line)[0] if "#" in line else line).split(delimiter)
                cells = [cell.strip() for cell in cells] if delimiter else cells
                if "'" in line:
                    cells = [cell[1:-1] if len(cell) > 2 and cell[0] == cell[-1] == "'" else cell for cell in cells]
            while cells and not cells[-1]:
                cells.pop()
            if cells and self._indent:
                if any(cells[: self._indent]):
                    raise InputError("this row starts further left than those above", line=number)
                cells = cells[self._indent :]
            if cells:
                yield number, cells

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


def column_key(name: object) -> str:
    """Column names match whatever their case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", str(name).casefold())


def find_column(header: Sequence[str], names: Sequence[str]) -> int | None:
    """The column with the first of these names that occurs. A unit in brackets is ignored."""
    keys = [column_key(re.sub(r"\s*[(\[].*[)\]]$", "", cell)) for cell in header]
    return next((keys.index(name) for name in names if name in keys), None)


def wanted_columns(options: ReadOptions) -> list[str]:
    given = options.columns
    if given is not None and not isinstance(given, Collection):
        raise InputError(f"columns must be a list of names or numbers, not {given!r}")
    return [str(name).strip() for name in (given.split(",") if isinstance(given, str) else given or ())]


def resolve_column(name: str, header: Row | None) -> int:
    """A column given by its name, or by its number from 1."""
    keys = [column_key(cell) for cell in header.cells] if header else []
    if column_key(name) and column_key(name) in keys:
        return keys.index(column_key(name))
    if re.fullmatch(r"[1-9][0-9]{0,5}", name):
        return int(name) - 1
    if header is None:
        raise InputError(f"no header row has the column {name!r}; give columns by number, from 1")
    raise InputError(unknown("column", name, header.cells), line=header.line)


def header_with(table: Table, names: Sequence[str]) -> Row | None:
    """The first row that has all the columns that were asked for by name."""
    keys = {column_key(name) for name in names if numeric_value(name) is None}
    return next((row for row in table.head if keys and keys <= set(map(column_key, row.cells))), None)


def _given_delimiter(name: str | None) -> str | None:
    delimiter = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}.get(name or "", name)
    if delimiter and (len(delimiter) != 1 or delimiter in '"\n\r'):
        raise InputError(f"delimiter must be one character, tab or space, not {name!r}")
    return delimiter


def _sniff(text: Text) -> str:
    """The delimiter that splits most lines. Spaces come last, since names and dates contain them."""
    lines = [_NOT_STRUCTURE.sub("q", line) for _, line in islice(text.filled_lines(COMMENTS), HEAD_ROWS)]
    lines = [line for line in lines if re.search(r"[\s,;|]", line)]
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
