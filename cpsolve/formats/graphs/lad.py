"""LAD: the vertex count, then for each vertex from 0 its degree and its neighbours.

In vertex-labelled LAD a label comes before the degree. In labelled LAD another follows each neighbour too.
"""

from array import array
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

import numpy as np

from cpsolve.errors import InputError
from cpsolve.formats.assemble import assemble, whole
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.text.source import Text
from cpsolve.graph import OrderedGraph
from cpsolve.graph.exchange import is_symmetric
from cpsolve.graph.size_limits import MAX_EDGES, check_size
from specialized.types import Array

_HEAD_ROWS = 200


class Dialect(NamedTuple):
    name: str
    before_degree: int  # words
    per_neighbour: int

    def fits(self, words: list[str]) -> bool:
        """Whether these words are the whole list of one vertex."""
        degree, rest = words[self.before_degree : self.before_degree + 1], len(words) - self.before_degree - 1
        return degree == [str(rest // self.per_neighbour)] and not rest % self.per_neighbour


DIALECTS = {
    one.name: one for one in (Dialect("lad", 0, 1), Dialect("vertex-labelled-lad", 1, 1), Dialect("labelled-lad", 1, 2))
}


class _Lists(NamedTuple):
    size: int
    pairs: Array
    labels: list[str]
    edge_labels: list[str]

    @property
    def is_tidy(self) -> bool:
        """Whether each edge is listed once at each end, which a file seldom has by chance in the wrong dialect."""
        return len(np.unique(self.pairs, axis=0)) == len(self.pairs) and is_symmetric(self.pairs)


def read_lad(name: str, text: Text, options: ReadOptions) -> OrderedGraph:
    """By token: a list may be wrapped over lines, or share one with the next."""
    size, pairs, labels, edge_labels = _lists(text, DIALECTS[name])
    directed = options.directed
    if directed is None and edge_labels:  # Glasgow reads these as arcs, so they are edges only if they all go both ways
        arcs = set(zip(*pairs.T.tolist(), edge_labels, strict=True))
        directed = any((head, tail, label) not in arcs for tail, head, label in arcs)
    elif directed is None and not is_symmetric(pairs):
        apart = pairs[pairs[:, 0] != pairs[:, 1]]
        if len(set(np.sign(apart[:, 0] - apart[:, 1]).tolist())) > 1:
            remark = "read as undirected, though some edges are listed at one end only"
            text.reading.warn(remark, "set directed (--directed or --no-directed)")
    return assemble(range(size), pairs, bool(directed), options.order, True, labels or None, edge_labels or None)


def dialect_of(text: Text, by_name: bool) -> str | None:
    """The dialect that has one list on each line, or else whose wrapped lists agree on every edge.

    A file with the name of LAD is plain if no other dialect fits.
    """
    rows = [line.split() for _, line in islice(text.filled_lines(), _HEAD_ROWS)]
    if (
        len(rows) < 2
        or len(rows[0]) != 1
        or not all(word.isdecimal() and len(word) < 19 for row in rows for word in row)
    ):
        return "lad" if by_name else None
    by_lines = [one for one in DIALECTS.values() if all(map(one.fits, rows[1:]))]
    if len(rows) - 1 != min(int(rows[0][0]), _HEAD_ROWS - 1) and not by_name:
        by_lines = []
    if [one.name for one in by_lines] == ["lad"] or (len(by_lines) == 1 and by_name):
        return by_lines[0].name
    parsed = {}
    for dialect in by_lines or DIALECTS.values():
        with suppress(InputError):
            parsed[dialect.name] = _lists(text, dialect)
    tidy = [name for name, lists in parsed.items() if lists.is_tidy and (by_lines or len(lists.pairs))]
    if not by_name and not (tidy or by_lines):
        return None
    if not by_name and not any(len(lists.pairs) for lists in parsed.values()):  # such as a star on the vertex 0
        return None
    names = tidy or list(parsed) or [one.name for one in by_lines] or ["lad"]
    if any(len(parsed[name].pairs) for name in names[1:] if name in parsed):
        text.reading.doubt(f"it is read as {names[0]}", *({"format": name} for name in names))
    return names[0]


def is_plain(text: Text) -> bool:
    with suppress(InputError):
        return _lists(text, DIALECTS["lad"]).size >= 0
    return False


def _lists(text: Text, dialect: Dialect) -> _Lists:
    words = ((line, word) for line, content in text.filled_lines() for word in content.split())
    line, first = next(words, (1, ""))
    size = whole(first, "the vertex count", line)
    check_size(size, line=line)
    degrees, heads, labels, edge_labels = array("i"), array("i"), list[str](), list[str]()
    try:
        for line, word in words:
            if len(degrees) == size:
                raise InputError(f"there are more than the {size} vertices that the first line promises", line=line)
            if len(labels) == len(degrees) and dialect.before_degree:
                labels.append(word)
                continue
            degrees.append(whole(word, "a degree", line, 0, MAX_EDGES))
            found, step = list(islice(words, degrees[-1] * dialect.per_neighbour)), dialect.per_neighbour
            if len(found) < degrees[-1] * step:
                raise InputError(f"the degree is {word}, but {len(found) // step} neighbours follow", line=line)
            heads.extend([whole(other, "a neighbour", at, 0, size - 1) for at, other in found[::step]])
            edge_labels += [label for _, label in found[1::2]] if step > 1 else []
        if len(degrees) < size:
            raise InputError(f"the file ends after {len(degrees)} of {size} vertices", line=line)
    except InputError as error:
        raise _first_odd_line(text, size, dialect) or error from None
    tails = np.repeat(np.arange(size), np.frombuffer(degrees, np.int32))
    return _Lists(size, np.column_stack([tails, np.frombuffer(heads, np.int32)]), labels, edge_labels)


def _first_odd_line(text: Text, size: int, dialect: Dialect) -> InputError | None:
    """Where a file has a line for each vertex, that shows the fault sooner than the tokens do."""
    lines = list(islice(text.filled_lines(), 1, size + 2))
    if len(lines) != size:
        return None
    for line, content in lines:
        if not dialect.fits(words := content.split()):
            degree, *others = words[dialect.before_degree :] or ["missing"]
            return InputError(
                f"the degree is {degree[:40]}, but {len(others) // dialect.per_neighbour} neighbours follow", line=line
            )
    return None


def write_lad(graph: OrderedGraph) -> str:
    lists: list[list[int]] = [[] for _ in graph.vertices]
    for a, b in graph.edge_positions.tolist():
        lists[a].append(b)
        if a != b:
            lists[b].append(a)
    return "".join([f"{len(graph)}\n", *(" ".join(map(str, [len(others), *others])) + "\n" for others in lists)])
