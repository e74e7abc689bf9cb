"""What an edge list says beside the ends that changes the graph: direction and scores."""

import re
from collections.abc import Iterator

from cpsolve.errors import InputError
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.tables.cells import Kind, column_of, usual_kind
from cpsolve.formats.tables.columns import column_name, find_column
from cpsolve.formats.tables.edge_layout import Layout
from cpsolve.formats.tables.table import Table
from cpsolve.formats.text.reading import counted
from cpsolve.graph import OrderedGraph
from cpsolve.graph.order_rule import numeric_value

_DIRECTIONS = {"directed": True, "->": True, "undirected": False, "mutual": False, "--": False, "-": False}
_TRUTHS = {"true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}
_SCORES = ("prob", "probability", "score", "combinedscore", "weight", "value", "freq", "count")
_SAYS_DIRECTED = re.compile(r"(?i)(?<!not )(?<![\w-])(directed|digraph|asym)\b(?!\W*(false|no|0)\b)")
_SETTLE = "set directed (--directed or --no-directed)"
_LEAST_TELLING = 4  # vertices; smaller graphs are often complete


class Extras:
    def __init__(self, table: Table, layout: Layout, options: ReadOptions) -> None:
        self._table, self._layout, self._threshold = table, layout, options.threshold
        self._body = [row for row in table.head if row.line >= layout.first_line]
        self._others = [place for place in range(layout.width) if place not in layout.ends]
        self._direction, self._words = self._direction_column()
        self._score = self._score_column()
        self.directed, self._mixed = options.directed, False
        if self._direction is not None:
            self._settle_direction(self._direction)
        if self._threshold is not None and self._score is None:
            self._threshold = None
            table.reading.warn("threshold is not applied, since there is no column of scores")
        self.filters = self._mixed or self._threshold is not None
        self.columns = [self._direction, None if self._threshold is None else self._score]

    def applied(self, rows: Iterator[tuple[int, list[str]]]) -> Iterator[tuple[int, list[str]]]:
        """An edge below the threshold leaves only its two vertices, and one that is undirected among arcs gives two."""
        (tail, head), dropped = self._layout.ends, 0
        for line, cells in rows:
            cells = cells + [""] * (self._layout.width - len(cells))
            turned = list(cells)
            turned[tail], turned[head] = cells[head], cells[tail]
            if not cells[head]:
                yield line, cells
            elif self._is_too_weak(line, cells):
                dropped += 1
                cells[head] = turned[head] = ""
                yield from ((line, cells), (line, turned))
            else:
                yield line, cells
                if self._mixed and not self._words.get(cells[self._direction or 0].lower(), True):
                    yield line, turned
        if self._threshold is not None:
            self._table.reading.note(f"{counted(dropped, 'rows')} with {self._score_name()} below {self._threshold:g}")

    def warn_if_complete(self, graph: OrderedGraph) -> None:
        """A list of all pairs, or one with zeros, has its graph in the scores."""
        if self._score is None or self._threshold is not None:
            return
        size, advice = len(graph), "to keep only the higher ones, set threshold (--threshold)"
        if size >= _LEAST_TELLING and len(graph.edges) >= size * (size - 1) // (1 if graph.directed else 2):
            self._table.reading.warn(f"every pair is joined, whatever its {self._score_name()}", advice)
        elif self._layout.header and 0 in map(numeric_value, column_of(self._body, self._score)):
            self._table.reading.warn(f"rows whose {self._score_name()} is 0 are edges too", advice)

    def _score_name(self) -> str:
        return column_name(self._layout.titles, self._score or 0)

    def _is_too_weak(self, line: int, cells: list[str]) -> bool:
        if self._threshold is None or self._score is None:
            return False
        if (score := numeric_value(cells[self._score])) is None:
            raise InputError(f"the score {cells[self._score][:40]!r} is not a number", line=line)
        return float(score) < self._threshold

    def _direction_column(self) -> tuple[int | None, dict[str, bool]]:
        titled = find_column(self._layout.titles, ["directed", "isdirected"])
        for place in self._others:
            words, values = _TRUTHS if place == titled else _DIRECTIONS, column_of(self._body, place)
            dashes_only = set(values) == {"-"} and place > max(self._layout.ends)  # those are empty cells
            if values and not dashes_only and all(value.lower() in words for value in values):
                return place, words
        return None, {}

    def _score_column(self) -> int | None:
        numeric = [place for place in self._others if usual_kind(column_of(self._body, place)) is Kind.NUMBER]
        if (titled := find_column(self._layout.titles, _SCORES)) in numeric:
            return titled
        beyond = [place for place in numeric if place > max(self._layout.ends)]
        return beyond[0] if len(beyond) == 1 and (self._threshold is not None or not self._layout.header) else None

    def _settle_direction(self, column: int) -> None:
        lines: dict[bool | None, int] = {}
        for line, cells in self._table.rows(self._layout.first_line):
            if column < len(cells) and cells[column]:
                lines.setdefault(self._words.get(cells[column].lower()), line)
        if None in lines:
            raise InputError("this row does not say whether it is directed as those above do", line=lines[None])
        if self.directed is None and len(lines) > 1:
            raise InputError(f"directed and undirected edges are mixed; {_SETTLE}", line=max(lines.values()))
        self._mixed = bool(self.directed) and len(lines) > 1
        self.directed = True in lines if self.directed is None else self.directed


def warn_of_comments(table: Table) -> None:
    """Prose is not acted on: SNAP heads even its collaboration networks with "Directed graph"."""
    for line, comment in table.opening_comments():
        if _SAYS_DIRECTED.search(comment):
            table.reading.warn("read as undirected, though a comment says directed", _SETTLE, line)
            return
        if re.match(r"%\s*bip\b", comment):
            table.reading.warn("a comment says bipartite, but equal numbers on the two sides are one vertex", line=line)
