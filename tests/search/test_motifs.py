"""Motifs against brute force written from their definition."""

import io
import math
import random
from itertools import combinations, permutations, product

import numpy as np
import pytest

import cpsolve
from cpsolve.checker.matches import check_image
from cpsolve.graph.instance import make_instance
from cpsolve.search.embedding import walker
from cpsolve.search.motifs import lists

pytestmark = pytest.mark.filterwarnings("ignore:no event matches")


def log_of(rows):
    """Rows of sender, receiver, time and kind; their names are their numbers from 1."""
    lines = [",".join("" if cell is None else str(cell) for cell in row) for row in rows]
    return cpsolve.read(io.StringIO("\n".join(["sender,receiver,time,kind", *lines])), "events")


def text_of(steps):
    return "motif:" + " ".join(f"{a}{joint}{b or ''}{f':{kind}' if kind else ''}" for a, joint, b, kind in steps)


def fits(steps, rows, person):
    for (a, joint, b, kind), (sender, receiver, _, actual) in zip(steps, rows, strict=True):
        wanted = person[a], person.get(b)
        ways = [wanted] if joint == ">" else [wanted, wanted[::-1]]
        if (sender, receiver) not in ways or kind not in (None, actual):
            return False
    return True


def occurrences(rows, steps, pins=None, candidates=None, max_span=None, max_duration=None):
    order = sorted(range(len(rows)), key=lambda row: rows[row][2])
    letters = sorted({letter for a, _, b, _ in steps for letter in (a, b) if letter})
    for places in combinations(range(len(rows)), len(steps)):
        names, chosen = [order[place] + 1 for place in places], [rows[order[place]] for place in places]
        people = {name for row in chosen for name in row[:2]} - {None}
        if (
            len(people) == len(letters)
            and (max_span is None or places[-1] - places[0] <= max_span)
            and (max_duration is None or chosen[-1][2] - chosen[0][2] <= max_duration)
            and all(names[u] == v for u, v in (pins or {}).items())
            and all(names[u] in allowed for u, allowed in (candidates or {}).items())
            and any(fits(steps, chosen, dict(zip(letters, one, strict=True))) for one in permutations(people))
        ):
            yield names


def random_case(rng):
    people = "pqrst"[: rng.randint(2, 5)]
    rows = [("p", "q", 3, "x"), ("q", None, 5, "y"), (None, "p", 2, "x"), (None, None, 4, "x")]
    rows += [(*rng.choices(people, k=2), rng.randint(0, 9), rng.choice("xxy")) for _ in range(rng.randint(2, 9))]
    rng.shuffle(rows)
    # Most motifs are copied from the log, or hardly any would occur.
    source = sorted(rng.sample([row for row in rows if any(row[:2])], rng.randint(1, 5)), key=lambda row: row[2])
    steps = []
    for sender, receiver, _, kind in source:
        if rng.random() < 0.1:
            sender, receiver = rng.choices(people, k=2)
        joint = rng.choice(">-") if sender and receiver else ""
        steps.append((sender or receiver, joint, receiver if joint else None, kind if rng.random() < 0.3 else None))
    choices = {
        "pins": {rng.randrange(len(steps)): rng.randint(1, len(rows))},
        "candidates": {rng.randrange(len(steps)): rng.sample(range(1, len(rows) + 1), 5)},
        "max_span": rng.randint(2, 9),
        "max_duration": rng.randint(0, 8),
    }
    return rows, steps, dict(rng.sample(sorted(choices.items()), rng.choice((0, 0, 1, 1, 2))))


def check(rows, steps, **restrictions):
    log, motif, expected = log_of(rows), cpsolve.read(text_of(steps)), list(occurrences(rows, steps, **restrictions))
    assert cpsolve.count(log, motif, **restrictions) == len(expected), (rows, motif, restrictions)
    listed = list(cpsolve.embeddings(log, motif, **restrictions))
    assert sorted(list(one.values()) for one in listed) == sorted(expected), (rows, motif, restrictions)
    assert all(fits(steps, [rows[name - 1] for name in one.values()], one.participants) for one in listed)
    result = cpsolve.solve("osi", log, motif, **restrictions)
    assert list(result.mapping.values()) in expected if expected else result.status == "no"
    return len(expected)


@pytest.mark.parametrize("effort", [1, 400_000])
@pytest.mark.slow
def test_random_motifs(effort, monkeypatch):
    monkeypatch.setattr(walker, "SLICE", effort * 2.5e-9)
    rng = random.Random(effort)
    counts = [check(rows, steps, **limits) for rows, steps, limits in (random_case(rng) for _ in range(300))]
    assert sum(count > 1 for count in counts) > 50
    assert 0 in counts


