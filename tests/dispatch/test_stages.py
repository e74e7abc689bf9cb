"""Every row of the table of stages: against brute force, against the manual, and stopping when told."""

import io
import random
import re
import threading
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pytest

import cpsolve
from cpsolve import OrderedGraph, permutation_graph
from cpsolve.dispatch.planner import Planner
from cpsolve.dispatch.stages import STAGES, Role
from cpsolve.dispatch.terms import Terms
from cpsolve.generate import generate_graph as graph
from cpsolve.graph.instance import make_instance
from cpsolve.graph.restrictions import (
    CYCLIC,
    EDGE_LABELS,
    MAX_SPAN,
    MOTIF,
    MOTIFS,
    NON_EDGES,
    PLACES,
    SCORING,
    SPACING,
    SPANS,
)
from cpsolve.runtime import cores, supervise
from cpsolve.runtime.run import Run
from cpsolve.runtime.scheduler import Entry, FixedPlan, Scheduler
from cpsolve.search.embedding import walker
from tests.methods.test_edge_labels import cases as labelled_cases
from tests.methods.test_methods import random_matching, random_restrictions
from tests.oracle import PROBLEMS, all_graphs, assert_right, matches, random_graph

# The other families are methods by themselves, which tests/methods tries. Motifs and circles have tests of their own.
SEARCH = [(name, str(problem)) for name, stage in STAGES.items() for problem in stage.problems]
SEARCH = [
    case for case in SEARCH if case[0].startswith("search:") and case[0] not in ("search:motif", "search:rotations")
]


def runs_of_twins(rng, n, directed):
    block = sorted(rng.choices(range(3), k=n))
    joined = {pair for pair in product(range(3), repeat=2) if rng.random() < 0.5}
    edges = [(a, b) for a, b in product(range(n), repeat=2) if a != b and (block[a], block[b]) in joined]
    return OrderedGraph(n, edges, directed)


def questions(problem, count):
    """Random graphs, matchings, permutations and runs of twins, half of them with restrictions."""
    rng = random.Random(count)
    while count:
        directed, loops = rng.random() < 0.3, rng.random() < 0.3
        make = rng.choice(
            [
                lambda n, directed=directed, loops=loops: random_graph(rng, n, None, directed, loops),
                lambda n, directed=directed: random_matching(rng, n, directed),
                lambda n: permutation_graph(rng.sample(range(n), n)),
                lambda n, directed=directed: runs_of_twins(rng, n, directed),
            ]
        )
        pair = make(rng.randint(3, 8)), make(rng.randint(1, 4 if problem in ("osi", "oisi") else 7))
        host, pattern = (
            OrderedGraph(len(one), one.edge_positions, one.directed, rng.choices("aaab", k=len(one)), range(len(one)))
            for one in pair
        )
        restrictions = random_restrictions(rng, host, pattern) if rng.random() < 0.5 else {}
        if problem in ("osi", "oisi") or any(matches(problem, host, pattern, **restrictions)):
            count -= 1
            yield host, pattern, restrictions


def assert_sound(result, problem, host, pattern, **restrictions):
    """Whatever it claims is true, although it may leave a gap."""
    found = list(matches(problem, host, pattern, **restrictions))
    if result.proved:
        assert_right(result, problem, host, pattern, **restrictions)
    elif problem in ("mcos", "mcois"):
        assert (result.mapping, result.value) in found
        assert max(value for _, value in found) <= result.bound


@pytest.mark.parametrize(("name", "problem"), SEARCH)
@pytest.mark.slow
def test_a_forced_stage_agrees_with_brute_force(name, problem):
    asked = [(*pair, {}) for pair in product(all_graphs(3), repeat=2)] + list(questions(problem, 250))
    asked += labelled_cases(problem, 100) if EDGE_LABELS in STAGES[name].takes else []
    proofs = 0
    for host, pattern, restrictions in asked:
        try:
            result = cpsolve.solve(problem, host, pattern, name, **restrictions)
        except cpsolve.NotApplicable:
            continue
        assert (result.method, [stage.name for stage in result.stages]) == (name, [name])
        assert result.proved_by == (name if result.proved else None)
        check = assert_right if STAGES[name].role is Role.PROOF else assert_sound
        check(result, problem, host, pattern, **restrictions)
        proofs += result.proved and "sizes" not in result.reason
    assert proofs >= 10


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("workers", [1, 3])
def test_all_stages_at_once_agree_with_brute_force(problem, workers, large_engines, monkeypatch):
    """Every stage that applies joins at once, in side questions too, and the turns are as short as they can be."""
    for name, stage in STAGES.items():
        if stage.family == "search":
            monkeypatch.setitem(STAGES, name, replace(stage, terms=lambda instance: Terms()))
    monkeypatch.setitem(STAGES, "search:permutation", replace(STAGES["search:permutation"], problems=()))
    monkeypatch.setattr(walker, "SLICE", 1e-9)
    monkeypatch.setattr(cores, "_SHORTEST_TURN", 0)
    provers, most = set(), 0
    for host, pattern, restrictions in questions(problem, 200):
        result = cpsolve.solve(problem, host, pattern, "search", workers=workers, **restrictions)
        assert_right(result, problem, host, pattern, **restrictions)
        provers, most = provers | {result.proved_by}, max(most, len(result.stages))
    assert min(len(provers), most) >= 2


