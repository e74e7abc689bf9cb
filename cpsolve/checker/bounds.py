"""The checker of MCOS certificates. It believes nothing but its own integer arithmetic.

A cell is a pattern vertex and a host vertex, and a match is a chain of cells that rises in both. A link is two
vertices that an edge or arcs join. Matching a pattern link to a host link keeps up to two arcs, and earns `unit`
for each; if edge labels count, only for those whose labels are equal. A certificate divides that reward between the
cell at the links' first ends and the cell at their second; the two parts are the Lagrange multipliers.
In any match, each cell's links keep their order, so it earns at most its best alignment of multipliers. Hence a match
is worth at most the sum of what its cells can earn, however the rewards are divided.
With scores, an arc earns `unit` times its score, a cell earns its vertex score too, and a chain pays for its gaps.

The claim is that no match is worth more than `bound`. The steps strike out cells that no better match can use:

    TRIM n, n pairs, n multipliers   set those, then strike each cell that is on no chain heavy enough
    SPLIT u v, branch, branch        no match has cells both up and right of (u, v), and down and left of it
    SPAN v w, branch, branch         v and w are too far apart, so no match has host vertices up to v and from w on
    REQUIRE u 0, branch, branch      with scores: a match either leaves u out, or has it
    END                              the branch ends

The claim holds if every branch ends with all cells struck.
"""

from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

import numpy as np

from cpsolve.checker.certificate import (
    CERTIFIED_KINDS,
    END,
    REQUIRE,
    SPAN,
    SPLIT,
    TRIM,
    Certificate,
    require,
    require_same_question,
)
from cpsolve.checker.gapped_chains import strike_with_gaps
from cpsolve.checker.matches import check_image
from cpsolve.checker.restrictions import lasts_at_most
from cpsolve.errors import TooLarge
from cpsolve.graph import OrderedGraph
from cpsolve.graph.instance import Instance
from cpsolve.graph.kinds import require_kinds
from cpsolve.graph.restrictions import CANDIDATES, EDGE_LABELS, LABELS, MAX_DURATION, MAX_SPAN, PINS, SCORING
from cpsolve.graph.scores import Scores
from specialized.kernels.compiled import helper, kernel
from specialized.types import Array

_MOST_BYTES = 4 << 30
_LARGEST_UNIT = 1 << 20  # so that no sum comes near 2**63
_ALIVE = 2**31 - 1


class _Links(NamedTuple):
    """Numbered in order of their ends. at[side, start[side, v]:start[side, v + 1]] have v as that end."""

    ends: Array
    labels: Array  # a row for the edges or arcs forwards, and one for those backwards; 0 where there is none
    start: Array
    at: Array
    edges: Array  # laid out like `labels`: the number of each of those edges
    loop: Array  # two rows: each vertex's loop's label or 0, and its number


def verify(certificate: Certificate, instance: Instance, checkpoint: Callable[[], None] = lambda: None) -> None:
    """Raises CheckFailed unless the match and the bound hold for this instance."""
    require_kinds(instance, CERTIFIED_KINDS, "a certificate")
    require_same_question(certificate, instance)
    value = check_image(instance, np.array(certificate.image, np.int64))
    objective, shown = instance.objective, instance.objective.shown(value)
    worth = "its match has the score {}" if instance[SCORING] else "its match keeps {} edges"
    require(shown == certificate.value <= certificate.bound, worth.format(shown))
    bound = objective.nearest_value(certificate.bound)
    require(objective.shown(bound) == certificate.bound, "its bound is no value that a match could have")
    if bound < objective.bound:
        left = survivors(instance, certificate.steps, certificate.unit, bound, checkpoint)
        better = f"the score {objective.shown(bound + 1)}" if instance[SCORING] else f"{bound + 1} edges"
        require(not left.any(), f"it does not rule out a match of {better}")


