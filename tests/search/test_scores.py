"""Every stage that takes scores, against brute force written from the definition of a score."""

import random
from fractions import Fraction
from itertools import pairwise, product

import numpy as np
import pytest

import cpsolve
from cpsolve import OrderedGraph, Scoring
from cpsolve.dispatch.stages import STAGES, Role
from cpsolve.generate import generate_graph
from cpsolve.graph.restrictions import SCORING
from cpsolve.search.mcos import branch_and_bound, relaxation
from tests.methods.test_methods import random_restrictions
from tests.oracle import all_graphs, matches, random_graph

pytestmark = pytest.mark.filterwarnings("ignore:every .* score is 0")
COMMON = ("mcos", "mcois")
TAKERS = [(name, str(one)) for name, stage in STAGES.items() for one in stage.problems if SCORING in stage.takes]
TAKERS = [case for case in TAKERS if case[1] in COMMON] + [("auto", problem) for problem in COMMON]


def score(problem, host, pattern, mapping, scoring, match_edge_labels=False, **_):
    def rounded(number):
        return Fraction(round(number * 10**scoring.decimals), 10**scoring.decimals)

    def of_pair(u, v):
        given = int(problem == "mcois") if scoring.vertex is None else scoring.vertex
        if isinstance(given, tuple):
            return given[pattern.labels[u] != host.labels[v]]
        if isinstance(given, dict):
            return given[pattern.labels[u], host.labels[v]]
        return given[u, v] if isinstance(given, np.ndarray) else given

    def of_edges(e, f):
        given = int(problem == "mcos") if scoring.edge is None else scoring.edge
        if isinstance(given, str):
            a, b = pattern.edge_weights[e], host.edge_weights[f]
            return {"sum": a + b, "product": a * b, "min": min(a, b)}[given]
        return given[e, f] if isinstance(given, np.ndarray) else given

    total, host_edges = sum(rounded(of_pair(u, v)) for u, v in mapping.items()), list(host.edges)
    for e, (a, b) in enumerate(pattern.edges):
        if (image := (mapping.get(a), mapping.get(b))) in host_edges:
            f = host_edges.index(image)
            total += rounded(of_edges(e, f)) * (not match_edge_labels or pattern.edge_labels[e] == host.edge_labels[f])
    runs = [b - a - 1 for side in (mapping, mapping.values()) for a, b in pairwise(sorted(side))]
    return total - sum(rounded(scoring.gap_open) + run * rounded(scoring.gap_extend) for run in runs if run)


def weighted(rng, n, **kind):
    plain = random_graph(rng, n, **kind)
    weights, labels = [rng.uniform(0, 3) for _ in plain.edges], rng.choices("xxy", k=len(plain.edges))
    return OrderedGraph(n, plain.edges, plain.directed, rng.choices("aab", k=n), range(n), labels, (), weights)


def random_scoring(rng, host, pattern):
    def number(low, high):
        return rng.choice([rng.randint(low, high), rng.uniform(low, high)])

    def table(rows, columns, low):
        return np.array([number(low, 4) for _ in range(rows * columns)]).reshape(rows, columns)

    by_labels = {pair: number(-3, 4) for pair in product("ab", repeat=2)}
    vertex = [None, number(-2, 2), (number(0, 4), number(-4, 0)), table(len(pattern), len(host), -4), by_labels]
    edge = [None, 0, number(0, 5), "sum", "product", "min", table(len(pattern.edges), len(host.edges), 0)]
    gaps = rng.choice([(0, 0), (number(0, 3), 0), (0, number(0, 2)), (number(0, 3), number(0, 1))])
    return Scoring(rng.choice(vertex), rng.choice(edge), *gaps, decimals=rng.choice([0, 1, 3]))


