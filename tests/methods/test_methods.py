"""Every method against brute force."""

import random
from itertools import product

import pytest

import cpsolve
from cpsolve.dispatch.stages import METHODS, STAGES
from cpsolve.generate import generate_graph
from tests import definitions
from tests.oracle import EXHAUSTIVE, PROBLEMS, all_graphs, assert_right, matches, random_graph, random_pair

CASES = [(name, str(problem)) for name in METHODS if name in STAGES for problem in STAGES[name].problems]
CASES += [(name, problem) for name in ("search", "auto") for problem in PROBLEMS]
every_method = pytest.mark.parametrize(("method", "problem"), CASES)


def trials(method, compiled):
    return {"ilp": compiled // 10, "cpsat": compiled // 4}.get(method.partition(":")[0], compiled)


def must_refuse(method, host, pattern, restrictions):
    """What docs/stages.md says that each method leaves to the others, for graphs this small."""
    if method == "shift":
        arcs = list(host.edges)
        directions = [{(a, b) for a, b in arcs if a < b}, {(b, a) for a, b in arcs if a > b}]
        return not any(all(definitions.closed(pairs, pick) for pairs in directions) for pick in (min, max))
    if method == "nested":
        spans = restrictions.keys() & {"max_span", "max_duration"}
        return bool(spans) or not all(map(is_matching, (host, pattern))) or all(map(has_crossing, (host, pattern)))
    if method == "inclusion":
        return bool(restrictions) or not all(map(in_inclusion_ordering, (host, pattern)))
    return method in ("pathwidth", "vertex-cover") and bool(restrictions.keys() & {"max_span", "max_duration"})


def links(graph):
    return {(min(edge), max(edge)) for edge in graph.edges}


def is_matching(graph):
    return len({end for link in links(graph) for end in link}) == 2 * len(links(graph))


def has_crossing(graph):
    return any(a < c < b < d for (a, b), (c, d) in product(links(graph), repeat=2))


def random_matching(rng, n, directed=False):
    places = rng.sample(range(n), 2 * rng.randint(n // 4, n // 2))
    edges = list(zip(places[::2], places[1::2], strict=True))
    edges += [(b, a) for a, b in edges if rng.random() < 0.3]
    return cpsolve.OrderedGraph(n, edges, directed, rng.choices("aab", k=n), range(n))


def in_inclusion_ordering(graph):
    edges = set(graph.edges)
    simple = not graph.directed and all(a != b for a, b in edges)
    return simple and any(definitions.inclusion(len(graph), edges, name) for name in ("threshold", "chain", "cochain"))


def check(method, problem, host, pattern, **restrictions):
    """Whether the method applied. It must refuse exactly what it is documented to refuse."""
    if must_refuse(method, host, pattern, restrictions):
        with pytest.raises(cpsolve.NotApplicable):
            cpsolve.solve(problem, host, pattern, method, **restrictions)
        return False
    result = cpsolve.solve(problem, host, pattern, method, **restrictions)
    assert method in ("auto", result.method)
    assert_right(result, problem, host, pattern, **restrictions)
    return True


@every_method
def test_every_pair_of_simple_graphs_up_to_three_vertices(method, problem):
    refused = sum(not check(method, problem, *pair) for pair in product(all_graphs(3), repeat=2))
    assert bool(refused) == (method == "nested")


@every_method
@pytest.mark.parametrize("directed", [False, True])
def test_tiny_pairs_with_loops(method, problem, directed):
    pairs = list(product(all_graphs(3, directed, loops=True), repeat=2))
    if not EXHAUSTIVE:
        pairs = random.Random(1).sample(pairs, trials(method, 300))
    applied = [check(method, problem, *pair) for pair in pairs]
    assert any(applied) or (directed and method in ("inclusion", "nested"))


@every_method
def test_random_pairs_up_to_eight_vertices(method, problem):
    rng = random.Random(2)
    assert sum(check(method, problem, *random_pair(rng, problem)) for _ in range(trials(method, 200)))


def random_restrictions(rng, host, pattern):
    choices = {
        "match_labels": True,
        "pins": {rng.randrange(len(pattern)): rng.randrange(len(host)) for _ in range(rng.randint(1, 2))},
        "candidates": {rng.randrange(len(pattern)): rng.sample(host.vertices, rng.randint(0, 3)) for _ in range(2)},
        "max_span": rng.randint(0, 5),
        "max_duration": rng.randint(0, 8),
    }
    return dict(rng.sample(sorted(choices.items()), rng.randint(1, 2)))


@every_method
def test_restrictions_are_honoured_or_refused(method, problem):
    rng, applied = random.Random(3), 0
    for _ in range(trials(method, 300)):
        kind = {"directed": rng.random() < 0.3, "loops": rng.random() < 0.2}
        n, m = rng.randint(3, 7), rng.randint(1, 3 if problem in ("osi", "oisi") else 5)
        times = sorted(rng.choices(range(12), k=n))
        host = random_graph(rng, n, labels=rng.choices("ab", k=n), times=times, **kind)
        pattern = random_graph(rng, m, labels=rng.choices("aaabbbc", k=m), **kind)
        restrictions = random_restrictions(rng, host, pattern)
        if problem in ("mcos", "mcois") and not any(matches(problem, host, pattern, **restrictions)):
            with pytest.raises(cpsolve.InputError, match="pins do not form a match"):
                cpsolve.solve(problem, host, pattern, method, **restrictions)
        else:
            applied += check(method, problem, host, pattern, **restrictions)
    assert (applied == 0) == (method == "inclusion")


@pytest.mark.parametrize(("method", "problem"), [case for case in CASES if case[1].startswith("mc")])
def test_decision_form(method, problem):
    rng = random.Random(4)
    for _ in range(trials(method, 80)):
        host, pattern = random_pair(rng, problem, 6)
        if method == "inclusion":
            host, pattern = (generate_graph("chain", rng.randrange(99), n=6) for _ in "hp")
        if method == "nested":
            host, pattern = cpsolve.read("0-7 1-2 3-6 4-5"), random_matching(rng, 7)
        best = max(value for _, value in matches(problem, host, pattern))
        for k in (0, best, best + 1):
            result = cpsolve.solve(problem, host, pattern, method, k=k)
            assert result.status == ("yes" if k <= best else "no")
            assert result.value <= best <= result.bound
            assert result.value >= k if k <= best else result.mapping is None


@every_method
def test_no_time_proves_nothing(method, problem):
    host, pattern = cpsolve.OrderedGraph(40, [(38, 39)]), cpsolve.OrderedGraph(5, [(3, 4)])
    result = cpsolve.solve(problem, host, pattern, method, time_limit=0)
    assert result.status == ("unknown" if problem in ("osi", "oisi") else "feasible")


def test_matchings_with_restrictions():
    rng, applied = random.Random(5), 0
    for _ in range(400):
        directed = rng.random() < 0.3
        host, pattern = (random_matching(rng, rng.randint(3, 9), directed) for _ in "hp")
        restrictions = random_restrictions(rng, host, pattern) if rng.random() < 0.5 else {}
        if any(matches("mcos", host, pattern, **restrictions)):
            applied += check("nested", "mcos", host, pattern, **restrictions)
    assert applied > 150
