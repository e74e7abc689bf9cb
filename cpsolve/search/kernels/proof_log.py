"""Turning a depth-first search into a DRAT proof.

A search logs two events: it enters a node by a decision, and it leaves a node that it has refuted. Leaving writes the
lemma that the decisions on the node's path do not all hold. That lemma implies those of the node's children, which are
deleted. Leaving the root writes the empty clause.

A log is an array that starts with the index of its next event and the index at which the search should pause. A search
that gets None in its place is compiled without any of this.
"""

from typing import NamedTuple

import numpy as np

from cpsolve.checker.proof import CHUNK, Proof
from specialized.kernels.bits import wide
from specialized.kernels.compiled import inline, kernel
from specialized.types import Array

_NEXT, _PAUSE_AT, _FIRST_EVENT = range(3)
_LEAVE, _ABANDON = -1, -2
_EVENTS_AT_ONCE = 1 << 18
_LITERAL_BYTES = 12
_DEPTH, _CHILDREN, _DELETE_DOWN_TO, _READ = range(4)
_MINUS, _ZERO, _SPACE, _NEWLINE, _DELETION = b"-0 \nd"


@inline
def enter(log: Array | None, decision: int) -> None:
    if log is not None:
        log[log[_NEXT]] = decision
        log[_NEXT] += 1


@inline
def leave(log: Array | None) -> None:
    enter(log, _LEAVE)


@inline
def abandon(log: Array | None) -> None:
    """Go back to the root, without claiming that the nodes on the path are refuted."""
    enter(log, _ABANDON)


@inline
def rule_out(log: Array | None, decision: int) -> None:
    """Log a decision that propagation alone refutes."""
    enter(log, decision)
    enter(log, _LEAVE)


@inline
def is_full(log: Array | None) -> bool:
    if log is None:
        return False
    return log[_NEXT] > log[_PAUSE_AT]


class _Path(NamedTuple):
    text: Array  # the literals of the current node's lemma
    text_end: Array  # by depth, as are the next two
    variable: Array
    first_child: Array
    children: Array  # the variables of the refuted children of every node on the path
    registers: Array


class ProofWriter:
    """Owns a log, and turns its events into text. A decision is an index into `variables`, which it makes true.

    After `is_full`, a search may still log `overshoot` events.
    """

    def __init__(self, variables: Array, most_depth: int, overshoot: int) -> None:
        self.proof, self._variables = Proof(), np.ascontiguousarray(variables).ravel()
        self.log = np.empty(_EVENTS_AT_ONCE + overshoot + 1, np.int32)
        self.log[:_FIRST_EVENT] = _FIRST_EVENT, _EVENTS_AT_ONCE
        text_end, variable, first_child = np.zeros((3, most_depth + 2), np.int64)
        text = np.empty(_LITERAL_BYTES * (most_depth + 2), np.uint8)
        children = np.empty(variables.size + 1, np.int32)  # along a path, no decision is refuted twice
        self._path = _Path(text, text_end, variable, first_child, children, np.zeros(_READ + 1, np.int64))
        self._text = np.empty(CHUNK + len(text) + 2 * _LITERAL_BYTES, np.uint8)

    def flush(self) -> None:
        self._path.registers[_READ] = _FIRST_EVENT
        while written := _write(self.log, self._variables, self._path, self._text, CHUNK):
            self.proof.append(self._text.data[:written])
        self.log[_NEXT] = _FIRST_EVENT

    def finish(self) -> Proof:
        """The proof, once every child of the root has been left."""
        self.flush()
        self.proof.append(b"0\n")
        return self.proof


@inline
def _put_negated(text: Array, start: int, variable: int) -> int:
    end, power = start + 2, 10
    while power <= variable:
        end, power = end + 1, 10 * power
    text[start], text[end], rest = _MINUS, _SPACE, wide(variable)
    for place in range(end - 1, start, -1):
        text[place], rest = _ZERO + rest % 10, rest // 10
    return end + 1


@inline
def _put_path(text: Array, start: int, path: _Path, depth: int) -> int:
    for place in range(path.text_end[depth]):
        text[np.uint32(start + place)] = path.text[np.uint32(place)]
    return start + path.text_end[depth]


@kernel
def _write(log: Array, variables: Array, path: _Path, text: Array, enough: int) -> int:
    """Write lines until the log ends or there is enough text. Returns its length."""
    registers, end = path.registers, 0
    depth, children, kept, read = registers[_DEPTH], registers[_CHILDREN], registers[_DELETE_DOWN_TO], registers[_READ]
    while end < enough and (children > kept or read < log[_NEXT]):
        if children > kept:  # the node that was left last, one level down, still has children
            children -= 1
            text[end], text[end + 1] = _DELETION, _SPACE
            end = _put_negated(text, _put_path(text, end + 2, path, depth + 1), path.children[children])
        elif log[read] == _LEAVE:
            end, read = _put_path(text, end, path, depth), read + 1
            # The node takes the place of its first child, which moves to the end to be deleted with the others.
            kept = path.first_child[depth]
            path.children[children] = path.children[kept]
            path.children[kept] = path.variable[depth]
            children, kept, depth = children + 1, kept + 1, depth - 1
        elif log[read] == _ABANDON:
            kept, read, depth = path.first_child[depth] if depth else kept, read + (depth == 0), max(depth - 1, 0)
            continue
        else:
            depth += 1
            path.variable[depth], path.first_child[depth], read = variables[log[read]], children, read + 1
            path.text_end[depth] = _put_negated(path.text, path.text_end[depth - 1], path.variable[depth])
            continue
        text[end], text[end + 1], end = _ZERO, _NEWLINE, end + 2
    registers[_DEPTH], registers[_CHILDREN], registers[_DELETE_DOWN_TO], registers[_READ] = depth, children, kept, read
    return end
