"""The stage `shift`."""

from functools import partial

from cpsolve.errors import NotApplicable
from cpsolve.graph import OrderedGraph, per_graph
from cpsolve.graph.instance import Instance
from cpsolve.runtime.arrays import arrays, mirrored_arrays
from cpsolve.runtime.fit import Fit, named
from cpsolve.runtime.restrictions import rules_of
from cpsolve.runtime.run import Run
from cpsolve.runtime.shifting import extreme_places
from specialized.recognition import closure, triples


def assess(instance: Instance) -> Fit:
    if isinstance(verdict := _verdict(instance.host), str):
        raise NotApplicable(verdict)
    return verdict


@per_graph
def _verdict(host: OrderedGraph) -> Fit | str:
    """How to shift on this host, or why not."""
    plain = arrays(host)
    if not host.directed and triples.interval(plain) is None:
        return Fit("host has an interval ordering", partial(_run, True))
    if (violation := closure.min_closed(plain)) is None:
        return Fit("host's edges are closed under minimum", partial(_run, False))
    if closure.min_closed(mirrored_arrays(host)) is None:
        return Fit("host's edges are closed under maximum", partial(_run, True))
    edges = f"({named(host, violation[:2])}) and ({named(host, violation[2:])})"
    return f"the host is neither min-closed nor max-closed: see the nested edges {edges}"


def _run(from_right: bool, run: Run) -> None:
    run.accept(extreme_places(run.instance, rules_of(run.instance), from_right, run.stop))
