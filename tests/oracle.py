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
    spacing=None,
    cyclic=False,
):
    """Every valid (mapping, value), for graphs whose vertices are 0..n-1."""
    host_edges, pattern_edges = labelled_edges(host, match_edge_labels), labelled_edges(pattern, match_edge_labels)
    non_edges, embedding = list(pattern.non_edges), problem in ("osi", "oisi")

    def allowed(f):
        targets = sorted(f.values())
        return not (
            (match_labels and any(pattern.labels[u] != host.labels[v] for u, v in f.items()))
            or (non_edges and any((f[a], f[b]) in host.edges for a, b in non_edges))
            or (pins and any(f.get(u) != v for u, v in pins.items()))
            or (candidates and any(u in f and f[u] not in places for u, places in candidates.items()))
            or (f and max_span is not None and span(targets, len(host), cyclic) > max_span)
            or (spacing is not None and not is_spaced(f, spacing, len(host)))
            or (f and max_duration is not None and host.times[targets[-1]] - host.times[targets[0]] > max_duration)
        )

    for size in [len(pattern)] if embedding else range(min(len(host), len(pattern)) + 1):
        parts = induced_parts(pattern, pattern_edges, size, cyclic), induced_parts(host, host_edges, size)
        for (sources, wanted), (targets, present) in product(*parts):
            fits = problem == "mcos" or (wanted <= present if problem == "osi" else wanted == present)
            if fits and allowed(f := dict(zip(sources, targets, strict=True))):
                yield f, len(wanted & present) if problem == "mcos" else size


def span(targets, size, cyclic):
    return min(max((v - first) % size for v in targets) for first in (targets if cyclic else targets[:1]))


def is_spaced(f, spacing, size):
    for u, given in spacing.items() if isinstance(spacing, dict) else [(u, spacing) for u in range(len(f) - 1)]:
        least, most = (given, given) if isinstance(given, int) else given
        if not least <= (f[(u + 1) % len(f)] - f[u] - 1) % size <= (size if most is None else most):
            return False
    return True


def induced_parts(graph, edges, size, cyclic=False):
    """Each choice of vertices, with the edges among them by rank. An order-preserving map keeps the ranks."""
    for members, first in product(combinations(graph.vertices, size), range(max(size * cyclic, 1))):
        rank = {vertex: place for place, vertex in enumerate(members[first:] + members[:first])}
        ranked = (((rank[a], rank[b]), label) for a, b, label in edges if a in rank and b in rank)
        yield list(rank), {(*(sorted(ends) if first and not graph.directed else ends), label) for ends, label in ranked}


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
