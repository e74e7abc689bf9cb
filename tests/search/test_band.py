"""The band engine and the start for pseudoknots, against brute force and the engines for the whole grid."""

import random

import pytest

import cpsolve
from cpsolve.generate import generate_graph, generate_pair
from cpsolve.search.band import branch_and_bound, driver, seeding
from tests.methods.test_methods import random_matching, random_restrictions
from tests.oracle import assert_right, matches, random_graph

both_problems = pytest.mark.parametrize("problem", ["mcos", "mcois"])


def restricted_pair(rng, problem, make):
    while True:
        host, pattern = make()
        restrictions = random_restrictions(rng, host, pattern) if rng.random() < 0.5 else {}
        restrictions = {name: value for name, value in restrictions.items() if not name.startswith("max_")}
        if any(matches(problem, host, pattern, **restrictions)):
            return host, pattern, restrictions


@both_problems
@pytest.mark.parametrize("rounds", [1, 30])
@pytest.mark.slow
def test_the_band_agrees_with_brute_force(monkeypatch, problem, rounds):
    monkeypatch.setattr(branch_and_bound, "_ROUNDS", rounds)
    rng = random.Random(rounds)

    def make():
        kind = {"directed": rng.random() < 0.4, "loops": rng.random() < 0.3}
        return [
            random_graph(rng, n, labels=rng.choices("aab", k=n), **kind) for n in (rng.randint(3, 7), rng.randint(1, 7))
        ]

    for _ in range(150):
        host, pattern, restrictions = restricted_pair(rng, problem, make)
        monkeypatch.setattr(driver, "offer_seed", rng.choice([seeding.offer_seed, lambda run, radius: None]))
        result = cpsolve.solve(problem, host, pattern, "search:band", **restrictions)
        assert_right(result, problem, host, pattern, **restrictions)


@both_problems
@pytest.mark.slow
def test_the_band_agrees_with_the_whole_grid(problem):
    for seed in range(12):
        n = 36 if problem == "mcos" else 28  # the Russian doll search is slow on graphs that are nearly equal
        pair = generate_pair("versions", seed, n=n, degree=4 + seed, dropped=seed % 5, moved=6)
        pair = pair if seed % 2 else pair[::-1]
        stages = "search:band", "search:lagrangian" if problem == "mcos" else "search:dolls"
        assert len({cpsolve.solve(problem, *pair, stage).headline() for stage in stages}) == 1


@both_problems
@pytest.mark.slow
def test_large_versions_are_proved(problem):
    result = cpsolve.solve(problem, *generate_pair("versions", n=12_000, dropped=10, moved=10))
    assert result.status == "optimal"


@both_problems
@pytest.mark.parametrize("sizes", [(30_000, 30_000), (100, 400_000)])
@pytest.mark.slow
def test_graphs_of_any_size_get_a_match_and_a_bound(problem, sizes):
    host, pattern = (generate_graph("random", seed, n=n, p=6 / n) for seed, n in enumerate(sizes))
    result = cpsolve.solve(problem, host, pattern, time_limit=5)
    assert 0 < result.value <= result.bound


@pytest.mark.slow
def test_knots_give_a_valid_start_and_bound():
    rng, proved = random.Random(5), 0

    def make():
        directed = rng.random() < 0.3
        return [random_matching(rng, rng.randint(4, 10), directed) for _ in "hp"]

    for _ in range(120):
        host, pattern, restrictions = restricted_pair(rng, "mcos", make)
        result = cpsolve.solve("mcos", host, pattern, "search:knots", **restrictions)
        assert result.value <= max(value for _, value in matches("mcos", host, pattern, **restrictions)) <= result.bound
        proved += result.proved
    assert proved > 60


@pytest.mark.parametrize("knotted", [(0, 0), (0, 3), (3, 3)])
def test_rna_agrees_with_the_whole_grid(knotted):
    for seed in range(4):
        pair = [generate_graph("rna", 2 * seed + side, n=70, knots=count) for side, count in enumerate(knotted)]
        assert cpsolve.solve("mcos", *pair).headline() == cpsolve.solve("mcos", *pair, "search:lagrangian").headline()


def test_ribosomal_rna_with_pseudoknots(shared):
    pair = [cpsolve.read(shared / f"data/rna/16S-{name}.ct") for name in ("A-pernix", "H-volcanii")]
    assert cpsolve.solve("mcos", *pair).headline() == "MCOS: optimal, 453 edges"
