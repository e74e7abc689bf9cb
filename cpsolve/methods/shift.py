"""Method `shift`."""

from functools import partial

from cpsolve.errors import NotApplicable
from cpsolve.graph import OrderedGraph, per_graph
from cpsolve.graph.instance import Instance
from cpsolve.methods.fit import Fit, named
from cpsolve.runtime.arrays import arrays, last_neighbours, mirrored_arrays
from cpsolve.runtime.restrictions import rules
from cpsolve.runtime.run import Run
from specialized.recognition import closure, triples
from specialized.shift import earliest_places
from specialized.types import mirror_image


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


def _run(mirrored: bool, run: Run) -> None:
    host, pattern, limits = run.instance.host, run.instance.pattern, rules(run.instance)
    form, limits = (mirrored_arrays, limits.mirrored()) if mirrored else (arrays, limits)
    answer = earliest_places(form(host), last_neighbours(host, mirrored), form(pattern), limits, False, run.stop)
    if mirrored and answer.image is not None:
        answer = answer._replace(image=mirror_image(answer.image, len(host)))
    run.accept(answer)
