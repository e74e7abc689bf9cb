"""The last checks of a result catch a stage that claims too much, and limits that are hit prove nothing."""

import numpy as np
import pytest

import cpsolve
from cpsolve import CheckFailed
from cpsolve.generate import generate_graph
from cpsolve.methods import least_pathwidth
from cpsolve.models import size
from cpsolve.models.ordering import order_model
from cpsolve.runtime.run import Run
from cpsolve.runtime.scheduler import within_budget
from specialized.orderings import chordal

CYCLE = "0-1 1-2 2-3 0-3"


@pytest.mark.parametrize(("image", "value", "bound"), [([0, 1, -1], 2, 2), ([0, 1, 2], 1, 1)])
def test_a_value_or_bound_that_the_match_contradicts(plant, image, value, bound):
    def claim(run):
        run.offer(np.array(image, np.int32), value)
        run.tighten(bound)

    plant("search:lagrangian", claim)
    with pytest.raises(CheckFailed, match="for a match worth"):
        cpsolve.solve("mcos", "0-1 1-2", "0-1 1-2", "search:lagrangian")


def test_an_order_that_repeats_a_vertex(monkeypatch):
    monkeypatch.setattr(chordal, "lex_bfs", lambda *_, **__: np.array([0, 0, 1]))
    with pytest.raises(CheckFailed, match="each vertex once"):
        cpsolve.find_ordering("0 2", "chordal")


def test_a_pathwidth_bound_above_a_checked_order(monkeypatch):
    monkeypatch.setattr(least_pathwidth, "by_greedy", lambda run: run.tighten(3))
    with pytest.raises(CheckFailed, match="rules out an order"):
        cpsolve.find_ordering(CYCLE, "pathwidth")


def test_an_ordering_model_that_outgrows_its_limit_is_no_no(monkeypatch):
    monkeypatch.setattr(order_model, "MOST_LITERALS", 1)
    with pytest.raises(cpsolve.TooLarge, match="literals"):
        cpsolve.find_ordering(CYCLE, "interval", method="cpsat")
    found = cpsolve.find_ordering("0-1 1-2 0-2", "min", time_limit=0, cross_check=True)
    assert (found.status, found.checked_by) == ("unknown", None)


def test_a_constrained_model_too_large_to_prove_is_not_optimal(monkeypatch):
    model = cpsolve.build_model("mcois", *(generate_graph("random", seed, n=12) for seed in (1, 2)))
    model.native.add(model.match(0, 0) == 0)
    monkeypatch.setattr(size, "MAX_MODEL_BYTES", size.estimate(model._whole.instance).bytes("cpsat") // 8)
    result = model.solve(workers=1)
    assert (result.status, "out of reach" in result.reason) == ("feasible", True)


def test_work_ends_with_its_budget(plant):
    steps = []

    def endless(run: Run):
        while True:
            run.spend(1.0)
            run.checkpoint()
            steps.append(None)

    plant("search:lagrangian", lambda run: within_budget(run.side_question(run.instance), 2.5, endless))
    assert (cpsolve.solve("mcos", CYCLE, CYCLE, "search:lagrangian").status, len(steps)) == ("feasible", 2)