def survivors(instance: Instance, steps: Array, unit: int, bound: int, checkpoint: Callable[[], None]) -> Array:
    """The cells that the steps leave. Every match whose value is above `bound` lies within them."""
    require_kinds(instance, CERTIFIED_KINDS, "a certificate")
    (m, n), (host_edges, pattern_edges) = (len(instance.pattern), len(instance.host)), instance.edge_counts
    if 40 * m * n + (16 if SCORING in instance.needs else 5) * host_edges * pattern_edges > _MOST_BYTES:
        raise TooLarge("the graphs are too large to check a certificate for")
    require(0 < unit <= _LARGEST_UNIT and bound >= 0, "its unit or bound is out of range")
    codes: dict[Hashable, int] = {}
    pattern, host = (_links(graph, instance[EDGE_LABELS], codes) for graph in (instance.pattern, instance.host))
    scores = instance[SCORING] if SCORING in instance.needs else None
    arcs = np.add(
        *(_rewards(scores, *((one.labels[way], one.edges[way]) for one in (pattern, host))) for way in (0, 1))
    ).ravel()
    alone = _rewards(scores, pattern.loop, host.loop).astype(np.int32) + (scores.vertex if scores else 0)
    require(int(arcs.max(initial=0)) * unit < 2**31, "its unit is too large for the scores")
    # What the cell at the first ends gets.
    multiplier = arcs * np.int32(unit) // 2 if scores else arcs * np.int32(unit // 2)
    required_at = np.full(m, _ALIVE)  # the depth from which a row is required
    struck_at = np.where(_allowed(instance), np.int32(_ALIVE), np.int32(0))  # the depth at which a cell was struck
    left, tables = np.zeros((m, n), np.bool_), np.zeros((2, m + 1, n + 1), np.int64)
    changes: list[tuple[Array, Array]] = []
    waiting: list[tuple[int, int, list[tuple[slice, slice]], list[int]]] = []  # the second branches
    depth = place = 0

    def take(count: int) -> Array:
        nonlocal place
        require(0 <= count <= len(steps) - place, "its steps end too early")
        place += count
        return steps[place - count : place]

    while True:
        checkpoint()
        kind, given_up = int(take(1)[0]), []
        if kind == TRIM:
            count = int(take(1)[0])
            pairs, multipliers = take(count), take(count)
            require(((pairs >= 0) & (pairs < len(multiplier))).all(), "it names a link that does not exist")
            require(
                ((multipliers >= 0) & (multipliers <= arcs[pairs].astype(np.int64) * unit)).all(),
                "a multiplier is out of range",
            )
            changes.append((pairs, multiplier[pairs]))
            multiplier[pairs] = multipliers
            _fill_earnings(pattern, host, arcs, alone, multiplier, unit, struck_at, tables[0])
            if scores:
                costs = scores.gap_open * unit, scores.gap_extend * unit
                struck_at[
                    strike_with_gaps(
                        tables[0, :m, :n], struck_at == _ALIVE, required_at != _ALIVE, *costs, (bound + 1) * unit
                    )
                ] = depth
            else:
                _strike((bound + 1) * unit, struck_at, depth, tables)
        elif kind in (SPLIT, SPAN) or (kind == REQUIRE and scores):
            a, b = take(2).tolist()
            given_up, other = _cases(instance, kind, a, b)
            depth += 1
            waiting.append((depth, len(changes), other, [a] * (kind == REQUIRE)))
        else:
            require(kind == END, "it has an unknown step")
            left |= struck_at == _ALIVE
            if not waiting:
                require(place == len(steps), "steps follow its last branch")
                return left
            depth, kept, given_up, rows = waiting.pop()
            required_at[required_at >= depth] = _ALIVE
            required_at[rows] = np.minimum(required_at[rows], depth)
            struck_at[struck_at >= depth] = _ALIVE
            while len(changes) > kept:
                pairs, multipliers = changes.pop()
                multiplier[pairs] = multipliers
        for corner in given_up:
            struck_at[corner] = np.minimum(struck_at[corner], depth)


def on_heavy_chains(cells: Array, earned: Array, needed: int) -> Array:
    """Those of the cells that lie on a chain of them which earns at least `needed`."""
    struck_at, tables = np.where(cells, np.int32(_ALIVE), np.int32(0)), np.zeros((2, *np.add(cells.shape, 1)), np.int64)
    tables[0, :-1, :-1] = np.where(cells, earned, 0)
    _strike(needed, struck_at, 0, tables)
    return struck_at == _ALIVE


def _cases(instance: Instance, kind: int, a: int, b: int) -> tuple[list[tuple[slice, slice]], ...]:
    """Two regions, of which every match leaves at least one alone."""
    if kind == REQUIRE:
        require(0 <= a < len(instance.pattern) and not b, "it requires a vertex outside the pattern")
        return [np.s_[a : a + 1, :]], []
    if kind == SPLIT:
        require(0 <= a < len(instance.pattern) and 0 <= b < len(instance.host), "it splits outside the grid")
        return [np.s_[: a + 1, b:]], [np.s_[a + 1 :, : b + 1], np.s_[a : a + 1, :b]]
    require(0 <= a < b < len(instance.host), "it splits outside the host")
    require(not _near(instance, np.array([a]), np.array([b]))[0], "it parts vertices that may share a match")
    return [np.s_[:, b:]], [np.s_[:, : a + 1]]


def _rewards(scores: Scores | None, own: Any, other: Any) -> Array:
    """What some pattern edges earn with some host edges. Each side has a row of labels and one of numbers."""
    alike = (own[0][:, None] == other[0]) & (other[0] > 0)
    return (
        alike * scores.edge[np.ix_(own[1], other[1])]
        if scores and alike.any()
        else alike.astype(np.int32 if scores else np.int8)
    )


