"""Graphs short enough to type: `0-2 1-3`, and permutations such as `2 4 1 3`."""

import re
from itertools import pairwise

from cpsolve.errors import InputError
from cpsolve.formats.assemble import typed_names
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.text.reading import counted
from cpsolve.formats.text.source import Text
from cpsolve.graph import OrderedGraph
from cpsolve.graph.order_rule import numeric_value
from cpsolve.graph.ordered_graph import non_edge_positions
from cpsolve.graph.permutations import permutation_graph
from cpsolve.graph.size_limits import check_size

_PATH = re.compile(r"([0-9]{1,18}(?:(?:->|-|>)[0-9]{1,18})*)(?::(\S+))?")
_NON_EDGE = re.compile(r"([0-9]{1,18})/([0-9]{1,18})")
_LABELLED = re.compile(r"([0-9]{1,18}):(\S+)")


def looks_typed(content: str) -> bool:
    words = re.split(r"[\s,;]+", content.strip()) if len(content) < 100_000 else [""]
    valid = all(_PATH.fullmatch(word) or _LABELLED.fullmatch(word) or _NON_EDGE.fullmatch(word) for word in words)
    return valid and not all(word.isdigit() for word in words)


def lists_vertices(argument: str) -> bool:
    """Rising numbers in place of a file are an edgeless graph. One number above 1 is more likely a mistyped file."""
    words = argument.replace(",", " ").split()
    if not words or not all(word.isascii() and word.isdigit() and len(word) < 19 for word in words):
        return False
    return words in (["0"], ["1"]) or (len(words) > 1 and all(a < b for a, b in pairwise(map(int, words))))


def read_typed(text: Text, options: ReadOptions) -> OrderedGraph:
    """`0-2` is an edge, `0>2` an arc, `0-1-2` a path, and `5` a vertex. Skipped numbers are vertices.

    `0:A` labels a vertex, and `0-2:A` an edge. `1/2` is a non-edge, or in a digraph the absence of the arc 1>2.
    """
    edges: list[tuple[int, int]] = []
    non_edges: list[tuple[int, int]] = []
    edge_labels: list[str | None] = []
    joints: set[str] = set()
    labels, numbers = {}, set[int]()
    for line, content in text.filled_lines():
        for word in filter(None, re.split(r"[\s,;]+", content)):
            if found := _LABELLED.fullmatch(word):
                labels[int(found[1])] = found[2]
            elif found := _NON_EDGE.fullmatch(word):
                non_edges.append((int(found[1]), int(found[2])))
                numbers.update(non_edges[-1])
            elif found := _PATH.fullmatch(word):
                path = list(map(int, re.findall("[0-9]+", found[1])))
                numbers.update(path)
                edges += pairwise(path)
                edge_labels += [found[2]] * (len(path) - 1)
                joints.update(joint[-1] for joint in re.findall("[->]+", found[1]))
            else:
                raise InputError(f"expected an edge such as 0-2, found {word[:40]!r}", line=line)
    numbers.update(labels)
    if len(joints) > 1 or not numbers:
        raise InputError("it mixes edges (-) and arcs (>)" if numbers else "there is no vertex")
    check_size(max(numbers) - min(numbers) + 1)
    if skipped := max(numbers) - min(numbers) + 1 - len(numbers):
        text.reading.note(f"{counted(skipped, 'skipped numbers')} taken as vertices")
    directed = ">" in joints if options.directed is None else options.directed
    names = range(min(numbers), max(numbers) + 1)
    return OrderedGraph(
        names, edges, directed, labels or None, None, edge_labels if any(edge_labels) else None, non_edges
    )


def write_typed(graph: OrderedGraph) -> str:
    """Vertices are numbered by position, unless they are consecutive numbers already."""
    if not len(graph):
        raise InputError("typed cannot hold a graph without vertices")
    if graph.directed and not len(graph.edges):
        raise InputError("typed cannot show that a graph without arcs is directed")
    first = max(graph.vertices.start, 0) if isinstance(graph.vertices, range) else 0
    words = [f"{a}{'>' if graph.directed else '-'}{b}" for a, b in (graph.edge_positions + first).tolist()]
    words += [f"{a}/{b}" for a, b in (non_edge_positions(graph) + first).tolist()]
    return " ".join([str(first), *words, str(first + len(graph) - 1)]) + "\n"


def read_permutation(text: Text, options: ReadOptions) -> OrderedGraph:
    """Distinct numbers in one-line notation. A single run of up to ten digits is read digit by digit."""
    if cycle := re.search(r"\)\s*\(", text.content):
        line = text.content.count("\n", 0, cycle.start()) + 1
        raise InputError("this is cycle notation; list the values in order instead", line=line)
    words = [(line, word) for line, content in text.filled_lines() for word in re.findall(r'[^\s,;()\[\]"]+', content)]
    if len(words) == 1 and words[0][1].isdecimal():
        words = [(words[0][0], digit) for digit in words[0][1]]
    seen = set()
    for line, word in words:
        value = numeric_value(word)
        if value is None or value in seen:
            raise InputError(f"{word[:40]!r} {'is not a number' if value is None else 'comes twice'}", line=line)
        seen.add(value)
    if not words:
        raise InputError("there are no numbers")
    return permutation_graph(
        name if isinstance(name, int) else float(name) for name in typed_names([w for _, w in words])
    )
