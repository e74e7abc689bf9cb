import random
from itertools import combinations, permutations, product

import networkx as nx
import pytest

import cpsolve
from cpsolve.generate import from_biclique, from_permutations, generate_graph, generate_pair
from cpsolve.generate.catalogue import FAMILIES
from cpsolve.generate.reductions import FROM_PERMUTATIONS
from tests.oracle import contains_pattern

ORDERING_OF = {"2dor": "comparability-weak", "signed-interval": "min"}


@pytest.mark.parametrize("family", ["2dor", "signed-interval", "interval", "threshold", "chain", "cochain"])
def test_families_have_their_ordering_until_shuffled(family):
    ordering = ORDERING_OF.get(family, family)
    for seed, n in product(range(5), (0, 1, 2, 30)):
        assert cpsolve.classify(generate_graph(family, seed, n=n)).orderings[ordering]
    assert not cpsolve.classify(generate_graph(family, shuffle=True, n=30)).orderings[ordering]


def test_bounded_families_keep_their_bound():
    assert cpsolve.classify(generate_graph("pathwidth", n=200, width=4)).pathwidth == 4
    assert cpsolve.classify(generate_graph("vertex-cover", n=200, size=4, shuffle=True)).vertex_cover == 4


@pytest.mark.parametrize("family", FAMILIES)
def test_a_seed_repeats_and_shuffling_keeps_the_graph(family):
    natural, shuffled = (generate_graph(family, 3, shuffle, n=14) for shuffle in (False, True))
    assert natural == generate_graph(family, 3, n=14) != generate_graph(family, 4, n=14)
    assert natural != shuffled
    assert nx.is_isomorphic(natural.to_networkx(), shuffled.to_networkx())


def test_random_graphs_have_their_density():
    assert len(generate_graph("random", n=9, p=1, directed=True).edges) == 72
    assert len(generate_graph("random", n=100_000, p=2e-5).edges) == pytest.approx(100_000, rel=0.02)


def test_planted_patterns_are_there():
    assert cpsolve.solve("oisi", *generate_pair("planted", n=60, k=12)).status == "yes"


def permutation_pairs():
    yield from product(permutations(range(4)), [*permutations(range(2)), *permutations(range(3))])
    yield from product(permutations(range(2)), [(0,), (0, 1), (1, 0), (0, 1, 2)])
    rng = random.Random(1)
    for _ in range(40):
        yield rng.sample(range(9), 9), rng.sample(range(5), rng.randint(4, 5))


def has_claimed_form(kind, graph):
    plain, orderings = graph.to_networkx(), cpsolve.classify(graph).orderings
    if kind == "spider":
        return nx.is_tree(plain) and nx.eccentricity(plain, 0) == 2 and max(d for v, d in plain.degree if v) == 2
    if kind == "trivially-perfect":
        return all(
            set(plain[a]) | {a} <= set(plain[b]) | {b} or set(plain[b]) | {b} <= set(plain[a]) | {a}
            for a, b in plain.edges
        )
    if kind == "disjoint-edges":
        return {degree for _, degree in plain.degree} == {1}
    if kind in ("interval", "interval-bigraph"):
        return orderings[kind].holds
    # The nested classes come in a hard order; sorting each side by degree must give an inclusion ordering.
    xs = range((len(graph) + 1) // 2)
    order = [v for side in (range(len(xs), len(graph)), xs) for v in sorted(side, key=plain.degree)]
    sorted_graph = cpsolve.OrderedGraph.from_networkx(plain, order)
    connected = kind != "connected-chain" or nx.is_connected(plain)
    return connected and cpsolve.classify(sorted_graph).orderings[kind.removeprefix("connected-")].holds


@pytest.mark.parametrize("kind", FROM_PERMUTATIONS)
def test_permutation_reductions(kind):
    for text, pattern in permutation_pairs():
        graphs = from_permutations(kind, text, pattern)
        assert all(has_claimed_form(kind, graph) for graph in graphs)
        for problem in FROM_PERMUTATIONS[kind][1]:
            assert (cpsolve.solve(problem, *graphs).status == "yes") == contains_pattern(text, pattern), (text, pattern)


@pytest.mark.parametrize(("kind", "ordering"), [("split", "perfect-elimination"), ("cobipartite", "cocomparability")])
def test_biclique_reductions(kind, ordering):
    rng = random.Random(1)
    for left, right, k, p in product((1, 2, 4), (2, 3, 5), (1, 2, 3), (0, 0.5, 0.8)):
        edges = {pair for pair in product(range(left), range(right)) if rng.random() < p}
        sides = product(combinations(range(left), k), combinations(range(right), k))
        graphs = from_biclique(kind, left, right, edges, k)
        assert (cpsolve.solve("osi", *graphs).status == "yes") == any(set(product(*side)) <= edges for side in sides)
        assert all(cpsolve.classify(graph).orderings[ordering] for graph in graphs)


@pytest.mark.parametrize(("kind", "left", "right"), [("cobipartite", 2, 2), ("split", 4, 5)])
def test_the_papers_padding_would_give_a_false_yes(kind, left, right):
    host, pattern = from_biclique(kind, left, right, [], 1)
    printed_pattern = from_biclique(kind, 1, 1, [(0, 0)], 1)[0]
    assert [cpsolve.solve("osi", host, graph).status for graph in (pattern, printed_pattern)] == ["no", "yes"]


@pytest.mark.parametrize(
    ("family", "parameters", "cause"),
    [
        ("treshold", {}, "did you mean"),
        ("random", {}, "needs the parameter n"),
        ("random", {"n": 5, "p": 2}, "0 to 1"),
        ("pathwidth", {"n": 5, "widht": 2}, "did you mean 'width'"),
        ("random", {"n": 10**6}, "limit"),
        ("planted", {}, "a pair"),
    ],
)
def test_bad_parameters(family, parameters, cause):
    with pytest.raises(cpsolve.InputError, match=cause):
        generate_graph(family, **parameters)
