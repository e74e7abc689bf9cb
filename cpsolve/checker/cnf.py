"""OSI, OISI, and MCOIS with k, as formulas in conjunctive normal form, straight from the definitions.

Nothing is filtered out, so a formula is satisfiable exactly if the answer is "yes", whatever any method believes.
Vertices are numbered by their place in the order, from 0: a, b and u in the pattern, and v and w in the host.

A link is a pair a < b with an edge, or with an arc in one given direction. A match keeps the order, so it sends a link
to a link of the same direction, and each direction has its own clauses. A loop is a property of one vertex.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from cpsolve.errors import NotApplicable, TooLarge
from cpsolve.graph import OrderedGraph
from cpsolve.graph.instance import Instance
from cpsolve.graph.kinds import Kinds, require_kinds
from cpsolve.graph.ordered_graph import non_edge_positions
from cpsolve.graph.restrictions import CANDIDATES, LABELS, NON_EDGES, PINS, PLACES, SPACING
from cpsolve.problem import Problem
from specialized.types import Array

ENCODED_KINDS: Kinds = PLACES | {NON_EDGES, SPACING}
MOST_LITERALS = 200_000_000


def require_encodable(instance: Instance, subject: str = "a CNF") -> None:
    if instance.problem is Problem.MCOS:
        raise NotApplicable(f"{subject} is for osi, oisi and mcois; mcos has no encoding, since it counts edges")
    require_kinds(instance, ENCODED_KINDS, subject)


def require_small(instance: Instance) -> None:
    if (size := literals_at_most(instance)) > MOST_LITERALS:
        raise TooLarge(f"the CNF would have about {size:,} literals, and the limit is {MOST_LITERALS:,}")


def asking_for_more(instance: Instance, bound: int) -> Instance:
    """The question of MCOIS whether a match has more pairs than this."""
    asked = replace(instance, k=instance.objective.shown(bound + 1))
    assert asked.goal == bound + 1
    return asked


class Cnf:
    """The formula of one question. Each table of variables holds their numbers, which start at 1."""

    def __init__(self, instance: Instance) -> None:
        require_encodable(instance)
        self._instance, m, n = instance, len(instance.pattern), len(instance.host)
        require_small(instance)
        self.pairs = _pairs(instance)
        self.variables, self.legend = 0, list[str]()
        self.at = self._table("u goes to v", u=m, v=n)
        if instance.problem.embedding:
            self.onward = self._table("u goes to v or to a later vertex", u=m, v=n + 1)
        else:
            self.pair = self._table("pair j of the match, counted from 0, is (u, v)", j=self.pairs, u=m, v=n)
            self.within = self._table("pair j is some (a, w) with a < u and w < v", j=self.pairs, u=m + 1, v=n + 1)

    def _table(self, meaning: str, **sizes: int) -> Array:
        first, shape = self.variables + 1, tuple(sizes.values())
        self.variables += int(np.prod(shape))
        number = " + ".join(f"{int(np.prod(shape[axis + 1 :]))}*{name}" for axis, name in enumerate(sizes))
        ranges = ", ".join(f"0 <= {name} < {size}" for name, size in sizes.items())
        self.legend.append(f"Variable {first} + {number} says that {meaning} ({ranges}).")
        return np.arange(first, self.variables + 1, dtype=np.int32).reshape(shape)

    def blocks(self) -> Iterator[Array]:
        """The clauses in arrays of literals, where a 0 ends each clause."""
        own = self._embedding() if self._instance.problem.embedding else self._common_subgraph()
        return chain(self._single_vertices(), own)

    def _single_vertices(self) -> Iterator[Array]:
        """Loops, labels, candidates and pins."""
        instance, at = self._instance, self.at
        own, other = _loops(instance.pattern)[:, None], _loops(instance.host)
        yield _clauses(-at[own & ~other])
        if instance.problem.induced:
            yield _clauses(-at[~own & other])
        for u, label in enumerate(instance.pattern.labels or () if instance[LABELS] else ()):
            yield _clauses(-at[u, [v for v, theirs in enumerate(instance.host.labels or ()) if theirs not in {label}]])
        for u, places in instance[CANDIDATES].items():
            yield _clauses(-np.delete(at[u], list(places)))
        for u, v in instance[PINS].items():
            yield _clauses(at[u, v])

    def _embedding(self) -> Iterator[Array]:
        instance, at, onward = self._instance, self.at, self.onward
        (m, n), places = at.shape, np.arange(at.shape[1] + 1)
        # Each pattern vertex goes to exactly one host vertex.
        yield _clauses(onward[:, 0])
        yield _clauses(-onward[:, n])
        yield _clauses(-onward[:, 1:], onward[:, :-1])
        yield _clauses(-at, onward[:, :-1])
        yield _clauses(-at, -onward[:, 1:])
        yield _clauses(-onward[:, :-1], onward[:, 1:], at)
        # The next one goes later, and skips as many host vertices as the spacing allows.
        for u in range(m - 1):
            least, most = instance[SPACING].get(u, (0, None))
            yield _clauses(-onward[u], onward[u + 1, np.minimum(places + 1 + min(least, n), n)])
            if most is not None:
                yield _clauses(-onward[u + 1], onward[u, np.maximum(places - 1 - min(most, n), 0)])
        for backward in _directions(instance):
            own, (v, w) = _links(instance.pattern.edge_positions, backward), self._host_links(backward).T
            by_w = w.argsort(kind="stable")
            # Wherever one end of a link goes, the other goes to a host vertex that is linked to it.
            for a, b in own:
                yield _implications(at[a], v, at[b, w])
                yield _implications(at[b], w[by_w], at[a, v[by_w]])
            # A pair that must not be linked goes to no link.
            if not instance.problem.induced:
                apart = _links(non_edge_positions(instance.pattern), backward)
            else:
                apart = _other_pairs(own, m) if len(v) else own[:0]
            for a, b in apart:
                yield _clauses(-at[a, v], -at[b, w])

    def _common_subgraph(self) -> Iterator[Array]:
        """The match is a chain of k pairs that rises in both graphs, together with the pins."""
        instance, at, pair, within = self._instance, self.at, self.pair, self.within
        m, n = at.shape
        # The last pair is somewhere, and each pair has the one before it earlier in both graphs.
        yield _clauses(within[-1:, m, n])
        yield _clauses(-within[:, 0, :])
        yield _clauses(-within[:, :, 0])
        yield _clauses(-within[:, 1:, 1:], pair, within[:, :-1, 1:], within[:, 1:, :-1])
        yield _clauses(-pair[1:], within[:-1, :-1, :-1])
        yield _clauses(-pair, at)
        # A pair keeps the order with every pin.
        for u, v in instance[PINS].items():
            yield _clauses(-at[np.sign(np.arange(m) - u)[:, None] != np.sign(np.arange(n) - v)])
        # Two matched pairs are linked in both graphs or in neither.
        for backward in _directions(instance):
            own, other = _links(instance.pattern.edge_positions, backward), self._host_links(backward)
            if len(own):
                v, w = _other_pairs(other, n).T
                yield from (_clauses(-at[a, v], -at[b, w]) for a, b in own)
            if len(other):
                a, b = _other_pairs(own, m).T
                yield from (_clauses(-at[a, v], -at[b, w]) for v, w in other)

    def _host_links(self, backward: bool) -> Array:
        links = _links(self._instance.host.edge_positions, backward)
        return links[links[:, 0].argsort(kind="stable")]


def _directions(instance: Instance) -> tuple[bool, ...]:
    return (False, True) if instance.host.directed else (False,)


def _links(edges: Array, backward: bool) -> Array:
    """Rows (a, b) with a < b. An undirected edge is stored with its earlier end first, so it counts as forward."""
    ends = edges[:, ::-1] if backward else edges
    return ends[ends[:, 0] < ends[:, 1]]


def _other_pairs(links: Array, size: int) -> Array:
    free = ~np.tri(size, dtype=np.bool_)
    free[links[:, 0], links[:, 1]] = False
    return np.argwhere(free)


def _loops(graph: OrderedGraph) -> Array:
    tails, heads = graph.edge_positions.T
    return np.bincount(tails[tails == heads], minlength=len(graph)) > 0


def _clauses(*literals: Array) -> Array:
    """One clause for each entry of these arrays, which broadcast."""
    return np.stack(np.broadcast_arrays(*literals, np.int32(0)), axis=-1).ravel()


def _implications(premises: Array, owners: Array, options: Array) -> Array:
    """For each premise, the clause that it implies one of its options. `owners` rises, and says whose each one is."""
    block, numbers = np.zeros(2 * len(premises) + len(options), np.int32), np.arange(len(premises))
    block[owners.searchsorted(numbers) + 2 * numbers] = -premises
    block[np.arange(len(options)) + 2 * owners + 1] = options
    return block


def _pairs(instance: Instance) -> int:
    """No match has more pairs than the smaller graph has vertices, so all larger k are the same question."""
    assert instance.goal is not None, "mcois needs a k"
    return min(instance.goal, min(len(instance.host), len(instance.pattern)) + 1)


def literals_at_most(instance: Instance) -> int:
    """An upper bound from the sizes alone, so that no memory is taken for a formula that is refused."""
    m, n, (other, own) = len(instance.pattern), len(instance.host), instance.edge_counts
    if not instance.problem.embedding:
        return (m + 1) * (n + 1) * (10 * _pairs(instance) + 4 + len(instance[PINS])) + own * n * n + other * m * m
    apart = m * m // 2 if instance.problem.induced else len(non_edge_positions(instance.pattern))
    return 17 * m * (n + 1) + 2 * own * (n + other) + 2 * apart * other
