"""What the headers of all tables have in common: titles asked for, numbered titles, and a missing first title."""

from collections.abc import Callable, Sequence

from cpsolve.errors import InputError
from cpsolve.formats.tables.cells import Kind, Row, column_of, is_counter, is_whole, kind_of, usual_kind, usual_width
from cpsolve.formats.tables.columns import column_key, is_index_title
from cpsolve.formats.tables.table import HEAD_ROWS, Table
from cpsolve.graph.order_rule import numeric_value

MOST_TITLE_ROWS = 10
SETTLE = "set header (--header or --no-header)"


def evident_header(table: Table, wanted: Sequence[str]) -> Row | None:
    """A header that takes no knowledge of the format to find."""
    if table.text.titled:
        return table.head[0]
    keys = {column_key(name) for name in wanted if numeric_value(name) is None}
    for row in [*table.head, *table.commented_headers()] if keys else []:
        if keys <= set(map(column_key, row.cells)):
            return row
    return _numbered_header(table)


def commented_header(table: Table, is_header: Callable[[list[str]], object]) -> Row | None:
    """A comment that names each column. In `#,source,target` the mark is the title of the row numbers."""
    width = usual_width(table.head)
    for row in table.commented_headers():
        if len(row.cells) == width and is_header(row.cells) and Kind.NUMBER not in map(kind_of, row.cells):
            return row
    return None


def rows_below(table: Table, header: Row | None) -> list[Row]:
    return [row for row in table.head if not header or row.line > header.line]


def aligned(table: Table, header: Row, settled: bool) -> Row:
    """The header with a title for the row names, which R and pandas may leave out together with its delimiter."""
    body = rows_below(table, header)
    if not body or any(len(row.cells) > len(header.cells) + 1 for row in body):
        return header
    first = column_of(body, 0)
    if usual_width(body) != len(header.cells) + 1 or len(set(first)) < len(body):
        return header
    if first[0] == "0" and is_counter(first) and table.text.content.startswith(" "):
        return Row(header.line, ["", *header.cells])
    if table.is_quoted(header) or table.text.content.startswith('"'):
        quoted_numbers = is_whole(first[0]) and any(line.startswith(f'"{first[0]}"') for line in table.text.lines())
        if quoted_numbers and (is_counter(first) or table.is_quoted(body[0])):
            return Row(header.line, ["", *header.cells])
    last = column_of(body, len(header.cells))
    if settled or not all(map(is_whole, first)) or _cannot_be_shifted(first, last):
        return header
    cause = "the header has one title fewer than the rows have cells, so the first cell could be a row number"
    raise InputError(f"{cause}; set columns (--columns) by number", line=header.line)


def _cannot_be_shifted(first: list[str], last: list[str]) -> bool:
    """Fractions beyond the titles are weights, unless the first column counts the rows."""
    return not is_counter(first) and usual_kind(last) is Kind.NUMBER and not all(map(is_whole, last))


def _numbered_header(table: Table) -> Row | None:
    """pandas titles columns 0, 1, 2 unless told otherwise, which can pass for a row."""
    top, *body = table.head
    indexed = is_index_title(top.cells[0]) and len(top.cells) > 2
    titles = top.cells[indexed:]
    if not body or len(titles) < 2 or not is_counter(titles) or (titles[0] != "0" and not indexed):
        return None
    kinds = {usual_kind(column_of(body, place)) for place in range(len(top.cells))}
    indented = table.text.content.startswith(" ") and usual_width(body) == len(titles) + 1
    if table.has_header or indexed or indented or kinds & {Kind.TEXT, Kind.TIME}:
        return top
    if top.line > 1 or usual_width(body) != len(titles) or any(row.cells == titles for row in body):
        return None
    spelled, names = table.delimiter.join(titles), {cell for row in body for cell in row.cells}
    foreign = len(body) > 1 and names.isdisjoint("012") and len(table.head) < HEAD_ROWS
    lone_whole = len(titles) > 2 and all("." in cell for cell in column_of(body, len(titles) - 1))
    if lone_whole or (table.delimiter != " " and (foreign or len(titles) > 2)):
        raise InputError(f"{spelled!r} could be a row or the numbers of the columns; {SETTLE}", line=top.line)
    if table.delimiter != " " or foreign or len(titles) > 2:
        table.reading.warn(f"{spelled!r} is taken as a row", f"if it numbers the columns, {SETTLE}", top.line)
    return None
