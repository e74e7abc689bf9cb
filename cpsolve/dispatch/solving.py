"""Running a method's plan under the clock."""

from collections.abc import Callable, Collection
from dataclasses import replace

from cpsolve.dispatch.planner import Planner
from cpsolve.dispatch.stages import STAGES, method_named
from cpsolve.errors import NotApplicable, TooLarge
from cpsolve.formats.text.reading import listing
from cpsolve.graph.instance import Instance
from cpsolve.graph.restrictions import SPANS
from cpsolve.result import Progress, Result
from cpsolve.runtime.fit import Fit
from cpsolve.runtime.run import Run
from cpsolve.runtime.scheduler import Entry, FixedPlan, Scheduler, perform_alone
from cpsolve.runtime.supervise import supervise
from specialized.types import OverBudget

_BRIEF_CELLS = 150  # the first stage that applies settles such an instance within milliseconds
_BRIEF_KINDS = STAGES["search:small"].takes - SPANS  # it takes a span only for an embedding


def dispatch(run: Run, method: str = "auto", progress: Progress | None = None) -> Result:
    """Solve with `auto`, with `search`, or with one stage."""
    instance, method = run.instance, method_named(method)
    run.planner, run.requested = Planner, method != "auto"
    run.method = method if run.requested else None
    run.start_from_pins()
    if method in STAGES:
        return supervise(run, lambda: _run_forced(run, method), progress)
    planner = Planner(instance, method)
    if not instance.needs <= _BRIEF_KINDS:
        _require_a_stage(instance, method)
    elif instance.cells <= _BRIEF_CELLS:
        return supervise(run, lambda: _run_first(run, planner), brief=True)
    return supervise(run, Scheduler(run, planner).solve, progress)


def search_without(left_out: Collection[str], run: Run, progress: Progress | None) -> Result:
    """Solve with `search` but without these stages. The result names the proving stage, so that it can be replayed."""
    run.planner = Planner
    run.start_from_pins()
    result = supervise(run, Scheduler(run, Planner(run.instance, "search", left_out)).solve, progress)
    if not result.stages and run.seconds_left:
        raise NotApplicable("no other stage applies")
    return replace(result, method=result.proved_by or "search")


def run_alone(run: Run, name: str, reason: str, work: Callable[[Run], None], progress: Progress | None) -> Result:
    """Solve with a variant of a stage that the caller has set up."""
    run.planner = Planner
    return supervise(run, lambda: _run_entry(run, Entry(name, reason, work)), progress)


def forced_fit(instance: Instance, name: str) -> Fit:
    try:
        return STAGES[name].assess(instance)
    except NotApplicable as refusal:
        raise _refused(name, refusal) from None


def _require_a_stage(instance: Instance, method: str) -> None:
    stages = [one for one in STAGES.values() if instance.problem in one.problems and method in ("auto", one.family)]
    if not any(instance.needs <= stage.takes for stage in stages):
        abilities = listing(sorted({kind.ability for kind in instance.needs}))
        raise NotApplicable(f"no stage of {method} can {abilities}")


def _run_first(run: Run, planner: Planner) -> None:
    entry = planner.take(0.0)
    assert entry, "search:small takes whatever no polynomial stage does"
    perform_alone(run, entry)


def _run_forced(run: Run, name: str) -> None:
    fit = forced_fit(run.instance, name)
    try:
        _run_entry(run, Entry(name, fit.reason, fit.run))
    except (NotApplicable, OverBudget) as refusal:
        raise _refused(name, refusal) from None


def _run_entry(run: Run, entry: Entry) -> None:
    """Run one stage. If it gives up, a search stage still returns its match and bound, while others raise."""
    scheduler = Scheduler(run, FixedPlan([entry]))
    scheduler.solve()
    if scheduler.refusals and not entry.name.startswith("search:"):
        raise scheduler.refusals[0]


def _refused(name: str, refusal: Exception) -> NotApplicable:
    kind = TooLarge if isinstance(refusal, TooLarge | OverBudget) else NotApplicable
    return kind(f"{name} does not apply: {refusal}")
