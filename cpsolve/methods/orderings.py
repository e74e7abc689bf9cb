"""The stages that wrap `specialized.orderings`."""

from collections.abc import Callable
from functools import partial

import numpy as np

from cpsolve.graph.ordering_question import INCLUSION_CLASSES
from cpsolve.runtime.arrays import arrays
from cpsolve.runtime.ordering_run import OrderingRun
from specialized.graphs import owners
from specialized.orderings import by_degrees, chordal, interval, transitive
from specialized.orderings.obstruction import obstruction
from specialized.recognition import matchings
from specialized.types import Array, Graph


def _any_inclusion(graph: Graph, stop: Array) -> Array | None:
    orders = (by_degrees.inclusion(graph, graph_class, stop) for graph_class in INCLUSION_CLASSES)
    return next((order for order in orders if order is not None), None)


_FINDERS: dict[str, Callable[..., Array | None]] = {
    "interval": interval.interval,
    "perfect-elimination": chordal.perfect_elimination,
    "comparability": transitive.comparability,
    "cocomparability": transitive.cocomparability,
    "inclusion": _any_inclusion,
    **{graph_class: partial(by_degrees.inclusion, graph_class=graph_class) for graph_class in INCLUSION_CLASSES},
}


def find(run: OrderingRun, name: str, mirrored: bool) -> None:
    graph = arrays(run.question.graph)
    if (order := _FINDERS[name](graph, stop=run.stop)) is not None:
        run.checkpoint()
        run.offer(order[::-1] if mirrored else order)
        return
    run.refute(np.arange(graph.n))  # the answer stands, even if the time ends before the witness is small
    cycle = chordal.chordless_cycle(graph, run.stop) if name in ("interval", "perfect-elimination") else None
    run.refute(obstruction(graph, _FINDERS[name], run.stop) if cycle is None else cycle)


def find_for_matching(run: OrderingRun) -> None:
    """No edges cross if the two ends of each are neighbours in the order."""
    graph = arrays(run.question.graph)
    if crowded := matchings.matching(graph):
        run.refute(np.unique(crowded))
        return
    first_end = np.arange(graph.n)
    first_end[graph.right.vertex] = owners(graph.right)
    run.offer(first_end.argsort(kind="stable"))
