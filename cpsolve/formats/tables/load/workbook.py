"""Sheets of .xlsx workbooks. A sheet may have a title above its table, so its cells become rows of text."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from cpsolve.errors import InputError, unknown
from cpsolve.formats.tables.arrays import cell_text
from cpsolve.formats.tables.cells import HEAD_ROWS, UNCALCULATED, Row
from cpsolve.formats.tables.load.grid import Grid, Loaded, Request, columns_of, joined
from cpsolve.formats.text.reading import Reading, counted, listing
from cpsolve.formats.text.source import check_unpacked_size, reading_as
from cpsolve.graph.size_limits import MAX_CELLS

_Cells = Iterator[tuple[int, dict[int, str], list[int]]]  # a line, its filled cells, and which of them are formulas


class Sheet(Grid):
    decimal = "."

    def __init__(self, data: bytes, wanted: str | None, reading: Reading) -> None:
        try:
            import openpyxl
        except ImportError:
            raise InputError("reading .xlsx needs openpyxl; install cpsolve with its extra 'excel'") from None
        self.reading = reading
        with reading_as("an .xlsx workbook"):
            archive = zipfile.ZipFile(io.BytesIO(data))
            check_unpacked_size(sum(part.file_size for part in archive.infolist()), len(data))
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            filled = [sheet.title for sheet in book.worksheets if any(_cells(sheet))]
            if not filled:
                raise InputError("the workbook is empty")
            if wanted is not None and wanted not in filled:
                raise InputError(unknown("sheet", wanted, filled))
            tables = (name for name in filled if any(len(cells) > 1 for _, cells, _ in _cells(book[name])))
            name = wanted or next(tables, filled[0])  # a cover sheet has one column
            # XlsxWriter stores 0 for every formula, and asks for a calculation on opening.
            stale = re.search(b'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml"))
            self._rows = _dense(_cells(book[name]), {UNCALCULATED, "0"} if stale else {UNCALCULATED})
        if len(filled) > 1 and wanted:
            reading.note(f"sheet {name} of {listing(filled, ', ')}")
        elif len(filled) > 1:
            others = ({"sheet": other} for other in filled if other != name)
            reading.doubt(f"sheet {name} of {listing(filled, ', ')}", {"sheet": name}, *others)

    def rows(self, first_line: int = 1) -> Iterator[Row]:
        return iter(self._calculated(first_line, None))

    @property
    def head(self) -> list[Row]:
        return self._rows[:HEAD_ROWS]

    def count_rows(self, up_to: int | None = None) -> int:
        return len(self._rows)

    def load(self, request: Request) -> Loaded:
        return joined([columns_of(self._calculated(request.first_line, request), request)], request)

    def _calculated(self, first_line: int, request: Request | None) -> list[Row]:
        rows = [row for row in self._rows if row.line >= first_line]
        used = ((line, at, cell) for line, cells in rows if UNCALCULATED in cells for at, cell in enumerate(cells))
        if lines := [line for line, at, cell in used if cell == UNCALCULATED and (not request or at in request.places)]:
            cause = f"{counted(len(lines), 'formulas')} without a stored result; open the workbook and save it again"
            raise InputError(cause, line=lines[0])
        return rows


def _cells(sheet: Any) -> _Cells:
    """openpyxl's public rows are padded up to the last formatted cell, and hide either the formula or its result."""
    from openpyxl.worksheet import _reader

    book = sheet.parent
    with sheet._get_source() as source:
        formats = book.epoch, book._date_formats, book._timedelta_formats
        parser = _reader.WorkSheetParser(source, sheet._shared_strings, True, *formats)
        for _, row in _reader.iterparse(source):
            if row.tag != _reader.ROW_TAG:
                continue
            (line, parsed), cells, formulas = parser.parse_row(row), {}, []
            for cell, element in zip(parsed, row, strict=True):
                text = cell_text(cell["value"]).strip()
                if element.find(_reader.FORMULA_TAG) is not None and cell["data_type"] != "str":
                    text = text or UNCALCULATED
                    formulas.append(cell["column"] - 1)
                if text:
                    cells[cell["column"] - 1] = text
            row.clear()
            if cells:
                yield line, cells, formulas


def _dense(sparse: _Cells, placeholders: set[str]) -> list[Row]:
    """A column of formulas counts as not calculated if it has nothing but placeholders."""
    rows = list(sparse)
    calculated = {place for _, cells, formulas in rows for place in formulas if cells[place] not in placeholders}
    indent = min(min(cells) for _, cells, _ in rows)
    if sum(max(cells) + 1 - indent for _, cells, _ in rows) > MAX_CELLS:
        raise InputError(f"the sheet's rows span more than the limit of {MAX_CELLS:,} cells")
    for _, cells, formulas in rows:
        cells.update((place, UNCALCULATED) for place in formulas if place not in calculated)
    return [Row(line, [cells.get(place, "") for place in range(indent, max(cells) + 1)]) for line, cells, _ in rows]