def questions(problem, count, most=7, spans=False):
    """Each comes with the best score."""
    rng = random.Random(count)
    while count:
        kind = {"directed": rng.random() < 0.3, "loops": rng.random() < 0.3}
        host, pattern = weighted(rng, rng.randint(3, most), **kind), weighted(rng, rng.randint(1, most - 1), **kind)
        options = random_restrictions(rng, host, pattern) if rng.random() < 0.5 else {}
        options |= {"max_span": rng.randint(0, 5)} if spans else {}
        options |= {"match_edge_labels": True} if rng.random() < 0.2 and host.edges and pattern.edges else {}
        if found := [mapping for mapping, _ in matches(problem, host, pattern, **options)]:
            options["scoring"], count = random_scoring(rng, host, pattern), count - 1
            yield host, pattern, options, found, max(score(problem, host, pattern, one, **options) for one in found)


@pytest.mark.parametrize(("name", "problem"), TAKERS)
def test_agreement_with_brute_force(name, problem):
    proofs, is_model = 0, name.startswith(("cpsat", "ilp"))
    for host, pattern, options, found, best in questions(problem, 25 if is_model else 150, spans="windows" in name):
        try:
            result = cpsolve.solve(problem, host, pattern, name, workers=1, **options)
        except cpsolve.NotApplicable:
            continue
        assert result.mapping in found
        assert result.value == float(score(problem, host, pattern, result.mapping, **options))
        assert result.value <= float(best) <= result.bound
        assert result.proved or STAGES[name].role is Role.MATCH
        parts = result.score_parts
        assert parts["vertex"] + parts["edge"] - parts["gaps"] == pytest.approx(result.value)
        proofs += result.value == float(best) > 0
    assert proofs >= 10


@pytest.mark.parametrize("problem", COMMON)
@pytest.mark.slow
def test_all_tiny_graphs(problem):
    scoring = Scoring(vertex=-1 if problem == "mcos" else 2, edge=3.5, gap_open=1, gap_extend=0.25)
    for host, pattern in product(all_graphs(4)[::3], all_graphs(3)):
        best = max(score(problem, host, pattern, one, scoring) for one, _ in matches(problem, host, pattern))
        for name in ("search", "pathwidth"):
            assert cpsolve.solve(problem, host, pattern, name, scoring=scoring).value == best


@pytest.mark.parametrize("rounds", [1, 100])
@pytest.mark.slow
def test_certificates_hold_and_no_lower_bound_does(rounds, monkeypatch, tmp_path):
    """With one round at each node, the search has to branch down to single matches."""
    if rounds == 1:
        monkeypatch.setattr(branch_and_bound, "_ROOT", relaxation.Schedule(1, 0.01, 30))
        monkeypatch.setattr(branch_and_bound, "_node_schedule", lambda _: relaxation.Schedule(1, 0.01, 30))
    for host, pattern, options, _, best in questions("mcos", 120):
        cpsolve.solve("mcos", host, pattern, certificate=True, **options).certificate.write(tmp_path / "proof")
        held = cpsolve.check(host, pattern, tmp_path / "proof", **options)
        assert held.value == held.bound == float(best)
        if best > 0 and "pins" not in options:
            forged = cpsolve.Certificate(
                0, 0, held.graphs, held.restrictions, [-1] * len(pattern), held.unit, held.steps
            )
            with pytest.raises(cpsolve.CheckFailed, match="does not rule out"):
                cpsolve.check(host, pattern, forged, **options)


def test_a_certificate_does_not_hold_for_other_scores():
    pair = "0-2 1-3", "0-3 1-2"
    proof = cpsolve.solve("mcos", *pair, certificate=True, scoring=Scoring(1, 2)).certificate
    for other in (None, Scoring(1, 3), Scoring(2, 4), Scoring(1, 2, gap_open=1)):
        with pytest.raises(cpsolve.CheckFailed, match="other restrictions"):
            cpsolve.check(*pair, proof, scoring=other)


