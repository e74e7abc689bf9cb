"""The stages `cpsat` and `ilp`, which the search helps, and `cpsat:alone` and `ilp:alone`, which it does not."""

from functools import partial

from cpsolve.checker.certificate import CERTIFIED_KINDS
from cpsolve.graph.instance import Instance
from cpsolve.graph.restrictions import EDGE_LABELS, PLACES
from cpsolve.loading import loading
from cpsolve.models.backend import LAGRANGIAN, Question, backend_of
from cpsolve.models.formulation import Formulation
from cpsolve.models.pruning import cells_by_degrees
from cpsolve.models.size import check_model_size, is_large
from cpsolve.runtime.fit import Fit
from cpsolve.runtime.restrictions import allowed_pairs
from cpsolve.runtime.run import Run
from cpsolve.runtime.scheduler import search, within_budget
from specialized.types import Array

_SEARCH_SECONDS = 2.0
_DESCRIPTIONS = {"cpsat": "CP-SAT model", "ilp": "integer linear program"}


def assess(backend: str, alone: bool, instance: Instance) -> Fit:
    description = _DESCRIPTIONS[backend]
    if instance.motif:
        with loading():
            from cpsolve.methods.event_graph import assess_through_graph
        return assess_through_graph(instance, partial(assess, backend, alone))
    if not alone and is_large(instance) and instance.needs <= CERTIFIED_KINDS:
        with loading():
            from cpsolve.search.mcos.branch_and_bound import fits
        if fits(instance):
            return Fit(f"{description} on the pairs that a verified bound leaves", partial(_run_narrowed, backend))
    check_model_size(instance, backend)
    if alone:
        return Fit(f"the whole {description}", partial(_run_alone, backend))
    return Fit(description, partial(_run, backend))


def _run_alone(backend: str, run: Run) -> None:
    """The solver is not even told of the empty match."""
    run.count_variables(0)
    question = Question(run, Formulation(run.instance, run.checkpoint))
    question.floor = (run.instance.goal or 0) - 1
    backend_of(backend).answer(question)


def _run(backend: str, run: Run) -> None:
    """Its proof owes nothing to the search, so that either can check the other."""
    run.count_variables(0)
    _find_a_match(run)
    _ask(backend, run, cells_by_degrees(run.instance, run.floor, run.checkpoint))


def _run_narrowed(backend: str, run: Run) -> None:
    """The search gives the match to beat. Its bound is not taken."""
    with loading():
        from cpsolve.search.mcos.certified import cells_above
    run.count_variables(0)
    if not run.contested:
        with run.helped():
            within_budget(run.child(run.instance), min(_SEARCH_SECONDS, run.seconds_left / 4), search)
    _find_a_match(run)
    with run.helped(LAGRANGIAN):
        cells = cells_above(run, run.floor) & allowed_pairs(run.instance)
    _ask(backend, run, cells)


def _find_a_match(run: Run) -> None:
    if not (run.contested or run.instance.problem.embedding) and run.instance.needs <= PLACES | {EDGE_LABELS}:
        with loading():
            from cpsolve.search.kernels.first_matches import offer_quick_match
        with run.helped("the search's first match"):
            offer_quick_match(run)
    run.checkpoint()


def _ask(backend: str, run: Run, cells: Array) -> None:
    check_model_size(run.instance, backend, cells=cells)
    backend_of(backend).answer(Question(run, Formulation(run.instance, run.checkpoint, cells), hint=run.image))
