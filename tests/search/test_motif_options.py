"""Pinned letters, `strictly_later`, `per`, fans and hubs, against brute force."""

import math
import random
from itertools import combinations, pairwise, product

import pytest

import cpsolve
from cpsolve.calls import occurrences
from cpsolve.graph.instance import make_instance
from cpsolve.problem import Problem
from cpsolve.runtime.run import Run
from cpsolve.search.embedding import walker
from cpsolve.search.motifs import plan
from tests.search.test_motifs import fits, log_of, text_of

pytestmark = pytest.mark.filterwarnings("ignore:no event matches")
SHAPES = [
    "a>m b>m c>m", "m>a m>b m>c m>d", "a-m b-m m-c", "a>m b>m c>m m>x", "x>m m>a m>b m>x", "x>y x>y a>y b>y y>x y>x",
    "x>y a>m b>m c>m", "a>m:x b>m:x c>m:y d>m:y", "a>b b>c c>a", "a-b b-c c-a", "a>b b>c c>d d>a", "a>b c>d b>c d-a",
    "a>b b>c b>c a>c c>d c>e", "a>b a>b a>b b>a", "a-b", "a-b a-b", "a-b b-c", "a>b b>c c>a a>d d>b",
]  # fmt: skip


def steps_of(shape):
    return [(word[0], word[1], word[2], word[4:] or None) for word in shape.split()]


def assigned(rows, steps, pins, strictly_later, max_duration):
    """Each occurrence, by places in time, with each way to assign its letters."""
    letters = sorted({letter for a, _, b, _ in steps for letter in (a, b)})
    first = {letter: next(at for at, (a, _, b, _) in enumerate(steps) if letter in (a, b)) for letter in letters}
    for places in combinations(range(len(rows)), len(steps)):
        chosen = [rows[place] for place in places]
        people = {name for row in chosen for name in row[:2]}
        tied = strictly_later and any(a[2] == b[2] for a, b in pairwise(chosen))
        if len(people) == len(letters) and not tied and chosen[-1][2] - chosen[0][2] <= max_duration:
            # The people in the first event that has a letter are the only ones whom it can stand for.
            choices = [set(chosen[first[letter]][:2]) for letter in letters]
            for one in (one for one in product(*choices) if set(one) == people):
                person = dict(zip(letters, one, strict=True))
                if pins.items() <= person.items() and fits(steps, chosen, person):
                    yield [place + 1 for place in places], person


def cases(shape, number):
    """Each log holds the motif, among events that are mostly those of its people."""
    rng, steps = random.Random(shape), steps_of(shape)
    letters = sorted({letter for a, _, b, _ in steps for letter in (a, b)})
    for _ in range(number):
        rows = [(a * 2, b * 2, 2 * time, kind or "x") for time, (a, _, b, kind) in enumerate(steps)]
        for a, b, _, kind in rng.choices(rows, k=13 - len(steps)):
            a, b = (rng.choice([name, name, rng.choice(letters) * 2, "zz"]) for name in (a, b))
            rows.append((a, b, rng.randrange(2 * len(steps)), kind))
        rows.sort(key=lambda row: row[2])
        pins = {letter: rng.choice([letter, rng.choice(letters)]) * 2 for letter in letters if rng.random() < 0.12}
        options = {
            "pins": pins,
            "strictly_later": rng.random() < 0.4,
            "max_duration": rng.choice([99, 2 * len(steps) - 2]),
        }
        yield log_of(rows), text_of(steps), options, list(assigned(rows, steps, **options)), rng.choice(letters)


@pytest.fixture(autouse=True, params=["plain", "everybody is a hub"])
def hubs(request, monkeypatch):
    if request.param != "plain":
        monkeypatch.setattr(plan, "_HUB", 2)
        monkeypatch.setattr(walker, "SLICE", 1e-8)