@pytest.mark.slow
def test_every_motif_of_up_to_three_events_among_three_letters():
    rng = random.Random(1)
    rows = [(*rng.choices("pqr", k=2), time // 2, "x") for time in range(9)]
    events = [(a, joint, b, None) for a, b in product("abc", repeat=2) for joint in ">-" if joint == ">" or a < b]
    for length in (1, 2, 3):
        for steps in product(events, repeat=length):
            if steps[0][0] == "a" and steps[0][2] != "c":
                check(rows, steps, max_duration=3)


@pytest.mark.parametrize("joint", ">-")
def test_long_runs_are_counted_by_subtraction(joint):
    rng = random.Random(2)
    rows = [("p", rng.choice("pqrst"), time, rng.choice("xxxy")) for time in range(60)]
    for last in (("a", joint, "d", None), ("a", joint, "d", "x")):
        assert check(rows, [("a", ">", "b", "y"), ("a", ">", "c", "y"), last], max_duration=55)


@pytest.mark.parametrize("method", ["cpsat", "ilp"])
@pytest.mark.slow
def test_the_models_agree_through_the_event_graph(method):
    rng = random.Random(3)
    for rows, steps, limits in (random_case(rng) for _ in range(150 if method == "cpsat" else 30)):
        expected = list(occurrences(rows, steps, **limits))
        result = cpsolve.solve("osi", log_of(rows), text_of(steps), method, cross_check=True, **limits)
        assert list(result.mapping.values()) in expected if expected else result.status == "no"
        assert result.checked_by == "search"


def test_counts_beyond_a_machine_word_are_exact():
    log = log_of([("p", "q", time, "x") for time in range(300)] + [("q", "r", 300, "x")] * 2)
    assert cpsolve.count(log, "motif:" + "a>b " * 40 + "b>c") == 2 * math.comb(300, 40)
    assert cpsolve.count(log, "motif:" + "a-b " * 40, max_duration=99) == 200 * math.comb(99, 39) + math.comb(100, 40)
    assert repr(cpsolve.count(log, "motif:" + "a>b " * 40, limit=5)) == "at least 5"
    assert cpsolve.solve("osi", log, "motif:" + "a>b " * 40 + "b>a").status == "no"


def test_threads_share_the_work_and_a_limit_is_never_a_total():
    rng = random.Random(4)
    log = log_of([(*rng.sample(range(30), 2), time, "x") for time in range(20_000)])
    counts = [cpsolve.count(log, "motif:a>b b>c c>a", max_duration=200, workers=workers) for workers in (1, 3)]
    assert counts[0] == counts[1] > 0
    assert not cpsolve.count(log, "motif:a>b c>d e>f g>h", time_limit=0.05).complete
    with pytest.raises(cpsolve.LimitReached):
        list(cpsolve.embeddings(log, "motif:a>b c>d e>f g>h", time_limit=0.05))
    assert cpsolve.solve("osi", log, "motif:a>b b>c c>a", cross_check=True).checked_by == "cpsat"


def test_the_checker_accepts_exactly_the_occurrences():
    rng = random.Random(5)
    for rows, steps, _ in (random_case(rng) for _ in range(60)):
        instance, accepted = make_instance("osi", log_of(rows), cpsolve.read(text_of(steps))), []
        for places in combinations(range(len(rows)), len(steps)):
            try:
                check_image(instance, np.array(places))
            except cpsolve.CheckFailed:
                continue
            accepted.append([instance.host.vertices[place] for place in places])
        assert accepted == list(occurrences(rows, steps))


def test_the_published_counts(shared):
    log = cpsolve.read(shared / "data/events/CollegeMsg.txt.gz", "events")
    rows = [line.split("\t") for line in (shared / "bench/motifs.tsv").read_text().splitlines() if line[:3] == "ab "]
    assert len(rows) == 40
    for motif, expected, *rest in rows:
        text = "motif:" + " ".join(map(">".join, motif.split()))
        assert cpsolve.count(log, text, max_duration=int(rest[0]) if rest else 600) == int(expected), motif


def test_a_motif_far_beyond_real_use_is_refused_at_once():
    log = log_of([("x", "y", time, "pay") for time in range(102)])
    assert cpsolve.count(log, "motif:" + "a>b " * 100) == math.comb(102, 100)
    with pytest.raises(cpsolve.InputError, match="101 events, more than the limit of 100"):
        cpsolve.count(log, "motif:" + "a>b " * 101)


def test_people_who_share_a_remembered_place_are_counted_right(monkeypatch):
    monkeypatch.setattr(lists, "_MOST_FINGERS", 0)
    rng = random.Random(9)
    assert sum(check(rows, steps, **limits) for rows, steps, limits in (random_case(rng) for _ in range(200))) > 0
