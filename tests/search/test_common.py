import random
from contextlib import suppress

import pytest

import cpsolve
from cpsolve import OrderedGraph
from cpsolve.dispatch.solving import dispatch
from cpsolve.generate import generate_graph
from cpsolve.graph.instance import make_instance
from cpsolve.runtime.run import Run
from cpsolve.search.mcois import dolls
from cpsolve.search.mcos import branch_and_bound
from specialized.types import Stopped
from tests.methods import test_methods
from tests.oracle import random_graph

both_problems = pytest.mark.parametrize("problem", ["mcos", "mcois"])


def reverse(graph):
    return OrderedGraph(len(graph), len(graph) - 1 - graph.edge_positions, graph.directed)


def record_every_nogood(monkeypatch):
    for name, value in {"_FIRST_SIZE_RECORDED": 2, "_ALWAYS_RECORDED": 1, "_LEAST_RECORDED": 1}.items():
        monkeypatch.setattr(dolls, name, value)


@both_problems
@pytest.mark.slow
def test_the_large_engines_agree_with_brute_force(problem, large_engines, monkeypatch):
    record_every_nogood(monkeypatch)
    test_methods.test_every_pair_of_simple_graphs_up_to_three_vertices("search", problem)
    test_methods.test_tiny_pairs_with_loops("search", problem, directed=True)
    test_methods.test_tiny_pairs_with_loops("search", problem, directed=False)
    test_methods.test_random_pairs_up_to_eight_vertices("search", problem)
    test_methods.test_restrictions_are_honoured_or_refused("search", problem)
    test_methods.test_decision_form("search", problem)


@both_problems
def test_agreement_with_cpsat(problem, exact_opinion):
    exact_opinion("cpsat")
    rng = random.Random(1)
    for trial in range(12):
        kind = {"directed": trial % 3 == 0, "loops": trial % 4 == 0}
        host, pattern = random_graph(rng, 13, 0.25, **kind), random_graph(rng, 12, 0.2, **kind)
        assert cpsolve.solve(problem, host, pattern, "search", cross_check=True).checked_by == "cpsat"


@both_problems
@pytest.mark.parametrize("size", [63, 64, 65, 129])
def test_agreement_with_cpsat_across_word_boundaries(problem, size, exact_opinion):
    exact_opinion("cpsat")
    rng = random.Random(size)
    host, pattern = random_graph(rng, size, 1.5 / size), random_graph(rng, 6, 0.7)
    checked = cpsolve.solve(problem, host, pattern, "search", cross_check=True, check_time_limit=120)
    assert checked.checked_by == "cpsat"
    assert cpsolve.solve(problem, pattern, host, "search").value == checked.value
    stage = "search:lagrangian" if problem == "mcos" else "search:dolls"
    assert cpsolve.solve(problem, host, pattern, stage).value == checked.value


@both_problems
def test_a_pattern_that_fits_whole_is_found_in_a_large_host(problem):
    host = generate_graph("random", n=3000, p=0.001)
    pattern = host.subgraph({v for edge in host.edges[::500] for v in edge})
    result = cpsolve.solve(problem, host, pattern, "search", time_limit=60)
    assert (result.status, result.value) == ("optimal", len(pattern.edges if problem == "mcos" else pattern))


@both_problems
@pytest.mark.parametrize("size", [20, 40, 63, 64, 65, 129])
@pytest.mark.slow
def test_agreement_with_pathwidth_when_both_graphs_are_large(problem, size):
    for seed in range(6 if size < 100 else 1):
        host, pattern = (generate_graph("pathwidth", seed + side, n=size + side, width=2 + seed % 2) for side in (0, 9))
        found, exact = (cpsolve.solve(problem, host, pattern, method) for method in ("search", "pathwidth"))
        assert (found.status, found.value) == ("optimal", exact.value)


@both_problems
def test_the_optimum_survives_swapping_and_reversing(problem):
    for seed in range(10):
        host, pattern = (generate_graph("random", seed + side, n=22, p=0.2, directed=seed > 6) for side in (0, 50))
        pairs = [(host, pattern), (pattern, host), (reverse(host), reverse(pattern))]
        results = [cpsolve.solve(problem, *pair, "search", workers=1 + index) for index, pair in enumerate(pairs)]
        assert {(result.status, result.value) for result in results} == {("optimal", results[0].value)}
        assert cpsolve.solve(problem, host, pattern, "search", k=results[0].value).status == "yes"


