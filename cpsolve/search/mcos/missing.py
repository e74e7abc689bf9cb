"""MCOS of a small graph that almost occurs in a larger one.

For d = 0, 1, 2, ... we ask for a match that misses at most d of the small graph's edges. Each "no" lowers the bound by
one and takes a few times as long as the last, and the first "yes" is optimal.
"""

from functools import partial

import numpy as np

from cpsolve.errors import TooLarge
from cpsolve.graph.instance import Instance
from cpsolve.runtime.fit import Fit
from cpsolve.runtime.link_kinds import arcs_kept, graph_arrays, link_matrix, shared_loops
from cpsolve.runtime.parts import swapped
from cpsolve.runtime.restrictions import allowed_pairs
from cpsolve.runtime.run import Run
from cpsolve.search.embedding.walker import Walker, explore
from cpsolve.search.kernels.tasks import WORK
from cpsolve.search.mcos.missing_kernel import Question, new_stack, walk
from specialized.graphs import owners
from specialized.kernels.bits import pack
from specialized.types import FIRST_LABEL, FORWARD, LABEL_BITS, Array, inverse

_MOST_SMALL, _MOST_LARGE, _MOST_BYTES = 64, 8192, 1 << 28
_SECONDS_PER_WORK, _SECONDS_PER_PAIR, _SECONDS_PER_BUDGET = 6e-9, 3e-9, 1e-4
_GROWTH, _HOPELESS_SECONDS = 2.5, 100.0  # of the work from one budget to the next; for reaching the best match


def assess(instance: Instance) -> Fit:
    small, large = sorted((len(instance.host), len(instance.pattern)))
    if small > _MOST_SMALL or large > _MOST_LARGE:
        raise TooLarge(f"it takes up to {_MOST_SMALL} vertices in one graph, and {_MOST_LARGE:,} in the other")
    return Fit("forward checking with a budget of missing edges", _solve)


def _solve(run: Run) -> None:
    turned = len(run.instance.host) < len(run.instance.pattern)
    instance = swapped(run.instance) if turned else run.instance
    question, total = _question(run, instance), len(instance.pattern.edges)
    m, _, words = question.start.shape

    def walker(budget: int, tickets: Array, made: list[Array]) -> Walker:
        stack = new_stack(question, budget)
        made.append(stack.registers)
        return Walker(partial(walk, question, stack, tickets), stack.registers, _SECONDS_PER_WORK)

    def report(value: int, found: Array, _: int) -> None:
        run.offer(inverse(found[0], len(instance.host)) if turned else found[0], value)

    while not run.settled:
        value, made = run.bound, list[Array]()
        if 8 * m * m * (total - value + 1) * words > _MOST_BYTES:
            raise TooLarge(f"{total - value} missing edges would need more than {_MOST_BYTES >> 20} MB")
        run.spend(_SECONDS_PER_BUDGET)
        run.checkpoint()
        complete = explore(
            run, partial(walker, total - value, np.zeros(1, np.int64), made), (1, m), partial(report, value)
        )
        if not complete or run.value >= value:
            return
        run.tighten(value - 1)
        seconds = _SECONDS_PER_WORK * sum(int(registers[WORK]) for registers in made)
        in_reach = seconds * _GROWTH ** min(run.bound - run.floor, 100) < _HOPELESS_SECONDS
        run.scale_share(1.0 if in_reach else 0.05)


def _question(run: Run, instance: Instance) -> Question:
    host, pattern = graph_arrays(instance)
    links, m = pattern.right.kind.astype(np.int64), pattern.n
    forward = links & (FORWARD if links.max(initial=0) < FIRST_LABEL else (1 << LABEL_BITS) - 1)
    halves = np.sort(np.column_stack([forward, links - forward]))[:, ::-1]  # a link of one arc has 0 second
    kinds = np.unique(halves[halves > 0])
    if len(kinds) * host.n**2 // 8 > _MOST_BYTES:
        raise TooLarge(f"its tables for {len(kinds)} kinds of edges would need more than {_MOST_BYTES >> 20} MB")
    keeping = np.empty((len(kinds), host.n, (host.n + 63) // 64), np.int64)
    for row, kind in enumerate(kinds):
        run.spend(_SECONDS_PER_PAIR * host.n**2)
        run.checkpoint()
        keeping[row] = pack(link_matrix(host, arcs_kept(np.array(kind), host.right.kind) > 0))
    arc_kinds, arcs = np.zeros((m, m, 2), np.int64), np.diag(pattern.loop > 0).astype(np.int64)
    low, high = owners(pattern.right), pattern.right.vertex
    arc_kinds[low, high] = arc_kinds[high, low] = kinds.searchsorted(halves)
    arcs[low, high] = arcs[high, low] = (halves > 0).sum(axis=1)
    allowed = allowed_pairs(instance)
    free = allowed & (shared_loops(instance) | (pattern.loop == 0)[:, None])
    return Question(keeping, arc_kinds, arcs, pack(np.stack([free, allowed], axis=1)))
