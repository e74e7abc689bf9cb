"""Methods `cpsat` and `ilp`."""

from functools import partial

from cpsolve.graph.instance import Instance
from cpsolve.loading import load
from cpsolve.methods.fit import Fit
from cpsolve.models.model import Model, solve_afresh
from cpsolve.models.size import check_model_size
from cpsolve.runtime.run import Run
from cpsolve.search.heuristic import offer_quick_match


def assess_cpsat(instance: Instance) -> Fit:
    check_model_size(instance, "cpsat")
    return Fit("CP-SAT model", partial(_run, "cpsat"))


def assess_ilp(instance: Instance) -> Fit:
    check_model_size(instance, "ilp")
    return Fit("integer linear program", partial(_run, "ilp"))


def model_class(backend: str) -> type[Model]:
    return load("cpsolve.models.cpsat").CpSatModel if backend == "cpsat" else load("cpsolve.models.ilp").IlpModel


def _run(backend: str, run: Run) -> None:
    offer_quick_match(run)
    if not run.stopped:
        solve_afresh(model_class(backend), run)
