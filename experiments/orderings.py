"""Time `find_ordering` and `contains`, beside networkx and permuta. Each figure is the second of two runs."""

import itertools
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import networkx as nx
import numpy as np
from permuta import Perm

import cpsolve
from cpsolve import OrderedGraph
from cpsolve.generate import generate_graph


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    work()
    started = time.perf_counter()
    outcome = work()
    return time.perf_counter() - started, outcome


def shuffled(n: int, edges: Any) -> OrderedGraph:
    return OrderedGraph(n, np.random.default_rng(0).permutation(n)[np.array(edges)])


def random_tree_of_cliques(n: int, k: int = 5) -> OrderedGraph:
    """A k-tree: each new vertex is joined to k vertices of an earlier clique."""
    rng, cliques, edges = np.random.default_rng(0), [list(range(k + 1))], list(itertools.combinations(range(k + 1), 2))
    for v in range(k + 1, n):
        clique = cliques[rng.integers(len(cliques))].copy()
        clique[rng.integers(k + 1)] = v
        edges += [(u, v) for u in clique if u != v]
        cliques.append(clique)
    return shuffled(n, edges)


def report(name: str, graph: OrderedGraph, **question: Any) -> None:
    seconds, found = timed(
        lambda: cpsolve.find_ordering(OrderedGraph(graph.vertices, graph.edge_positions), **question)
    )
    witness = f", a witness of {len(found.witness)}" if found.witness else ""
    print(
        f"{name}, {len(graph):,} and {len(graph.edges):,}: {found.status} by {found.method}{witness}, {seconds:.2f} s"
    )


def main() -> None:
    intervals = generate_graph("interval", shuffle=True, n=100_000, reach=10)
    report("interval", intervals, ordering="interval")
    report("chordal", chordal := random_tree_of_cliques(100_000), ordering="perfect-elimination")
    report("chordal but not interval", chordal, ordering="interval")
    points = np.random.default_rng(0).random((1000, 3))
    report(
        "comparability", shuffled(1000, np.argwhere((points[:, None] < points).all(axis=2))), ordering="comparability"
    )
    report("interval, as a pattern", generate_graph("interval", shuffle=True, n=100), avoid="0-2 1/2", method="cpsat")
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(8, 8))
    report("one queue for the 8 x 8 grid", shuffled(64, list(grid.edges)), avoid="0-3 1-2")

    other = random_tree_of_cliques(5000).to_networkx()
    own, theirs = (
        timed(partial(ask, other))[0] for ask in (partial(cpsolve.find_ordering, ordering="chordal"), nx.is_chordal)
    )
    print(f"chordal, 5,000, from networkx's graph: {own:.3f} s, networkx {theirs:.1f} s, {theirs / own:.0f} times")

    tuples, pattern = list(itertools.permutations(range(9))), Perm((0, 2, 1, 3))
    own, count = timed(lambda: int((~cpsolve.contains(tuples, "1324", workers=1)).sum()))
    theirs, their_count = timed(lambda: sum(Perm(one).avoids(pattern) for one in tuples))
    print(f"1324: {count:,} in {own:.2f} s, permuta {their_count:,} in {theirs:.1f} s, {theirs / own:.0f} times")


if __name__ == "__main__":
    main()
