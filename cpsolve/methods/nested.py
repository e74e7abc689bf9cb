"""The stage `nested`."""

from cpsolve.errors import NotApplicable
from cpsolve.graph import OrderedGraph, per_graph
from cpsolve.graph.instance import Instance
from cpsolve.runtime.arrays import arrays, is_matching, link_ends
from cpsolve.runtime.fit import Fit
from cpsolve.runtime.restrictions import fitting_edges
from cpsolve.runtime.run import Run
from specialized import nested
from specialized.recognition import matchings

_SECONDS_PER_STEP = 2e-9


@per_graph
def _has_no_crossing(graph: OrderedGraph) -> bool:
    return matchings.nested(arrays(graph)) is None


def assess(instance: Instance) -> Fit:
    roles = {"host": instance.host, "pattern": instance.pattern}
    for role, graph in roles.items():
        if not is_matching(graph):
            raise NotApplicable(f"the {role} is not a matching: it has a loop, or a vertex with two neighbours")
    for role, graph in roles.items():
        if _has_no_crossing(graph):
            return Fit(f"both are matchings, and the {role} has no crossing", _run)
    raise NotApplicable("both graphs have crossing edges")


def _run(run: Run) -> None:
    host, pattern = run.instance.host, run.instance.pattern
    nested.check_size(arrays(host), arrays(pattern))
    fits = fitting_edges(run.instance, link_ends(pattern), link_ends(host))
    run.accept(
        nested.mcos(
            arrays(host), arrays(pattern), fits, run.stop, report=lambda steps: run.spend(steps * _SECONDS_PER_STEP)
        )
    )
