"""Spacing and circular order against brute force, alone, together and with the other restrictions."""

import io
import itertools
import json
import random
import tempfile
from contextlib import suppress

import numpy as np
import pytest

import cpsolve
import cpsolve.experiment
from cpsolve import InputError, OrderedGraph
from cpsolve.dispatch.references import REFERENCES, run_reference
from cpsolve.dispatch.replay import save_disagreement
from cpsolve.dispatch.stages import STAGES
from cpsolve.generate import generate_graph
from cpsolve.graph import instance as instances
from cpsolve.graph.restrictions import CYCLIC, SPACING
from cpsolve.runtime.run import Run
from cpsolve.search import counting
from tests.methods.test_edge_labels import with_labels
from tests.methods.test_methods import random_restrictions
from tests.oracle import PROBLEMS, all_graphs, assert_right, matches, random_graph

pytestmark = pytest.mark.filterwarnings("ignore::cpsolve.InputWarning")
EMBEDDING = ("osi", "oisi")


def random_spacing(rng, size, cyclic):
    def one():
        least = rng.choice([0, 0, 1, 2])
        return rng.choice([least, (least, least + rng.randint(1, 3)), (least, None)])

    return one() if rng.random() < 0.3 else {u: one() for u in range(size - (not cyclic)) if rng.random() < 0.5}


def questions(problem, count, spaced=True, cyclic=True):
    """Each has at least one of the two kinds that are allowed."""
    rng, spaced = random.Random(f"{problem} {count}"), spaced and problem in EMBEDDING
    while count:
        kind = {"directed": rng.random() < 0.3, "loops": rng.random() < 0.2}
        n, m = (
            (rng.randint(3, 9), rng.randint(1, 4)) if problem in EMBEDDING else (rng.randint(3, 6), rng.randint(1, 6))
        )
        host = random_graph(rng, n, labels=rng.choices("aab", k=n), times=sorted(rng.choices(range(12), k=n)), **kind)
        pattern = random_graph(rng, m, rng.choice([0, 0.2, 0.5]), labels=rng.choices("aab", k=m), **kind)
        restrictions = random_restrictions(rng, host, pattern) if rng.random() < 0.5 else {}
        if rng.random() < 0.15:
            host, pattern, restrictions["match_edge_labels"] = (
                with_labels(rng, host, "xxy"),
                with_labels(rng, pattern, "xxy"),
                True,
            )
        elif problem == "osi" and rng.random() < 0.2 and (0, m - 1) not in pattern.edges:
            pattern = OrderedGraph(pattern, non_edges=[(0, m - 1)])
        restrictions["cyclic"] = cyclic and (not spaced or rng.random() < 0.6)
        if spaced and (not restrictions["cyclic"] or rng.random() < 0.6):
            restrictions["spacing"] = random_spacing(rng, m, restrictions["cyclic"])
        if problem in EMBEDDING or any(matches(problem, host, pattern, **restrictions)):
            count -= 1
            yield host, pattern, restrictions


TAKERS = [
    (name, str(problem))
    for name, stage in STAGES.items()
    for problem in stage.problems
    if CYCLIC in stage.takes or (SPACING in stage.takes and problem.embedding)
]


@pytest.mark.parametrize(("name", "problem"), [*TAKERS, *itertools.product(["auto"], PROBLEMS)])
@pytest.mark.slow
def test_each_stage_that_takes_them(name, problem):
    count, applied = {"ilp": 25, "cps": 60}.get(name[:3], 300), 0
    for host, pattern, restrictions in questions(problem, count, cyclic=name == "auto" or CYCLIC in STAGES[name].takes):
        with suppress(cpsolve.NotApplicable):
            assert_right(
                cpsolve.solve(problem, host, pattern, name, **restrictions), problem, host, pattern, **restrictions
            )
            applied += 1
    assert applied >= (count if name[:3] in ("aut", "ilp", "cps") else 30)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_all_tiny_pairs_on_circles(problem, large_engines):
    for host, pattern in itertools.product(all_graphs(3), repeat=2):
        for method in ("auto", "cpsat:alone"):
            assert_right(
                cpsolve.solve(problem, host, pattern, method, cyclic=True), problem, host, pattern, cyclic=True
            )


