"""The plan for an instance, without solving it."""

import math
from dataclasses import asdict, dataclass
from typing import Any

from cpsolve.calls.operands import operands
from cpsolve.dispatch.planner import Planner
from cpsolve.dispatch.solving import forced_fit
from cpsolve.dispatch.stages import STAGES, Stage, method_named
from cpsolve.errors import NotApplicable
from cpsolve.graph.instance import Instance, make_instance
from cpsolve.runtime.run import Run


@dataclass(frozen=True)
class PlannedStage:
    """A stage that a solve would try. It joins once the others have worked for about `after` seconds, or have ended."""

    name: str
    reason: str
    role: str  # first match, bound or proof
    after: float
    estimated_seconds: float | None  # None where the cost cannot be told in advance


@dataclass(frozen=True)
class Plan:
    """`stages` are in the order in which they join, and `skipped` gives the cause for each other stage."""

    stages: list[PlannedStage]
    skipped: dict[str, str]

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)

    def __str__(self) -> str:
        lines = [f"{stage.name} ({stage.role}): {stage.reason}" for stage in self.stages]
        return "\n".join(lines + [f"skipped {name}: {cause}" for name, cause in self.skipped.items()])


def explain(
    problem: str, host: Any, pattern: Any, method: str = "auto", k: int | None = None, **restrictions: Any
) -> Plan:
    """The stages that `solve` would try with the same arguments, and why it would leave out each of the others.

    `restrictions` are as for `solve`, such as `match_labels` and `max_span`. Any stage's name can be given as `method`.
    Like `solve`, this raises NotApplicable for a forced stage that does not fit.

    >>> import cpsolve
    >>> plan = explain("osi", cpsolve.read("0-1 1-2 2-3"), cpsolve.read("0-1"))
    >>> plan.stages[0].name, plan.skipped["nested"]
    ('shift', 'it solves only mcos')
    """
    host, pattern = operands(host, pattern, restrictions)
    instance, method = make_instance(problem, host, pattern, k, **restrictions), method_named(method)
    Run(instance).start_from_pins()  # refuses pins that form no match
    planner, others = Planner(instance, method), f"the method is {method}"
    if method in STAGES:
        taken = [(STAGES[method], forced_fit(instance, method), 0.0)]
    else:
        while planner.next_at < math.inf:
            planner.take(planner.next_at)
        taken = planner.taken
    stages = [PlannedStage(stage.name, fit.reason, str(stage.role), after, fit.seconds) for stage, fit, after in taken]
    skipped = {}
    for name, stage in STAGES.items():
        if name not in [planned.name for planned in stages]:
            unneeded = f"{planner.final} settles it" if method in ("auto", stage.family) else others
            skipped[name] = planner.skipped.get(name) or _wrong_kind(stage, instance) or unneeded
    return Plan(stages, skipped)


def _wrong_kind(stage: Stage, instance: Instance) -> str | None:
    try:
        stage.require_kind(instance)
    except NotApplicable as refusal:
        return str(refusal)
    return None
