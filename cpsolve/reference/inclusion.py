"""MCOIS of threshold, chain and cochain graphs in inclusion ordering (section 4.2), as a longest common subsequence.

Such a graph is a word over x and y. Its vertices are the y's in reverse, then the x's, and an x is joined to the y's
before it in the word. The x's form a clique in a threshold graph, neither side has edges in a chain graph, and both
sides are cliques in a cochain graph. The induced subgraphs are the subsequences of the word. A subgraph has one word,
except that the first letter of a threshold graph does not matter, and that an edgeless chain graph (x's, then y's)
or a complete cochain graph (y's, then x's) can be split anywhere.
"""

from functools import partial

import numpy as np

from cpsolve.errors import NotApplicable
from cpsolve.graph import OrderedGraph
from cpsolve.graph.instance import Instance
from cpsolve.reference.question import Finding, Solver, require_simple
from specialized.types import Array

_SECONDS_PER_CELL = 6e-9


def prepare(instance: Instance) -> Solver:
    require_simple(instance)
    for name in ("threshold", "chain", "cochain"):
        if (a := _word(instance.host, name)) is not None and (b := _word(instance.pattern, name)) is not None:
            return Solver(partial(_optimum, a, b, name), instance.cells * _SECONDS_PER_CELL)
    raise NotApplicable("the graphs are not both threshold, both chain or both cochain graphs in inclusion ordering")


def _word(graph: OrderedGraph, name: str) -> Array | None:
    """The word, with True for x, or None if the graph is not of this class."""
    n, (low, high) = len(graph), graph.edge_positions.T
    earlier = np.bincount(high, minlength=n)
    if name == "chain":
        ys = int(low.max(initial=-1)) + 1
    else:  # the y's are the longest prefix that has no edge, or that is a clique
        ys = int(np.argmax([*(earlier != (np.arange(n) if name == "cochain" else 0)), True]))
    xs, across = n - ys, (low < ys) & (high >= ys)
    seen = np.bincount(high[across] - ys, minlength=xs)
    within = int(np.sum(high < ys)), int(np.sum(low >= ys))
    wanted = (name == "cochain") * ys * (ys - 1) // 2, (name != "chain") * xs * (xs - 1) // 2
    if within != wanted or (np.diff(seen) < 0).any() or (low[across] < ys - seen[high[across] - ys]).any():
        return None
    word = np.zeros(n, np.bool_)
    word[seen + np.arange(xs)] = True
    return word


def _optimum(a: Array, b: Array, name: str, _: int, stop: Array) -> Finding:
    if name == "threshold":
        return Finding(min(len(a), len(b), 1 + _longest_common_subsequence(a[1:], b[1:], stop)))
    uniform = min(_longest_run_then_other(word == (name == "chain")) for word in (a, b))
    return Finding(max(uniform, _longest_common_subsequence(a, b, stop)))


def _longest_common_subsequence(a: Array, b: Array, stop: Array) -> int:
    """row[j] is the answer for the letters of a so far and the first j letters of b."""
    a, b = sorted((a, b), key=len)
    row = np.zeros(len(b) + 1, np.int32)
    for letter in a:
        if stop[0]:
            break
        row[1:] = np.maximum.accumulate(np.maximum(row[1:], row[:-1] + (b == letter)))
    return int(row[-1])


def _longest_run_then_other(is_first: Array) -> int:
    """The longest subsequence in which one letter comes first and the other after it."""
    before = np.concatenate([[0], np.cumsum(is_first)])
    after = np.concatenate([np.cumsum(~is_first[::-1])[::-1], [0]])
    return int((before + after).max())
