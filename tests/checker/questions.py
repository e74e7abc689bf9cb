"""Seeded questions with every restriction that a CNF takes."""

import numpy as np

from cpsolve import OrderedGraph
from tests.oracle import matches, random_graph, slots


def clauses_of(cnf):
    literals = np.concatenate(list(cnf.blocks()))
    return [clause[:-1].tolist() for clause in np.split(literals, np.flatnonzero(literals == 0) + 1)[:-1]]


def best_value(problem, host, pattern, **restrictions):
    """For an embedding it is 1 or 0."""
    found = matches(problem, host, pattern, **restrictions)
    return (
        max((len(mapping) for mapping, _ in found), default=0) if problem == "mcois" else int(any(True for _ in found))
    )


def random_question(rng, problem, most=9):
    kind = {"directed": rng.random() < 0.4, "loops": rng.random() < 0.2}
    n, m = rng.randint(1, most), rng.randint(1, most - 2 if problem == "mcois" else most // 2 + 1)
    host, pattern = (random_graph(rng, size, labels=rng.choices("aab", k=size), **kind) for size in (n, m))
    restrictions = {"match_labels": rng.random() < 0.2}
    if rng.random() < 0.25:
        restrictions["candidates"] = {rng.randrange(m): rng.sample(range(n), rng.randint(0, n))}
    if rng.random() < 0.25:
        count = rng.randint(1, min(n, m, 2))
        pins = dict(zip(*(sorted(rng.sample(range(size), count)) for size in (m, n)), strict=True))
        if problem != "mcois" or best_value(problem, host, pattern, pins=pins, **restrictions):
            restrictions["pins"] = pins
    if problem != "mcois" and m > 1 and rng.random() < 0.3:
        restrictions["spacing"] = {rng.randrange(m - 1): rng.choice([0, 1, (1, None), (0, 2), (20, 30)])}
    if problem == "osi" and rng.random() < 0.3:
        absent = [pair for pair in slots(m, **kind) if pair not in pattern.edges and rng.random() < 0.3]
        pattern = OrderedGraph(m, pattern.edges, kind["directed"], labels=pattern.labels, non_edges=absent)
    return host, pattern, restrictions
