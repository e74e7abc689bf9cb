"""Method `inclusion`."""

from functools import partial

from cpsolve.errors import NotApplicable
from cpsolve.graph import OrderedGraph, per_graph
from cpsolve.graph.instance import Instance
from cpsolve.methods.fit import Fit
from cpsolve.runtime.arrays import arrays
from cpsolve.runtime.run import Run
from specialized import inclusion
from specialized.recognition.words import CLASSES, inclusion_violation


@per_graph
def _classes(graph: OrderedGraph) -> list[str]:
    return [name for name in CLASSES if inclusion_violation(arrays(graph), name) is None]


def assess(instance: Instance) -> Fit:
    if instance.restricted:
        raise NotApplicable("it takes no labels, pins, candidates or span")
    for role, graph in (("host", instance.host), ("pattern", instance.pattern)):
        if graph.directed or arrays(graph).loop.any():
            raise NotApplicable(f"the {role} is directed or has loops")
        if not _classes(graph):
            raise NotApplicable(f"the {role} is not a threshold, chain or cochain graph in inclusion ordering")
    in_host, in_pattern = _classes(instance.host), _classes(instance.pattern)
    for name in in_host:
        if name in in_pattern:
            return Fit(f"both are {name} graphs in inclusion ordering", partial(_run, name, name))
    classes = f"the host is a {in_host[0]} graph and the pattern a {in_pattern[0]} graph"
    return Fit(f"{classes}, in inclusion ordering", partial(_run, in_host[0], in_pattern[0]))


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
