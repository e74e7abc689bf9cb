"""Method `shift`."""

from functools import partial

from cpsolve.errors import NotApplicable
from cpsolve.graph import OrderedGraph, per_graph
from cpsolve.graph.instance import Instance
from cpsolve.methods.fit import Fit, named
from cpsolve.runtime.arrays import arrays, mirrored_arrays
from cpsolve.runtime.restrictions import rules_of
from cpsolve.runtime.run import Run
from cpsolve.runtime.shifting import extreme_places
from specialized.recognition import closure, triples


@per_graph
def _violation(host: OrderedGraph, mirrored: bool) -> closure.Violation:
    return closure.min_closed(mirrored_arrays(host) if mirrored else arrays(host))


@per_graph
def _is_interval(host: OrderedGraph) -> bool:
    return not host.directed and triples.interval(arrays(host)) is None


def assess(instance: Instance) -> Fit:
    host = instance.host
    if _is_interval(host):
        return Fit("host has an interval ordering", partial(_run, True))
    if (violation := _violation(host, False)) is None:
        return Fit("host's edges are closed under minimum", partial(_run, False))
    if _violation(host, True) is None:
        return Fit("host's edges are closed under maximum", partial(_run, True))
    raise NotApplicable(
        f"the host is neither min-closed nor max-closed: see the nested edges ({named(host, violation[:2])}) "
        f"and ({named(host, violation[2:])})"
    )


def _run(from_right: bool, run: Run) -> None:
    run.accept(extreme_places(run.instance, rules_of(run.instance), from_right, run.stop))
