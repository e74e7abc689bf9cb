"""The stage `inclusion`."""

from functools import partial

import numpy as np

from cpsolve.errors import NotApplicable, TooLarge
from cpsolve.graph import OrderedGraph, per_graph
from cpsolve.graph.instance import Instance
from cpsolve.runtime.arrays import arrays
from cpsolve.runtime.fit import Fit
from cpsolve.runtime.run import Run
from specialized import inclusion
from specialized.recognition.words import inclusion_classes
from specialized.subsequence import MAX_TABLE_BYTES


@per_graph
def _classes(graph: OrderedGraph) -> list[str] | None:
    """None for a graph that is not simple."""
    return None if graph.directed or np.count_nonzero(arrays(graph).loop) else inclusion_classes(arrays(graph))


def assess(instance: Instance) -> Fit:
    for role, graph in (("host", instance.host), ("pattern", instance.pattern)):
        if (classes := _classes(graph)) is None:
            raise NotApplicable(f"the {role} is directed or has loops")
        if not classes:
            raise NotApplicable(f"the {role} is not a threshold, chain or cochain graph in inclusion ordering")
    in_host, in_pattern = _classes(instance.host) or [], _classes(instance.pattern) or []
    for name in in_host:
        if name in in_pattern:
            if (
                not instance.problem.embedding
                and (len(instance.host) + 64) * len(instance.pattern) > 8 * MAX_TABLE_BYTES
            ):
                raise TooLarge(f"its table would need more than {MAX_TABLE_BYTES >> 20} MB")
            return Fit(f"both are {name} graphs in inclusion ordering", partial(_run, name, name))
    both = f"the host is a {in_host[0]} graph and the pattern a {in_pattern[0]} graph"
    return Fit(f"{both}, in inclusion ordering", partial(_run, in_host[0], in_pattern[0]))


def _run(host_class: str, pattern_class: str, run: Run) -> None:
    host, pattern = arrays(run.instance.host), arrays(run.instance.pattern)
    embedding = run.instance.problem.embedding
    if host_class == pattern_class:
        run.accept(
            inclusion.oisi(host, pattern, host_class)
            if embedding
            else inclusion.mcois(host, pattern, host_class, run.stop)
        )
    elif embedding:
        run.exhausted()  # an induced subgraph would be in the host's class
    else:
        run.accept(inclusion.mcois_across_classes(host, pattern, host_class, pattern_class))
