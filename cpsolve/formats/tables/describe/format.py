"""Whether a table holds events, intervals, a matrix or edges."""

import re

from cpsolve.errors import InputError
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.tables.cells import Content, Row, column_of, usual_content, usual_width
from cpsolve.formats.tables.describe.events import is_log_header
from cpsolve.formats.tables.describe.glasgow import looks_like_glasgow
from cpsolve.formats.tables.describe.header import MOST_TITLE_ROWS, commented_rows
from cpsolve.formats.tables.describe.intervals import is_interval_header, looks_like_bed
from cpsolve.formats.tables.describe.matrix import looks_like_matrix
from cpsolve.formats.tables.describe.titles import (
    INTERVAL_IDS,
    PARTICIPANT,
    Fit,
    column_key,
    is_index_title,
    pairs_in,
    titled,
)
from cpsolve.formats.tables.load.grid import Grid
from cpsolve.formats.text.reading import listing, undecided

_EDGES, _INTERVALS = {"format": "edges"}, {"format": "intervals"}
_MOST_TAGS, _LONGEST_TAG = 8, 8
_USUAL_TAGS = {"t", "v", "e", "n", "node", "vertex", "edge", "arc"}
_NAME_AND_COLON = re.compile(r"\w+:")
_WIDEST_EDGE = 4  # cells: the ends, a weight and a time


def format_of(grid: Grid, options: ReadOptions) -> str:
    def given(names: str) -> bool:
        return any(getattr(options, name) is not None for name in names.split())

    if given("window time participants") or (given("sender receiver") and given("kind id time_format time_unit")):
        return "events"
    if not given("columns sender receiver directed threshold") and looks_like_bed(grid):
        return "bed"
    if given("group half_open") or (given("start end") and not given("columns")):
        return "intervals"
    if given("columns"):
        return "edges"
    if not given("header sender receiver edge_label score threshold bipartite missing") and looks_like_glasgow(grid):
        return "glasgow"
    head = grid.head
    comments = [row for row in commented_rows(grid) if len(row.cells) == usual_width(head)]
    for row in [] if options.header is False else [*head[: 1 if grid.typed else MOST_TITLE_ROWS], *comments]:
        body = [other for other in head if other.line > row.line]
        if is_interval_header(row.cells) and not given("sender receiver") and _holds_intervals(grid, row, body):
            return "intervals"
        if is_log_header(row.cells) and _holds_events(row, body, given("order directed threshold edge_label score")):
            return "events"
    if len(head) == 1 and len(head[0].cells) > 3 and all(map(str.isdigit, head[0].cells)):
        raise undecided(
            "one row of numbers could be a permutation or an edge", {"format": "permutation"}, _EDGES, line=head[0].line
        )
    if not given("sender receiver") and looks_like_matrix(grid, options):
        return "matrix"
    if not _has_edge_list_header(head):
        _refuse_adjacency_lists(head)
    if not grid.typed and not given("sender receiver"):
        _refuse_tagged_lines(head)
        _doubt_ragged_rows(grid)
    return "edges"


def _holds_events(header: Row, body: list[Row], wants_edges: bool) -> bool:
    """Numbered senders and receivers make an edge list too. Names would have no order, and one participant no edge."""
    if pairs := [pair for pair in pairs_in(header.cells) if pair.fit is not Fit.NUMBERED]:
        named = usual_content(column_of(body, pairs[0].first)) is Content.TEXT
        return named and not wants_edges and all(len(row.cells) > 1 for row in body)
    people = [title for title in header.cells if PARTICIPANT.fullmatch(column_key(title))]
    dated = (usual_content(column_of(body, place)) is Content.TIME for place in range(len(header.cells)))
    return len(people) == 1 and any(dated) and (len(header.cells) > 2 or not wants_edges)


def _holds_intervals(grid: Grid, header: Row, body: list[Row]) -> bool:
    """`start` and `end`, or `from` and `to`, can also title the ends of an edge."""
    titles, pairs = header.cells, [pair for pair in pairs_in(header.cells) if pair.fit <= Fit.NUMBERED_IDENTITIES]
    if not pairs or usual_content(column_of(body, pairs[0].first)) is Content.TIME:
        return True
    first, second = pairs[0][2:]
    if column_key(titles[first]) == "start":
        if not titled(titles, INTERVAL_IDS) and all(map(is_index_title, titles[: min(first, second)])):
            raise undecided("start and end could bound intervals or edges", _INTERVALS, _EDGES, line=header.line)
        return True
    contents = [usual_content(column_of(body, place)) for place in range(first + 1)]
    if column_key(titles[first]) == "from" and Content.TEXT in contents[:-1] and contents[-1] is Content.NUMBER:
        grid.reading.doubt("from and to are taken as the ends of edges", _EDGES, _INTERVALS, line=header.line)
    return False


