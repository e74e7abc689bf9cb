"""Pajek: `*Vertices N` with optional names, then sections of edges, arcs, lists or a matrix."""

import re
from dataclasses import dataclass, field
from functools import partial

from cpsolve.errors import InputError
from cpsolve.formats.assemble import typed_names, whole
from cpsolve.formats.collection import Collection, Record
from cpsolve.formats.graphs.attributed import Attributed, ordered
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.text.reading import Reading
from cpsolve.formats.text.source import Text
from cpsolve.graph import OrderedGraph
from cpsolve.graph.order_rule import numeric_value
from cpsolve.graph.size_limits import check_size

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_EDGE_SECTIONS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
_PROJECT_PARTS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
_MOST_VERTICES = 5_000_000  # each gets its attributes


@dataclass
class _Section:
    line: int
    words: list[str]
    rows: list[tuple[int, list[str]]] = field(default_factory=list)


def read_pajek(text: Text, options: ReadOptions) -> Collection:
    return Collection("networks", [Record(partial(_graph, network, options)) for network in _networks(text)])


def _graph(network: list[_Section], options: ReadOptions, reading: Reading) -> OrderedGraph:
    vertices, *sections = network
    size = whole([*vertices.words, ""][1], "the number of vertices", vertices.line, 0, _MOST_VERTICES)
    graph = Attributed(nodes={number: {} for number in range(1, size + 1)})
    titles = {whole(words[0], "a vertex", line, 1, size): words[1] for line, words in vertices.rows if len(words) > 1}
    two_mode = len(vertices.words) > 2
    for section in sections:
        if section.words[0] == "*matrix":
            first_mode = whole(vertices.words[2], "the first mode's size", vertices.line, 0, size) if two_mode else 0
            _add_matrix(graph, section, size, first_mode)
        else:
            _add_edges(graph, section, size)
    names = typed_names([titles.get(number, str(number)) for number in range(1, size + 1)])
    if len(set(names)) < size:
        reading.note("names repeat, so they are labels")
        graph.nodes = {number: {"label": titles.get(number)} for number in range(1, size + 1)}
        names = list(graph.nodes)
    if any(len(words) > 2 for _, words in vertices.rows):
        reading.note("the drawing is left out")
    return ordered(graph, names, options, reading)


def _networks(text: Text) -> list[list[_Section]]:
    """Each starts with its vertices. A project file has other parts between them."""
    networks: list[list[_Section]] = []
    section, passing_over = None, False
    for line, content in text.filled_lines(("%", "#", "/*")):
        words = [bare or quoted for quoted, bare in _WORD.findall(content)]
        if not content.startswith("*"):
            if section is None and not passing_over:
                raise InputError(f"expected '*Vertices N', found {content[:40]!r}", line=line)
            if section is not None:
                section.rows.append((line, words))
            continue
        keyword, section = words[0].lower(), None
        if keyword == "*network" or keyword in _PROJECT_PARTS:
            if passing_over := keyword != "*network":
                text.reading.note(f"not used: {keyword}")
        elif keyword == "*vertices" and not passing_over:
            networks.append([section := _Section(line, words)])
        elif keyword in _EDGE_SECTIONS and networks and not passing_over:
            networks[-1].append(section := _Section(line, [keyword]))
        elif not passing_over:
            raise InputError(f"expected '*Vertices N', then *Edges or *Arcs, found {content[:40]!r}", line=line)
    if not networks:
        raise InputError("there is no line '*Vertices N'")
    return networks


def _add_edges(graph: Attributed, section: _Section, size: int) -> None:
    directed, listed = section.words[0].startswith("*arcs"), section.words[0].endswith("list")
    graph.directed |= directed
    for line, words in section.rows:
        words = words[1:] if words[0].endswith(":") else words  # the number of a relation
        if len(words) < 2 - listed:
            raise InputError("an edge needs two vertices", line=line)
        tail, *heads = (whole(word.lstrip("-"), "a vertex", line, 1, size) for word in (words if listed else words[:2]))
        rest = [] if listed else words[2:]
        data: dict[str, str] = {"weight": rest[0]} if rest and rest[0] != "l" else {}
        if "l" in rest[:-1]:
            data["label"] = rest[rest.index("l") + 1]
        for head in heads:
            graph.add_edge(tail, head, data, directed, line)


def _add_matrix(graph: Attributed, section: _Section, size: int, first_mode: int) -> None:
    """In a two-mode network, the rows are the first `first_mode` vertices and the columns the others."""
    cells = [(line, numeric_value(word)) for line, words in section.rows for word in words]
    height, width = first_mode or size, size - first_mode
    if len(cells) != height * width or any(value is None for _, value in cells):
        raise InputError(f"expected a matrix of {height} by {width} numbers", line=section.line)
    check_size(edges=len(cells), line=section.line)
    arcs = {(place // width, first_mode + place % width): line for place, (line, value) in enumerate(cells) if value}
    directed = not first_mode and any((b, a) not in arcs for a, b in arcs)
    weights = {(a, b): cells[a * width + b - first_mode][1] for a, b in arcs}
    # An undirected edge whose two entries differ has no one weight.
    graded = set(weights.values()) != {1} and (
        directed or all(weights.get((b, a), own) == own for (a, b), own in weights.items())
    )
    for (a, b), line in arcs.items():
        if directed or a <= b:
            graph.add_edge(a + 1, b + 1, {"weight": weights[a, b]} if graded else {}, directed, line)
