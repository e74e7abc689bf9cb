"""One random family for each class that the paper names, in its natural ordering."""

from functools import partial

import numpy as np
from numpy.random import Generator

from cpsolve.errors import InputError
from cpsolve.graph import OrderedGraph, from_positions
from cpsolve.graph.edges import runs
from cpsolve.graph.permutations import permutation_graph
from cpsolve.graph.size_limits import check_size
from specialized.types import Array

MAX_DENSE_VERTICES = 14_000
_SHORTEST_HAIRPIN = 9


def random(rng: Generator, n: int, p: float = 0.5, directed: bool = False) -> OrderedGraph:
    """Each pair is an edge with probability p."""
    pairs = n * (n - 1) // 2
    check_size(edges=int(pairs * p * (1 + directed)))
    drawn = []
    for _ in range(1 + directed):
        codes = rng.choice(pairs, rng.binomial(pairs, p), replace=False, shuffle=False)
        before = np.arange(n) * np.arange(-1, n - 1) // 2
        high = before.searchsorted(codes, "right") - 1
        drawn.append(np.column_stack([codes - before[high], high]))
    return from_positions(n, np.concatenate([drawn[0], *(arcs[:, ::-1] for arcs in drawn[1:])]), directed)


def interval(rng: Generator, n: int, reach: int = 8) -> OrderedGraph:
    """An interval ordering: each vertex sees up to `reach` vertices directly before it."""
    places = np.arange(n)
    return from_positions(n, runs(np.maximum(places - rng.integers(0, reach + 1, n), 0), places))


def two_dor(rng: Generator, n: int, p: float = 0.5) -> OrderedGraph:
    """Two-directional orthogonal rays, in a comparability weak ordering; density grows with p."""
    rows = n // 2
    tails, heads = _crossing_rays(rng, rows, n - rows, p)
    return from_positions(n, np.column_stack([tails, rows + heads]))


def signed_interval(rng: Generator, n: int, p: float = 0.5) -> OrderedGraph:
    """A signed-interval digraph in a min ordering; density grows with p."""
    return from_positions(n, np.column_stack(_crossing_rays(rng, n, n, p)), directed=True)


def nested(y_clique: bool, x_clique: bool, rng: Generator, n: int, p: float = 0.5) -> OrderedGraph:
    is_x = rng.random(n) < p
    ys, seen = int(n - is_x.sum()), np.cumsum(~is_x)[is_x]
    places = np.arange(n)
    first = np.concatenate([np.zeros(ys, np.int64) if y_clique else places[:ys], ys - seen])
    return from_positions(n, runs(first, places if x_clique else np.minimum(places, ys)))


def pathwidth(rng: Generator, n: int, width: int = 3, p: float = 0.5) -> OrderedGraph:
    """Edges span at most `width` places, which bounds the ordering's pathwidth."""
    pairs = runs(np.arange(n) + 1, np.minimum(np.arange(n) + 1 + width, n))
    return from_positions(n, pairs[rng.random(len(pairs)) < p])


def vertex_cover(rng: Generator, n: int, size: int = 3, p: float = 0.5) -> OrderedGraph:
    """Every edge touches one of the first `size` vertices; shuffle it to scatter them."""
    size = min(size, n)
    pairs = runs(np.arange(size) + 1, np.full(size, n))
    return from_positions(n, pairs[rng.random(len(pairs)) < p])


def rna(rng: Generator, n: int, knots: int = 0) -> OrderedGraph:
    """A matching like an RNA's: helices without crossings, and then `knots` helices between free places."""
    partner, stretches = np.full(n, -1), [(0, n)]
    while stretches:
        start, stop = stretches.pop()
        start += int(rng.integers(4))
        if stop - start < _SHORTEST_HAIRPIN:
            continue
        end = stop if rng.random() < 0.4 else int(rng.integers(start + _SHORTEST_HAIRPIN, stop + 1))
        length = min(int(rng.integers(3, 9)), (end - start - 3) // 2)
        _add_helix(partner, start, end - 1, length)
        stretches += [(start + length, end - length - int(rng.integers(3))), (end, stop)]
    for _ in range(knots):
        free = np.flatnonzero((partner[:-2] < 0) & (partner[1:-1] < 0) & (partner[2:] < 0))
        first, last = sorted(rng.choice(free, 2)) if len(free) else (0, 0)
        _add_helix(partner, first, last + 2, 3 * (last - first >= 3))
    return from_positions(n, np.column_stack([np.arange(n), partner])[partner >= 0])


def permutation(rng: Generator, n: int) -> OrderedGraph:
    """The inversion graph of a random permutation."""
    return permutation_graph(rng.permutation(n).tolist())


def _add_helix(partner: Array, first: int, last: int, length: int) -> None:
    opens, closes = first + np.arange(length), last - np.arange(length)
    partner[opens], partner[closes] = closes, opens


def _crossing_rays(rng: Generator, rows: int, columns: int, p: float) -> tuple[Array, Array]:
    """Row a meets column b if each reaches far enough for the other, which is closed under minimum."""
    if max(rows, columns) > MAX_DENSE_VERTICES:
        raise InputError(f"this family is dense, so it is limited to {MAX_DENSE_VERTICES:,} vertices a side")
    row_at, column_at = np.arange(rows) / max(rows, 1), np.arange(columns) / max(columns, 1)
    row_reach, column_reach = (at + p * rng.uniform(-0.2, 1, len(at)) for at in (row_at, column_at))
    tails, heads = np.nonzero((column_at <= row_reach[:, None]) & (row_at[:, None] <= column_reach))
    return tails, heads


threshold, chain, cochain = partial(nested, False, True), partial(nested, False, False), partial(nested, True, True)
for _name, _family in (("threshold", threshold), ("chain", chain), ("cochain", cochain)):
    _family.__doc__ = f"A {_name} graph in inclusion ordering; p is the share of X."
