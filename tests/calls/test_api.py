import json
import random

import numpy as np
import permuta
import pytest

import cpsolve
from cpsolve import InputError, OrderedGraph, Result, Status
from cpsolve.generate import generate_graph
from tests.oracle import contains_pattern

PATH = OrderedGraph(3, [(0, 1), (1, 2)])


def test_a_result_speaks_the_users_names():
    host, pattern = OrderedGraph("wxyz", ["wx", "xz"]), OrderedGraph([(1, 2), "b", 7], [((1, 2), "b"), ("b", 7)])
    result = cpsolve.solve("MCOS", host, pattern)
    assert (result.status, result.mapping, result.similarity) == ("optimal", {(1, 2): "w", "b": "x", 7: "z"}, 1.0)
    assert json.loads(json.dumps(result.to_dict()))["mapping"] == {"(1, 2)": "w", "b": "x", "7": "z"}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"problem": "mcs"}, "did you mean 'mcos'"),
        ({"method": "serch"}, "did you mean 'search'"),
        ({"host": [1, 2]}, "expected an OrderedGraph"),
        ({"host": OrderedGraph(3, directed=True)}, "host is directed"),
        ({"problem": "osi", "k": 1}, "k belongs"),
        ({"k": -1}, "k must"),
        ({"time_limit": float("nan")}, "time_limit"),
        ({"workers": 0}, "workers"),
        ({"match_labels": True}, "needs labels"),
        ({"pins": {0: 9}}, "9 is not a vertex of the host"),
        ({"pins": {0: 2, 1: 1}}, "does not keep the order"),
        ({"candidates": {0: 1}}, "list of host vertices"),
        ({"max_duration": 5}, "host with times"),
        ({"solver": "highs"}, "needs method ilp"),
    ],
)
def test_bad_calls(change, cause):
    with pytest.raises(InputError, match=cause):
        cpsolve.solve(**{"problem": "mcos", "host": PATH, "pattern": PATH} | change)


@pytest.mark.parametrize(
    ("problem", "method", "cause"),
    [
        ("mcos", "shift", "solves only osi"),
        ("osi", "shift", "nested edges"),
        ("oisi", "inclusion", "not a threshold"),
        ("mcos", "pathwidth", "pathwidth is"),
        ("mcos", "vertex-cover", "neither graph"),
    ],
)
def test_a_forced_method_says_why_it_does_not_apply(problem, method, cause):
    graph = generate_graph("random", n=40)
    with pytest.raises(cpsolve.NotApplicable, match=cause):
        cpsolve.solve(problem, graph, graph, method)


@pytest.mark.parametrize(
    "fields",
    [
        {"status": Status.OPTIMAL, "value": 1, "bound": 2},
        {"status": Status.FEASIBLE, "value": 3, "bound": 2},
        {"status": Status.YES},
    ],
)
def test_a_result_validates_itself(fields):
    with pytest.raises(cpsolve.CheckFailed):
        Result(problem="mcos", method="x", **fields)


def test_an_invalid_mapping_never_reaches_the_user(plant):
    plant("search:small", lambda run: run.offer(np.array([2, 1, 0]), 2))
    with pytest.raises(cpsolve.CheckFailed, match="order"):
        cpsolve.solve("mcos", PATH, PATH, "search")


def test_a_label_that_the_host_lacks_is_a_plain_no():
    host, pattern = OrderedGraph(2, [(0, 1)], labels="ab"), OrderedGraph(1, labels="z")
    assert cpsolve.solve("osi", host, pattern, match_labels=True).status == "no"


def test_durations_in_fractions_are_not_lost_to_rounding():
    host = OrderedGraph(3, times=[0.7, 0.8, 0.95])
    assert list(cpsolve.embeddings(host, OrderedGraph(2), max_duration=0.1)) == [{0: 0, 1: 1}]