def test_the_manual_has_the_same_table():
    page = (Path(__file__).parents[2] / "docs/stages.md").read_text()
    found = re.findall(r"(?m)^\| \[`(.*?)`\].*?\|(.*?)\|(.*?)\|(.*?)\|", page)
    rows = [list(map(str.strip, row)) for row in found]
    words = {
        MAX_SPAN: "spans",
        EDGE_LABELS: "edge labels",
        NON_EDGES: "non-edges",
        MOTIF: "motifs",
        SPACING: "spacing",
        CYCLIC: "circles",
        SCORING: "scores",
    }
    assert {kind for stage in STAGES.values() for kind in stage.takes} == {*words, *PLACES, *SPANS, *MOTIFS}
    table = []
    for name, stage in STAGES.items():
        problems = "all" if len(stage.problems) == 4 else ", ".join(stage.problems)
        table.append(
            [name, problems, stage.role, ", ".join(word for feature, word in words.items() if feature in stage.takes)]
        )
    assert rows == table


def pair(family, **parameters):
    return graph(family, 1, **parameters), graph(family, 2, **parameters)


def layered(n, width):
    return permutation_graph([v ^ (width - 1) for v in range(n)])


def comb(n):
    """A matching that nests deeply on alternate sides, which is the worst case of tree edit distance."""
    text = ""
    for level in range(n):
        text = f"(({text}))()" if level % 2 else f"()(({text}))"
    return cpsolve.read(text)


def log_without_an_odd_cycle():
    rng = random.Random(0)
    rows = (f"{2 * rng.randrange(20) + t % 2},{2 * rng.randrange(20) + 1 - t % 2},{t}" for t in range(20_000))
    return cpsolve.read(io.StringIO("from,to,time\n" + "\n".join(rows)), "events")


def bipartite(n):
    ends = np.random.default_rng(0).integers(0, n, (4 * n, 2))
    return OrderedGraph(n, ends[(ends[:, 0] - ends[:, 1]) % 2 == 1])


def hub_last(n, seed):
    band = graph("pathwidth", 1, n=n, width=3).edge_positions
    return OrderedGraph(n, [*np.random.default_rng(seed).permutation(band)[12:], *((v, n - 1) for v in range(n - 2))])


def paths(n, length):
    starts = np.flatnonzero(np.arange(1, n) % length)
    return OrderedGraph(n, np.column_stack([starts, starts + 1]))


def dense_host():
    return graph("random", n=600, p=0.7), graph("random", n=40, p=0.8)


