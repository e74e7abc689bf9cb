"""Seeded models with a user's own variables and constraints, each with the answer of brute force."""

import random
from fractions import Fraction
from itertools import product
from math import ceil, floor, inf

import cpsolve
from tests.oracle import PROBLEMS, matches, random_graph


def small_model(rng, method):
    """The model, its valid matches, and a function that draws a pair."""
    problem, kind = rng.choice(PROBLEMS), {"directed": rng.random() < 0.2, "loops": rng.random() < 0.1}
    host = random_graph(rng, rng.randint(3, 6), rng.choice([0.5, 0.8]), **kind)
    pattern = random_graph(rng, rng.randint(2, 3 if problem.endswith("si") else 4), 0.5, **kind)
    valid = list(matches(problem, host, pattern))
    used = sorted({pair for mapping, _ in valid for pair in mapping.items()})

    def pair():
        return rng.choice(used) if used and rng.random() < 0.8 else (rng.choice(pattern.vertices), 0)

    return cpsolve.build_model(problem, host, pattern, method), valid, pair


def linear_model(seed, method="ilp", large_scale="1234567.891"):
    """Each row has at most one variable that is continuous or unbounded, so brute force can solve for it."""
    rng = random.Random(seed)
    model, valid, pair = small_model(rng, method)
    ranges = [range(low := rng.randint(-3, 1), low + rng.randint(1, 6)) for _ in range(rng.randint(0, 2))]
    limits = [(None, None), (0, None), (None, 4), (0, 10), (-2, 1)]
    wide = [(*rng.choice(limits), method == "cpsat" or rng.random() < 0.5) for _ in range(rng.randint(1, 2))]
    small = [_variable(model, f"s{n}", one[0], one[-1], True) for n, one in enumerate(ranges)]
    large = [_variable(model, f"w{n}", *one) for n, one in enumerate(wide)]
    rows = []
    for _ in range(rng.randint(1, 4)):
        which = rng.randrange(len(wide))
        scale = 1 if wide[which][2] else rng.choice([1, 1, Fraction("0.37"), Fraction(large_scale)])
        weights = {pair(): rng.choice([-3, -1, 1, 2, 3, 4, 5]) * scale for _ in range(rng.randint(1, 3))}
        own, factor = [rng.choice([0, 0, 1, -2, 3]) for _ in small], rng.choice([0, 1, -1, 2, 2, -3])
        sense, limit = rng.choice(["<=", ">=", "=="]), rng.randint(-2, 4)
        total = sum((weight if scale == 1 else float(weight)) * model.match(*at) for at, weight in weights.items())
        total += sum(weight * x for weight, x in zip(own, small, strict=True)) + factor * large[which]
        _require(model, {"<=": total <= limit, ">=": total >= limit, "==": total == limit}[sense])
        rows.append((weights, own, which, factor, sense, limit))
    allowed = [one for one in valid if any(_solvable(rows, wide, one[0], values) for values in product(*ranges))]
    return model, allowed


def _variable(model, name, low, high, integer):
    if model.method == "cpsat":
        return model.native.new_int_var(-(10**6) if low is None else low, 10**6 if high is None else high, name)
    return model.native.add_variable(name, low, high, "Integer" if integer else "Continuous")


def _require(model, constraint):
    (model.native.add if model.method == "cpsat" else model.native.addConstraint)(constraint)


def _solvable(rows, wide, mapping, values):
    bounds = [[-inf if low is None else low, inf if high is None else high] for low, high, _ in wide]
    for weights, own, which, factor, sense, limit in rows:
        rest = limit - sum(weight for at, weight in weights.items() if at in mapping.items())
        rest -= sum(weight * value for weight, value in zip(own, values, strict=True))
        for sign in {"<=": [1], ">=": [-1], "==": [1, -1]}[sense]:
            if factor == 0 and sign * rest < 0:
                return False
            if factor:
                side = sign * factor > 0
                bounds[which][side] = (min if side else max)(bounds[which][side], Fraction(rest) / factor)
    return all(
        low <= high and (not integer or inf in (-low, high) or ceil(low) <= floor(high))
        for (low, high), (_, _, integer) in zip(bounds, wide, strict=True)
    )


