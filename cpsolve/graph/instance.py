"""One validated question: a problem, two graphs and the restrictions on a match."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from numbers import Integral, Real
from typing import Any, TypeVar

from cpsolve.errors import InputError, warn
from cpsolve.graph.events import Motif, WithoutEdges
from cpsolve.graph.kinds import Kind, Kinds
from cpsolve.graph.motif_question import log_for
from cpsolve.graph.objective import Objective
from cpsolve.graph.ordered_graph import OrderedGraph, as_graph, non_edge_positions, origin_of
from cpsolve.graph.permutations import PermutationGraph, ranks_of
from cpsolve.graph.restrictions import (
    CANDIDATES,
    CYCLIC,
    KINDS,
    LETTER_PINS,
    MOTIF,
    NON_EDGES,
    PINS,
    PLACES,
    SCORING,
    SPANS,
)
from cpsolve.problem import Problem, parse_problem, whole_number

Value = TypeVar("Value")
_SHORT_PERMUTATION = 300
_LIMITS_ON_PLACES = PLACES | SPANS


@dataclass(eq=False, slots=True)
class Instance:
    """A question about two graphs.

    `instance[PINS]` is the value of a kind. Change it only with `replace` or `having`.
    """

    problem: Problem
    host: OrderedGraph
    pattern: OrderedGraph
    k: float | None = None
    restrictions: Mapping[Kind[Any], Any] = field(default_factory=dict)
    needs: Kinds = field(init=False)  # the kinds that whatever answers it must take
    objective: Objective = field(init=False)
    goal: int | None = field(init=False)  # the value that makes a decision "yes"
    motif: Motif | None = field(init=False)
    limits_span: bool = field(init=False)
    restricted: bool = field(init=False)  # whether labels, pins, candidates or a span limit where vertices may go
    by_values: bool = field(init=False)  # whether both are permutations, one too long to list its inversions lightly
    cells: int = field(init=False)  # the pairs of a pattern vertex and a host vertex

    def __post_init__(self) -> None:
        host, pattern, needs = self.host, self.pattern, frozenset(self.restrictions)
        n, m = len(host), len(pattern)
        self.motif = pattern if isinstance(pattern, Motif) else None
        if self.motif is not None:
            needs |= {MOTIF}
        if len(non_edge_positions(pattern)):
            needs |= {NON_EDGES}
        if (scores := self.restrictions.get(SCORING)) and scores.plain:  # every method can count
            needs -= {SCORING}
        self.needs, self.cells, self.objective = needs, n * m, Objective(self.problem, host, pattern, scores)
        self.goal = (
            1 if self.problem.embedding else None if self.k is None else max(0, self.objective.least_value(self.k))
        )
        self.limits_span, self.restricted = not needs.isdisjoint(SPANS), not needs.isdisjoint(_LIMITS_ON_PLACES)
        long = n > _SHORT_PERMUTATION or m > _SHORT_PERMUTATION
        self.by_values = (
            long and needs.isdisjoint((NON_EDGES, CYCLIC, SCORING)) and _are_long_permutations(host, pattern)
        )

    def __getitem__(self, kind: Kind[Value]) -> Value:
        return self.restrictions.get(kind, kind.absent)

    @property
    def roles(self) -> tuple[tuple[str, OrderedGraph], ...]:
        return ("host", self.host), ("pattern", self.pattern)

    @property
    def edge_counts(self) -> tuple[int, int]:
        return len(self.host.edges), len(self.pattern.edges)

    def having(self, values: Mapping[Kind[Any], Any], **fields: Any) -> "Instance":
        """A copy with these values in place of its own, and with other fields as for `replace`."""
        merged = {**self.restrictions, **values}
        return replace(self, restrictions={kind: one for kind, one in merged.items() if one != kind.absent}, **fields)

    def without(self, *kinds: Kind[Any], **fields: Any) -> "Instance":
        return self.having({kind: kind.absent for kind in kinds}, **fields)


def _are_long_permutations(*graphs: OrderedGraph) -> bool:
    long = any(isinstance(graph, PermutationGraph) and len(graph) > _SHORT_PERMUTATION for graph in graphs)
    return long and all(ranks_of(graph) is not None for graph in graphs)


def make_instance(problem: str, host: Any, pattern: Any, k: float | None = None, **restrictions: Any) -> Instance:
    """Check what the user gave and translate names into positions."""
    problem, host, pattern = parse_problem(problem), as_graph(host), as_graph(pattern)
    if isinstance(pattern, Motif):
        if not problem.embedding:
            raise InputError(f"a motif is found whole, so its problem is osi, not {problem}")
        host = log_for(pattern, host, limited=any(restrictions.get(kind.keyword) is not None for kind in SPANS))
    elif isinstance(edgeless := host, WithoutEdges) or isinstance(edgeless := pattern, WithoutEdges):
        raise edgeless.no_edges()
    if len(non_edge_positions(host)):
        raise InputError("the host has non-edges, which only a pattern can have")
    if host.directed != pattern.directed:
        directed, undirected = ("host", "pattern") if host.directed else ("pattern", "host")
        raise InputError(f"the {directed} is directed but the {undirected} is not")
    if k is not None and problem.embedding:
        raise InputError(f"k belongs to mcos and mcois; {problem} always matches the whole pattern")
    if origin_of(host).permutation and origin_of(pattern).permutation and problem is Problem.OSI:
        warn("osi keeps only the inversions; permutation patterns need induced (--induced) or the problem oisi")
    instance = Instance(problem, host, pattern, None if k is None else _checked_k(k, restrictions))
    if restrictions:
        instance = _with_restrictions(instance, restrictions)
    if instance.motif:
        instance = instance.having({LETTER_PINS: LETTER_PINS.parse(restrictions.get(PINS.keyword) or {}, instance)})
    return _with_non_edges(instance) if NON_EDGES in instance.needs else instance


def _checked_k(k: Any, restrictions: Mapping[str, Any]) -> float:
    if restrictions.get(SCORING.keyword) is None:
        return whole_number("k", k)
    if isinstance(k, bool) or not isinstance(k, Real) or not math.isfinite(k):
        raise InputError(f"k must be a finite number, not {k!r}")
    return int(k) if isinstance(k, Integral) else float(k)


def _with_restrictions(instance: Instance, given: dict[str, Any]) -> Instance:
    assert given.keys() <= KINDS.keys(), "each public call checks its keywords"
    for keyword, kind in KINDS.items():
        if given.get(keyword) is not None and (value := kind.parse(given[keyword], instance)) != kind.absent:
            instance = instance.having({kind: value})
    return instance


def _with_non_edges(instance: Instance) -> Instance:
    """A forbidden loop only limits where one vertex may go, so it becomes that vertex's candidates."""
    if instance.problem is not Problem.OSI:
        cause = "keeps every non-edge anyway" if instance.problem.induced else "counts edges alone"
        raise InputError(f"a pattern with non-edges is for osi; {instance.problem} {cause}")
    unlooped = [u for u, w in non_edge_positions(instance.pattern).tolist() if u == w]
    if not unlooped:
        return instance
    tails, heads = instance.host.edge_positions.T
    plain = frozenset(range(len(instance.host))).difference(tails[tails == heads].tolist())
    narrowed = {u: plain & instance[CANDIDATES].get(u, plain) for u in unlooped}
    return instance.having({CANDIDATES: {**instance[CANDIDATES], **narrowed}})
