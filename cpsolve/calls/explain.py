"""The plan for an instance, without solving it."""

import math
from dataclasses import asdict, dataclass
from typing import Any, Unpack

from cpsolve.calls.operands import QuestionKeywords, instance_of
from cpsolve.dispatch.planner import Planner
from cpsolve.dispatch.solving import forced_fit
from cpsolve.dispatch.stages import STAGES, Stage, method_named
from cpsolve.errors import NotApplicable
from cpsolve.graph.instance import Instance
from cpsolve.keywords import checks_keywords
from cpsolve.runtime.run import Run


@dataclass(frozen=True)
class PlannedStage:
    """A stage that a solve would try.

    Attributes:
        name: Its name, which `solve` takes as a method.
        reason: Why it applies.
        role: "first match", "bound" or "proof".
        after: It joins once the others have worked for about this many seconds, or have ended.
        estimated_seconds: Its cost, or None if that cannot be told in advance.

    Examples:
        >>> import cpsolve
        >>> stage = cpsolve.explain("osi", "0-1 1-2 2-3", "0-1").stages[0]
        >>> stage.name, stage.role, stage.after
        ('shift', 'proof', 0.0)
    """

    name: str
    reason: str
    role: str
    after: float
    estimated_seconds: float | None


@dataclass(frozen=True)
class Plan:
    """What `explain` returns.

    Attributes:
        stages: The stages, in the order in which they join.
        skipped: The cause for leaving out each other stage.

    Examples:
        >>> import cpsolve
        >>> cpsolve.explain("osi", "0-1 1-2 2-3", "0-1").skipped["cpsat"]
        'shift settles it'
    """

    stages: list[PlannedStage]
    skipped: dict[str, str]

    def to_dict(self) -> dict[str, Any]:
        """The fields as data for `json.dumps`."""
        return asdict(self)

    def __str__(self) -> str:
        lines = [f"{stage.name} ({stage.role}): {stage.reason}" for stage in self.stages]
        return "\n".join(lines + [f"skipped {name}: {cause}" for name, cause in self.skipped.items()])


@checks_keywords
def explain(
    problem: str,
    host: Any,
    pattern: Any,
    method: str = "auto",
    k: float | None = None,
    **restrictions: Unpack[QuestionKeywords],
) -> Plan:
    """Say which stages `solve` would try, and why it would leave out each of the others. Nothing is solved.

    Args:
        problem: "osi", "oisi", "mcos" or "mcois"; see `solve`.
        host: The graph to search in; see `solve`.
        pattern: The graph to look for.
        method: "auto", "search", or one stage.
        k: For mcos and mcois, only ask whether the value reaches this.
        **restrictions: The restrictions of `solve`, such as `pins` and `max_span`, and its reading options.

    Returns:
        The plan.

    Raises:
        InputError: A graph or an argument is wrong.
        NotApplicable: The forced method does not fit.

    Examples:
        >>> import cpsolve
        >>> plan = cpsolve.explain("osi", "0-1 1-2 2-3", "0-1")
        >>> plan.stages[0].name, plan.skipped["nested"]
        ('shift', 'it solves only mcos')
    """
    instance, method = instance_of(problem, host, pattern, k, restrictions), method_named(method)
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
