"""Testing many small hosts for a few patterns."""

from functools import partial
from itertools import chain
from numbers import Real
from typing import Any, Unpack

import numpy as np

from cpsolve.calls.operands import ManyHostsKeywords, split_keywords
from cpsolve.calls.patterns import graph_of, is_one_graph, patterns_of
from cpsolve.dispatch.batches import Hosts, answer
from cpsolve.errors import InputError, LimitReached
from cpsolve.graph import OrderedGraph
from cpsolve.graph.exchange import is_data_frame
from cpsolve.graph.permutations import PermutationGraph
from cpsolve.keywords import checks_keywords
from cpsolve.result import Interrupted
from cpsolve.runtime.run import deadline_after
from cpsolve.search.batches import rows
from cpsolve.search.batches.matching import OPEN
from specialized.types import Array

_NOT_A_LIST = "hosts must be a list of graphs or permutations, or an array; for one host, write [host]"
_NO_EDGES = np.zeros((0, 2), np.int32)


@checks_keywords
def contains(
    hosts: Any,
    patterns: Any,
    induced: bool | str | None = None,
    *,
    workers: int | None = None,
    time_limit: float | None = None,
    **keywords: Unpack[ManyHostsKeywords],
) -> Array:
    """Whether each host contains each pattern, keeping the order.

    Hosts of up to 64 vertices are answered in compiled code, about a million a second on each core. Larger ones, hard
    ones and most restrictions take a call of `solve` each.

    Args:
        hosts: Graphs or files, or permutations as tuples or as the rows of an array.
        patterns: One pattern or a list. Each is a graph, text such as "0-2 1/2", or a permutation such as
            (1, 3, 2, 4) or "1324".
        induced: Whether every non-edge must be kept. By default that holds for the patterns that are written as
            permutations, which gives the usual containment of permutations, and for no others. The name of the
            problem, "osi" or "oisi", says the same.
        workers: The number of threads. The default is one for each core.
        time_limit: Seconds for all hosts together.
        **keywords: The restrictions of `solve` that name no host vertex, which hold for each pattern, and the options
            of `read`.

    Returns:
        A boolean array with a row for each host and a column for each pattern.

    Raises:
        InputError: A host or a pattern is not valid, or only one of the two is directed.
        LimitReached: The time limit was reached. Its `result` is the array, with the open questions masked.
        Interrupted: Ctrl-C was pressed. Its `result` is that array too.

    Examples:
        >>> import itertools, cpsolve
        >>> found = cpsolve.contains(itertools.permutations(range(5)), ["123", "1324"])
        >>> (~found).sum(axis=0).tolist()
        [42, 103]
    """
    options, restrictions = split_keywords(keywords)
    asked, deadline = (
        (_hosts(hosts, options), patterns_of(patterns, induced, options=options)),
        deadline_after(time_limit),
    )
    found = np.full((asked[0].number, len(asked[1])), OPEN, np.int8)
    try:
        answer(*asked, restrictions, workers, deadline, found)
    except KeyboardInterrupt:
        raise Interrupted(np.ma.array(found > 0, mask=found == OPEN)) from None
    if left := np.count_nonzero(found == OPEN):
        cause = f"the time limit was reached, with {left:,} of {found.size:,} questions open"
        raise LimitReached(cause, result=np.ma.array(found > 0, mask=found == OPEN))
    return found > 0


def _hosts(given: Any, options: dict[str, Any]) -> Hosts:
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
    graphs = [
        host if isinstance(host, OrderedGraph) else _host_graph(hosts, row, options) for row, host in enumerate(hosts)
    ]
    return Hosts(len(graphs), partial(_fill_from_graphs, graphs), graphs.__getitem__)


def _permutations(hosts: Any, start: Array, values: Array) -> Hosts:
    def fill(batch: rows.Batch, first: int, stop: int) -> None:
        rows.from_permutations(batch, start[first : stop + 1], values)

    return Hosts(len(hosts), fill, partial(_host_graph, hosts))


def _host_graph(hosts: Any, row: int, options: dict[str, Any] | None = None) -> OrderedGraph:
    try:
        return graph_of(hosts[row], options)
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