@pytest.mark.parametrize("problem", ["mcos", "mcois"])
def test_ranges_of_rotations_against_the_plain_loop(problem):
    for seed in range(6):
        host, pattern = (generate_graph("random", 2 * seed + at, n=15 + at, p=0.3) for at in (0, 1))
        rotations = (OrderedGraph(np.roll(range(16), start), pattern.edges) for start in range(16))
        best = max(cpsolve.solve(problem, host, rotated).value for rotated in rotations)
        assert cpsolve.solve(problem, host, pattern, cyclic=True).value == best
        assert [cpsolve.solve(problem, host, pattern, k=k, cyclic=True).status for k in (best, best + 1)] == [
            "yes",
            "no",
        ]


@pytest.mark.parametrize("problem", EMBEDDING)
def test_counting_listing_and_batches(problem):
    for host, pattern, restrictions in questions(problem, 400):
        expected = sorted(sorted(mapping.items()) for mapping, _ in matches(problem, host, pattern, **restrictions))
        assert cpsolve.count(host, pattern, problem, **restrictions) == len(expected)
        listed = cpsolve.embeddings(host, pattern, problem, **restrictions)
        assert sorted(sorted(mapping.items()) for mapping in listed) == expected
        if not restrictions.keys() & {"pins", "candidates"}:
            assert cpsolve.contains([host], [pattern], problem, **restrictions).item() == bool(expected)


def test_the_sum_along_the_pattern_by_itself(monkeypatch):
    monkeypatch.setattr(counting, "WAYS", [way for way in counting.WAYS if way.name == "sum"])
    rng, applied = random.Random(0), 0
    for _ in range(300):
        host, pattern = random_graph(rng, 11, 0.7), random_graph(rng, rng.randint(2, 6), 0.25)
        limits = {"spacing": random_spacing(rng, len(pattern), False), "max_span": rng.choice([None, 8])}
        with suppress(cpsolve.NotApplicable):
            assert cpsolve.count(host, pattern, **limits) == len(list(matches("osi", host, pattern, **limits)))
            applied += 1
    assert applied > 200
    assert cpsolve.count(OrderedGraph(2000), OrderedGraph(61), spacing=(0, 9), pins={0: 0}) == 10**60


@pytest.mark.parametrize("problem", EMBEDDING)
def test_long_permutations(problem, monkeypatch):
    monkeypatch.setattr(instances, "_SHORT_PERMUTATION", 0)
    rng = random.Random(0)
    for _ in range(150):
        host, pattern = (cpsolve.permutation_graph(rng.sample(range(n), n)) for n in (9, rng.randint(1, 4)))
        spacing = rng.choice([0, 1, 9, random_spacing(rng, len(pattern), False)])
        plain = [OrderedGraph(len(graph), graph.edge_positions) for graph in (host, pattern)]
        named = {pattern.vertices[u]: one for u, one in spacing.items()} if isinstance(spacing, dict) else spacing
        assert cpsolve.count(host, pattern, problem, spacing=named) == len(
            list(matches(problem, *plain, spacing=spacing))
        )


@pytest.mark.parametrize("reference", REFERENCES, ids=lambda reference: reference.title)
def test_reference_solvers_agree_or_decline(reference):
    applied = 0
    for problem in map(str, reference.problems):
        for host, pattern, restrictions in questions(problem, 120):
            best = max((value for _, value in matches(problem, host, pattern, **restrictions)), default=None)
            with suppress(cpsolve.NotApplicable):
                run = Run(instances.make_instance(problem, host, pattern, **restrictions))
                result, applied = run_reference(reference, reference.assess(run.instance), run), applied + 1
                assert (
                    result.status == ("no" if best is None else "yes") if problem in EMBEDDING else result.value == best
                )
    assert applied or reference.title in ("backtracking over events", "backtracking over values")


def test_the_known_numbers_of_avoiders():
    everything = list(itertools.permutations(range(8)))
    assert (~cpsolve.contains(everything, "123", spacing={2: 0})).sum() == 4140
    assert (~cpsolve.contains(everything, "123", spacing=0)).sum() == 13358


def test_a_symmetric_pattern_counts_once_for_each_rotation():
    assert cpsolve.count("0-1 1-2 0-2", "0-1 1-2 0-2", cyclic=True) == 3


def test_shifting_takes_a_spacing():
    host = generate_graph("interval", n=3000)
    result = cpsolve.solve("osi", host, "0-1 2-4 3-4", spacing=(1, 3), cross_check=True)
    assert (result.method, result.status, bool(result.checked_by)) == ("shift", "yes", True)


