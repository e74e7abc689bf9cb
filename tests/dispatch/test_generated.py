"""The dispatcher's choice and answer on our own generators, at sizes beyond brute force. It needs no outside data."""

import pytest

import cpsolve
from cpsolve.generate import generate_graph, generate_pair


def pair(family, n, m, pattern_family=None, **parameters):
    pattern = (
        generate_graph(pattern_family, 2, n=m, p=0.3)
        if pattern_family
        else generate_graph(family, 2, n=m, **parameters)
    )
    return generate_graph(family, 1, n=n, **parameters), pattern


# The problem, the graphs, the method that `auto` should pick, and a stage of another kind to give the answer.
CASES = [
    ("osi", lambda: pair("random", 50, 14, p=0.3), "search", "cpsat"),
    ("oisi", lambda: pair("random", 50, 10), "search", "cpsat"),
    ("osi", lambda: generate_pair("planted", n=60, k=12), "search", "cpsat"),
    ("oisi", lambda: generate_pair("planted", n=60, k=12), "search", "cpsat"),
    ("mcois", lambda: pair("random", 13, 13), "search", "cpsat"),
    ("mcos", lambda: pair("random", 14, 12, p=0.3), "search", "cpsat"),
    ("osi", lambda: pair("interval", 2000, 12, "random"), "shift", "search:bitsets"),
    ("osi", lambda: pair("interval", 2000, 40, "random"), "shift", "search:bitsets"),
    ("osi", lambda: pair("2dor", 200, 10, "random"), "shift", "search:bitsets"),
    ("mcois", lambda: pair("threshold", 30, 30), "inclusion", "search:dolls"),
    ("mcois", lambda: pair("chain", 30, 30), "inclusion", "search:dolls"),
    ("mcois", lambda: pair("cochain", 30, 30), "inclusion", "search:dolls"),
    ("mcos", lambda: pair("rna", 200, 180), "nested", "search:lagrangian"),
    ("mcois", lambda: pair("pathwidth", 60, 60, width=2), "pathwidth", "search:dolls"),
    ("mcos", lambda: pair("pathwidth", 60, 60, width=2), "pathwidth", "search:lagrangian"),
    ("mcois", lambda: pair("vertex-cover", 60, 60), "vertex-cover", "search:dolls"),
    ("mcos", lambda: pair("vertex-cover", 60, 60), "vertex-cover", "search:lagrangian"),
]


@pytest.mark.parametrize(("problem", "graphs", "method", "second"), CASES)
def test_auto_picks_the_method_and_agrees_with_another(problem, graphs, method, second):
    result, other = (cpsolve.solve(problem, *graphs(), name, workers=1) for name in ("auto", second))
    assert (result.method, result.proved) == (method, True)
    assert (result.status, result.value) == (other.status, other.value)
