"""The stage `pathwidth`."""

from cpsolve.errors import NotApplicable
from cpsolve.graph.instance import Instance
from cpsolve.graph.restrictions import SCORING
from cpsolve.runtime.arrays import arrays
from cpsolve.runtime.fit import Fit, require_table
from cpsolve.runtime.restrictions import allowed_pairs
from cpsolve.runtime.run import Run
from cpsolve.runtime.scores import score_tables
from specialized import pathwidth
from specialized.pathwidth_scores import GAP_STATES

_SECONDS_PER_STATE = 5e-8


def assess(instance: Instance) -> Fit:
    require_table(instance)
    plan = pathwidth.plan(arrays(instance.host), arrays(instance.pattern), instance.problem.induced)
    if plan.width > pathwidth.MAX_WIDTH:
        raise NotApplicable(f"the ordering pathwidth is {plan.width}, and it handles up to {pathwidth.MAX_WIDTH}")
    reason = f"ordering pathwidth {plan.width}" + (" when reversed" if plan.reverse else "")
    has_gaps = (scores := instance[SCORING]) and (scores.gap_open or scores.gap_extend)
    return Fit(reason, _run, plan.states * (GAP_STATES if has_gaps else 1) * _SECONDS_PER_STATE)


def _run(run: Run) -> None:
    instance = run.instance
    graphs = arrays(instance.host), arrays(instance.pattern)
    problem = instance.problem

    def report(states: int) -> None:
        run.count_nodes(states)
        run.spend(states * _SECONDS_PER_STATE)

    allowed, scores = allowed_pairs(instance), score_tables(instance)
    run.accept(pathwidth.solve(*graphs, allowed, problem.induced, problem.embedding, run.stop, report, scores))