def _near(instance: Instance, first: Array, last: Array) -> Array:
    near = last - first <= (len(instance.host) if instance[MAX_SPAN] is None else instance[MAX_SPAN])
    if (duration := instance[MAX_DURATION]) is None:
        return near
    return near & lasts_at_most(instance.host, first, last, duration)


def _allowed(instance: Instance) -> Array:
    rows, columns = np.arange(len(instance.pattern))[:, None], np.arange(len(instance.host))
    allowed = np.ones((len(rows), len(columns)), np.bool_)
    if instance[LABELS]:
        codes = {label: code for code, label in enumerate(instance.host.labels or ())}
        in_host = np.array([codes[label] for label in instance.host.labels or ()], np.int64)
        allowed &= in_host == np.array([codes.get(label, -1) for label in instance.pattern.labels or ()])[:, None]
    for u, places in instance[CANDIDATES].items():
        allowed[u] &= np.isin(columns, list(places))
    for u, v in instance[PINS].items():
        allowed &= np.sign(rows - u) == np.sign(columns - v)
        allowed &= _near(instance, np.minimum(columns, v), np.maximum(columns, v))
    return allowed


def _links(graph: OrderedGraph, labelled: bool, codes: dict[Hashable, int]) -> _Links:
    """Unless they are `labelled`, all edges have one label. `codes` numbers the labels from 1."""
    links: dict[tuple[int, int], list[int]] = {}
    loop = np.zeros((2, len(graph)), np.int64)
    for edge, (a, b) in enumerate(graph.edge_positions.tolist()):
        label = codes.setdefault((graph.edge_labels or ())[edge] if labelled else None, len(codes) + 1)
        if a == b:
            loop[:, a] = label, edge
        else:
            links.setdefault((min(a, b), max(a, b)), [0, 0, 0, 0])[a > b :: 2] = label, edge
    ends = np.array(sorted(links), np.int64).reshape(-1, 2).T.copy()
    start = np.array([np.sort(side).searchsorted(np.arange(len(graph) + 1)) for side in ends])
    rows = np.array([links[link] for link in sorted(links)], np.int64).reshape(-1, 4).T.copy()
    return _Links(ends, rows[:2], start, ends.argsort(kind="stable"), rows[2:], loop)


@helper
def _earns(
    pattern: _Links,
    host: _Links,
    arcs: Array,
    multiplier: Array,
    unit: int,
    struck_at: Array,
    u: int,
    v: int,
    best: Array,
) -> int:
    """The most that a cell's links earn. best[j] is the best alignment of its links so far with the host's first j."""
    total = 0
    for side in range(2):
        others = host.at[side, host.start[side, v] : host.start[side, v + 1]]
        for j in range(len(others) + 1):
            best[j] = 0
        for e in pattern.at[side, pattern.start[side, u] : pattern.start[side, u + 1]]:
            without_both = 0
            for j, f in enumerate(others):
                pair = e * host.ends.shape[1] + f
                own = arcs[pair] * unit - multiplier[pair] if side else multiplier[pair]
                usable = struck_at[pattern.ends[1 - side, e], host.ends[1 - side, f]] == _ALIVE
                best[j + 1], without_both = max(best[j], best[j + 1], without_both + own * usable), best[j + 1]
        total += best[len(others)]
    return total


@kernel
def _fill_earnings(
    pattern: _Links,
    host: _Links,
    arcs: Array,
    alone: Array,
    multiplier: Array,
    unit: int,
    struck_at: Array,
    earned: Array,
) -> None:
    m, n = struck_at.shape
    for u in range(m):
        for v in range(n):
            alive = struck_at[u, v] == _ALIVE
            by_links = _earns(pattern, host, arcs, multiplier, unit, struck_at, u, v, earned[m]) if alive else 0
            earned[u, v] = by_links + unit * alone[u, v] * alive


@kernel
def _strike(needed: int, struck_at: Array, depth: int, tables: Array) -> None:
    """Strike each cell that is on no chain of the needed weight. The first table has what the cells earn.

    `before[u, v]` is the heaviest chain above and left of a cell, and `after[v]` that below it from column v on.
    """
    (m, n), earned, before = struck_at.shape, tables[0], tables[1]
    after = earned[m]
    for u in range(m):
        for v in range(n):
            before[u + 1, v + 1] = max(before[u, v + 1], before[u + 1, v], before[u, v] + earned[u, v])
    for v in range(n + 1):
        after[v] = 0
    for u in range(m - 1, -1, -1):
        beyond = 0
        for v in range(n - 1, -1, -1):
            if struck_at[u, v] == _ALIVE and before[u, v] + earned[u, v] + beyond < needed:
                struck_at[u, v] = depth
            after[v], beyond = max(after[v], after[v + 1], earned[u, v] + beyond), after[v]
