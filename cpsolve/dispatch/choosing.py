"""Choosing a method and running it."""

from collections.abc import Iterator
from contextlib import suppress

from cpsolve.dispatch.race import race, worth_racing
from cpsolve.errors import NotApplicable, TooLarge
from cpsolve.graph.instance import Instance
from cpsolve.methods import METHODS, Method, method_named
from cpsolve.methods.fit import Fit
from cpsolve.result import Progress, Result
from cpsolve.runtime.run import Run
from cpsolve.runtime.supervise import supervise
from specialized.types import OverBudget

_BRIEF_CELLS = 150  # compiled methods finish any such instance within milliseconds
_NOT_WORTH_WEIGHING = 0.002  # seconds; estimating the FPT algorithms would cost more than searching
_WEIGHING_SECONDS_PER_ITEM = 5e-8  # for each vertex and edge, as measured on K(2, 600000)
_MOST_FPT_SECONDS = 60.0  # beyond this, search is better: it has a match and a bound at any time


def dispatch(run: Run, method: str = "auto", progress: Progress | None = None) -> Result:
    instance = run.instance
    forced = None if str(method).lower() == "auto" else method_named(method)
    brief = len(instance.host) * len(instance.pattern) <= _BRIEF_CELLS and not (forced and forced.family != "search")
    run.start_from_pins()
    if forced:
        run.method, run.reason = forced.name, "requested"
        return supervise(run, lambda: _run_forced(run, forced), progress, brief)
    return supervise(run, lambda: _run_best(run, may_race=not brief), progress, brief)


def applicable(instance: Instance, family: str) -> Iterator[tuple[Method, Fit]]:
    for method in METHODS.values():
        if method.family == family and instance.problem in method.problems:
            try:
                fit = method.assess(instance)
            except NotApplicable:
                continue
            yield method, fit


def ranking(instance: Instance) -> Iterator[tuple[Method, Fit]]:
    """The methods for `auto` to try, best first. Later ones are assessed only if earlier ones give up."""
    if instance.by_values or instance.motif:  # every other method would start by listing edges
        yield from applicable(instance, "search")
        return
    yield from applicable(instance, "polynomial")
    general = list(applicable(instance, "search"))
    to_beat = min([_MOST_FPT_SECONDS, *(fit.seconds for _, fit in general)])
    size = sum(len(graph) + len(graph.edges) for graph in (instance.host, instance.pattern))
    if to_beat > max(_NOT_WORTH_WEIGHING, size * _WEIGHING_SECONDS_PER_ITEM):
        cheaper = [option for option in applicable(instance, "fpt") if option[1].seconds < to_beat]
        yield from sorted(cheaper, key=lambda option: option[1].seconds)
    yield from general


def _run_forced(run: Run, method: Method) -> None:
    try:
        fit = method.assess(run.instance)
        run.reason = f"requested: {fit.reason}"
        if not run.stopped:
            fit.run(run)
    except (NotApplicable, OverBudget) as refusal:
        kind = TooLarge if isinstance(refusal, TooLarge | OverBudget) else NotApplicable
        raise kind(f"{method.name} does not apply: {refusal}") from None


def _run_best(run: Run, may_race: bool) -> None:
    preface = "no specialized algorithm fits or would be faster"
    for method, fit in ranking(run.instance):
        run.method = method.name
        run.reason = f"{preface}, so {fit.reason}" if method.family == "search" else fit.reason
        with suppress(OverBudget):
            if run.stopped:
                return
            if method.family == "search" and may_race and worth_racing(run):
                race(run, fit)
            else:
                fit.run(run)
            return
        preface = f"{method.name} ran out of its budget"
    _run_forced(run, METHODS["search"])
