"""MCOS and MCOIS by dynamic programming along two orderings of small pathwidth (section 4.3).

A vertex is open from its own turn until that of its last neighbour, and holds a numbered slot meanwhile. After a prefix
of each graph, only the matches of the open vertices bear on the rest. They are the state, and each pair of prefixes
keeps its states with their best values. A step skips the next host vertex or the next pattern vertex, or matches them.

A state is a pair of integers. The first has a hexadecimal digit for each slot of the pattern: _FREE, _ALONE for a
vertex whose partner has closed, or _PAIRED plus its partner's slot. The second has a bit for each matched host slot.
"""

from typing import Any, NamedTuple

import numpy as np

from cpsolve.errors import NotApplicable
from cpsolve.graph.instance import Instance
from cpsolve.reference.question import Arcs, Finding, Question, Solver, require_room
from specialized.kernels.bits import highest_bit, popcount
from specialized.kernels.compiled import allocating_helper, allocating_kernel, helper
from specialized.types import Array

_SLOTS = 13
_FREE, _ALONE, _PAIRED = range(3)
_SECONDS_PER_STATE, _BYTES_PER_STATE = 3e-7, 50


class Slots(NamedTuple):
    """For each vertex: its slot, its arcs to the vertex in each slot as two bits, and the slots that then fall free."""

    own: Array
    arcs: Array
    closing: Array
    loop: Array


def prepare(instance: Instance) -> Solver:
    require_room(instance.cells)
    question = Question(instance)
    graphs = question.host, question.pattern
    # Reversing both orders keeps the answer, and may need fewer slots.
    widths = [[_widths(_links(graph, mirror), graph.size) for graph in graphs] for mirror in (False, True)]
    mirror = bool(np.argmin([max(one.max(initial=0) for one in pair) for pair in widths]))
    if max(one.max(initial=0) for one in widths[mirror]) >= _SLOTS:
        raise NotApplicable(f"the ordering pathwidth is above {_SLOTS - 1}")
    host_states, pattern_states = (((2.6 if question.induced else 1.8) ** one) for one in widths[mirror])
    require_room(host_states.max(initial=0) * pattern_states.sum() * _BYTES_PER_STATE)

    def run(_: int, stop: Array) -> Finding:
        allowed = question.allowed()[::-1, ::-1].copy() if mirror else question.allowed()
        host, pattern = (_slots(graph, mirror) for graph in graphs)
        return Finding(_optimum(host, pattern, allowed, question.induced, stop))

    return Solver(run, host_states.sum() * pattern_states.sum() * _SECONDS_PER_STATE)


def _links(graph: Arcs, mirror: bool) -> Array:
    """Rows of the earlier end, the later end and the arcs. An undirected edge counts as one arc."""
    a, b, forward, backward = graph.links.T
    ends = (graph.size - 1 - b, graph.size - 1 - a) if mirror else (a, b)
    return np.column_stack([*ends, forward + 2 * backward * graph.directed])


def _last_neighbours(links: Array, size: int) -> Array:
    last = np.arange(size, dtype=links.dtype)
    np.maximum.at(last, links[:, 0], links[:, 1])
    return last


def _widths(links: Array, size: int) -> Array:
    """How many vertices are open after each prefix."""
    return np.cumsum(1 - np.bincount(_last_neighbours(links, size), minlength=size))


def _slots(graph: Arcs, mirror: bool) -> Slots:
    links, busy_until = _links(graph, mirror), [-1] * _SLOTS
    own, closing = np.zeros((2, graph.size), np.int64)
    for v, last in enumerate(_last_neighbours(links, graph.size).tolist()):
        own[v] = slot = next(slot for slot in range(_SLOTS) if busy_until[slot] < v)
        busy_until[slot] = last
        closing[last] |= 1 << slot
    arcs = np.zeros((graph.size, _SLOTS), np.int64)
    arcs[links[:, 1], own[links[:, 0]]] = links[:, 2]
    return Slots(own, arcs, closing, graph.loops[:: -1 if mirror else 1].copy())


@allocating_kernel
def _optimum(host: Slots, pattern: Slots, allowed: Array, induced: bool, stop: Array) -> int:
    m, n = allowed.shape
    row = [{(0, 0): 0} for _ in range(m + 1)]
    for v in range(n):
        above, row = row, [{(0, 0): 0} for _ in range(m + 1)]
        for u in range(m):
            if stop[0]:
                return 0
            for state, value in above[u + 1].items():
                _keep(row[u + 1], _closed(state, host.closing[v], 0, induced), value)
            for state, value in row[u].items():
                _keep(row[u + 1], _closed(state, 0, pattern.closing[u], induced), value)
            for state, value in above[u].items():
                gain = _gain(state, host, v, pattern, u, induced) if allowed[u, v] else -1
                if gain >= 0:
                    matched = state[0] | (_PAIRED + host.own[v]) << 4 * pattern.own[u], state[1] | 1 << host.own[v]
                    _keep(row[u + 1], _closed(matched, host.closing[v], pattern.closing[u], induced), value + gain)
    return row[m][0, 0]


@allocating_helper
def _keep(states: Any, state: tuple[int, int], value: int) -> None:
    if states.get(state, -1) < value:
        states[state] = value


@helper
def _gain(state: tuple[int, int], host: Slots, v: int, pattern: Slots, u: int, induced: bool) -> int:
    """What matching u to v adds: the arcs that it keeps, or for MCOIS 1. It is -1 if MCOIS forbids the match."""
    kept = wanted = present = 0
    for slot in range(max(highest_bit(state[0] | 1) // 4, highest_bit(state[1] | 1)) + 1):
        digit = state[0] >> 4 * slot & 15
        if digit >= _PAIRED:
            kept += popcount(pattern.arcs[u, slot] & host.arcs[v, digit - _PAIRED])
        wanted += popcount(pattern.arcs[u, slot]) * (digit != _FREE)
        present += popcount(host.arcs[v, slot]) * (state[1] >> slot & 1)
    if induced:
        return 1 if kept == wanted == present else -1
    return kept + (host.loop[v] & pattern.loop[u])


@helper
def _closed(state: tuple[int, int], host_slots: int, pattern_slots: int, induced: bool) -> tuple[int, int]:
    """The state once these slots have fallen free. MCOS forgets a vertex whose partner has closed."""
    digits = 0
    for slot in range(highest_bit(state[0] | 1) // 4 + 1):
        digit = state[0] >> 4 * slot & 15
        if pattern_slots >> slot & 1:
            digit = _FREE
        elif digit >= _PAIRED and host_slots >> (digit - _PAIRED) & 1:
            digit = _ALONE if induced else _FREE
        digits |= digit << 4 * slot
    return digits, state[1] & ~host_slots if induced else 0