@pytest.mark.parametrize("shape", SHAPES)
def test_counts_lists_and_firsts(shape):
    for log, motif, options, found, letter in cases(shape, 25):
        expected = sorted(map(list, {tuple(events) for events, _ in found}))
        assert cpsolve.count(log, motif, **options) == len(expected)
        assert sorted(list(one.values()) for one in cpsolve.embeddings(log, motif, **options)) == expected
        firsts = {person[letter]: events for events, person in reversed(found)}
        listed = [
            (one.participants[letter], list(one.values()))
            for one in cpsolve.embeddings(log, motif, per=letter, **options)
        ]
        assert sorted(listed) == sorted(firsts.items())
        assert cpsolve.count(log, motif, per=letter, **options) == len(firsts)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_model_and_the_reference_agree(shape):
    for log, motif, options, found, _ in cases(shape, 6):
        results = cpsolve.compare("osi", log, motif, methods=["search", "cpsat", "reference"], **options)
        assert [result.status for result in results] == ["yes" if found else "no"] * 3


@pytest.mark.parametrize("ending", ["", " m>x"])
def test_a_large_fan_is_counted_exactly(ending):
    log = log_of([*((f"p{row % 60}", "hub", row, "x") for row in range(600)), ("hub", "out", 600, "x")])
    motif = " ".join(f"s{number}>m" for number in range(14)) + ending
    assert cpsolve.count(log, motif) == math.comb(60, 14) * 10**14


def test_too_few_senders_are_seen_at_once():
    log = log_of([(f"p{row % 7}", "hub", row, "x") for row in range(400)])
    assert cpsolve.solve("osi", log, " ".join(f"{letter}>m" for letter in "abcdefgh"), time_limit=60).status == "no"


def test_one_occurrence_stands_for_a_burst():
    log = log_of([*(("eve", None, row, "fail") for row in range(300)), ("eve", None, 300, "login")])
    (found,) = cpsolve.embeddings(log, "a:fail " * 9 + "a:login", per="a")
    assert list(found.values()) == [*range(1, 10), 301]


def test_letters_that_are_wrong_or_look_like_pins(cli, file):
    log = log_of([("ann", "bob", 1, "x"), ("b", "ann", 1, "x")])
    with pytest.warns(cpsolve.InputWarning, match="ann stands for anybody.*--pin ann=ann"):
        assert cpsolve.count(log, "ann>b") == 2
    for options, cause in [
        ({"pins": {"a": "nobody"}}, "not a participant"),
        ({"pins": {"z": "b"}}, "unknown letter"),
        ({"per": "z"}, "unknown letter"),
    ]:
        with pytest.raises(cpsolve.InputError, match=cause):
            cpsolve.count(log, "a>b", **options)
    path = file("log.csv", "src,dst,time\n1,2,5\n2,3,5\n2,4,6\n")
    assert cli("find", path, "a>b b>c", "--pin", "b=2", "--strictly-later").stdout == "0->1 1->3  a=1 b=2 c=4\n"


def hub_of(senders):
    return log_of([(f"p{row}", "hub", row, "x") for row in range(senders)])


def test_the_watched_letter_is_placed_before_the_others():
    instance = make_instance(Problem.OSI, hub_of(5), cpsolve.read("motif:a>m b>m c>m"), None)
    assert plan.make_plan(Run(instance), "c")[0].sequence.tolist() == [0, 2, 1]


def test_a_table_that_would_be_too_long_is_refused_before_it_is_listed(monkeypatch):
    listed, batches = [], occurrences.checked_batches

    def noted(run, per):
        for batch in batches(run, per):
            listed.append(len(batch[0]))
            yield batch

    monkeypatch.setattr(occurrences, "checked_batches", noted)
    with pytest.raises(cpsolve.InputError, match="more than 20,000,000 rows"):
        cpsolve.occurrences(hub_of(1000), "a>m b>m c>m")
    assert sum(listed) < 20_000
    assert len(cpsolve.occurrences(hub_of(30), "a>m b>m c>m")) == 3 * math.comb(30, 3)
