"""Every reference solver against brute force, with every restriction that it accepts."""

import random
from itertools import product

import numpy as np
import pytest

import cpsolve
from cpsolve import NotApplicable, OrderedGraph, permutation_graph
from cpsolve.dispatch.references import REFERENCES, run_reference
from cpsolve.generate import generate_graph
from cpsolve.graph import instance as instances
from cpsolve.problem import Problem
from cpsolve.runtime.run import Run
from tests.dispatch.test_stages import BUSY, questions
from tests.methods.test_edge_labels import cases as labelled_cases
from tests.methods.test_edge_labels import with_labels
from tests.methods.test_methods import random_matching, random_restrictions
from tests.oracle import all_graphs, assert_right, matches, random_graph
from tests.search import test_motifs

pytestmark = pytest.mark.filterwarnings("ignore::cpsolve.InputWarning")
BY_MODULE = {reference.prepare.__module__.rpartition(".")[2]: reference for reference in REFERENCES}
CASES = [
    (name, str(problem))
    for name, reference in BY_MODULE.items()
    for problem in (*reference.problems, *[Problem.OISI] * reference.by_mcois)
    if name not in ("motifs", "permutations")
]
CLASSES = ["threshold", "chain", "cochain"]
VERTEX_RULES = {"match_labels", "pins", "candidates"}
SPANS = {"max_span", "max_duration"}
ACCEPTED = {
    **dict.fromkeys(("forward_checking", "backtracking", "dolls"), VERTEX_RULES | SPANS | {"match_edge_labels"}),
    **dict.fromkeys(("nested", "vertex_cover"), VERTEX_RULES | {"match_edge_labels"}),
    **{"shifting": VERTEX_RULES | SPANS, "pathwidth": VERTEX_RULES, "cliques": set(), "inclusion": set()},
}


def ask(name, problem, host, pattern, known=-1, limit=None, **restrictions):
    run = Run(instances.make_instance(problem, host, pattern, **restrictions), limit)
    run.offer(np.full(len(pattern), -1), known)
    return run_reference(BY_MODULE[name], BY_MODULE[name].assess(run.instance), run)


def assert_agrees(name, problem, host, pattern, **restrictions):
    """A solver that is told of a match one short of the optimum must still find it."""
    best = max((value for _, value in matches(problem, host, pattern, **restrictions)), default=None)
    known = -1 if problem.endswith("si") else best - 1
    result = ask(name, problem, host, pattern, known, **restrictions)
    context = host.directed, len(host), list(host.edges), len(pattern), list(pattern.edges), restrictions
    if result.mapping is not None:
        assert_right(result, problem, host, pattern, **restrictions)
    elif problem.endswith("si"):
        assert result.status == ("no" if best is None else "yes"), context
    else:
        assert (result.status, result.value, result.bound) == ("optimal", best, best), context


def special_questions(name, problem):
    """Graphs of the shape that the solver needs, which random ones seldom have."""
    rng = random.Random(name)
    for seed in range(300):
        n, m = rng.randint(1, 9), rng.randint(1, 5 if problem.endswith("si") else 8)
        if name == "inclusion":
            first, second = rng.choices(CLASSES, k=2)
            yield generate_graph(first, seed, n=n), generate_graph(second, seed + 1, n=m), {}
        elif name == "cliques":
            yield random_graph(rng, n + 2), random_graph(rng, m, rng.choice([0, 1])), {}
        elif name == "nested":
            pair = [with_labels(rng, random_matching(rng, size, seed % 2), "xxy") for size in (min(n + 2, 10), m)]
            restrictions = random_restrictions(rng, *pair) if seed % 3 == 0 else {}
            yield *pair, restrictions | ({"match_edge_labels": True} if seed % 4 < 2 else {})


@pytest.mark.parametrize(("name", "problem"), CASES)
@pytest.mark.slow
def test_a_reference_agrees_with_brute_force(name, problem):
    asked = [(*pair, {}) for pair in product(all_graphs(3), repeat=2)]
    asked += [*questions(problem, 400), *labelled_cases(problem, 200), *special_questions(name, problem)]
    accepted, answered = set(), 0
    for host, pattern, restrictions in asked:
        if problem.startswith("mc") and not any(matches(problem, host, pattern, **restrictions)):
            continue
        try:
            assert_agrees(name, problem, host, pattern, **restrictions)
        except NotApplicable:
            continue
        answered += 1
        if len(host.edges) and len(pattern.edges):  # or edge labels do not count
            accepted |= {rule for rule, value in restrictions.items() if value not in (None, {}, False)}
    assert answered > 200
    assert accepted == ACCEPTED[name]


