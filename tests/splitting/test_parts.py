"""Parts cover every match, and solving them gives the answer of brute force."""

import json
import random
from collections import Counter

import numpy as np
import pytest

import cpsolve
from cpsolve import OrderedGraph, Scoring
from cpsolve.dispatch.solving import dispatch
from cpsolve.graph.instance import make_instance
from cpsolve.graph.restrictions import CANDIDATES
from cpsolve.splitting import performer
from cpsolve.splitting.cuts import Corridors, cutter_for
from tests.checker.questions import random_question
from tests.oracle import PROBLEMS, assert_right, matches, random_graph


def question(rng, problem):
    host, pattern, restrictions = random_question(rng, "mcois" if problem == "mcos" else problem, 8)
    if rng.random() < 0.25 and "spacing" not in restrictions:
        restrictions["cyclic"] = True
    if rng.random() < 0.2 and "pins" not in restrictions:
        restrictions["max_span"] = rng.randrange(len(host))
    return host, pattern, restrictions


def leaves(cutter, rng, part=()):
    cut = cutter.cut(part) if not cutter.is_ready(part) or rng.random() < 0.95 - 0.07 * len(part) else None
    if cut is None:
        return [part]
    assert 0 < cut.share < 1
    return [leaf for side in (0, 1) for leaf in leaves(cutter, rng, (*part, (cut.vertex, cut.at, side)))]


def admits(question, mapping):
    size, allowed = len(question.instance.pattern), question.instance[CANDIDATES]
    rotated = {(u - question.rotation) % size: v for u, v in sorted(mapping.items())}
    in_order = question.instance.restrictions.keys() - {CANDIDATES} or [rotated[u] for u in sorted(rotated)] == sorted(
        rotated.values()
    )
    return bool(in_order) and all(v in allowed.get(u, [v]) for u, v in rotated.items())


@pytest.mark.parametrize("problem", PROBLEMS)
def test_each_match_belongs_to_exactly_one_part(problem):
    rng, most = random.Random(problem), 0
    for _ in range(60):
        host, pattern, restrictions = question(rng, problem)
        if problem in ("mcos", "mcois"):
            restrictions.pop("cyclic", None)
        cutter = cutter_for(make_instance(problem, host, pattern, **restrictions))
        parts = leaves(cutter, rng)
        most, questions = max(most, len(parts)), [cutter.question(part) for part in parts]
        limits = [cutter.limits(part) for part in parts] if isinstance(cutter, Corridors) else None
        found = list(matches(problem, host, pattern, **restrictions))
        for mapping, _ in rng.sample(found, min(len(found), 25)):
            owners = [admits(one, mapping) for one in questions]
            if limits:
                reach = np.maximum.accumulate([0, *(mapping.get(u, -1) + 1 for u in range(len(pattern)))])
                admitted, owners = owners, [bool(((low <= reach) & (reach <= high)).all()) for low, high in limits]
                assert admitted[owners.index(True)]
            assert sum(owners) == 1, (host.edges, pattern.edges, restrictions, mapping)
    assert most > 20


@pytest.mark.parametrize("problem", PROBLEMS)
def test_tiny_parts_give_the_answer_of_brute_force(problem, parts_of_weight, tmp_path):
    rng, statuses = random.Random(problem), Counter()
    for number in range(50):
        parts_of_weight(rng.choice([0.3, 0.1, 0.04]))
        host, pattern, restrictions = question(rng, problem)
        asked = {"workers": 1, **restrictions}
        for _ in range(2):  # the second call only reads the checkpoint
            result = cpsolve.solve(problem, host, pattern, checkpoint=tmp_path / f"{number}", **asked)
            assert_right(result, problem, host, pattern, **restrictions)
        if result.value is None:
            counted = cpsolve.count(host, pattern, problem, checkpoint=tmp_path / f"{number}c", **asked)
            assert (counted, counted.complete) == (len(list(matches(problem, host, pattern, **restrictions))), True)
        else:
            k = result.value + number % 2
            decided = cpsolve.solve(problem, host, pattern, k=k, checkpoint=tmp_path / f"{number}k", **asked)
            assert decided.status == ("yes", "no")[number % 2]
        statuses.update(json.loads(line)["status"] for line in (tmp_path / f"{number}/parts.jsonl").open())
    assert statuses["split"] > 50 < statuses["finished"]


