"""Long permutations are answered from their values."""

import pickle
import random
from itertools import combinations, permutations

import pytest

import cpsolve
from cpsolve import permutation_graph
from cpsolve.dispatch import terms
from cpsolve.graph import instance, size_limits
from cpsolve.search.embedding import choice
from tests.methods.test_methods import random_restrictions
from tests.oracle import assert_right, matches


@pytest.fixture
def by_values(monkeypatch, large_engines):
    monkeypatch.setattr(instance, "_SHORT_PERMUTATION", 0)
    monkeypatch.setattr(choice, "_MOST_INVERSIONS", -1)


def occurrences(text, pattern, induced=True):
    pairs = list(combinations(range(len(pattern)), 2))
    asked = [(a, b) for a, b in pairs if induced or pattern[a] > pattern[b]]
    parts = combinations(text, len(pattern))
    return [part for part in parts if all((part[a] > part[b]) == (pattern[a] > pattern[b]) for a, b in asked)]


@pytest.mark.filterwarnings("ignore:osi keeps only")
@pytest.mark.parametrize("length", [1, 2, 3, 4, 5])
def test_every_short_pattern(by_values, length):
    rng = random.Random(length)
    for pattern in permutations(range(1, length + 1)):
        for size in (length, 7, 12):
            text, induced = rng.sample(range(size), size), rng.random() < 0.7
            host, guest, expected = (
                permutation_graph(text),
                permutation_graph(pattern),
                occurrences(text, pattern, induced),
            )
            assert cpsolve.count(host, guest, induced) == len(expected)
            assert sorted(tuple(f.values()) for f in cpsolve.embeddings(host, guest, induced)) == sorted(expected)
            mapping = cpsolve.solve("oisi" if induced else "osi", host, guest).mapping
            assert tuple(mapping.values()) in expected if expected else mapping is None


def test_restrictions(by_values):
    rng = random.Random(6)
    for _ in range(200):
        host, pattern = (permutation_graph(rng.sample(range(size), size)) for size in (8, rng.randint(1, 4)))
        plain = [cpsolve.OrderedGraph(len(graph), graph.edge_positions) for graph in (host, pattern)]
        rules = random_restrictions(rng, *plain)
        rules = {name: rules[name] for name in rules.keys() & {"pins", "max_span"}}
        named = rules | {"pins": {pattern.vertices[u]: host.vertices[v] for u, v in rules.get("pins", {}).items()}}
        expected = len(list(matches("oisi", *plain, **rules)))
        assert cpsolve.count(host, pattern, True, **named) == expected
        assert cpsolve.solve("oisi", host, pattern, **named).status == ("yes" if expected else "no")


@pytest.mark.parametrize("problem", ["mcos", "mcois"])
def test_common_parts(by_values, monkeypatch, problem):
    rng = random.Random(7)
    for _ in range(40):
        host, pattern = (permutation_graph(rng.sample(range(size), size)) for size in (7, 6))
        plain = [cpsolve.OrderedGraph(len(graph), graph.edge_positions) for graph in (host, pattern)]
        assert_right(exact := cpsolve.solve(problem, *plain), problem, *plain)
        assert cpsolve.solve(problem, host, pattern).value == exact.value
        with monkeypatch.context() as patch:
            patch.setattr(terms, "_MOST_INVERSIONS", -1)
            rough = cpsolve.solve(problem, host, pattern)
        mapping = {pattern.position(u): host.position(v) for u, v in rough.mapping.items()}
        assert (mapping, rough.value) in matches(problem, *plain)
        assert rough.value <= exact.value <= rough.bound


@pytest.mark.parametrize("pattern", ["2413", "3142", "1324", "4231", "132"])
def test_counts_agree_with_the_search_at_a_middle_size(pattern):
    host = permutation_graph(random.Random(8).sample(range(350), 350))
    plain = cpsolve.OrderedGraph(len(host), host.edge_positions)
    assert cpsolve.count(host, permutation_graph(pattern), True) == cpsolve.count(
        plain, permutation_graph(pattern), True
    )


def test_the_longest_permutations_never_list_their_inversions(monkeypatch):
    values = random.Random(9).sample(range(100_000), 100_000)
    host, layered = permutation_graph(values), permutation_graph([v ^ 1023 for v in range(99_328)])
    monkeypatch.setattr(size_limits, "MAX_EDGES", 5000)  # enough for the opening, which is searched as a graph
    total = sum(cpsolve.count(host, permutation_graph(pattern), True) for pattern in permutations((1, 2, 3)))
    assert total == 100_000 * 99_999 * 99_998 // 6
    assert cpsolve.solve("oisi", host, permutation_graph("3615274")).status == "yes"
    assert len(list(cpsolve.embeddings(host, cpsolve.read("0-1 0-2"), True, limit=5))) == 5
    answers = [cpsolve.solve("oisi", layered, permutation_graph(pattern)).status for pattern in ("231", "132", "21534")]
    assert answers == ["no", "yes", "no"]
    assert cpsolve.solve("mcois", host, permutation_graph(values[50:])).value == 99_950
    assert cpsolve.solve("mcos", host, layered).value > 0
    assert pickle.loads(pickle.dumps(host)) == host
