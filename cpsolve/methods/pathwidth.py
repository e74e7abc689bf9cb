"""The stage `pathwidth`."""

from cpsolve.errors import NotApplicable
from cpsolve.graph.instance import Instance
from cpsolve.runtime.arrays import arrays
from cpsolve.runtime.fit import Fit, require_table
from cpsolve.runtime.restrictions import allowed_pairs
from cpsolve.runtime.run import Run
from specialized import pathwidth

_SECONDS_PER_STATE = 5e-8


def assess(instance: Instance) -> Fit:
    require_table(instance)
    plan = pathwidth.plan(arrays(instance.host), arrays(instance.pattern), instance.problem.induced)
    if plan.width > pathwidth.MAX_WIDTH:
        raise NotApplicable(f"the ordering pathwidth is {plan.width}, and it handles up to {pathwidth.MAX_WIDTH}")
    reason = f"ordering pathwidth {plan.width}" + (" when reversed" if plan.reverse else "")
    return Fit(reason, _run, plan.states * _SECONDS_PER_STATE)


def _run(run: Run) -> None:
    instance = run.instance
    graphs = arrays(instance.host), arrays(instance.pattern)
    problem = instance.problem

    def report(states: int) -> None:
        run.count_nodes(states)
        run.spend(states * _SECONDS_PER_STATE)

    run.accept(pathwidth.solve(*graphs, allowed_pairs(instance), problem.induced, problem.embedding, run.stop, report))
