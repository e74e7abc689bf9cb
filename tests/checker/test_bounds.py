"""Certificates hold when the search is right, and no damage or unsound search gets a false bound accepted."""

import json
import random
import zlib
from dataclasses import replace

import numpy as np
import pytest

import cpsolve
from cpsolve import CheckFailed, InputError
from cpsolve.checker.certificate import END, SPAN, SPLIT, TRIM
from cpsolve.generate import generate_graph
from cpsolve.search.mcos import branch_and_bound
from tests.methods.test_methods import random_restrictions
from tests.oracle import assert_right, matches, random_graph

HOST, PATTERN = (generate_graph("random", seed, n=16) for seed in (1, 2))


def certified(host=HOST, pattern=PATTERN, **options):
    return cpsolve.solve("mcos", host, pattern, certificate=True, **options)


def holds(certificate, host=HOST, pattern=PATTERN, **restrictions):
    try:
        cpsolve.check(host, pattern, certificate, **restrictions)
    except (CheckFailed, InputError):
        return False
    return True


def claiming_less(certificate, bound):
    """With the empty match, so that only the steps stand against it."""
    return replace(certificate, bound=bound, value=0, image=[-1] * len(certificate.image))


def test_small_instances_with_restrictions():
    rng = random.Random(1)
    for _ in range(300):
        kind, n, m = {"directed": rng.random() < 0.4, "loops": rng.random() < 0.3}, rng.randint(3, 8), rng.randint(1, 7)
        host = random_graph(rng, n, labels=rng.choices("ab", k=n), times=sorted(rng.choices(range(12), k=n)), **kind)
        pattern = random_graph(rng, m, labels=rng.choices("aaabbbc", k=m), **kind)
        restrictions = random_restrictions(rng, host, pattern) if rng.random() < 0.7 else {}
        if any(matches("mcos", host, pattern, **restrictions)):
            result = certified(host, pattern, **restrictions)
            assert_right(result, "mcos", host, pattern, **restrictions)
            assert cpsolve.check(host, pattern, result.certificate, **restrictions).bound == result.value
            if result.value and "pins" not in restrictions:
                assert not holds(claiming_less(result.certificate, result.value - 1), host, pattern, **restrictions)


@pytest.mark.parametrize(
    "options", [{"time_limit": 0}, {"time_limit": 0.05}, {"time_limit": 0.4}, {"k": 400}, {"k": 5}]
)
def test_a_run_that_ends_early_certifies_its_bound(options):
    host, pattern = (generate_graph("random", seed, n=45) for seed in (1, 2))
    result = certified(host, pattern, **options)
    assert result.value < result.bound == cpsolve.check(host, pattern, result.certificate).bound


def test_a_hard_pair_of_proteins(suite_case, tmp_path):
    _, host, pattern, _ = suite_case("protein-unrelated-142")
    certified(host, pattern).certificate.write(tmp_path / "proof")
    held = cpsolve.check(host, pattern, tmp_path / "proof")
    assert (held.value, held.bound) == (231, 231)