@pytest.mark.parametrize("problem", COMMON)
def test_k_is_a_score(problem):
    for host, pattern, options, _, best in questions(problem, 30):
        statuses = [cpsolve.solve(problem, host, pattern, k=float(best) + more, **options).status for more in (0, 1e-4)]
        assert statuses == ["yes", "no"]


@pytest.mark.parametrize(("problem", "search"), [("mcos", "search:lagrangian"), ("mcois", "search:dolls")])
@pytest.mark.slow
def test_the_search_agrees_with_pathwidth_on_longer_graphs(problem, search):
    rng = random.Random(0)
    for seed in range(16):
        plain = (generate_graph("pathwidth", 2 * seed + side, n=rng.randint(15, 25), width=3) for side in (0, 1))
        host, pattern = (
            OrderedGraph(one, labels=rng.choices("ab", k=len(one)), edge_weights=[rng.random() for _ in one.edges])
            for one in plain
        )
        scoring = random_scoring(rng, host, pattern)
        values = {cpsolve.solve(problem, host, pattern, name, scoring=scoring).value for name in (search, "pathwidth")}
        assert len(values) == 1


@pytest.mark.parametrize("problem", COMMON)
def test_the_cross_check_confirms_a_scored_answer(problem):
    for host, pattern, options, _, _ in questions(problem, 8):
        assert cpsolve.solve(problem, host, pattern, cross_check=True, **options).checked_by


def test_other_stages_decline_with_the_cause():
    for name, stage in STAGES.items():
        for problem in set(map(str, stage.problems)).intersection(COMMON) if SCORING not in stage.takes else ():
            with pytest.raises(cpsolve.NotApplicable, match="cannot take scores"):
                cpsolve.solve(problem, "0-1 1-2", "0-1", name, scoring=Scoring(1, 2))


def test_a_score_that_only_counts_reaches_the_specialized_algorithms():
    host, pattern = (generate_graph("threshold", seed, n=60) for seed in (1, 2))
    plain, scored = (cpsolve.solve("mcois", host, pattern, scoring=one) for one in (None, Scoring(vertex=2.5)))
    assert (scored.method, scored.value, scored.similarity) == ("inclusion", 2.5 * plain.value, plain.similarity)
    assert (
        cpsolve.solve("mcois", host, pattern, k=scored.value + 1, scoring=Scoring(2.5), cross_check=True).status == "no"
    )
    assert cpsolve.solve("mcos", "((..))", "(.)", scoring=Scoring()).method == "nested"


def test_without_edges_it_is_local_alignment():
    align = pytest.importorskip("Bio.Align")
    matrix, rng = align.substitution_matrices.load("BLOSUM62"), random.Random(0)
    aligner = align.PairwiseAligner(mode="local", substitution_matrix=matrix, open_gap_score=-4, extend_gap_score=-1)
    for _ in range(20):
        words = ["".join(rng.choices("ACDEWY", k=rng.randint(5, 70))) for _ in range(2)]
        graphs = [OrderedGraph(len(word), labels=word) for word in words]
        for problem in COMMON:
            assert cpsolve.solve(problem, *graphs, scoring=Scoring(matrix, 0, 3, 1)).value == aligner.score(*words)


@pytest.mark.parametrize(
    ("names", "with_edges", "without"),
    [(("d1aw0a_", "d1cpza_"), 742, 103), (("d1b00a_", "d1mb3a_"), 1160, 161), (("d1ctqa_", "d1r2qa_"), 1758, 231)],
)
def test_related_proteins(names, with_edges, without, shared):
    matrix = pytest.importorskip("Bio.Align.substitution_matrices").load("BLOSUM62")
    graphs = [cpsolve.read(next((shared / "data/proteins").glob(f"{name}*"))) for name in names]
    for edge, expected in ((3, with_edges), (0, without)):
        scoring = Scoring(matrix, edge, 11, 1)
        proof = cpsolve.solve("mcos", *graphs, scoring=scoring, certificate=True).certificate
        assert cpsolve.check(*graphs, proof, scoring=scoring).bound == proof.value == expected
