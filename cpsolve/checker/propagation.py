"""The kernels that check lemmas by reverse unit propagation (Goldberg and Novikov, 2003).

A lemma follows if assuming the negation of its literals, and propagating, ends in a conflict. Only lemmas that follow
are ever added, so every clause here is implied by the formula. A deletion can therefore cost a conflict but never make
one, and what was propagated from a deleted clause may stay.

Consecutive lemmas of a search share most literals, so the assumptions that the next lemma also makes are kept, with all
that they imply. Of a lemma, only the literals that had to be assumed are stored.

The literals x and -x are 2x and 2x + 1. Each clause is watched at its first two literals (Moskewicz et al., 2001).
"""

from typing import NamedTuple

import numpy as np

from specialized.kernels.compiled import helper, inline, kernel
from specialized.types import Array

# The entries of `Store.registers`.
ASSIGNED, PROPAGATED, LEVEL, CONFLICT, CLAUSES_END, WATCHES_END, WORK, PLACE = range(8)
# The words before a clause's literals: its size, where the last look for a watch ended, the next clause of its bucket
# or free list, and the two halves of its lemma's hash.
_SIZE, _RESUME, _NEXT, _LOW, _HIGH, HEADER = range(6)
# The columns of `Store.lists`. A list has room for every clause that holds its literal, so it grows only with those.
START, USED, OCCURRENCES, ROOM = range(4)
DONE, PAUSED, FULL, UNPROVED = range(4)
_TRUE, _FALSE, _BINARY = 1, -1, 0


class Store(NamedTuple):
    clauses: Array
    watches: Array  # rows of a literal that would satisfy the clause, and the clause's place or _BINARY
    lists: Array  # for each literal, its part of `watches`
    value: Array  # of each literal
    trail: Array  # the true literals, in the order of their assignment
    assumed: Array  # for each level from 1 on, its assumption
    level_start: Array  # and where its part of the trail starts
    marked: Array
    buckets: Array  # the lemmas by their hash
    free: Array  # for each size, a deleted lemma whose words can be used again
    registers: Array


@inline
def _code(literal: int) -> int:
    return 2 * literal if literal > 0 else 1 - 2 * literal


@inline
def _assign(store: Store, literal: int) -> None:
    store.value[literal], store.value[literal ^ 1] = _TRUE, _FALSE
    store.trail[store.registers[ASSIGNED]] = literal
    store.registers[ASSIGNED] += 1


@inline
def _watch(store: Store, literal: int, blocker: int, clause: int) -> None:
    place = np.uint32(store.lists[np.uint32(literal), START] + store.lists[np.uint32(literal), USED])
    store.watches[place, 0], store.watches[place, 1] = blocker, clause
    store.lists[np.uint32(literal), USED] += 1


@inline
def _unfalsified(store: Store, clause: int) -> int:
    """The place of an unwatched literal that is not false, or 0."""
    clauses, first = store.clauses, clause + HEADER
    resume, end = first + clauses[np.uint32(clause + _RESUME)], first + clauses[np.uint32(clause + _SIZE)]
    for place in range(resume, end):
        if store.value[np.uint32(clauses[np.uint32(place)])] != _FALSE:
            return place
    for place in range(first + 2, resume):
        if store.value[np.uint32(clauses[np.uint32(place)])] != _FALSE:
            return place
    return 0