def test_damaged_steps_never_prove_a_false_bound():
    honest, rng = certified().certificate, random.Random(2)
    assert SPLIT in honest.steps
    for _ in range(400):
        steps = honest.steps.copy()
        for _ in range(rng.randint(0, 4)):
            at = rng.randrange(len(steps))
            steps[at] = rng.choice([0, 1, 2, 3, -1, steps[at] + 1, steps[at] // 2, 2**31 - 1, -(2**31)])
        cut = rng.randrange(len(steps))
        steps = rng.choice([steps, steps, steps[:cut], np.delete(steps, cut), np.append(steps[:cut], [END] * 3)])
        unit = rng.choice([honest.unit, honest.unit, 0, 1, honest.unit + 1, 2**30])
        assert not holds(replace(claiming_less(honest, honest.value - 1), steps=steps, unit=unit))


@pytest.mark.parametrize(
    "steps", [[END], [SPAN, 0, 1, TRIM, 0, END, TRIM, 0, END], [TRIM, 1, 0, -5, END], [SPLIT, -1, 0, END, END], [7]]
)
def test_unjustified_steps_are_rejected(steps):
    host = pattern = cpsolve.OrderedGraph(2, [(0, 1)])
    assert not holds(
        replace(claiming_less(certified(host, pattern).certificate, 0), steps=np.array(steps)), host, pattern
    )


@pytest.mark.parametrize("cut", ["a row is struck", "a branch is dropped"])
def test_an_unsound_search_gets_no_false_bound_accepted(monkeypatch, cut):
    pairs = [[generate_graph("random", 2 * seed + side, n=14) for side in (0, 1)] for seed in range(12)]
    optima = [cpsolve.solve("mcos", *pair).value for pair in pairs]
    allowed, children = branch_and_bound.allowed_pairs, branch_and_bound.BranchAndBound._children
    if cut == "a row is struck":
        monkeypatch.setattr(
            branch_and_bound, "allowed_pairs", lambda given: allowed(given) & (np.arange(14) != 6)[:, None]
        )
    else:
        monkeypatch.setattr(branch_and_bound.BranchAndBound, "_children", lambda *given: children(*given)[:1])
    outcomes = [(certified(*pair), pair, optimum) for pair, optimum in zip(pairs, optima, strict=True)]
    accepted = [(result.bound >= optimum, holds(result.certificate, *pair)) for result, pair, optimum in outcomes]
    assert (False, True) not in accepted
    assert any(not held for _, held in accepted)


def test_it_is_tied_to_graphs_and_restrictions():
    pinned = certified(pins={0: 5}).certificate
    assert holds(pinned, pins={0: 5})
    assert not any([holds(pinned), holds(pinned, pins={0: 4}), holds(pinned, PATTERN, HOST, pins={0: 5})])
    unrestricted = certified().certificate
    assert not holds(replace(pinned, restrictions=unrestricted.restrictions))


def test_damaged_files_are_refused_or_still_true(tmp_path):
    honest, path, rng = certified().certificate, tmp_path / "proof", random.Random(3)
    honest.write(path)
    data = path.read_bytes()
    for _ in range(300):
        at = rng.randrange(rng.choice([300, len(data)]))
        path.write_bytes(rng.choice([data[:at], data[:at] + bytes([rng.choice(b'0159-"\xff')]) + data[at + 1 :]]))
        assert not holds(path) or cpsolve.Certificate.read(path).bound >= honest.value


@pytest.mark.parametrize(
    ("change", "cause"), [({"version": 4}, "newer"), ({"steps": 2**28}, "the length that"), ({"bound": 1.5}, "'bound'")]
)
def test_sizes_and_versions_are_checked_first(tmp_path, change, cause):
    certified().certificate.write(path := tmp_path / "proof")
    header = json.loads(path.read_bytes().partition(b"\n")[0]) | change
    path.write_bytes(json.dumps(header).encode() + b"\n" + zlib.compress(bytes(1000)))
    with pytest.raises(InputError, match=cause):
        cpsolve.Certificate.read(path)


def test_the_commands(cli):
    assert cli("solve", "mcos", "0-2 1-3", "0-3 1-2", "--certificate", "proof").exit_code == 0
    assert cli("check", "0-2 1-3", "0-3 1-2", "proof").stdout == "the certificate holds: the optimum is 1\n"
    assert json.loads(cli("check", "0-2 1-3", "0-3 1-2", "proof", "--json").stdout)["optimal"]
    assert cli("check", "0-2 1-3", "0-2 1-3", "proof").exit_code == 4
    assert cli("check", "0-2 1-3", "0-3 1-2", "missing").exit_code == 2
    assert cli("solve", "mcois", "0-2", "0-1", "--certificate", "proof", "--max-span", "1").exit_code == 2
