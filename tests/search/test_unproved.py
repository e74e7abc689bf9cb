"""The stages for instances whose proof is out of reach, on graphs too large for brute force."""

import random

import pytest

import cpsolve
from cpsolve import OrderedGraph
from cpsolve.generate import generate_graph as graph
from cpsolve.search.band import driver
from cpsolve.search.local import annealing
from cpsolve.search.mcois import dolls, small_grid
from tests.oracle import assert_right, random_graph


def solved(problem, host, pattern, method, **options):
    return cpsolve.solve(problem, host, pattern, method, workers=1, **options)


@pytest.mark.parametrize("problem", ["mcos", "mcois"])
@pytest.mark.parametrize("directed", [False, True])
def test_annealing_comes_close_to_the_optimum(problem, directed):
    pairs = [[graph("random", 2 * seed + side, n=22, p=0.2, directed=directed) for side in (0, 1)] for seed in range(4)]
    found, best = (sum(solved(problem, *pair, name).value for pair in pairs) for name in ("search:annealing", "search"))
    assert best >= found >= 0.9 * best


def test_annealing_in_a_corridor_keeps_the_pins(monkeypatch):
    monkeypatch.setattr(annealing, "_MOST_CELLS", 40 * 20)
    host = graph("random", n=40, p=0.2)
    result = solved("mcos", host, host, "search:annealing", pins={20: 20})
    assert (result.value, result.mapping[20]) == (len(host.edges), 20)


@pytest.mark.parametrize("size", [63, 64, 65, 130])
@pytest.mark.parametrize("workers", [1, 3])
def test_missing_edges_agree_with_the_relaxation_across_word_boundaries(size, workers):
    rng = random.Random(size)
    for directed in (False, True):
        large, small = random_graph(rng, size, 0.03, directed, True), random_graph(rng, 6, 0.6, directed, True)
        best = solved("mcos", large, small, "search:lagrangian").value
        for pair in ((large, small), (small, large)):
            result = cpsolve.solve("mcos", *pair, "search:missing", workers=workers)
            assert (result.status, result.value) == ("optimal", best)


def test_a_split_bounds_unlike_graphs():
    """Of two cliques, a host without triangles can match at most two vertices each."""
    host = OrderedGraph(40, [(a, b) for a in range(40) for b in range(a) if (a + b) % 2 and a % 5])
    cliques = OrderedGraph(30, [(a, b) for a in range(30) for b in range(a) if a % 2 == b % 2])
    assert solved("mcois", host, cliques, "search:split").bound == 4


def test_a_split_never_cuts_off_the_optimum():
    rng, lowered = random.Random(0), 0
    for _ in range(30):
        host, pattern = (random_graph(rng, 18, p) for p in rng.sample([0.05, 0.2, 0.8, 0.95], 2))
        bound = solved("mcois", host, pattern, "search:split").bound
        assert bound >= solved("mcois", host, pattern, "search:dolls").value
        lowered += bound < 18
    assert lowered > 15


def test_lowering_the_band_in_steps_keeps_the_optimum(monkeypatch):
    monkeypatch.setattr(driver, "_LEAST_GAP", 1)
    monkeypatch.setattr(driver, "_STEPS", 2)
    rng = random.Random(1)
    for _ in range(40):
        host, pattern = random_graph(rng, 8), random_graph(rng, 8)
        assert_right(result := solved("mcois", host, pattern, "search:band"), "mcois", host, pattern)
        answers = [solved("mcois", host, pattern, "search:band", k=result.value + more).status for more in (0, 1)]
        assert answers == ["yes", "no"]


@pytest.mark.parametrize("sizes", [(64, 14), (14, 64), (26, 26), (64, 63)])
def test_the_search_in_lanes_agrees_with_the_general_one(sizes, monkeypatch):
    if sizes[1] == 63:
        pairs = [cpsolve.generate.generate_pair("versions", seed, n=64, dropped=1, moved=4) for seed in range(3)]
    else:
        pairs = [[graph("random", n, n=n, p=p - 0.01 * side) for side, n in enumerate(sizes)] for p in (0.1, 0.5, 0.9)]
    in_lanes = [solved("mcois", *pair, "search:dolls").value for pair in pairs]
    monkeypatch.setattr(dolls, "small_links", lambda rows, columns: small_grid.small_links(rows, columns[:0, :0]))
    assert in_lanes == [solved("mcois", *pair, "search:dolls").value for pair in pairs]


def test_a_small_clique_that_the_host_lacks_refutes_the_pattern():
    host, pattern = graph("2dor", 50084, shuffle=True, n=1000), graph("random", 50085, n=40, p=0.1)
    assert solved("oisi", host, pattern, "auto").proved_by == "search:cliques"


@pytest.mark.parametrize("problem", ["mcos", "mcois"])
def test_graphs_with_too_many_edges_are_annealed_in_part(problem, monkeypatch):
    monkeypatch.setattr(annealing, "_MOST_PAIRS", 0)
    monkeypatch.setattr(annealing, "_PAIRS_OF_A_PART", 2000)
    result = solved(problem, graph("random", 1, n=60), graph("random", 2, n=50), "search:annealing")
    assert result.value > 5
    assert max(result.mapping) < 25


def test_a_span_keeps_the_bound_that_holds_without_it():
    host, pattern = (graph("random", seed, n=120, p=0.1) for seed in (1, 2))
    assert solved("mcos", host, pattern, "auto", max_span=110, time_limit=1).bound < 0.9 * len(pattern.edges)