def test_progress_reports_value_and_bound():
    seen = []
    graphs = (generate_graph("random", seed, n=70) for seed in (1, 2))
    result = cpsolve.solve("mcois", *graphs, time_limit=0.5, progress=lambda *report: seen.append(report))
    assert result.status == "feasible"
    assert seen[-1][0] == "search"
    assert seen[-1][1] <= result.value < result.bound <= seen[-1][2]


def test_nothing_heavy_loads_before_it_is_needed(spawn):
    script = """
import sys, cpsolve, cpsolve.cli
heavy = lambda: sorted({"numba", "ortools", "pulp", "networkx", "gemmi", "matplotlib", "pydantic"} & set(sys.modules))
print(heavy())
cpsolve.solve("oisi", *cpsolve.generate.generate_pair("permutation-spider", n=20, k=5))
print(heavy())
"""
    assert spawn("-c", script).communicate()[0] == "[]\n['numba']\n"


def test_specialized_never_imports_cpsolve(spawn):
    script = """
import importlib, pkgutil, sys, specialized
for module in pkgutil.walk_packages(specialized.__path__, "specialized."):
    importlib.import_module(module.name)
print("cpsolve" in sys.modules)
"""
    assert spawn("-c", script).communicate()[0] == "False\n"


def test_permutation_containment_agrees_with_permuta():
    rng, answers = random.Random(1), set()
    for _ in range(200):
        text, pattern = (rng.sample(range(n), n) for n in (rng.randint(0, 25), rng.randint(1, 6)))
        graphs = cpsolve.permutation_graph(text), cpsolve.permutation_graph(pattern)
        occurrences = len(list(permuta.Perm(pattern).occurrences_in(permuta.Perm(text))))
        answers.add(status := cpsolve.solve("oisi", *graphs).status)
        assert (status == "yes", cpsolve.count(*graphs, induced=True)) == (occurrences > 0, occurrences)
    assert answers == {"yes", "no"}


def test_longest_common_pattern():
    result = cpsolve.solve("mcois", cpsolve.read("perm:421635"), cpsolve.read("perm:3 5 1 4 2"))
    assert result.value == 4
    assert contains_pattern(list(result.mapping.values()), list(result.mapping))


def test_classification():
    report = cpsolve.classify(OrderedGraph("abcd", ["ad", "bc"]))
    assert (report.pathwidth, report.vertex_cover, report.inclusion_classes) == (2, 2, ())
    assert report.orderings["min-closed"].reason == "(a, d) and (b, c) are edges but (a, c) is not"
    assert report.orderings["max-closed"].reason == "(a, d) and (b, c) are edges but (b, d) is not"
    assert report.problems["osi"].complexity == "FPT"
    threshold = cpsolve.classify(generate_graph("threshold", n=60))
    assert (threshold.problems["mcois"].method, threshold.problems["mcos"].complexity) == ("inclusion", "NP-complete")
    dense = cpsolve.classify(generate_graph("random", n=80, p=1))
    assert dense.vertex_cover is None
    assert dense.vertex_cover_bounds[0] <= 79 <= dense.vertex_cover_bounds[1]
    assert cpsolve.classify(generate_graph("signed-interval", n=20)).problems["osi"].method == "shift"
    assert cpsolve.classify(OrderedGraph(0)).pathwidth == 0


def test_the_version_needs_no_numpy(spawn):
    script = "import sys; sys.modules['numpy'] = None; sys.argv[1:] = ['--version']; import cpsolve.cli as c; c.main()"
    assert spawn("-c", script).communicate() == (f"cpsolve {cpsolve.__version__}\n", "")


def test_names_that_load_on_first_use_behave_like_any_other(spawn):
    script = """
import cpsolve
print(set(cpsolve.__all__) <= set(dir(cpsolve)), hasattr(cpsolve, "solver"), cpsolve.errors.InputError.__name__)
from cpsolve import *
print(generate.__name__, solve is cpsolve.solve)
"""
    assert spawn("-c", script).communicate() == ("True False InputError\ncpsolve.generate True\n", "")
