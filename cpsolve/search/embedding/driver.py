"""Finding, listing and counting embeddings with whichever engine suits the host."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext

import numpy as np

from cpsolve.graph.instance import Instance
from cpsolve.loading import load
from cpsolve.runtime.link_kinds import graph_arrays
from cpsolve.runtime.run import Run
from cpsolve.runtime.supervise import in_parallel, watch
from cpsolve.search.embedding.walker import Walker
from specialized.types import Array

Reinforce = Callable[[], AbstractContextManager[object]]
_SLICE = 400_000  # effort between looks at the stop flag: about a millisecond
_ALWAYS_BITSETS = 8192
_MOST_DOMAIN_BYTES = 1 << 28
_MOST_KINDS = 250  # they are numbered in a byte
_MOST_INVERSIONS = 1_000_000
_LARGEST_BATCH = 1 << 14


def suits_bitsets(instance: Instance) -> bool:
    """Bitset rows take n^2 bits, which for a large host is only worth it if lists would take as much."""
    n, m = len(instance.host), len(instance.pattern)
    compact = n <= _ALWAYS_BITSETS or n * n <= 256 * len(instance.host.edges)
    if compact and instance.match_edge_labels:
        kinds = len(np.unique(graph_arrays(instance)[1].right.kind))
        compact = kinds <= _MOST_KINDS and kinds * n * n // 8 <= _MOST_DOMAIN_BYTES
    return compact and m * m * (n // 8 + 40) <= _MOST_DOMAIN_BYTES


def suits_values(instance: Instance) -> bool:
    """Bitsets propagate far better, as long as the inversions are cheap to list."""
    return instance.by_values and instance.problem.induced and len(instance.host.edges) > _MOST_INVERSIONS


def _walkers(run: Run) -> Callable[[], Walker]:
    if run.instance.motif:
        return load("cpsolve.search.motifs.walkers").walkers(run.instance)
    if suits_values(run.instance):
        return load("cpsolve.search.embedding.by_values").walkers(run.instance)
    if suits_bitsets(run.instance):
        return load("cpsolve.search.embedding.by_bitsets").walkers(run.instance, run.workers)
    return load("cpsolve.search.embedding.by_lists").walkers(run.instance, run.workers, run.stop)


def explore(
    run: Run, make: Callable[[], Walker], wanted: int, report: Callable[[Array, int], None], reinforce: Reinforce
) -> bool:
    """Share one search among the workers; returns whether it was completed.

    Unless it ends at once, helpers join, and the rest of it runs within `reinforce`.
    """
    shape = wanted, len(run.instance.pattern)
    finished: list[bool] = []

    def step(walker: Walker, found: Array) -> bool:
        count, done = walker(found, _SLICE)
        if count:
            report(found, count)
        return done

    idle = [make()]
    if step(idle[0], np.empty(shape, np.int32)):
        return True

    def work() -> None:
        try:
            walker = idle.pop()
        except IndexError:
            walker = make()
        found, done = np.empty(shape, np.int32), False
        while not done and not run.stopped:
            done = step(walker, found)
        finished.append(done)

    if run.stopped:
        return False
    with reinforce():
        in_parallel(run, run.workers, work)
    return all(finished)


def solve(run: Run, reinforce: Reinforce = nullcontext) -> None:
    if explore(run, _walkers(run), 1, lambda found, _: run.offer(found[0]), reinforce):
        run.exhausted()


def count(run: Run, add: Callable[[int], None], reinforce: Reinforce = nullcontext) -> bool:
    """Report the number of embeddings in instalments; returns whether all were counted."""
    return explore(run, _walkers(run), 0, lambda _, number: add(number), reinforce)


def watched_batches(run: Run) -> Iterator[tuple[Array, bool]]:
    """For a caller that no other thread watches. Setting up a large search can outlast a time limit."""
    if not run.instance.motif and suits_bitsets(run.instance):
        return batches(run)
    made: list[Callable[[], Walker]] = []
    watch(run, lambda: made.append(_walkers(run)))
    if not made:
        return iter([(np.empty((0, len(run.instance.pattern)), np.int32), False)])
    return batches(run, made[0])


def batches(run: Run, make: Callable[[], Walker] | None = None) -> Iterator[tuple[Array, bool]]:
    """All embeddings as the rows of growing batches, each with whether it is the last.

    A batch may be empty, so that the caller gets a chance to stop.
    """
    walker, size, done = (make or _walkers(run))(), 1, False
    while not done:
        found = np.empty((size, len(run.instance.pattern)), np.int32)
        number, done = walker(found, _SLICE)
        yield found[:number], done
        if number == size and found.size < _LARGEST_BATCH:
            size *= 2
