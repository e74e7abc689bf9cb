"""The paper's orderings, word for word. Each takes the vertex count and a set of edges (a, b) with a < b."""

from itertools import combinations, product


def interval(n, edges):
    return all((v, w) in edges for u, v, w in combinations(range(n), 3) if (u, w) in edges)


def perfect_elimination(n, edges):
    return all((v, w) in edges for u, v, w in combinations(range(n), 3) if (u, v) in edges and (u, w) in edges)


def comparability(n, edges):
    return all((u, w) in edges for u, v, w in combinations(range(n), 3) if (u, v) in edges and (v, w) in edges)


def cocomparability(n, edges):
    return all((u, v) in edges or (v, w) in edges for u, v, w in combinations(range(n), 3) if (u, w) in edges)


def bipartitions(n, edges):
    return (side for side in product((0, 1), repeat=n) if all(side[a] != side[b] for a, b in edges))


def closed(pairs, pick):
    return all((pick(a, c), pick(b, d)) in pairs for (a, b), (c, d) in combinations(pairs, 2))


def weak(n, edges):
    return any(closed({(a, b) if side[b] else (b, a) for a, b in edges}, min) for side in bipartitions(n, edges))


def comparability_weak(n, edges):
    return comparability(n, edges) and weak(n, edges)


def interval_bigraph(n, edges):
    return any(
        all((v, w) in edges for u, v, w in combinations(range(n), 3) if side[u] == side[v] and (u, w) in edges)
        for side in bipartitions(n, edges)
    )


def inclusion(n, edges, graph_class):
    y_clique, x_clique = {"threshold": (False, True), "chain": (False, False), "cochain": (True, True)}[graph_class]
    for split in range(n + 1):
        ys, xs = range(split), range(split, n)
        if (
            all((pair in edges) == y_clique for pair in combinations(ys, 2))
            and all((pair in edges) == x_clique for pair in combinations(xs, 2))
            and all((b, x) in edges for a, b in combinations(ys, 2) for x in xs if (a, x) in edges)
            and all((y, b) in edges for a, b in combinations(xs, 2) for y in ys if (y, a) in edges)
        ):
            return True
    return False


def pathwidth(n, edges):
    return max(len({a for a, b in edges if a < cut <= b}) for cut in range(n + 1))


def vertex_cover(n, edges):
    covers = (cover for size in range(n + 1) for cover in combinations(range(n), size))
    return len(next(cover for cover in covers if all(a in cover or b in cover for a, b in edges)))
