"""Counting and deciding by the pattern's shape, and cliques, against brute force and the general search."""

import math
import random
from collections import Counter
from contextlib import suppress

import pytest

import cpsolve
from cpsolve import OrderedGraph
from cpsolve.dispatch.planner import Planner
from cpsolve.generate import generate_graph, generate_pair
from cpsolve.graph.instance import make_instance
from cpsolve.runtime.run import Run
from cpsolve.search.decomposition import counting, deciding
from cpsolve.search.decomposition.shape import has_core, series_of
from cpsolve.search.embedding import choice, cliques, walker
from specialized.types import Stopped
from tests.methods.test_methods import random_restrictions
from tests.oracle import all_graphs, matches, random_graph


def random_question(rng, problem, n, m):
    kind = {"directed": rng.random() < 0.3, "loops": rng.random() < 0.2}
    host = random_graph(rng, n, rng.choice([0.3, 0.6, 0.9]), labels=rng.choices("aaab", k=n), times=range(n), **kind)
    pattern = random_graph(rng, m, rng.choice([0.1, 0.25, 0.4]), labels=rng.choices("aaaab", k=m), **kind)
    restrictions = random_restrictions(rng, host, pattern) if rng.random() < 0.5 else {}
    return make_instance(problem, host, pattern, **restrictions), restrictions


def decided_by_parts(instance):
    run = Run(instance)
    run.planner = Planner
    with suppress(Stopped):
        deciding.decide(run)
    return run


def test_every_pattern_up_to_five_vertices():
    host = generate_graph("random", 3, n=9, p=0.6)
    for pattern in all_graphs(5)[2:]:
        assert counting.count(Run(make_instance("osi", host, pattern))) == len(list(matches("osi", host, pattern)))


@pytest.mark.parametrize("exact_up_to", [2.0**53, 0])
def test_counts_with_restrictions(monkeypatch, exact_up_to):
    monkeypatch.setattr(counting, "_EXACT", exact_up_to)
    monkeypatch.setattr(counting, "_MODULI_BELOW", 14)
    rng = random.Random(1)
    for _ in range(300):
        instance, restrictions = random_question(rng, "osi", 10, rng.randint(2, 7))
        assert counting.count(Run(instance)) == len(
            list(matches("osi", instance.host, instance.pattern, **restrictions))
        )


@pytest.mark.parametrize("problem", ["osi", "oisi"])
def test_decisions_with_restrictions(monkeypatch, problem):
    monkeypatch.setattr(deciding, "_FIRST_WINDOW", 2)
    rng, settled = random.Random(2), Counter()
    for _ in range(400):
        instance, restrictions = random_question(rng, problem, 10, rng.randint(2, 7))
        run = decided_by_parts(instance)
        exists = any(matches(problem, instance.host, instance.pattern, **restrictions))
        assert run.result(0).status in ("yes" if exists else "no", "unknown")
        assert run.settled or problem == "oisi" or has_core(series_of(instance.pattern))
        settled[exists] += run.settled
    assert settled[False] > 50  # for oisi it only refutes


def test_blocks_with_crossings_are_placed_one_after_another():
    pattern = cpsolve.read("0-2 1-3 4-6 5-7 8-10 9-11")
    for seed in range(12):
        host = (
            generate_graph("rna", seed, n=1200, knots=12)
            if seed % 2
            else generate_graph("pathwidth", seed, n=700, p=0.06)
        )
        run = decided_by_parts(make_instance("osi", host, pattern))
        assert run.result(0).status == ("yes" if counting.count(Run(run.instance)) else "no")


def test_counts_agree_with_enumeration_at_a_middle_size():
    rng = random.Random(3)
    for _ in range(40):
        instance, found = random_question(rng, "osi", 45, rng.randint(3, 6))[0], []
        assert walker.count(choice.best_walkers(run := Run(instance)), run, found.append)
        assert counting.count(Run(instance)) == sum(found)


@pytest.mark.parametrize("size", [3, 40, 90])
@pytest.mark.slow
def test_counts_are_exact_at_any_size(size):
    total = cpsolve.count(OrderedGraph(20_000), OrderedGraph(size))
    assert (total, total.complete) == (math.comb(20_000, size), True)
    assert not cpsolve.count(OrderedGraph(20_000), OrderedGraph(size), limit=10**9).complete


def test_a_stopped_count_gives_no_number():
    (run := Run(make_instance("osi", generate_graph("random", n=30), cpsolve.read("0-3 1-2")))).halt()
    with pytest.raises(Stopped):
        counting.count(run)


@pytest.mark.parametrize("workers", [1, 2])
def test_a_missing_knot_is_refuted(workers):
    host, pattern = generate_graph("rna", n=9000), cpsolve.read("0-1 2-3 4-6 5-7")
    assert cpsolve.solve("osi", host, pattern, "search", workers=workers).status == "no"


@pytest.mark.parametrize("problem", ["osi", "oisi"])
def test_cliques_and_independent_sets(problem):
    rng, settled = random.Random(4), 0
    for _ in range(300):
        n, m = rng.choice([9, 70]), rng.randint(2, 8)
        kind = {"directed": rng.random() < 0.2, "loops": rng.random() < 0.2}
        host = random_graph(
            rng, n, rng.choice([0.3, 0.5, 0.7]), labels=rng.choices("aaab", k=n), times=range(n), **kind
        )
        pattern = random_graph(rng, m, rng.choice([0, 0.9, 1]), labels="a" * m, **kind)
        restrictions = random_restrictions(rng, host, pattern) if rng.random() < 0.3 else {}
        result, plain = (
            cpsolve.solve(problem, host, pattern, stage, **restrictions)
            for stage in ("search:cliques", "search:bitsets")
        )
        exists = any(matches(problem, host, pattern, **restrictions)) if n == 9 else plain.status == "yes"
        assert result.status in ("yes" if exists else "no", "unknown")
        settled += result.proved
    assert settled > 100


@pytest.mark.parametrize("joined", [True, False])
def test_greedy_cliques_are_cliques_that_cannot_grow(joined):
    rng = random.Random(6)
    for _ in range(60):
        graph = random_graph(rng, rng.choice([1, 9, 70]), 0.4, directed=rng.random() < 0.5, loops=rng.random() < 0.5)
        linked = {frozenset(edge) for edge in graph.edge_positions.tolist()}
        for clique in cliques._greedy_cliques(graph, joined, len(graph)):
            fitting = [v for v in range(len(graph)) if all(({v, w} in linked) == joined for w in clique if w != v)]
            assert clique == fitting


def test_a_clique_that_the_host_plainly_has_costs_no_matrix(monkeypatch):
    host = generate_graph("random", n=300, p=0.5)
    pattern = OrderedGraph(7, [(a, b) for b in range(6) for a in range(b)])
    monkeypatch.setattr(cliques, "_adjacency", lambda *_: pytest.fail("all pairs of vertices were listed"))
    assert cpsolve.solve("osi", host, pattern, "search:cliques").status == "unknown"


@pytest.mark.parametrize("n", [10, 20, 40])
def test_the_cobipartite_reduction_is_as_easy_as_the_split_one(n):
    answers = [
        cpsolve.solve("osi", *generate_pair(f"biclique-{kind}", n=n, k=7), "search")
        for kind in ("split", "cobipartite")
    ]
    assert answers[0].proved
    assert answers[0].status == answers[1].status