@pytest.fixture(scope="module")
def permuted():
    """A protein, and a circular permutation of it."""
    protein = cpsolve.read("examples/proteins/bundle-a.pdb")
    atoms = [line for line in open("examples/proteins/bundle-a.pdb") if line.startswith("ATOM")]  # noqa: PTH123, SIM115
    atoms.sort(key=lambda line: int(line[22:26]) <= 15)
    return protein, cpsolve.read(io.StringIO("".join(atoms)))


def test_a_circular_permutation_is_found_confirmed_and_shown(permuted):
    host, pattern = permuted
    result = cpsolve.solve("mcos", host, pattern, cyclic=True, cross_check=True)
    assert (result.checked_by, result.value > cpsolve.solve("mcos", host, pattern).value) == ("certificate", True)
    assert cpsolve.nearest(pattern, {"a": host}, cyclic=True)[0].value == result.value
    alignment = cpsolve.align(result, host, pattern)
    assert alignment.host == alignment.pattern == "".join(host.labels)
    assert ">pattern rotated to start at 1\n" in alignment.to_fasta()
    assert cpsolve.superpose(result, host, pattern).rmsd < 1e-6
    (axes,) = cpsolve.draw(result, host, pattern, style="arcs").axes
    assert all(upper[0] == lower[0] for upper, lower in axes.collections[0].get_segments())


def test_a_model_takes_constraints_on_circles():
    for method in ("cpsat", "ilp"):
        model = cpsolve.build_model("mcos", "0-1 1-2 2-3", "0-1 0-2", method, cyclic=True)
        assert model.solve().value == 2
        (model.native.add if method == "cpsat" else model.native.addConstraint)(model.match(0, 0) == 1)
        assert model.solve().value == 1


def test_the_command_configs_and_replay(cli, file, tmp_path, monkeypatch):
    host, pattern = file("host.typed", "0-4 2"), file("pattern.typed", "0-1 2")
    assert (
        json.loads(cli("solve", "osi", host, pattern, "--cyclic", "--spacing", "1=1..", "--json").stdout)["status"]
        == "yes"
    )
    assert cli("find", host, pattern, "--cyclic", "--spacing", "0", "--count").stdout == "1\n"
    assert cli("filter", "--avoid", "12", "--spacing", "1", stdin="1 3 2\n3 1 2\n").stdout == "3 1 2\n"
    group = {"host": host, "pattern": pattern, "problems": ["osi"], "cyclic": True, "spacing": {1: [2, 9]}}
    (row,) = cpsolve.experiment.run_experiment({"instances": [group]}, tmp_path / "out", jobs=1).rows
    assert row["mapping"] == {"0": 4, "1": 0, "2": 3}
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    question = instances.make_instance(
        "osi", cpsolve.read(host), cpsolve.read(pattern), cyclic=True, spacing={1: (2, None)}
    )
    saved = save_disagreement(question, *cpsolve.compare("osi", host, pattern, methods=["search", "cpsat"]))
    assert json.loads((saved / "instance.json").read_text())["version"] == 4
    replayed = json.loads(cli("replay", saved, "--json").stdout)["results"]
    assert [result["mapping"] for result in replayed] == [row["mapping"]] * 2


@pytest.mark.parametrize(
    ("problem", "spacing", "cause"),
    [
        ("mcos", 0, "spacing is for osi and oisi"),
        ("osi", {2: 0}, "2 is the pattern's last"),
        ("osi", {7: 0}, "7 is not a vertex of the pattern"),
        ("osi", -1, "at least 0"),
        ("osi", (3, 2), "the most of a spacing must be a whole number of at least 3"),
        ("osi", (1, 2, 3), "a number, or a pair"),
        ("osi", "1", "whole number"),
    ],
)
def test_wrong_spacings(problem, spacing, cause):
    with pytest.raises(InputError, match=cause):
        cpsolve.solve(problem, "0-1-2-3", "0-1-2", spacing=spacing)


@pytest.mark.parametrize("induced", [None, True])
def test_the_dashed_notation_is_pointed_to_spacing(induced):
    with pytest.warns(cpsolve.InputWarning, match="vincular pattern is a permutation with a spacing"):
        cpsolve.contains([(1, 2, 3)], "1-23", induced)


def test_text_does_not_turn_the_circles_on():
    with pytest.raises(cpsolve.InputError, match="cyclic must be True or False"):
        cpsolve.count("0-1", "0-1", cyclic="false")
