"""MCOIS of threshold, chain and cochain graphs in inclusion ordering (section 4.2), as a longest common subsequence.

Such a graph is a word over x and y. Its vertices are the y's in reverse, then the x's, and an x is joined to the y's
before it in the word. The x's form a clique in a threshold graph, neither side has edges in a chain graph, and both
sides are cliques in a cochain graph. The induced subgraphs are the subsequences of the word. A subgraph has one word,
except that the first letter of a threshold graph does not matter, and that an edgeless chain graph (x's, then y's)
or a complete cochain graph (y's, then x's) can be split anywhere.

The common part of graphs from two classes is in both classes, which leaves only a few shapes to try.
"""

from functools import partial
from itertools import chain, combinations, product

import numpy as np

from cpsolve.errors import NotApplicable
from cpsolve.graph import OrderedGraph
from cpsolve.graph.instance import Instance
from cpsolve.reference.question import Finding, Solver, require_simple
from specialized.types import Array

_SECONDS_PER_CELL = 6e-9


def prepare(instance: Instance) -> Solver:
    require_simple(instance)
    a, b = (
        {name: word for name in ("threshold", "chain", "cochain") if (word := _word(graph, name)) is not None}
        for graph in (instance.host, instance.pattern)
    )
    if not (a and b):
        raise NotApplicable("the graphs are not threshold, chain or cochain graphs in inclusion ordering")
    seconds = instance.cells * _SECONDS_PER_CELL
    if name := min(a.keys() & b.keys(), default=None):
        return Solver(partial(_within_class, a[name], b[name], name), seconds)
    return Solver(partial(_across_classes, dict([a.popitem(), b.popitem()])), seconds)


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


def _within_class(a: Array, b: Array, name: str, _: int, stop: Array) -> Finding:
    if name == "threshold":
        return Finding(min(len(a), len(b), 1 + _longest_common_subsequence(a[1:], b[1:], stop)))
    uniform = min(_longest_run_then_other(word == (name == "chain")) for word in (a, b))
    return Finding(max(uniform, _longest_common_subsequence(a, b, stop)))


def _across_classes(words: dict[str, Array], _: int, stop: Array) -> Finding:
    """A threshold graph that is a chain graph has at most one x, and one that is a cochain graph at most one y."""
    if "threshold" not in words:  # without a triangle or three independent vertices, the part has at most four
        shared = _small_subgraphs(words["chain"], False) & _small_subgraphs(words["cochain"], True)
        return Finding(max(size for size, _ in shared))
    usual = "cochain" in words  # the letter that makes up the rest
    own, other = np.append(True, words["threshold"][1:] == usual), words["cochain" if usual else "chain"] == usual
    best = min(int(own.sum()), _longest_run_then_other(~other))
    earlier = np.cumsum(other)[~other]
    for before in np.cumsum(own)[~own]:
        if stop[0]:
            break
        sizes = np.minimum(before, earlier) + 1 + np.minimum(own.sum() - before, other.sum() - earlier)
        best = max(best, int(sizes.max(initial=0)))
    return Finding(best)


def _small_subgraphs(word: Array, cliques: bool) -> set[tuple[int, tuple[bool, ...]]]:
    """The induced subgraphs of up to four vertices, each as its size and whether each pair is joined."""
    found = set()
    for part in chain.from_iterable(product((False, True), repeat=size) for size in range(5)):
        letters = iter(word.tolist())
        if all(letter in letters for letter in part):
            order = sorted(
                range(len(part)), key=[place if x else -1 - place for place, x in enumerate(part)].__getitem__
            )
            found.add((len(part), tuple(cliques if part[i] == part[j] else i < j for i, j in combinations(order, 2))))
    return found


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
