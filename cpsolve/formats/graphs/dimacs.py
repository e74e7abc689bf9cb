"""DIMACS: `p edge N M`, then `e A B` for each edge, with vertices from 1. Lines `a A B` are arcs."""

from array import array
from itertools import islice

import numpy as np

from cpsolve.errors import InputError
from cpsolve.formats.assemble import assemble, whole
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.text.reading import listing
from cpsolve.formats.text.source import Text
from cpsolve.graph import OrderedGraph
from cpsolve.graph.size_limits import check_size
from specialized.types import Array


def read_dimacs(text: Text, options: ReadOptions) -> OrderedGraph:
    size = promised = header_line = None
    ends, kinds, unused = array("i"), set(), set()
    for line, content in text.filled_lines(("c", "C", "#", "%")):
        words = content.split()
        words = ["e", *words] if len(words) == 2 and words[0].isdigit() else words  # as PACE's .gr files have edges
        kind = words[0].lower()
        if kind in ("e", "a") and size is not None and len(words) >= 3:
            kinds.add(kind)
            unused.update(["edge weights"] * (len(words) > 3))
            ends.append(whole(words[1], "a vertex", line, 1, size))
            ends.append(whole(words[2], "a vertex", line, 1, size))
        elif kind == "p" and size is None and len(words) == 4:
            size, promised = whole(words[2], "the vertex count", line), whole(words[3], "the edge count", line)
            header_line = line
            check_size(size, promised, line=line)
            if (pairs := _plain_edges(text, line, size, promised)) is not None:
                if len(text.data[-200:].rstrip().rpartition(b"\n")[2].split()) > 3:
                    text.reading.note("not used: edge weights")
                return assemble(range(1, size + 1), pairs - 1, bool(options.directed), options.order)
        elif kind in ("n", "v", "d", "x") and size is not None:  # weights, coordinates and parameters
            unused.add(f"{kind} lines")
        else:
            expected = "'p edge VERTICES EDGES'" if size is None else "'e VERTEX VERTEX'"
            raise InputError(f"expected {expected}, found {content[:40]!r}", line=line)
    if size is None or promised is None:
        raise InputError("there is no line 'p edge VERTICES EDGES'")
    if len(kinds) > 1:
        raise InputError("it mixes edges (e) and arcs (a)")
    directed = "a" in kinds if options.directed is None else options.directed
    graph = assemble(range(1, size + 1), np.frombuffer(ends, np.int32) - 1, directed, options.order)
    listed = len(ends) // 2
    if unused:
        text.reading.note(f"not used: {listing(sorted(unused))}")
    if promised == 2 * listed == 2 * len(graph.edges) > 0 and not directed:
        text.reading.warn("the header is taken to count each edge twice", "else half the file is missing", header_line)
    elif promised not in (listed, len(graph.edges)):  # some files list each edge in both directions
        advice = "; correct the header if the file is whole"
        raise InputError(f"the header promises {promised} edges, but the file has {listed}{advice}", line=header_line)
    return graph


def _plain_edges(text: Text, header_line: int, size: int, promised: int) -> Array | None:
    """The fast way, if exactly the promised edges follow and nothing else. Any fault is left to the slow way."""
    if promised < 1000 or text.data.count(b"\ne ") != promised:
        return None
    try:
        pairs = np.loadtxt(islice(text.lines(), header_line, None), np.int32, comments=None, usecols=(1, 2), ndmin=2)
    except (ValueError, OverflowError):
        return None
    return pairs if len(pairs) == promised and pairs.min() >= 1 and pairs.max() <= size else None


def write_dimacs(graph: OrderedGraph) -> str:
    edges = (f"e {a} {b}\n" for a, b in zip(*(graph.edge_positions.T + 1).tolist(), strict=True))
    return f"p edge {len(graph)} {len(graph.edges)}\n{''.join(edges)}"
