"""Writing edge lists and CSV."""

import io
import re

import numpy as np

from cpsolve.errors import InputError
from cpsolve.formats.assemble import typed_names
from cpsolve.formats.text.names import distinct_texts, spreadsheet_safe
from cpsolve.graph import OrderedGraph

FORMAT_VERSION = 1
# The comment with which we mark our own files. It holds what a bare edge list cannot.
MARK = re.compile(r'"?# cpsolve edges ([0-9]{1,6}) (directed|undirected) (listed|numeric)\b')


def write_edge_list(graph: OrderedGraph, delimiter: str = " ") -> str:
    """Numbers in rising order need only the isolated vertices declared; other names are all declared, in order."""
    names = distinct_texts(graph.vertices)
    if bad := [name for name in names if not name or name != name.strip() or re.search("[\0\r\n\x1a\ufeff]", name)]:
        raise InputError(f"an edge list cannot hold the name {bad[0]!r}; use GraphML, GML or JSON")
    numeric = typed_names(names) == list(graph.vertices) == sorted(name for name in graph.vertices if type(name) is int)
    cells = names if numeric else [_quoted(spreadsheet_safe(name)) for name in names]
    declared = np.ones(len(graph), np.bool_)
    declared[graph.edge_positions.ravel()] = not numeric
    direction, order = "directed" if graph.directed else "undirected", "numeric" if numeric else "listed"
    out = io.StringIO()
    out.write(f"# cpsolve edges {FORMAT_VERSION} {direction} {order}\n")
    out.write(f"source{delimiter}target\n" * (delimiter != " "))
    out.writelines(f"{cells[place]}\n" for place in np.flatnonzero(declared))
    out.writelines(f"{cells[a]}{delimiter}{cells[b]}\n" for a, b in zip(*graph.edge_positions.T.tolist(), strict=True))
    return out.getvalue()


def write_csv(graph: OrderedGraph) -> str:
    return write_edge_list(graph, ",")


def write_tsv(graph: OrderedGraph) -> str:
    return write_edge_list(graph, "\t")


def _quoted(name: str) -> str:
    return name if re.fullmatch(r"[\w.]+", name) else '"' + name.replace('"', '""') + '"'
