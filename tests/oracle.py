"""Brute force written straight from the definitions, and the small graphs to try it on."""

import os
from functools import cache
from itertools import combinations, combinations_with_replacement, product

from cpsolve import OrderedGraph

PROBLEMS = ("osi", "oisi", "mcos", "mcois")
# Set this to run the slow methods on every tiny pair too, instead of on a sample.
EXHAUSTIVE = bool(os.environ.get("CPSOLVE_EXHAUSTIVE"))


def slots(n, directed=False, loops=False):
    if directed:
        return [(a, b) for a, b in product(range(n), repeat=2) if loops or a != b]
    return list((combinations_with_replacement if loops else combinations)(range(n), 2))


def edge_sets(n, directed=False, loops=False):
    possible = slots(n, directed, loops)
    for chosen in product((False, True), repeat=len(possible)):
        yield [edge for edge, taken in zip(possible, chosen, strict=True) if taken]


@cache
def all_graphs(most, directed=False, loops=False):
    return [OrderedGraph(n, edges, directed) for n in range(most + 1) for edges in edge_sets(n, directed, loops)]


def random_graph(rng, n, p=None, directed=False, loops=False, **attributes):
    p = rng.choice((0.1, 0.3, 0.5, 0.8)) if p is None else p
    return OrderedGraph(n, [edge for edge in slots(n, directed, loops) if rng.random() < p], directed, **attributes)


def random_pair(rng, problem, most=8):
    kind = {"directed": rng.random() < 0.4, "loops": rng.random() < 0.3}
    sizes = rng.randint(0, most), rng.randint(0, most // 2 + 1 if problem in ("osi", "oisi") else most)
    return [random_graph(rng, n, **kind) for n in sizes]


def labelled_edges(graph, labelled):
    labels = graph.edge_labels if labelled and graph.edge_labels else [None] * len(graph.edges)
    return {(a, b, label) for (a, b), label in zip(graph.edges, labels, strict=True)}


def matches(
    problem,
    host,
    pattern,
    match_labels=False,
    pins=None,
    candidates=None,
    max_span=None,
    max_duration=None,
    match_edge_labels=False,
):
    """Every valid (mapping, value), for graphs whose vertices are 0..n-1."""
    host_edges, pattern_edges = labelled_edges(host, match_edge_labels), labelled_edges(pattern, match_edge_labels)
    sizes = [len(pattern)] if problem in ("osi", "oisi") else range(min(len(host), len(pattern)) + 1)
    for size in sizes:
        for sources, targets in product(combinations(pattern.vertices, size), combinations(host.vertices, size)):
            f = dict(zip(sources, targets, strict=True))
            if (
                (match_labels and any(pattern.labels[u] != host.labels[v] for u, v in f.items()))
                or any((f[a], f[b]) in host.edges for a, b in pattern.non_edges)
                or any(f.get(u) != v for u, v in (pins or {}).items())
                or any(u in f and f[u] not in places for u, places in (candidates or {}).items())
                or (size and max_span is not None and targets[-1] - targets[0] > max_span)
                or (
                    size
                    and max_duration is not None
                    and host.times[targets[-1]] - host.times[targets[0]] > max_duration
                )
            ):
                continue
            carried = {(f[a], f[b], label) for a, b, label in pattern_edges if a in f and b in f}
            if problem == "mcos":
                yield f, len(carried & host_edges)
            elif problem == "osi":
                if carried <= host_edges:
                    yield f, size
            elif carried == {(a, b, label) for a, b, label in host_edges if a in targets and b in targets}:
                yield f, size


def assert_right(result, problem, host, pattern, **restrictions):
    """The result is proved, has the true answer, and its mapping is one that brute force lists."""
    found = list(matches(problem, host, pattern, **restrictions))
    context = (
        problem,
        result,
        host.directed,
        len(host),
        list(host.edges),
        len(pattern),
        list(pattern.edges),
        restrictions,
    )
    if problem in ("osi", "oisi"):
        assert result.status == ("yes" if found else "no"), context
        assert (result.value, result.bound) == (None, None)
        assert (result.mapping, len(pattern)) in found if found else result.mapping is None, context
    else:
        best = max(value for _, value in found)
        assert (result.status, result.value, result.bound) == ("optimal", best, best), context
        assert (result.mapping, best) in found, context


def contains_pattern(text, pattern):
    ranks = sorted(range(len(pattern)), key=pattern.__getitem__)
    return any(sorted(range(len(part)), key=part.__getitem__) == ranks for part in combinations(text, len(pattern)))
