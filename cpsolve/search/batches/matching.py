"""OSI and OISI in hosts of up to 64 vertices, by backtracking from left to right with forward checking.

The domain of a pattern vertex is one machine word, so a node costs one AND for each link.
"""

from typing import NamedTuple

import numpy as np

from cpsolve.graph.instance import Instance
from cpsolve.graph.ordered_graph import non_edge_positions
from cpsolve.graph.restrictions import NON_EDGES, SPACING
from cpsolve.search.batches.rows import ENTERING, LEAVING, MOST_VERTICES, UNFIT, Batch
from specialized.kernels.bits import drop_lowest, lowest_bit, pack, read_shared, through_bit
from specialized.kernels.compiled import helper, kernel
from specialized.types import Array

BATCH_KINDS = frozenset({NON_EDGES, SPACING})
OPEN = -1  # the answer for a host that is left to the general code
_MOST_NODES = 200_000  # for one host. That takes about as long as a call of `solve`, whose search prunes far better.


class Rules(NamedTuple):
    """For a < b, `wanted[LEAVING, a, b]` is 1 if the arc from a to b must be there, -1 if it must not, and else 0."""

    size: int
    wanted: Array
    steps: Array  # for each vertex, a bit for each distance at which the next one may lie


def rules_of(instance: Instance) -> Rules:
    """Of the instance, only the host plays no part."""
    pattern, induced = instance.pattern, instance.problem.induced
    size = len(pattern) if len(pattern) <= MOST_VERTICES else 0  # a larger one fits no host of a batch
    wanted = np.full((2, size, size), -induced, np.int64)
    for pairs, sign in ((pattern.edge_positions, 1), (non_edge_positions(pattern), -1)) if size else ():
        wanted[LEAVING, pairs[:, 0], pairs[:, 1]] = sign
    wanted[ENTERING] = wanted[LEAVING].T if pattern.directed else 0
    steps, distances = np.full(size, -2, np.int64), np.arange(MOST_VERTICES)
    for u, (least, most) in instance[SPACING].items() if size else ():
        steps[u] = pack((distances > least) & (most is None or distances <= most + 1))[0]
    return Rules(len(pattern), wanted, steps)


def match(batch: Batch, rules: Rules, stop: Array) -> Array:
    """Whether each host contains the pattern. It is OPEN for a host that is UNFIT or hard."""
    found = np.full(len(batch.size), OPEN, np.int8)
    _match(batch, rules, found, np.empty((MOST_VERTICES, MOST_VERTICES), np.int64), stop)
    return found


@kernel
def _match(batch: Batch, rules: Rules, found: Array, domains: Array, stop: Array) -> None:
    for host in range(len(found)):
        if read_shared(stop):
            return
        if 0 < rules.size <= batch.size[host]:
            found[host] = _contains(batch.rows[host], batch.size[host], rules, domains)
        elif batch.size[host] != UNFIT:
            found[host] = not rules.size


@helper
def _contains(rows: Array, n: int, rules: Rules, domains: Array) -> int:
    """Whether one host contains the pattern, or OPEN.

    For b >= u, domains[u, b] holds the untried host vertices for b, given the images of the vertices before u.
    """
    k, wanted, looped = rules.size, rules.wanted, 0
    for v in range(n):
        looped |= rows[LEAVING, v] & 1 << v
    for u in range(k):
        domains[0, u] = _narrowed(through_bit(n - k + u) & -1 << u, looped, wanted[LEAVING, u, u])
    u = 0
    for _ in range(_MOST_NODES):
        if not domains[u, u]:
            if not u:
                return 0
            u -= 1
            continue
        if u == k - 1:
            return 1
        v = least = lowest_bit(domains[u, u])
        domains[u, u], b = drop_lowest(domains[u, u]), u + 1
        while b < k:
            later = rules.steps[u] << v if b == u + 1 else -2 << least
            left = _narrowed(domains[u, b] & later, rows[LEAVING, v], wanted[LEAVING, u, b])
            domains[u + 1, b] = left = _narrowed(left, rows[ENTERING, v], wanted[ENTERING, u, b])
            if not left:
                break
            least, b = lowest_bit(left), b + 1
        u += b == k
    return OPEN


@helper
def _narrowed(domains: int, row: int, wanted: int) -> int:
    return domains if not wanted else domains & (row if wanted > 0 else ~row)