def global_model(seed, kinds=None):
    """CP-SAT's global constraints, on literals of the matches and on two integers from 0 to 2."""
    rng = random.Random(seed)
    model, valid, pair = small_model(rng, "cpsat")
    own = [model.native.new_int_var(0, 2, name) for name in "xy"]

    def literal():
        at, positive = pair(), rng.random() < 0.6
        return (model.match(*at) if positive else ~model.match(*at)), lambda f, _: (at in f.items()) == positive

    def number():
        which, constant = rng.randrange(4), rng.randrange(3)
        return (own[which], lambda _, values: values[which]) if which < 2 else (constant, lambda *_: constant)

    tests = [rng.choice(kinds or GLOBAL)(rng, model.native, literal, number) for _ in range(rng.randint(1, 2))]
    choices = list(product(range(3), repeat=2))
    return model, [one for one in valid if any(all(test(one[0], values) for test in tests) for values in choices)]


def _draw(count, make):
    """Some terms, and a function that gives their values."""
    terms, readers = zip(*(make() for _ in range(count)), strict=True)
    return list(terms), lambda *state: [read(*state) for read in readers]


def reservoir(rng, native, literal, number):
    count, low, high = rng.randint(1, 4), rng.randint(-1, 0), rng.randint(0, 2)
    (times, when), (active, on) = _draw(count, number), _draw(count, literal)
    changes = rng.choices([-2, -1, -1, 0, 1, 1, 2], k=count)
    native.add_reservoir_constraint_with_active(times, changes, active, low, high)

    def holds(*state):
        events = list(zip(when(*state), changes, on(*state), strict=True))
        return all(low <= sum(change * is_on for at, change, is_on in events if at <= t) <= high for t in range(3))

    return holds


def cumulative(rng, native, literal, number):
    count, room = rng.randint(2, 4), rng.randint(1, 2)
    (starts, when), (present, on) = _draw(count, number), _draw(count, literal)
    sizes, demands = rng.choices([1, 2], k=count), rng.choices([1, room], k=count)
    tasks = list(map(native.new_optional_fixed_size_interval_var, starts, sizes, present, [""] * count))
    native.add_no_overlap(tasks) if room == 1 else native.add_cumulative(tasks, demands, room)

    def holds(*state):
        parts = list(zip(when(*state), sizes, demands, on(*state), strict=True))
        return all(
            sum(need * is_on for at, size, need, is_on in parts if at <= t < at + size) <= room for t in range(4)
        )

    return holds


def table(rng, native, literal, number):
    terms, values = _draw(3, lambda: rng.choice([literal, number])())
    rows, wanted = rng.sample(list(product(range(3), repeat=3)), 14), rng.random() < 0.5
    (native.add_allowed_assignments if wanted else native.add_forbidden_assignments)(terms, rows)
    return lambda *state: (tuple(values(*state)) in rows) == wanted


def arithmetic(rng, native, literal, number):
    (a, b, c), values = _draw(3, lambda: rng.choice([literal, number])())
    add, holds = rng.choice(
        [
            (lambda: native.add_max_equality(a, [b, c]), lambda a, b, c: a == max(b, c)),
            (lambda: native.add_multiplication_equality(a, [b, c]), lambda a, b, c: a == b * c),
            (lambda: native.add_modulo_equality(a, b, 2), lambda a, b, c: a == b % 2),
            (lambda: native.add_all_different([a, b, c]), lambda a, b, c: len({a, b, c}) == 3),
            (lambda: native.add_element(a, [b, 1, c], c), lambda a, b, c: [b, 1, c][a] == c),
        ]
    )
    add()
    return lambda *state: holds(*values(*state))


def logic(rng, native, literal, number):
    (a, b, c), values = _draw(3, literal)
    if rng.random() < 0.5:
        native.add_bool_xor([a, b, c])
        return lambda *state: sum(values(*state)) % 2 == 1
    native.add_bool_and([a, b]).only_enforce_if(c)
    return lambda *state: all(values(*state)[:2]) or not values(*state)[2]


GLOBAL = [reservoir, cumulative, table, arithmetic, logic]


def assert_solved(model, allowed, **settings):
    result = model.solve(**settings)
    assert result.proved
    if allowed:
        assert (result.mapping, max(value for _, value in allowed)) in allowed
    else:
        assert result.status == "no"