@both_problems
@pytest.mark.parametrize("reports", [1, 3, 6])
def test_bounds_hold_when_stopped(problem, reports, monkeypatch):
    """The run is stopped as it reports a bound for the nth time, so no clock decides what is tested."""
    host, pattern = (generate_graph("pathwidth", seed, n=200, width=4) for seed in (1, 2))
    optimum, bounds, tighten = cpsolve.solve(problem, host, pattern, "pathwidth").value, [], Run.tighten

    def tighten_then_stop(run, bound):
        tighten(run, bound)
        bounds.append(bound)
        if len(bounds) == reports:
            whole.halt()  # `run` may be a side question

    monkeypatch.setattr(Run, "tighten", tighten_then_stop)
    result = dispatch(whole := Run(make_instance(problem, host, pattern), workers=1), "search")
    assert (result.status, len(bounds) >= reports) == ("feasible", True)
    assert 0 < result.value <= optimum <= result.bound


@pytest.mark.parametrize("entries", [1, 1 << 16])
def test_remembered_failures_save_work_and_keep_the_optimum(entries, monkeypatch):
    monkeypatch.setattr(dolls, "_MOST_NOGOODS", entries)
    record_every_nogood(monkeypatch)
    hits, adapt = [], dolls.DollSearch._adapt_recording
    monkeypatch.setattr(dolls.DollSearch, "_adapt_recording", lambda *given: (hits.append(given[-1]), adapt(*given)))
    for seed, size in enumerate([20, 30, 40, 63, 64, 65, 70] * 2):
        host, pattern = (generate_graph("pathwidth", seed + side, n=size, width=3) for side in (0, 50))
        run = Run(make_instance("mcois", host, pattern), workers=2)
        with suppress(Stopped):
            dolls.DollSearch(run).solve()
        assert run.value == run.bound == cpsolve.solve("mcois", host, pattern, "pathwidth").value
    assert sum(hits) > 0


def test_depth_first_fallback_keeps_the_answer(monkeypatch):
    host, pattern = (generate_graph("random", seed, n=24, p=0.25) for seed in (1, 2))
    expected = cpsolve.solve("mcos", host, pattern, "search")
    monkeypatch.setattr(branch_and_bound, "_MOST_STORED_BYTES", 0)
    result = cpsolve.solve("mcos", host, pattern, "search")
    assert (result.status, result.value) == ("optimal", expected.value)


def test_graphs_too_large_for_the_tables_go_to_the_band(monkeypatch):
    monkeypatch.setattr(branch_and_bound, "_MOST_STATE_BYTES", 0)
    result = cpsolve.solve("mcos", *(generate_graph("random", seed, n=30) for seed in (1, 2)), "search", time_limit=0.5)
    assert (result.status, result.value > 0, result.stages[0].name) == ("feasible", True, "search:band")


@pytest.mark.parametrize("problem", ["osi", "mcos", "mcois"])
def test_one_worker_and_one_seed_repeat(problem):
    host, pattern = (
        generate_graph("random", 1, n=28, p=0.3),
        generate_graph("random", 2, n=5 if problem == "osi" else 24, p=0.2),
    )
    first, second = (cpsolve.solve(problem, host, pattern, workers=1, seed=7) for _ in range(2))
    assert len(first.mapping) >= 5
    assert first.mapping == second.mapping


@pytest.mark.parametrize("size", [60, 9000])
def test_pins_and_candidates_on_a_pattern_far_larger_than_the_host(size):
    host, pattern = cpsolve.read("0-1-2-3-4"), cpsolve.OrderedGraph(size, [(v, v + 1) for v in range(10, 20)])
    assert cpsolve.solve("mcois", host, pattern, "search", pins={11: 1}).mapping == {10 + v: v for v in range(5)}
    result = cpsolve.solve("mcois", host, pattern, "search", pins={11: 1}, candidates={12: [4]})
    assert (result.status, result.value) == ("optimal", 4)
