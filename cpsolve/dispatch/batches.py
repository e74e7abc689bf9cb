"""Answering a batch of small questions on all cores. What the batch engine leaves open is solved one by one."""

import queue
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from cpsolve.dispatch.solving import dispatch
from cpsolve.errors import InputError, warn
from cpsolve.graph import OrderedGraph
from cpsolve.graph.instance import Instance, make_instance
from cpsolve.graph.ordered_graph import origin_of
from cpsolve.graph.pattern import Pattern, is_dashed_permutation
from cpsolve.graph.restrictions import KINDS
from cpsolve.result import Status
from cpsolve.runtime.run import Run, worker_count
from cpsolve.runtime.supervise import watching
from cpsolve.search.batches.matching import BATCH_KINDS, OPEN, match, rules_of
from cpsolve.search.batches.rows import DIGRAPH, PERMUTATION, UNFIT, Batch, new_batch
from specialized.kernels.clock import clock
from specialized.types import Array, stop_flag

_HOSTS_IN_A_TASK = 1024
_TICK = 0.1


class Hosts(NamedTuple):
    number: int
    fill: Callable[[Batch, int, int], None]  # fills a batch with the hosts from a start to a stop
    graph: Callable[[int], OrderedGraph | None]  # builds a host for `solve`; None if that place has no host


def answer(
    hosts: Hosts, patterns: Sequence[Pattern], restrictions: Mapping[str, Any], workers: int | None, deadline: float,
    found: Array,
) -> None:  # fmt: skip
    """Fill in whether each host contains each pattern. `found` is a matrix of hosts by patterns that starts as OPEN."""
    needs = {KINDS[name] for name, value in restrictions.items() if value is not None and value is not False}
    if needs <= BATCH_KINDS:
        _by_words(hosts, patterns, restrictions, worker_count(workers), deadline, found)
    for row in np.flatnonzero((found == OPEN).any(axis=1)).tolist():
        if clock.now() >= deadline:
            return
        host = hosts.graph(row)
        for column in np.flatnonzero(found[row] == OPEN).tolist():
            found[row, column] = 0 if host is None else _solve(host, patterns[column], restrictions, workers, deadline)


def _by_words(
    hosts: Hosts, patterns: Sequence[Pattern], restrictions: Mapping[str, Any], workers: int, deadline: float,
    found: Array,
) -> None:  # fmt: skip
    rules = [rules_of(_without_a_host(pattern, restrictions)) for pattern in patterns]
    kinds, stop, starts = np.full(hosts.number, UNFIT), stop_flag(), queue.SimpleQueue[int]()
    for start in range(0, hosts.number, _HOSTS_IN_A_TASK):
        starts.put(start)

    def work() -> None:
        with suppress(queue.Empty):
            while not stop[0] and clock.now() < deadline:
                rows = slice(start := starts.get_nowait(), min(start + _HOSTS_IN_A_TASK, hosts.number))
                hosts.fill(batch := new_batch(rows.stop - start), start, rows.stop)
                kinds[rows] = np.where(batch.size == UNFIT, UNFIT, batch.kind)
                for column, own in enumerate(rules):
                    found[rows, column] = match(batch, own, stop)

    with watching(work, lambda: stop.fill(1), min(workers, starts.qsize())) as tasks:
        while not all([task.wait(_TICK) for task in tasks]) and clock.now() < deadline:  # noqa: C419 (each may raise)
            pass
    _require_alike(set(np.unique(kinds).tolist()) - {UNFIT}, patterns)


def _without_a_host(pattern: Pattern, restrictions: Mapping[str, Any]) -> Instance:
    nobody = OrderedGraph(0, directed=pattern.graph.directed)
    return make_instance("oisi" if pattern.induced else "osi", nobody, pattern.graph, **restrictions)


def _require_alike(kinds: set[int], patterns: Sequence[Pattern]) -> None:
    for graph, induced, doubtful_text in patterns:
        if any((kind == DIGRAPH) != graph.directed for kind in kinds):
            directed, undirected = ("pattern", "host") if graph.directed else ("host", "pattern")
            raise InputError(f"a {directed} is directed but a {undirected} is not; type arcs as 0>1, or set directed")
        if PERMUTATION in kinds and doubtful_text:
            advice = "write each permutation by itself, as in 132, or set induced to say that a graph is meant"
            if is_dashed_permutation(doubtful_text):
                advice = "a vincular pattern is a permutation with a spacing, so 1-23 is 123 with --spacing 2=0"
            warn(f"{doubtful_text!r} is taken as a graph; {advice}")
        if PERMUTATION in kinds and origin_of(graph).permutation and not induced:
            warn("only the inversions are kept; permutation patterns need induced")


def _solve(
    host: OrderedGraph, pattern: Pattern, restrictions: Mapping[str, Any], workers: int | None, deadline: float
) -> int:
    run = Run(make_instance("oisi" if pattern.induced else "osi", host, pattern.graph, **restrictions), None, workers)
    run.deadline = deadline
    return {Status.YES: 1, Status.NO: 0}.get(dispatch(run).status, OPEN)