@pytest.mark.usefixtures("large_engines")
@pytest.mark.parametrize(
    ("problem", "method", "keywords"),
    [
        ("mcos", "auto", {}),
        ("mcois", "search:dolls", {}),
        ("mcos", "cpsat", {}),
        ("mcos", "auto", {"scoring": Scoring(vertex=0.5, edge=2, gap_open=1)}),
        ("mcois", "auto", {"scoring": Scoring(vertex=2, gap_extend=0.5), "pins": {3: 4}}),
        ("mcos", "auto", {"cyclic": True, "pins": {1: 6, 5: 2}}),
        ("mcos", "auto", {"certificate": True, "cross_check": True}),
        ("mcois", "auto", {"certificate": True, "cross_check": True}),
    ],
)
def test_parts_agree_with_the_whole(problem, method, keywords, parts_of_weight, tmp_path):
    rng = random.Random(5)
    host, pattern = random_graph(rng, 11, 0.4), random_graph(rng, 9, 0.4)
    parts_of_weight(0.2)
    whole, split = (
        cpsolve.solve(problem, host, pattern, method, **keywords, **more) for more in ({}, {"checkpoint": tmp_path})
    )
    assert (split.status, split.value, bool(split.checked_by)) == ("optimal", whole.value, bool(whole.checked_by))
    assert (split.proved_by, bool(split.certificate)) == (split.stages[0].name, bool(whole.certificate))
    assert '"split"' in (tmp_path / "parts.jsonl").read_text()


def test_motifs_and_permutations_are_counted_in_parts(parts_of_weight, file, tmp_path):
    rng = random.Random(1)
    rows = [f"{time},{','.join(rng.sample('pqrst', 2))}" for time in range(60)]
    log = file("log.csv", "\n".join(["time,sender,receiver", *rows]))
    long, short = (cpsolve.permutation_graph(rng.sample(range(n), n)) for n in (320, 3))
    parts_of_weight(0.1)
    for number, (host, pattern, keywords) in enumerate(
        [
            (log, "a>b b>c c>a", {"max_duration": 20}),
            (long, short, {"induced": True, "max_span": 9}),
            (long, short, {"induced": True}),
        ]
    ):
        assert (
            cpsolve.count(host, pattern, checkpoint=tmp_path / f"{number}", **keywords)
            == cpsolve.count(host, pattern, **keywords)
            > 0
        )
    with pytest.raises(cpsolve.InputError, match="other graphs"):
        cpsolve.count(log, "a>b b>c a>c", max_duration=20, checkpoint=tmp_path / "0")
    assert repr(cpsolve.count(log, "a>b b>c", limit=5, checkpoint=tmp_path / "limited")) == "at least 5"


def test_a_polynomial_algorithm_is_not_cut(parts_of_weight, tmp_path):
    parts_of_weight(0.01)
    assert cpsolve.solve("oisi", OrderedGraph(30), OrderedGraph(9), checkpoint=tmp_path).method == "inclusion"
    assert '"split"' not in (tmp_path / "parts.jsonl").read_text()


@pytest.mark.parametrize("fault", ["memory", "time"])
def test_a_part_that_fails_or_is_late_rules_nothing_out(fault, parts_of_weight, monkeypatch, tmp_path):
    host, pattern, calls = cpsolve.read("0-1-2-3-4-5-6-7-8-9"), cpsolve.read("0-1 0-2 1-2"), []

    def faulty(run, *rest):
        calls.append(run)
        if len(calls) == 2 and fault == "memory":
            raise MemoryError
        if len(calls) == 2:
            run.deadline = 0
        return dispatch(run, *rest)

    parts_of_weight(0.3)
    monkeypatch.setattr(performer, "dispatch", faulty)
    result = cpsolve.solve("osi", host, pattern, "search", checkpoint=tmp_path)
    if fault == "memory":
        assert (result.status, result.proved_by) == ("unknown", None)
        assert "1 part ended without a proof (it ran out of memory)" in result.reason
        result = cpsolve.solve("osi", host, pattern, "search", checkpoint=tmp_path)
    assert (result.status, len(calls)) == ("no", {"memory": 5, "time": 6}[fault])
