"""Which row of a table is its header. A row that could be data is never passed over in silence."""

import re
from collections.abc import Callable, Collection, Sequence

from cpsolve.formats.options import ReadOptions
from cpsolve.formats.tables.cells import (
    Content,
    Row,
    column_of,
    content_of,
    is_counter,
    usual_content,
    usual_width,
)
from cpsolve.formats.tables.describe.titles import column_key, is_index_title, pairs_in
from cpsolve.formats.tables.load.grid import Grid
from cpsolve.graph.order_rule import numeric_value

MOST_TITLE_ROWS = 10
HEADER, NO_HEADER = {"header": True}, {"header": False}
Test = Callable[[list[str]], object]


def find_header(grid: Grid, options: ReadOptions, stated: Sequence[str], is_known: Test, any_names: bool) -> Row | None:
    """`stated` are the columns that the user named. With `any_names`, words in a column of numbers can be data too."""
    head = grid.head
    if grid.typed or options.header is False:
        return head[0] if grid.typed else None
    keys = {column_key(name) for name in stated if numeric_value(name) is None}
    for row in [*head, *commented_rows(grid)] if keys else []:
        if keys <= set(map(column_key, row.cells)):
            return row
    if _numbers_the_columns(grid, options):
        return head[0]
    lower = head[-max(1, len(head) // 2) :]
    contents = {place: usual_content(column_of(lower, place)) for place in range(usual_width(lower))}
    typed = {place: content for place, content in contents.items() if content in (Content.NUMBER, Content.TIME)}
    fitting = [
        [content_of(cells[place]) is content for place, content in typed.items() if place < len(cells) and cells[place]]
        for _, cells in head[: MOST_TITLE_ROWS + 1]
    ]
    for row, fits in zip(head, fitting, strict=False):
        if fits and all(fits) and len(row.cells) > 1:
            break
        if is_known(row.cells):
            return row
    start = next((index for index, fits in enumerate(fitting) if any(fits) and len(head[index].cells) > 1), 0)
    above = head[start - 1] if start else None
    is_words = above and (fitting[start - 1] or not above.cells[0]) and not any(fitting[start - 1])
    if above and is_words and (options.header or not above.cells[0] or not _names_recur(above, head[start:], typed)):
        return _above_numbers(grid, above, typed) if any_names and not options.header else above
    if options.header:
        return next((row for row in head if len(row.cells) > 1), head[0])
    comments = (row for row in commented_rows(grid) if len(row.cells) == usual_width(head))
    return next(
        (row for row in comments if is_known(row.cells) and Content.NUMBER not in map(content_of, row.cells)), None
    )


def commented_rows(grid: Grid) -> list[Row]:
    """The last comments above the table. numpy, SNAP and STRING put the header in one, Zeek after the word fields."""
    rows = []
    for line, cells in reversed(grid.opening_comments()[-4:]):
        for words in (cells, " ".join(cells).replace(",", " ").split()):
            rows.append(Row(line, words[bool(words) and column_key(words[0]) in ("fields", "columns") :]))
    return rows


def with_index_title(grid: Grid, header: Row, body: list[Row]) -> Row:
    """R and pandas may leave out the title of the row names, together with its delimiter."""
    first = column_of(body, 0)
    if {len(row.cells) for row in body if len(row.cells) >= len(header.cells)} != {len(header.cells) + 1}:
        return header
    shifted, line = Row(header.line, ["", *header.cells]), grid.line(body[0].line)
    quoted_number = re.match(r'"[0-9]+"', line) and (is_counter(first) or line.count('"') < 2 * len(shifted.cells))
    if len(set(first)) == len(body) and (quoted_number or (is_counter(first) and grid.line(header.line)[:1] == " ")):
        return shifted
    return header


def _names_recur(row: Row, below: list[Row], typed: Collection[int]) -> bool:
    """Whether a word of the row could be a vertex, since it comes again below.

    With two columns of numbers, those are the ends, and a word in any other column is a mere value.
    """

    def ends(cells: list[str]) -> list[str]:
        return [cell for place, cell in enumerate(cells) if len(typed) < 2 or place in typed]

    names = {cell for _, cells in below for cell in ends(cells)}
    return any(cell in names for cell in ends(row.cells) if content_of(cell))


def _above_numbers(grid: Grid, row: Row, typed: Collection[int]) -> Row | None:
    """Words above numbered vertices are an edge if other such rows are, and else more likely a header."""
    if (
        len(row.cells) < 2
        or pairs_in(row.cells)
        or is_index_title(row.cells[0])
        or any(1 < at < len(row.cells) for at in typed)
    ):
        return row
    alike = sum(len(other.cells) == len(row.cells) for other in grid.head if other.line <= row.line)
    if alike > 1:
        grid.reading.doubt(f"{', '.join(row.cells)!r} is taken as an edge", NO_HEADER, HEADER, line=row.line)
        return None
    grid.reading.doubt(f"{', '.join(row.cells)!r} is taken as a header", HEADER, NO_HEADER, line=row.line)
    return row


def _numbers_the_columns(grid: Grid, options: ReadOptions) -> bool:
    """pandas titles columns 0, 1, 2 unless told otherwise, which can pass for a row."""
    top, *body = grid.head
    indexed = is_index_title(top.cells[0]) and len(top.cells) > 2
    titles = top.cells[indexed:]
    if not body or len(titles) < 2 or not is_counter(titles) or (titles[0] != "0" and not indexed):
        return False
    contents = {usual_content(column_of(body, place)) for place in range(len(titles) + indexed)}
    indented = grid.line(top.line).startswith(" ") and usual_width(body) == len(titles) + 1
    if options.header or indexed or indented:
        return True
    if contents & {Content.TEXT, Content.TIME}:
        return Content.TIME in contents or not {"0", "1"} & {cell for _, cells in body for cell in cells[:2]}
    if top.line > 1 or usual_width(body) != len(titles) or any(row.cells == titles for row in body):
        return False
    fractions = len(titles) > 2 and all("." in cell for cell in column_of(body, len(titles) - 1))
    far_off = len(body) > 1 and all((numeric_value(cell) or 0) > 4 for _, cells in body for cell in cells[:2])
    if grid.delimiter == " " and not fractions:  # networkx and numpy write no such header
        return False
    remark = f"{', '.join(titles)!r} is taken as {'the numbers of the columns' if fractions or far_off else 'a row'}"
    grid.reading.doubt(remark, *((HEADER, NO_HEADER) if fractions or far_off else (NO_HEADER, HEADER)), line=top.line)
    return fractions or far_off
