"""A first match in near-linear time and memory, as a text diff would find it.

Runs of vertices whose degrees occur once in each graph are anchors. In a band along them, cells score by their degrees
and then by the edges that they would keep to the current match.
"""

import numpy as np

from cpsolve.graph import OrderedGraph
from cpsolve.runtime.arrays import arrays
from cpsolve.runtime.link_kinds import graph_arrays
from cpsolve.runtime.restrictions import pinned_image
from cpsolve.runtime.rising import longest_rising
from cpsolve.runtime.run import Run
from cpsolve.search.band.cells import Cells, Chains, band_of, cell_at, chains_for, heaviest_chain
from cpsolve.search.band.clashes import kept_edges, made_induced
from specialized.graphs import degree, degrees, first_from, shared_arcs
from specialized.kernels.bits import read_shared, wide
from specialized.kernels.compiled import kernel
from specialized.types import Array, Graph

MOST_CELLS = 20_000_000
_RUN = 6  # vertices
_ROUNDS = 12
_SCORE_PER_EDGE = 4  # beside up to 3 for a cell and its degrees


def offer_seed(run: Run, radius: int) -> None:
    instance = run.instance
    host, pattern = graph_arrays(instance)
    radius, middle = max(1, min(radius, MOST_CELLS // (2 * pattern.n))), _likely_places(run)
    cells = band_of(instance, middle - radius, middle + radius + 1)
    chains, score = chains_for(cells, host.n), np.empty(len(cells.row), np.int32)
    image, record = np.full(pattern.n, -1, np.int32), -1
    for _ in range(_ROUNDS):
        _realign(host, pattern, cells, image, score, chains, run.stop)
        run.checkpoint()
        image = cells.image(chains.on_chain[chains.on_chain >= 0])
        match = np.where(image >= 0, image, pinned_image(instance))
        kept = kept_edges(instance, match)
        match = made_induced(instance, match) if instance.problem.induced else match
        run.offer(match, int(np.count_nonzero(match >= 0)) if instance.problem.induced else kept)
        if kept <= record:
            return
        record = kept


def _likely_places(run: Run) -> Array:
    instance = run.instance
    m, n = len(instance.pattern), len(instance.host)
    (own, own_places), (other, other_places) = map(_unique_runs, (instance.pattern, instance.host))
    _, in_own, in_other = np.intersect1d(own, other, assume_unique=True, return_indices=True)
    cells = np.column_stack([own_places[in_own], other_places[in_other]])[own_places[in_own].argsort()]
    anchors = sorted(instance.pins.items()) or cells[longest_rising(cells[:, 1])].tolist()
    rows, columns = np.array([(-1, -1), *anchors, (m, n)]).T
    return np.interp(np.arange(m), rows, columns).round().astype(np.int64)


def _unique_runs(graph: OrderedGraph) -> tuple[Array, Array]:
    plain = arrays(graph)
    letters = (degrees(plain.left) * 8191 + degrees(plain.right)).astype(np.uint64)
    words = np.zeros(max(0, plain.n - _RUN + 1), np.uint64)
    for offset in range(_RUN):
        words = words * np.uint64(0x9E3779B97F4A7C15) + letters[offset : offset + len(words)]
    distinct, places, counts = np.unique(words, return_index=True, return_counts=True)
    return distinct[counts == 1], places[counts == 1]


@kernel
def _realign(
    host: Graph, pattern: Graph, cells: Cells, image: Array, score: Array, chains: Chains, stop: Array
) -> None:
    for cell in range(len(score)):
        u, v = wide(cells.row[cell]), wide(cells.column[cell])
        score[cell] = (
            1 + (degree(pattern.left, u) == degree(host.left, v)) + (degree(pattern.right, u) == degree(host.right, v))
        )
    for u in range(pattern.n):
        v = wide(image[u])
        if v < 0 or read_shared(stop):
            continue
        for own, other in ((pattern.left, host.left), (pattern.right, host.right)):
            for place in range(own.start[u], own.start[u + 1]):
                row = wide(own.vertex[place])
                if cells.start[row] == cells.start[row + 1]:
                    continue
                for partner in range(first_from(other, v, wide(cells.column[cells.start[row]])), other.start[v + 1]):
                    cell = cell_at(cells, row, wide(other.vertex[partner]))
                    if cell == cells.start[row + 1]:
                        break
                    if cells.column[cell] == other.vertex[partner]:
                        score[cell] += _SCORE_PER_EDGE * shared_arcs(own.kind[place], other.kind[partner])
    heaviest_chain(cells, score, chains)
