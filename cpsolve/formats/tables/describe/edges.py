"""The schema of an edge list: the two ends, and what else changes the graph."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from cpsolve.errors import InputError
from cpsolve.formats.assemble import explicit_order
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.tables.cells import Content, Row, content_of, usual_width
from cpsolve.formats.tables.describe.ends import find_ends
from cpsolve.formats.tables.describe.header import HEADER, NO_HEADER, Test, find_header
from cpsolve.formats.tables.describe.table import Table, stated_titles
from cpsolve.formats.tables.describe.titles import EDGE_LABELS, SCORES, Fit, pairs_in, titled
from cpsolve.formats.tables.load.grid import Grid
from cpsolve.formats.text.reading import undecided

_DIRECTIONS = {"directed": True, "->": True, "undirected": False, "mutual": False, "--": False, "-": False}
_TRUTHS = {"true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}
_BEYOND_CHANCE = 10  # edges that a first row counts correctly


class EdgeSchema(NamedTuple):
    table: Table
    ends: tuple[int, int]
    label: int | None = None
    score: int | None = None
    direction: int | None = None  # the column that says whether a row is an arc
    direction_words: dict[str, bool] = _DIRECTIONS
    size: int | None = None  # of the graph, by a line above the edges


def describe_edges(grid: Grid, options: ReadOptions) -> EdgeSchema:
    size_rows, size = _size_line(grid, options)
    if size_rows:
        table = Table(grid, options, None, grid.head[size_rows].line)
    else:
        header = find_header(grid, options, stated_titles(options), _names_ends(grid), options.order is not None)
        header = header or _header_among_names(grid, options)
        table = Table(grid, options, header, 1 if header else _below_titles(grid, options))
    ends = find_ends(table)
    if not table.header:
        table.width = max(len(row.cells) for row in table.body)
    table.width = max(table.width, usual_width(table.body), ends[0] + 1, ends[1] + 1)
    label = table.role("edge_label", EDGE_LABELS, ends)
    if label is not None and (label in ends or label >= table.width):
        raise InputError(f"edge_label must be a column beside the two ends, not {options.edge_label!r}")
    others = [place for place in range(table.width) if place not in ends]
    schema = EdgeSchema(table, ends, label, _score(table, ends, others), size=size)
    for place in others:
        words = _TRUTHS if place in titled(table.titles, ["directed", "isdirected"]) else _DIRECTIONS
        values = {value.lower() for value in table.sample(place)}
        if values and values <= words.keys() and not (values == {"-"} and place > max(ends)):  # those are empty cells
            return schema._replace(direction=place, direction_words=words)
    return schema


def _names_ends(grid: Grid) -> Test:
    """Numbered titles such as v1 and v2 could be vertices, unless they stand in a comment."""
    rows = [cells for _, cells in grid.head]
    return lambda cells: any(pair.fit <= Fit.NUMBERED_IDENTITIES or cells not in rows for pair in pairs_in(cells))


def _score(table: Table, ends: tuple[int, int], others: list[int]) -> int | None:
    numeric, wanted = [at for at in others if table.content(at) is Content.NUMBER], table.options.threshold is not None
    if (score := table.role("score", SCORES, set(range(table.width)).difference(numeric), wanted)) is not None:
        return score
    beyond = [place for place in numeric if place > max(ends)]
    return beyond[0] if len(beyond) == 1 and (wanted or not table.header) and table.options.score is None else None


def _size_line(grid: Grid, options: ReadOptions) -> tuple[int, int | None]:
    """How many rows hold the counts with which many programs open an edge list, and the number of vertices.

    They are `N M`, `N N M`, `N`, `M`, or `N` and `M` on lines of their own.
    """
    head = grid.head
    taken = 2 if len(head) > 2 and len(head[0].cells) == len(head[1].cells) == 1 else 1
    words, body = [cell for row in head[:taken] for cell in row.cells], head[taken:]
    ends = [cell for row in body for cell in row.cells[:2]]
    if options.header is False or grid.typed or not body or any(len(row.cells) < 2 for row in body):
        return 0, None
    if not all(map(_is_count, words)) or len(words) > 3 or (len(words) == 3 and words[0] != words[1]):
        return 0, None
    size, promised, numbered = int(words[0]), int(words[-1]), all(map(_is_count, ends))
    largest = max(map(int, ends)) if numbered else len(set(ends))
    if size < largest and len(words) > 1:
        return 0, None
    rows = grid.count_rows(2 * promised + taken + 1) - taken
    counts_vertices = len(words) > 1 or largest <= size <= 2 * largest + 1
    unlike_an_edge = taken == 1 and len(words) > 1 and (len(words) != usual_width(body) or not numbered)
    both_ways = len(words) > 1 and rows >= _BEYOND_CHANCE and promised in (rows / 2, rows * 2)
    if not (promised == rows or unlike_an_edge or both_ways or (len(words) == 1 and counts_vertices)):
        return 0, None
    beyond_chance = len(words) > 1 and promised >= _BEYOND_CHANCE and (promised > size or words[1] != body[0].cells[0])
    if options.header or (promised == rows and (unlike_an_edge or beyond_chance)):
        grid.reading.note(f"line {head[taken - 1].line} is the size")
        return taken, size if counts_vertices and numbered else None
    remark = f"{' '.join(words)!r} is taken as {'an edge' if len(head[0].cells) > 1 else 'a vertex'}, not as the size"
    grid.reading.doubt(remark, NO_HEADER, HEADER, line=head[0].line)
    return 0, None


def _is_count(word: str) -> bool:
    return word.isascii() and word.isdigit() and len(word) < 19


def _below_titles(grid: Grid, options: ReadOptions) -> int:
    """Lone words above numbered edges are a title, since they have no place in the order. Others declare vertices."""
    first = next((row for row in grid.head if len(row.cells) > 1 or content_of(row.cells[0]) is not Content.TEXT), None)
    if first is None or first is grid.head[0] or options.header is False:
        return 1
    top, below = grid.head[0], [cell for line, cells in grid.head if line >= first.line for cell in cells[:2]]
    is_title = Content.TEXT not in map(content_of, below)
    if options.order is not None and top.cells[0] not in below and (is_title or " " in top.cells[0]):
        remark = f"{top.cells[0]!r} is taken as a {'title' if is_title else 'vertex'}"
        grid.reading.warn(remark, "put # before a title, or set header=False (--no-header)", top.line)
    return first.line if is_title else 1


def _header_among_names(grid: Grid, options: ReadOptions) -> Row | None:
    """Among named vertices, the first row is an edge if its names look like the others or recur."""
    rows, order = [row for row in grid.head if len(row.cells) > 1], explicit_order(options.order)
    if not rows or order is None or options.header is False or Content.NUMBER in map(content_of, rows[0].cells[:2]):
        return None  # without an order, named vertices are an error anyway
    first, rest, names = rows[0], rows[1:], set(rows[0].cells[:2])
    if isinstance(order, Sequence) and not isinstance(order, str):
        return first if names.isdisjoint(map(str, order)) else None
    shapes = {_shape(cell) for row in rest for cell in row.cells[:2]}
    alike = [_shape(name) in shapes for name in names]
    if not rest or (all(alike) and "".join(first.cells[:2]).lower() not in ("uv", "ij")):
        return None
    if any(line != first.line and not names.isdisjoint(cells[:2]) for line, cells in grid.rows()):
        return None
    if not any(alike) and [pair[2:] for pair in pairs_in(first.cells[:2])] == [(0, 1)]:
        return first
    raise undecided(f"{', '.join(first.cells[:2])!r} could be a header or an edge", HEADER, NO_HEADER, line=first.line)


def _shape(name: str) -> str:
    return "letter" if len(name) == 1 else re.sub(r"[0-9]+", "0", name)
