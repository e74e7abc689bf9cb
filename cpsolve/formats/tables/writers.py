"""Writing edge lists, CSV and matrices."""

import io
import re
from itertools import repeat

import numpy as np

from cpsolve.errors import InputError, warn
from cpsolve.formats.assemble import typed_names
from cpsolve.formats.text.names import distinct_texts, spreadsheet_safe
from cpsolve.graph import OrderedGraph

# Version 2 adds a column of labels, and version 3 one of weights before it. The least that holds the graph is written.
FORMAT_VERSION = 3
MAX_WRITTEN_VERTICES = 20_000  # of a matrix


def write_edge_list(graph: OrderedGraph, delimiter: str = " ") -> str:
    """Numbers in rising order need only the isolated vertices declared; other names are all declared, in order."""
    names = distinct_texts(graph.vertices)
    labels = [None if label is None else str(label) for label in graph.edge_labels or ()]
    texts = [*names, *(label for label in dict.fromkeys(labels) if label is not None)]
    if bad := [name for name in texts if not name or name != name.strip() or re.search("[\0\r\n\x1a\ufeff]", name)]:
        raise InputError(f"an edge list cannot hold the name {bad[0]!r}; use GraphML, GML or JSON")
    if any(not isinstance(label, str | None) for label in graph.edge_labels or ()):
        warn("an edge list keeps edge labels only as text")
    numeric = typed_names(names) == list(graph.vertices) == sorted(name for name in graph.vertices if type(name) is int)
    cells = names if numeric else [_quoted(spreadsheet_safe(name)) for name in names]
    declared = np.ones(len(graph), np.bool_)
    declared[graph.edge_positions.ravel()] = not numeric
    direction, order = "directed" if graph.directed else "undirected", "numeric" if numeric else "listed"
    out = io.StringIO()
    weights = [] if graph.edge_weights is None else graph.edge_weights.tolist()
    out.write(f"# cpsolve edges {FORMAT_VERSION if weights else 2 if labels else 1} {direction} {order}\n")
    titles = ["source", "target", *["weight"] * bool(weights), *["label"] * bool(labels)]
    out.write(f"{delimiter.join(titles)}\n" * (delimiter != " "))
    out.writelines(f"{cells[place]}\n" for place in np.flatnonzero(declared))
    endings = [f"{delimiter}{_quoted(spreadsheet_safe(label))}" if label else "" for label in labels] or repeat("")
    if weights:
        endings = [f"{delimiter}{weight!r}{ending}" for weight, ending in zip(weights, endings, strict=False)]
    rows = zip(*graph.edge_positions.T.tolist(), endings, strict=False)
    out.writelines(f"{cells[a]}{delimiter}{cells[b]}{ending}\n" for a, b, ending in rows)
    return out.getvalue()


def write_csv(graph: OrderedGraph) -> str:
    return write_edge_list(graph, ",")


def write_tsv(graph: OrderedGraph) -> str:
    return write_edge_list(graph, "\t")


def write_matrix(graph: OrderedGraph) -> str:
    if not 0 < len(graph) <= MAX_WRITTEN_VERTICES:
        raise InputError(f"a matrix holds from 1 to {MAX_WRITTEN_VERTICES:,} vertices")
    size, (tails, heads) = len(graph), graph.edge_positions.T
    characters = np.full((size, 2 * size), ord(" "), np.uint8)
    characters[:, -1] = ord("\n")
    entries = characters[:, ::2]
    entries[:] = ord("0")
    entries[tails, heads] = ord("1")
    if not graph.directed:
        entries[heads, tails] = ord("1")
    elif np.array_equal(entries, entries.T):
        raise InputError("a symmetric matrix cannot show that the graph is directed")
    return characters.tobytes().decode()


def _quoted(name: str) -> str:
    return name if re.fullmatch(r"[\w.]+", name) else '"' + name.replace('"', '""') + '"'
