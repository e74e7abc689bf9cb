"""ViennaRNA's tree edit distance as a peer for MCOS of two matchings without crossings (`pip install ViennaRNA`).

Unpaired bases are left out, so an edit can only drop a pair, which costs 2. Building the trees is not timed.
"""

import importlib
import time
from typing import Any

import cpsolve


def solve(
    problem: str, host: cpsolve.OrderedGraph, pattern: cpsolve.OrderedGraph, seconds: float, workers: int
) -> dict[str, Any]:
    try:
        rna = importlib.import_module("RNA")
    except ImportError:
        raise cpsolve.NotApplicable("ViennaRNA is not installed") from None
    if problem != "mcos" or not all(cpsolve.classify(graph).orderings["nested"] for graph in (host, pattern)):
        raise cpsolve.NotApplicable("it solves mcos of two matchings without crossings")
    trees = [rna.make_tree(rna.expand_Full(_brackets(graph))) for graph in (host, pattern)]
    started = time.perf_counter()
    dropped = round(rna.tree_edit_distance(*trees) / 2)
    taken, value = time.perf_counter() - started, (len(host.edges) + len(pattern.edges) - dropped) // 2
    return {"status": "optimal", "value": value, "bound": value, "seconds": taken}


def _brackets(graph: cpsolve.OrderedGraph) -> str:
    ends = [
        (place, bracket) for edge in graph.edge_positions.tolist() for place, bracket in zip(edge, "()", strict=True)
    ]
    return "".join(bracket for _, bracket in sorted(ends))
