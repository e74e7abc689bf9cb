"""The kind of a link: a number for its directions, and for its labels if the instance matches those.

Functions that return a pair give the host's part first. `specialized.types` says how labels are packed into a kind.
"""

from collections.abc import Hashable

import numpy as np

from cpsolve.graph import OrderedGraph, from_positions, per_graph
from cpsolve.graph.instance import Instance
from cpsolve.graph.ordered_graph import non_edge_positions
from cpsolve.graph.restrictions import EDGE_LABELS
from cpsolve.loading import loading
from specialized.types import BACKWARD, FIRST_LABEL, FORWARD, LABEL_BITS, Array, Graph

_ONLY_IN_HOST, _ONLY_IN_PATTERN, _FIRST_SHARED = 1, 2, 3


@per_graph
def loops(graph: OrderedGraph) -> Array:
    tails, heads = graph.edge_positions.T
    flags = np.zeros(len(graph), np.bool_)
    flags[tails[tails == heads]] = True
    return flags


def kind_matrix(graph: OrderedGraph) -> Array:
    """Entry (a, b) has FORWARD for an edge or an arc from a to b, and BACKWARD for an arc from b to a."""
    tails, heads = graph.edge_positions.T
    kinds = np.zeros((len(graph), len(graph)), np.uint8)
    kinds[tails, heads] = FORWARD
    kinds[heads, tails] |= BACKWARD if graph.directed else FORWARD
    kinds.flat[:: len(graph) + 1] = 0
    return kinds


@per_graph
def non_edge_graph(pattern: OrderedGraph) -> OrderedGraph:
    """The graph whose edges are the pattern's non-edges."""
    return from_positions(len(pattern), non_edge_positions(pattern), pattern.directed)


def label_codes(instance: Instance) -> tuple[Array, Array]:
    """A code for each edge, the same for equal labels."""
    return _host_codes(instance.host)[1], _pattern_codes(instance)


def graph_arrays(instance: Instance) -> tuple[Graph, Graph]:
    """Both graphs as kernels take them, with edge labels in the kinds if the instance matches those."""
    if instance[EDGE_LABELS]:
        return _labelled_host(instance.host), _labelled(instance.pattern, _pattern_codes(instance))
    with loading():
        from cpsolve.runtime.arrays import arrays
    return arrays(instance.host), arrays(instance.pattern)


def loop_kinds(instance: Instance) -> tuple[Array, Array]:
    if not instance[EDGE_LABELS]:
        return loops(instance.host), loops(instance.pattern)
    host, pattern = graph_arrays(instance)
    return host.loop, pattern.loop


def shared_loops(instance: Instance) -> Array:
    """A pattern-by-host matrix of the pairs that keep a loop."""
    host, pattern = loop_kinds(instance)
    return (pattern[:, None] == host) & (host > 0)


def kinds_from(instance: Instance, v: int, u: int) -> tuple[Array, Array]:
    """The links of a host vertex and of a pattern vertex to all others."""
    if not instance[EDGE_LABELS]:
        return _plain_row(instance.host, v), _plain_row(instance.pattern, u)
    host, pattern = graph_arrays(instance)
    return _row(host, v), _row(pattern, u)


def kind_matrices(instance: Instance) -> tuple[Array, Array]:
    """Both graphs' links as dense matrices of small numbers, which are equal for equal kinds and 0 for no link."""
    if not instance[EDGE_LABELS]:
        return kind_matrix(instance.host), kind_matrix(instance.pattern)
    (host, pattern), shared = graph_arrays(instance), _shared_kinds(instance)

    def numbered(graph: Graph, unshared: int) -> Array:
        kinds = graph.right.kind
        numbers = np.where(np.isin(kinds, shared), _FIRST_SHARED + shared.searchsorted(kinds), unshared)
        return link_matrix(graph, numbers.astype(np.uint8 if _FIRST_SHARED + len(shared) <= 256 else np.int32))

    return numbered(host, _ONLY_IN_HOST), numbered(pattern, _ONLY_IN_PATTERN)