# For each stage, a question that keeps it busy. A new stage needs one here, or a place among those that cannot be.
BUSY = {
    "shift": lambda: ("osi", paths(2_000_000, 19_999), paths(20_000, 20_000), {}),
    "nested": lambda: ("mcos", comb(600), comb(601), {}),
    "pathwidth": lambda: ("mcos", *pair("pathwidth", n=1500, width=6), {}),
    "vertex-cover": lambda: ("mcos", *pair("vertex-cover", n=250, size=11, shuffle=True), {}),
    "search:motif": lambda: ("osi", log_without_an_odd_cycle(), cpsolve.read("motif:a>b b>c c>d d>e e>f f>g g>a"), {}),
    "search:permutation": lambda: ("oisi", layered(98_304, 1024), permutation_graph("2413"), {}),
    "search:values": lambda: ("oisi", graph("permutation", n=3000), graph("permutation", 1, n=300), {}),
    "search:bitsets": lambda: ("osi", *dense_host(), {}),
    "search:lists": lambda: ("osi", *dense_host(), {}),
    "search:cliques": lambda: ("osi", graph("random", n=1000, p=0.9), graph("random", n=75, p=1), {}),
    "search:parts": lambda: ("osi", bipartite(200_000), cpsolve.read("0-4 1-2 2-3 1-3"), {}),
    "search:whole": lambda: ("mcos", *dense_host(), {}),
    "search:subsets": lambda: ("mcois", graph("random", n=200, p=0.5), graph("random", 1, n=30, p=0.5), {}),
    "search:windows": lambda: ("mcois", *pair("random", n=120), {"max_span": 100}),
    "search:rotations": lambda: ("mcois", *pair("random", n=80), {"cyclic": True}),
    "search:knots": lambda: ("mcos", *pair("rna", n=4000, knots=30), {}),
    "search:missing": lambda: ("mcos", graph("random", n=300, p=0.1), graph("random", 1, n=40), {}),
    "search:annealing": lambda: ("mcos", *pair("random", n=1000, p=0.05), {}),
    "search:split": lambda: ("mcois", graph("random", n=2000, p=0.9), graph("random", 1, n=2000, p=0.97), {}),
    "search:band": lambda: ("mcois", *pair("random", n=120, p=0.05), {}),
    "search:lagrangian": lambda: ("mcos", *pair("random", n=100, p=0.1), {}),
    "search:tabu": lambda: ("mcois", *pair("random", n=300), {}),
    "search:dolls": lambda: ("mcois", *pair("random", n=120), {}),
    "cpsat": lambda: ("mcois", *pair("random", n=30), {}),
    "ilp": lambda: ("mcois", *pair("random", n=25), {}),
    "cpsat:alone": lambda: ("mcois", *pair("random", n=30), {}),
    "ilp:alone": lambda: ("mcois", *pair("random", n=25), {}),
}  # fmt: skip
NEVER_BUSY = {"inclusion", "search:small", "search:monotone"}  # their limits keep them below a second


def test_every_stage_is_tried_on_a_question_that_keeps_it_busy():
    assert BUSY.keys() | NEVER_BUSY == STAGES.keys()


@pytest.mark.parametrize("name", BUSY)
def test_a_stage_stops_when_told(name, monkeypatch):
    """Left alone, it would prove the answer or outlast the grace, which is long enough for a busy machine."""
    monkeypatch.setattr(supervise, "_GRACE", 30)
    problem, host, pattern, restrictions = BUSY[name]()
    before = set(threading.enumerate())
    result = cpsolve.solve(problem, host, pattern, name, time_limit=0.3, workers=2, **restrictions)
    for thread in set(threading.enumerate()) - before:
        thread.join(1)
    assert set(threading.enumerate()) <= before
    assert [(stage.name, stage.outcome) for stage in result.stages] == [(name, "stopped")]
    assert not result.proved


@pytest.mark.parametrize(
    "name", [name for name in BUSY if name not in ("shift", "ilp", "cpsat:alone", "ilp:alone")]
)  # these never have a rival
def test_a_stage_lets_a_rival_have_its_turns(name):
    problem, host, pattern, restrictions = BUSY[name]()
    run = Run(make_instance(problem, host, pattern, **restrictions), workers=1)
    run.planner, fit = Planner, STAGES[name].assess(run.instance)
    run.start_from_pins()

    def rival(own):
        for _ in range(30):
            own.spend(0.01)
        own.halt()

    Scheduler(run, FixedPlan([Entry(name, fit.reason, fit.run), Entry("rival", "", rival)])).solve()
    assert [(account.name, account.outcome) for account in run.accounts] == [(name, "stopped"), ("rival", "stopped")]
    assert not run.settled


def test_a_band_whose_last_vertex_is_a_hub_is_not_entered():
    result = cpsolve.solve("mcos", hub_last(20_000, 1), hub_last(20_000, 2), "search:band")
    assert result.stages[0].outcome.startswith("gave up")
    assert result.bound - result.value < 30


def test_knots_too_many_for_a_table_of_crossings_are_left_to_the_search():
    host = OrderedGraph(40_000, [(4 * i + j, 4 * i + j + 2) for i in range(10_000) for j in (0, 1)])
    plan = cpsolve.explain("mcos", host, cpsolve.read("((((((((..[[[[[[[[..))))))))..]]]]]]]]"))
    assert "more than 8,000 edges" in plan.skipped["search:knots"]


def test_the_manual_gives_the_cost_and_source_of_each_stage():
    page = (Path(__file__).parents[2] / "docs/algorithms.md").read_text()
    sections = dict(re.findall(r"(?ms)^### `(.*?)`\n(.*?)(?=^#)", page))
    assert sections.keys() == STAGES.keys()
    assert all("**Cost:**" in text and "**Source:**" in text for text in sections.values())
