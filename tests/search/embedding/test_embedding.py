import math
import random
from itertools import islice

import numpy as np
import pytest

import cpsolve
from cpsolve import OrderedGraph
from cpsolve.generate import generate_graph
from cpsolve.search.embedding import choice, walker
from tests.methods.test_methods import random_restrictions
from tests.oracle import matches, random_graph, random_pair


@pytest.fixture(params=["bitsets", "lists"])
def engine(request, monkeypatch, large_engines):
    """Short slices make the walkers pause often, and bring the helper threads in."""
    monkeypatch.setattr(choice, "bitsets_fit", lambda instance: request.param == "bitsets")
    monkeypatch.setattr(walker, "SLICE", 5e-7)


def as_rows(mappings):
    return sorted(list(mapping.values()) for mapping in mappings)


@pytest.mark.parametrize("problem", ["osi", "oisi"])
def test_listing_and_counting_agree_with_brute_force(engine, problem):
    rng = random.Random(1)
    for trial in range(400):
        host, pattern = random_pair(rng, problem, 9)
        restrictions = {}
        if trial % 2 and len(host) > 2 and len(pattern):
            host, pattern = (
                OrderedGraph(len(g), g.edges, g.directed, rng.choices("aab", k=len(g)), range(0, 2 * len(g), 2))
                for g in (host, pattern)
            )
            restrictions = random_restrictions(rng, host, pattern)
        expected = as_rows(f for f, _ in matches(problem, host, pattern, **restrictions))
        assert as_rows(cpsolve.embeddings(host, pattern, problem == "oisi", **restrictions)) == expected
        assert cpsolve.count(host, pattern, problem == "oisi", workers=1 + trial % 3, **restrictions) == len(expected)


@pytest.mark.parametrize("size", [63, 64, 65, 129])
@pytest.mark.parametrize("problem", ["osi", "oisi"])
def test_agreement_with_cpsat_across_word_boundaries(engine, size, problem, exact_opinion):
    exact_opinion("cpsat")
    rng = random.Random(size)
    for directed, m, p in ((False, 6, 0.4), (False, 12, 0.5), (True, 5, 0.2), (True, 8, 0.4)):
        host, pattern = random_graph(rng, size, 0.15, directed), random_graph(rng, m, p, directed)
        assert cpsolve.solve(problem, host, pattern, "search", cross_check=True).checked_by == "cpsat"


@pytest.mark.parametrize("size", [63, 64, 65, 129])
def test_counts_across_word_boundaries(engine, size):
    host = generate_graph("random", size, n=size, p=0.3)
    forward = np.zeros((size, size), int)
    forward[tuple(host.edge_positions.T)] = 1
    apart = np.triu(1 - forward, 1)
    path = OrderedGraph(3, [(0, 1), (1, 2)])
    for workers in (1, 3):
        assert cpsolve.count(host, path, workers=workers) == (forward @ forward).sum()
        assert cpsolve.count(host, path, induced=True, workers=workers) == (forward @ forward * apart).sum()


def test_workers_share_a_deep_search_without_loss_or_overlap(engine):
    host, pattern = generate_graph("random", 1, n=70, p=0.4), generate_graph("random", 2, n=8, p=0.6)
    counts = {cpsolve.count(host, pattern, workers=workers) for workers in (1, 2, 5)}
    assert counts == {len(set(map(tuple, as_rows(cpsolve.embeddings(host, pattern)))))} != {0}


def test_embeddings_are_lazy_and_take_a_limit():
    host, pattern = OrderedGraph(300), OrderedGraph(20)
    assert len(list(islice(cpsolve.embeddings(host, pattern), 5))) == 5
    assert len(list(cpsolve.embeddings(host, pattern, limit=7))) == 7
    assert str(cpsolve.count(host, pattern, limit=1000)) == "at least 1000"
    assert str(cpsolve.count(OrderedGraph(5), OrderedGraph(2), limit=10)) == "10"


def test_a_cut_is_never_silent():
    host, pattern = OrderedGraph(300), OrderedGraph(20)
    total = cpsolve.count(host, pattern, induced=True, time_limit=0.05)
    assert not total.complete
    assert total < math.comb(300, 20)
    assert str(total).startswith("at least")
    with pytest.raises(cpsolve.LimitReached):
        list(cpsolve.embeddings(host, pattern, time_limit=0.05))


def test_a_large_sparse_host_gets_no_quadratic_table():
    host = generate_graph("pathwidth", 1, n=300_000, width=2, p=1)
    assert cpsolve.count(host, OrderedGraph(3, [(0, 1), (0, 2), (1, 2)])) == 299_998
    assert cpsolve.solve("oisi", host, OrderedGraph(3, [(0, 2)]), "search").status == "no"