def kind_count(instance: Instance) -> int:
    """The numbers in `kind_matrices` are below this."""
    return _FIRST_SHARED + len(_shared_kinds(instance)) if instance[EDGE_LABELS] else (FORWARD | BACKWARD) + 1


def link_matrix(graph: Graph, values: Array) -> Array:
    """A symmetric matrix with a value for each link."""
    matrix = np.zeros((graph.n, graph.n), values.dtype)
    low, high = np.repeat(np.arange(graph.n), np.diff(graph.right.start)), graph.right.vertex
    matrix[low, high] = matrix[high, low] = values
    return matrix


def arcs_kept(pattern_kinds: Array, host_kinds: Array) -> Array:
    """`specialized.graphs.shared_arcs` for arrays, which broadcast."""
    if np.max(pattern_kinds, initial=0) <= FORWARD | BACKWARD:
        return np.bitwise_count(pattern_kinds.astype(np.uint8) & host_kinds.astype(np.uint8))
    (own_back, own), (other_back, other) = (np.divmod(kinds, 1 << LABEL_BITS) for kinds in (pattern_kinds, host_kinds))
    return ((own == other) & (own > 0)).astype(np.uint8) + ((own_back == other_back) & (own_back > 0))


def able_to_match(kind: int, host_kinds: Array, induced: bool) -> Array:
    """Which host links can be the image of a pattern link of this kind."""
    own = np.array(kind)
    return host_kinds == kind if induced else arcs_kept(own, host_kinds) == arcs_kept(own, own)


@per_graph
def _host_codes(host: OrderedGraph) -> tuple[dict[Hashable, int], Array]:
    codes: dict[Hashable, int] = {}
    coded = [codes.setdefault(label, FIRST_LABEL + len(codes)) for label in host.edge_labels or ()]
    return codes, np.array(coded, np.int64)


def _pattern_codes(instance: Instance) -> Array:
    codes = _host_codes(instance.host)[0]
    unknown = FIRST_LABEL + len(codes)
    return np.array([codes.get(label, unknown) for label in instance.pattern.edge_labels or ()], np.int64)


@per_graph
def _labelled_host(host: OrderedGraph) -> Graph:
    return _labelled(host, _host_codes(host)[1])


def _labelled(graph: OrderedGraph, codes: Array) -> Graph:
    with loading():
        from cpsolve.runtime.arrays import arrays
    plain, (tails, heads) = arrays(graph), graph.edge_positions.T.astype(np.int64)
    loop, kinds, apart = np.zeros(plain.n, np.int64), np.zeros(len(plain.right.kind), np.int64), tails != heads
    loop[tails[~apart]] = codes[~apart]
    link = np.unique((np.minimum(tails, heads) << 32 | np.maximum(tails, heads))[apart], return_inverse=True)[1]
    np.add.at(kinds, link, np.where(tails < heads, codes, codes << LABEL_BITS)[apart])
    left = plain.left._replace(kind=kinds[plain.right.vertex.argsort(kind="stable")])
    return plain._replace(left=left, right=plain.right._replace(kind=kinds), loop=loop)


def _shared_kinds(instance: Instance) -> Array:
    host, pattern = graph_arrays(instance)
    return np.intersect1d(host.right.kind, pattern.right.kind)


def _plain_row(graph: OrderedGraph, vertex: int) -> Array:
    tails, heads = graph.edge_positions.T
    kinds = np.zeros(len(graph), np.uint8)
    kinds[heads[tails == vertex]] = FORWARD
    kinds[tails[heads == vertex]] |= BACKWARD if graph.directed else FORWARD
    return kinds


def _row(graph: Graph, vertex: int) -> Array:
    kinds = np.zeros(graph.n, np.int64)
    for side in (graph.left, graph.right):
        places = slice(side.start[vertex], side.start[vertex + 1])
        kinds[side.vertex[places]] = side.kind[places]
    return kinds