@helper
def _propagate(store: Store) -> None:
    """Assign every literal that a clause is left with, until there is none or CONFLICT is set."""
    registers, clauses, watches, value = store.registers, store.clauses, store.watches, store.value
    while registers[PROPAGATED] < registers[ASSIGNED] and not registers[CONFLICT]:
        falsified = store.trail[registers[PROPAGATED]] ^ 1
        registers[PROPAGATED] += 1
        start = store.lists[falsified, START]
        place, end = start, start + store.lists[falsified, USED]
        registers[WORK] += 1 + end - start
        while place < end:
            other, clause = watches[np.uint32(place), 0], watches[np.uint32(place), 1]
            if value[np.uint32(other)] != _TRUE and clause != _BINARY:
                first, second = np.uint32(clause + HEADER), np.uint32(clause + HEADER + 1)
                other = clauses[first] ^ clauses[second] ^ falsified
                watches[np.uint32(place), 0] = other
                found = 0 if value[np.uint32(other)] == _TRUE else _unfalsified(store, clause)
                if found:
                    watched = clauses[np.uint32(found)]
                    clauses[first], clauses[second], clauses[np.uint32(found)] = other, watched, falsified
                    clauses[np.uint32(clause + _RESUME)] = found - clause - HEADER
                    _watch(store, watched, other, clause)
                    end -= 1
                    watches[np.uint32(place), 0] = watches[np.uint32(end), 0]
                    watches[np.uint32(place), 1] = watches[np.uint32(end), 1]
                    continue
            if value[np.uint32(other)] == _FALSE:
                registers[CONFLICT] = 1
                break
            if not value[np.uint32(other)]:
                _assign(store, other)
            place += 1
        store.lists[falsified, USED] = end - start


@helper
def _backtrack(store: Store, level: int) -> None:
    registers = store.registers
    if level < registers[LEVEL]:
        kept = store.level_start[level + 1]
        for literal in store.trail[kept : registers[ASSIGNED]]:
            store.value[np.uint32(literal)] = store.value[np.uint32(literal ^ 1)] = 0
        registers[ASSIGNED], registers[PROPAGATED], registers[LEVEL], registers[CONFLICT] = kept, kept, level, 0


@inline
def _require(store: Store, literal: int) -> None:
    if store.value[literal] == _FALSE:
        store.registers[CONFLICT] = 1
    elif not store.value[literal]:
        _assign(store, literal)


@kernel
def add_formula(store: Store, block: Array) -> None:
    """Add clauses of the formula, for which the store has room. Nothing is propagated yet."""
    start = 0
    for end in range(len(block)):
        if block[end]:
            continue
        size, first, clause = end - start, _code(block[start]), _BINARY
        if size > 2:
            clause = store.registers[CLAUSES_END]
            store.registers[CLAUSES_END] += HEADER + size
            store.clauses[clause + _SIZE], store.clauses[clause + _RESUME] = size, 2
            for index in range(size):
                store.clauses[clause + HEADER + index] = _code(block[start + index])
        if size > 1:
            _watch(store, first, _code(block[start + 1]), clause)
            _watch(store, _code(block[start + 1]), first, clause)
        else:
            _require(store, first)
        start = end + 1


@kernel
def count_occurrences(block: Array, counts: Array) -> None:
    for literal in block:
        counts[_code(literal)] += 1


@helper
def _hash(literals: Array) -> int:
    """The same for every order of the literals, and at least 0."""
    total = np.uint64(0)
    for literal in literals:
        mixed = np.uint64(_code(literal)) * np.uint64(0x9E3779B97F4A7C15)
        total += (mixed ^ mixed >> np.uint64(29)) * np.uint64(0xBF58476D1CE4E5B9)
    return np.int64((total ^ total >> np.uint64(32)) >> np.uint64(2))  # type: ignore[return-value]


@helper
def _follows(store: Store, lemma: Array) -> int:
    """How many assumptions lead to a conflict, or -1 if the lemma does not follow. The last may be false already."""
    registers, shared = store.registers, 0
    for literal in lemma:
        store.marked[_code(-literal)] = True
    while shared < registers[LEVEL] and store.marked[store.assumed[shared + 1]]:
        shared += 1
    for literal in lemma:
        store.marked[_code(-literal)] = False
    _backtrack(store, shared)
    _propagate(store)
    for literal in lemma:
        assumption, level = _code(-literal), registers[LEVEL] + 1
        if registers[CONFLICT] or store.value[assumption] == _TRUE:
            continue
        store.assumed[level], store.level_start[level] = assumption, registers[ASSIGNED]
        if store.value[assumption] == _FALSE:
            return level
        registers[LEVEL] = level
        _assign(store, assumption)
        _propagate(store)
    return registers[LEVEL] if registers[CONFLICT] else -1