def _has_edge_list_header(rows: list[Row]) -> bool:
    """Whether the first row names the two endpoints of an edge, and an attribute for every other column.

    A shorter row is then an edge with a missing attribute, and not a vertex with fewer neighbours.
    """
    titles = rows[0].cells
    if any(len(row.cells) > len(titles) for row in rows) or not (pairs := pairs_in(titles)):
        return False
    best, stems = pairs[0], [column_key(title).rstrip("0123456789") for title in titles]
    attributes = [stem for place, stem in enumerate(stems) if place not in (best.first, best.second)]
    # Numbered titles may also head adjacency lists, as in node, neighbour1, neighbour2.
    return not (best.is_numbered and best.first > 0) and all(attributes) and stems[best.second] not in attributes


def _refuse_adjacency_lists(rows: list[Row]) -> None:
    """Each row has a vertex of its own, and the rows differ in length."""
    if multiline := next((row for row in rows if row.cells[1:2] and row.cells[1].startswith(("{'", "{}"))), None):
        raise InputError("this looks like a multiline adjacency list, which is not read", line=multiline.line)
    if all(_NAME_AND_COLON.fullmatch(cells[0]) for _, cells in rows) and any(len(cells) > 2 for _, cells in rows):
        raise undecided(
            "each row looks like a vertex and its neighbours", {"format": "adjlist"}, _EDGES, line=rows[0].line
        )
    top, below = rows[0].cells, {cell for row in rows[1:] for cell in row.cells}
    if (
        top[:1] == top[1:2] or top == [str(len(rows) - 1)] or (below.isdisjoint(top) and not top[-1].isdigit())
    ):  # a size line, or a header
        rows = rows[1:]
    firsts, names = column_of(rows, 0), {cell for row in rows for cell in row.cells[:2]}
    extras, widths = [cell for row in rows for cell in row.cells[2:]], {len(row.cells) for row in rows}
    uneven = len(widths - {1}) > 1 and all(cell in names or cell.isdigit() for cell in extras)
    if (
        extras
        and len(set(firsts)) == len(firsts)
        and (uneven or (len(widths) > 1 and {*names, *extras} <= set(firsts)))
    ):
        line = next(row.line for row in rows if len(row.cells) > 2)
        raise undecided("rows of different lengths look like adjacency lists", {"format": "adjlist"}, _EDGES, line=line)


def _refuse_tagged_lines(rows: list[Row]) -> None:
    """Many formats open each line with a word that says what it holds, and so how long it is."""
    rows = [row for row in rows if len(row.cells) > 1]
    widths: dict[str, set[int]] = {}
    for _, (tag, *rest) in rows:
        widths.setdefault(tag, set()).add(len(rest))
    others, body = {cell for _, cells in rows for cell in cells[1:2]}, rows[1:]
    if not 1 < len(widths) <= min(_MOST_TAGS, len(rows) - 1) or not others.isdisjoint(widths):
        return
    if (
        not all(tag.isalpha() and len(tag) <= _LONGEST_TAG for tag in widths)
        or usual_content(column_of(body, 1)) is not Content.NUMBER
    ):
        return
    unlike = len({frozenset(widths[cells[0]]) for _, cells in body}) > 1
    if max(len(cells) for _, cells in body) > 2 and (unlike or _USUAL_TAGS.issuperset(map(str.lower, widths))):
        cause = f"its lines open with the tags {listing(widths)}, as in a format that cpsolve does not know"
        raise InputError(f"{cause}; write it as an edge list or as a t/v/e file", line=rows[0].line)


def _doubt_ragged_rows(grid: Grid) -> None:
    """Lists of numbers of all lengths are neighbours or hyperedges, of which an edge list would keep the first two."""
    rows = [row for row in grid.head if len(row.cells) > 1 and all(map(str.isdecimal, row.cells))]
    widths = {len(row.cells) for row in rows}
    if len(widths) < 3 or len(rows) < len(grid.head) / 2:
        return
    cause, line = (
        f"the rows have from {min(widths)} to {max(widths)} numbers",
        max(rows, key=lambda row: len(row.cells)).line,
    )
    if max(widths) <= _WIDEST_EDGE:
        grid.reading.warn(
            f"{cause}, of which the first two are taken as an edge", "check that it is an edge list", line
        )
        return
    raise InputError(
        f"{cause}, so they are no edges; lists of neighbours are read as METIS, "
        "LAD or adjlist only if the file is one whole graph in that format",
        line=line,
    )
