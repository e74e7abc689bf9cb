"""Methods `cpsat` and `ilp`."""

from functools import partial

from cpsolve.graph.instance import Instance
from cpsolve.loading import load
from cpsolve.methods.fit import Fit
from cpsolve.models.backend import Question
from cpsolve.models.formulation import Formulation
from cpsolve.models.model import backend_of
from cpsolve.models.pruning import cells_by_degrees
from cpsolve.models.size import check_model_size, is_large
from cpsolve.runtime.restrictions import allowed_pairs
from cpsolve.runtime.run import Run
from cpsolve.runtime.supervise import briefly
from cpsolve.search.engines import engine_for
from cpsolve.search.kernels.first_matches import offer_quick_match
from specialized.types import Array

_SEARCH_SECONDS = 2.0


def assess_cpsat(instance: Instance) -> Fit:
    return _assess(instance, "cpsat", "CP-SAT model")


def assess_ilp(instance: Instance) -> Fit:
    return _assess(instance, "ilp", "integer linear program")


def _assess(instance: Instance, backend: str, description: str) -> Fit:
    if is_large(instance) and load("cpsolve.search.mcos.branch_and_bound").fits(instance):
        return Fit(f"{description} on the pairs that a verified bound leaves", partial(_run_narrowed, backend))
    check_model_size(instance, backend)
    return Fit(description, partial(_run, backend))


def _run(backend: str, run: Run) -> None:
    """Owes nothing to the search, so that either can check the other."""
    offer_quick_match(run)
    run.checkpoint()
    _ask(backend, run, cells_by_degrees(run.instance, run.floor, run.checkpoint))


def _run_narrowed(backend: str, run: Run) -> None:
    """The search gives the match to beat. Its bound is not taken."""
    side = run.child(run.instance, run.workers)
    briefly(side, min(_SEARCH_SECONDS, run.seconds_left / 4), lambda: engine_for(run.instance)[1](side))
    offer_quick_match(run)
    run.checkpoint()
    _ask(backend, run, load("cpsolve.search.mcos.certified").cells_above(run, run.floor) & allowed_pairs(run.instance))


def _ask(backend: str, run: Run, cells: Array) -> None:
    check_model_size(run.instance, backend, cells=cells)
    backend_of(backend).answer(Question(run, Formulation(run.instance, run.checkpoint, cells), hint=run.image))
