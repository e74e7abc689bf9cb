"""Testing many small hosts for a few patterns."""

from functools import partial
from itertools import chain
from numbers import Real
from typing import Any

import numpy as np

from cpsolve.calls.patterns import graph_of, is_one_graph, patterns_of
from cpsolve.dispatch.batches import Hosts, answer
from cpsolve.errors import InputError
from cpsolve.graph import OrderedGraph
from cpsolve.graph.exchange import is_data_frame
from cpsolve.graph.permutations import PermutationGraph
from cpsolve.search.batches import rows
from specialized.types import Array

_NOT_A_LIST = "hosts must be a list of graphs or permutations, or an array; for one host, write [host]"
_NO_EDGES = np.zeros((0, 2), np.int32)


def contains(hosts: Any, patterns: Any, induced: bool | str | None = None, *, workers: int | None = None) -> Array:
    """Whether each host contains each pattern, keeping the order.

    Hosts of up to 64 vertices are answered in compiled code, about a million a second on each core. Larger ones take a
    call of `solve` each, without a time limit. Labels play no part.

    Args:
        hosts: Graphs, or permutations as tuples or as the rows of an array.
        patterns: One pattern or a list. Each is a graph, text such as "0-2 1/2", or a permutation such as
            (1, 3, 2, 4) or "1324".
        induced: Whether every non-edge must be kept. By default that holds for the patterns that are written as
            permutations, which gives the usual containment of permutations, and for no others. The name of the
            problem, "osi" or "oisi", says the same.
        workers: The number of threads. The default is one for each core.

    Returns:
        A boolean array with a row for each host and a column for each pattern.

    Raises:
        InputError: A host or a pattern is not valid, or only one of the two is directed.

    Examples:
        >>> import itertools, cpsolve
        >>> found = cpsolve.contains(itertools.permutations(range(5)), ["123", "1324"])
        >>> (~found).sum(axis=0).tolist()
        [42, 103]
    """
    return answer(_hosts(hosts), patterns_of(patterns, induced), workers)


def _hosts(given: Any) -> Hosts:
    if isinstance(given, np.ndarray) and given.ndim == 2 and given.dtype.kind in "iu" and given.dtype != np.uint64:
        return _permutations(given, np.arange(len(given) + 1) * given.shape[1], given.astype(np.int64).ravel())
    if is_one_graph(given) or is_data_frame(given):
        raise InputError(_NOT_A_LIST)
    hosts = list(given)
    if hosts and isinstance(hosts[0], Real):
        raise InputError(_NOT_A_LIST)
    if hosts and all(issubclass(kind, tuple | list) for kind in set(map(type, hosts))):
        try:  # the usual values fit a byte, and `bytes` gathers those several times as fast as numpy
            values = np.frombuffer(bytes(chain.from_iterable(hosts)), np.uint8).astype(np.int64)
        except (TypeError, ValueError):
            pass
        else:
            return _permutations(hosts, np.append(0, np.fromiter(map(len, hosts), np.int64).cumsum()), values)
    graphs = [host if isinstance(host, OrderedGraph) else _host_graph(hosts, row) for row, host in enumerate(hosts)]
    return Hosts(len(graphs), partial(_fill_from_graphs, graphs), graphs.__getitem__)


def _permutations(hosts: Any, start: Array, values: Array) -> Hosts:
    def fill(batch: rows.Batch, first: int, stop: int) -> None:
        rows.from_permutations(batch, start[first : stop + 1], values)

    return Hosts(len(hosts), fill, partial(_host_graph, hosts))


def _host_graph(hosts: Any, row: int) -> OrderedGraph:
    try:
        return graph_of(hosts[row])
    except InputError as error:
        raise InputError(f"hosts[{row}]: {error}") from None


def _fill_from_graphs(graphs: list[OrderedGraph], batch: rows.Batch, first: int, stop: int) -> None:
    part = graphs[first:stop]
    sizes = np.array(
        [rows.UNFIT if len(graph) > rows.MOST_VERTICES or graph.non_edges else len(graph) for graph in part]
    )
    kinds = [rows.PERMUTATION if isinstance(graph, PermutationGraph) else int(graph.directed) for graph in part]
    edges = [graph.edge_positions if size > 0 else _NO_EDGES for graph, size in zip(part, sizes.tolist(), strict=True)]
    start = np.cumsum([0, *map(len, edges)])
    rows.from_edges(batch, sizes, np.array(kinds), start, np.ascontiguousarray(np.concatenate(edges)))
