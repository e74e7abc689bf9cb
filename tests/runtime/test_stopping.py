"""No work goes on regardless of the stop. These count steps, not seconds."""

import sys

import numpy as np
import pytest

import cpsolve
from cpsolve import OrderedGraph
from cpsolve.generate import generate_graph
from cpsolve.runtime.arrays import arrays
from cpsolve.search.embedding import by_lists
from specialized import inclusion
from specialized.twins import twin_classes
from specialized.types import STOPPED


def python_calls(work):
    """Made once its kernels are loaded."""
    work()
    calls = []
    sys.setprofile(lambda *_: calls.append(None))
    try:
        work()
    finally:
        sys.setprofile(None)
    return len(calls)


def test_weighing_vertex_cover_has_no_python_loop_over_the_vertices():
    biclique = arrays(OrderedGraph(5002, [(side, v) for side in (0, 1) for v in range(2, 5002)]))
    assert python_calls(lambda: twin_classes(biclique, True, 300)) < 500


def test_inclusion_across_classes_has_none_either():
    host, pattern = (arrays(generate_graph(family, n=2000)) for family in ("threshold", "chain"))
    assert python_calls(lambda: inclusion.mcois_across_classes(host, pattern, "threshold", "chain")) < 2000


def test_a_time_limit_reaches_the_set_up_of_a_listing(monkeypatch):
    def shifts_until_stopped(instance, rules, from_right, stop):
        while not stop[0]:
            pass
        return STOPPED

    monkeypatch.setattr(by_lists, "extreme_places", shifts_until_stopped)
    host = OrderedGraph(20_000, times=np.arange(20_000))
    with pytest.raises(cpsolve.LimitReached):
        list(cpsolve.embeddings(host, OrderedGraph(2), time_limit=0.05, max_duration=5))