@helper
def _learn(store: Store, size: int, key: int) -> None:
    """Add the clause that the first `size` assumptions do not all hold. Without the last one, it is a unit clause."""
    registers, clauses, lists = store.registers, store.clauses, store.lists
    _backtrack(store, size - 1)
    _require(store, store.assumed[size] ^ 1)
    if size == 1:
        return
    clause = store.free[size]
    if clause:
        store.free[size] = clauses[clause + _NEXT]
    else:
        clause = registers[CLAUSES_END]
        registers[CLAUSES_END] += HEADER + size
    bucket = key % len(store.buckets)
    clauses[clause + _SIZE], clauses[clause + _RESUME], clauses[clause + _NEXT] = size, 2, store.buckets[bucket]
    clauses[clause + _LOW], clauses[clause + _HIGH], store.buckets[bucket] = key & 0x7FFFFFFF, key >> 31, clause
    for index in range(size):
        clauses[clause + HEADER + index] = literal = store.assumed[size - index] ^ 1
        lists[literal, OCCURRENCES] += 1
        if lists[literal, OCCURRENCES] > lists[literal, ROOM]:
            old, new = lists[literal, START], registers[WATCHES_END]
            for row in range(lists[literal, USED]):
                store.watches[new + row, 0] = store.watches[old + row, 0]
                store.watches[new + row, 1] = store.watches[old + row, 1]
            lists[literal, START], lists[literal, ROOM] = new, 2 * lists[literal, OCCURRENCES]
            registers[WATCHES_END] += lists[literal, ROOM]
    _watch(store, clauses[clause + HEADER], clauses[clause + HEADER + 1], clause)
    _watch(store, clauses[clause + HEADER + 1], clauses[clause + HEADER], clause)


@helper
def _has_room(store: Store, lemma: Array) -> bool:
    rows = store.registers[WATCHES_END]
    for literal in lemma:
        if store.lists[_code(literal), OCCURRENCES] == store.lists[_code(literal), ROOM]:
            rows += 2 * store.lists[_code(literal), ROOM] + 2
    return rows <= len(store.watches) and store.registers[CLAUSES_END] + HEADER + len(lemma) <= len(store.clauses)


@helper
def _delete(store: Store, key: int) -> None:
    """Remove the lemma with this hash, if there is one. The formula's own clauses stay."""
    clauses, lists, bucket = store.clauses, store.lists, key % len(store.buckets)
    before, clause = 0, store.buckets[bucket]
    while clause and (clauses[clause + _LOW] != key & 0x7FFFFFFF or clauses[clause + _HIGH] != key >> 31):
        before, clause = clause, clauses[clause + _NEXT]
        store.registers[WORK] += 1
    if not clause:
        return
    if before:
        clauses[before + _NEXT] = clauses[clause + _NEXT]
    else:
        store.buckets[bucket] = clauses[clause + _NEXT]
    size = clauses[clause + _SIZE]
    for index in range(size):
        literal = clauses[clause + HEADER + index]
        lists[literal, OCCURRENCES] -= 1
        if index < 2:
            lists[literal, USED] -= 1
            place = last = lists[literal, START] + lists[literal, USED]
            while store.watches[place, 1] != clause:
                place -= 1
            store.watches[place, 0], store.watches[place, 1] = store.watches[last, 0], store.watches[last, 1]
            store.registers[WORK] += last - place
    clauses[clause + _NEXT], store.free[size] = store.free[size], clause


@kernel
def check_steps(store: Store, steps: Array, effort: int) -> int:
    """Work through `steps` from PLACE on. Each is its line, whether it is a deletion, its size, and its literals.

    Unless the outcome is DONE, PLACE is left at the step that comes next, has no room, or does not follow.
    """
    registers, limit = store.registers, store.registers[WORK] + effort
    while registers[PLACE] < len(steps):
        place = registers[PLACE]
        literals = steps[place + 3 : place + 3 + steps[place + 2]]
        if registers[WORK] > limit:
            return PAUSED
        if steps[place + 1]:
            _delete(store, _hash(literals))
        elif not _has_room(store, literals):
            return FULL
        else:
            size = _follows(store, literals)
            if size < 0:
                return UNPROVED
            if size:
                _learn(store, size, _hash(literals))
                _propagate(store)  # at once, since solvers delete the clauses that a new unit satisfies
        registers[PLACE] += 3 + len(literals)
    return DONE
