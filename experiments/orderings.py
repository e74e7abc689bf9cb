"""Time `find_ordering` and `contains`, beside networkx, bob and Kuszmaul's patternavoidance."""

import itertools
import re
import statistics
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
from timing import Race, program_output, require_agreement, show_races, timed

import cpsolve
from cpsolve import OrderedGraph
from cpsolve.generate import generate_graph


def shuffled(n: int, edges: Any, seed: int = 0) -> OrderedGraph:
    return OrderedGraph(n, np.random.default_rng(seed).permutation(n)[np.array(edges)])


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
    other = random_tree_of_cliques(5000).to_networkx()
    own, theirs = (
        timed(partial(ask, other))[0] for ask in (partial(cpsolve.find_ordering, ordering="chordal"), nx.is_chordal)
    )
    show_races([Race("chordal, 5,000, from networkx's graph", "networkx", own, theirs), *races()])


def races() -> Iterator[Race]:
    with tempfile.TemporaryDirectory() as folder:
        yield _avoiders(Path(folder))
        yield _queue_layout(Path(folder))


def _avoiders(folder: Path) -> Race:
    """Kuszmaul's program builds the avoiders and tests no list. It times itself."""
    job, tuples = "avoiders of 1324 among the permutations of 9", list(itertools.permutations(range(9)))
    own_seconds, own = timed(lambda: int((~cpsolve.contains(tuples, "1324", workers=1)).sum()))
    (folder / "patterns").write_text("1324\n")
    outputs = [program_output("runtests", "av", folder / "patterns", folder / "counts", 9, 1) for _ in range(3)]
    require_agreement(job, own, int((folder / "counts").read_text().split()[-1]))
    seconds = statistics.median(float(re.findall(r"elapsed \(s\): (\S+)", output)[0]) for output in outputs)
    return Race(job, "patternavoidance", own_seconds, seconds)


def _queue_layout(folder: Path) -> Race:
    """The times are medians over five shuffles. The peer's is that of writing its CNF and solving it."""
    job, grid = "a one-queue layout of the 8 x 8 grid", nx.convert_node_labels_to_integers(nx.grid_2d_graph(8, 8))

    def by_bob() -> str:
        program_output("bob", f"-i={folder / 'grid.dot'}", f"-o={folder / 'grid.cnf'}", "-queues=1")
        return "yes" if "s SATISFIABLE" in program_output("cadical", "-q", folder / "grid.cnf") else "no"

    times = []
    for graph in (shuffled(64, list(grid.edges), seed) for seed in range(5)):
        lines = [*(f"{v};" for v in graph.vertices), *(f"{a} -- {b};" for a, b in graph.edges)]
        (folder / "grid.dot").write_text("\n".join(["graph G {", *lines, "}"]))
        own_seconds, own = timed(partial(cpsolve.find_ordering, graph, avoid="0-3 1-2", workers=1))
        seconds, other = timed(by_bob)
        require_agreement(job, own.status, other)
        times.append((own_seconds, seconds))
    return Race(job, "bob with CaDiCaL", *map(statistics.median, zip(*times, strict=True)))


if __name__ == "__main__":
    main()
