"""What dense and sparse matrices share: entries that are scores and not just 0 and 1."""

import numpy as np

from cpsolve.formats.options import ReadOptions
from cpsolve.formats.text.reading import Reading, counted
from cpsolve.graph import OrderedGraph
from specialized.types import Array

_ADVICE = "if the entries are scores, set threshold (--threshold)"


def kept_entries(
    pairs: Array, entries: Array | None, size: int, options: ReadOptions, reading: Reading
) -> tuple[Array, Array | None]:
    """The edges and their weights. `entries` is None if the matrix holds only 0 and 1.

    With a threshold the diagonal is left out, since everything scores high with itself.
    """
    graded = entries is not None
    apart = np.abs(pairs[:, 0] - pairs[:, 1])
    loops = int(np.count_nonzero(apart == 0))
    if options.threshold is not None:
        reading.choose(f"entries of at least {options.threshold:g}, off the diagonal")
    elif graded and size > 2 and len(pairs) - loops >= size * (size - 1):
        reading.warn("every pair is joined, since any entry but 0 is an edge", _ADVICE)
    elif graded and size > 4 and len(pairs) > size * size * (0.5 if size > 20 else 0.75):
        reading.warn("most pairs are joined, since any entry but 0 is an edge", _ADVICE)
    elif graded:
        reading.note("any entry but 0 is an edge")
    least = max(options.min_separation or 0, options.threshold is not None)
    if loops and not least:
        reading.note(f"{counted(loops, 'loops')} from the diagonal")
    kept = apart >= least if least else slice(None)
    return pairs[kept], None if entries is None else entries[kept]


def noting_weights(graph: OrderedGraph, entries: Array | None, reading: Reading) -> OrderedGraph:
    if entries is not None and graph.edge_weights is None:
        reading.note("no edge weights, since the two entries of an edge differ or are not finite")
    return graph