@pytest.mark.parametrize("problem", ["osi", "oisi"])
def test_permutations_agree_with_brute_force(problem, monkeypatch):
    monkeypatch.setattr(instances, "_SHORT_PERMUTATION", 0)
    rng = random.Random(1)
    for _ in range(300):
        pair = [permutation_graph(rng.sample(range(n), n)) for n in (rng.randint(1, 8), rng.randint(1, 4))]
        plain = [OrderedGraph(len(graph), graph.edge_positions) for graph in pair]
        u, places = rng.randrange(len(pair[1])), rng.sample(range(len(pair[0])), len(pair[0]) // 2 + 1)
        rule = rng.choice(["pins", "candidates", "max_span"])
        by_place = {"pins": {u: places[0]}, "candidates": {u: places}, "max_span": places[0]}
        names, name = [pair[0].vertices[v] for v in places], pair[1].vertices[u]
        by_name = by_place | {"pins": {name: names[0]}, "candidates": {name: names}}
        found = any(matches(problem, *plain, **{rule: by_place[rule]}))
        assert ask("permutations", problem, *pair, **{rule: by_name[rule]}).status == ("yes" if found else "no")


def test_motifs_agree_with_brute_force():
    rng, answers = random.Random(1), set()
    for _ in range(500):
        rows, steps, restrictions = test_motifs.random_case(rng)
        found = list(test_motifs.occurrences(rows, steps, **restrictions))
        result = ask(
            "motifs", "osi", test_motifs.log_of(rows), cpsolve.read(test_motifs.text_of(steps)), **restrictions
        )
        assert list(result.mapping.values()) in found if found else result.status == "no"
        answers.add(result.status)
    assert answers == {"yes", "no"}


@pytest.mark.parametrize(
    ("name", "problem", "host", "pattern"),
    [
        ("forward_checking", "osi", ("random", {"n": 140, "p": 0.15}), ("random", {"n": 12, "p": 0.4})),
        ("forward_checking", "oisi", ("random", {"n": 128, "p": 0.5}), ("random", {"n": 11, "p": 0.5})),
        ("backtracking", "oisi", ("pathwidth", {"n": 300, "width": 4}), ("pathwidth", {"n": 12, "width": 4})),
        ("cliques", "osi", ("random", {"n": 150, "p": 0.45}), ("random", {"n": 10, "p": 1})),
        ("dolls", "mcois", ("random", {"n": 130, "p": 0.5}), ("random", {"n": 11, "p": 0.5})),
        ("pathwidth", "mcois", ("pathwidth", {"n": 25, "width": 6}), ("pathwidth", {"n": 25, "width": 6})),
        *(("inclusion", "mcois", (a, {"n": 30}), (b, {"n": 25})) for a, b in product(CLASSES, repeat=2)),
        ("nested", "mcos", ("rna", {"n": 300, "knots": 3}), ("rna", {"n": 250, "knots": 0})),
        ("vertex_cover", "mcois", ("vertex-cover", {"n": 40, "size": 3}), ("vertex-cover", {"n": 40, "size": 3})),
    ],
)
@pytest.mark.slow
def test_beyond_brute_force_and_one_word_of_bits_they_agree_with_the_methods(name, problem, host, pattern):
    for seed in range(0, 12, 2):
        pair = generate_graph(host[0], seed, **host[1]), generate_graph(pattern[0], seed + 1, **pattern[1])
        first, second = cpsolve.solve(problem, *pair), ask(name, problem, *pair)
        assert (first.status, first.value) == (second.status, second.value)


@pytest.mark.parametrize(
    ("name", "stage"),
    [
        ("forward_checking", "search:bitsets"), ("backtracking", "search:lists"), ("cliques", "search:cliques"),
        ("dolls", "search:dolls"), ("pathwidth", "pathwidth"), ("nested", "nested"), ("motifs", "search:motif"),
        ("permutations", "search:values"),
    ],
)  # fmt: skip
def test_a_reference_that_is_stopped_proves_nothing(name, stage):
    problem, host, pattern, _ = BUSY[stage]()
    assert ask(name, problem, host, pattern, limit=0.1).status == "unknown"
