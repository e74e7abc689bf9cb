"""The checker of proofs in the text form of DRAT (Wetzler, Heule and Hunt, 2014).

A line is a lemma, `d` and a clause to delete, or `c` and a comment. Every lemma must follow by unit propagation, and
one must be the empty clause. Steps that need the stronger RAT rule are refused; the search never writes one.
"""

from collections.abc import Callable, Iterator

import numpy as np

from cpsolve.checker import propagation
from cpsolve.checker.cnf import Cnf
from cpsolve.checker.proof import Proof
from cpsolve.checker.propagation import CLAUSES_END, HEADER, OCCURRENCES, PLACE, ROOM, START, WATCHES_END, Store
from cpsolve.errors import CheckFailed, InputError, TooLarge
from specialized.kernels.compiled import kernel
from specialized.types import Array

MOST_LEMMA_BYTES = 2 << 30  # for the lemmas that are not yet deleted
_LONGEST_LINE = 16 << 20
_EFFORT = 2_000_000  # about 20 ms between two looks at the clock
_NEWLINE, _MINUS, _ZERO, _COMMENT, _DELETION, _SPACE, _TAB, _RETURN = b"\n-0cd \t\r"
_SOUND, _STRAY, _UNENDED, _OVERRUN, _UNKNOWN = range(5)
_FAULTS = {
    _STRAY: "it holds something other than whole numbers; a proof must be DRAT as text, not binary and not the CNF",
    _UNENDED: "its clause does not end with 0, so the proof is damaged or cut",
    _OVERRUN: "it goes on after the 0 that ends its clause",
    _UNKNOWN: "it names a variable that the CNF does not have, so it may be for other graphs or another k",
}


def require_refutation(cnf: Cnf, proof: Proof, checkpoint: Callable[[], None], is_bare: bool = False) -> None:
    """Raises CheckFailed unless the proof shows that the formula is unsatisfiable, and InputError if it is no DRAT.

    A bare proof may leave out the empty clause once that follows, as some SAT solvers do.
    """
    store, refuted = _store_of(cnf, proof.size, checkpoint), False
    allowed = store.clauses.nbytes + store.watches.nbytes + MOST_LEMMA_BYTES
    for first_line, steps, has_empty_clause in _steps(proof, cnf.variables):
        store.registers[PLACE] = 0
        while (outcome := propagation.check_steps(store, steps, _EFFORT)) != propagation.DONE:
            if outcome == propagation.UNPROVED:
                line = first_line + int(steps[store.registers[PLACE]])
                raise CheckFailed(
                    f"the certificate does not hold: the lemma in line {line} does not follow by unit propagation"
                )
            if outcome == propagation.FULL:
                store = _enlarged(store, allowed)
            checkpoint()
        refuted |= has_empty_clause
        checkpoint()
    if is_bare and not refuted:
        store.registers[PLACE] = 0
        store = _enlarged(store, 2 * allowed)  # so that the step has room
        refuted = propagation.check_steps(store, np.zeros(3, np.int32), _EFFORT) == propagation.DONE
    if not refuted:
        raise CheckFailed("the certificate does not hold: its proof ends before the empty clause, so it may be cut")


def _store_of(cnf: Cnf, proof_bytes: int, checkpoint: Callable[[], None]) -> Store:
    literals = 2 * cnf.variables + 2
    counts = np.zeros(literals, np.int64)
    for block in cnf.blocks():
        propagation.count_occurrences(block, counts)
        checkpoint()
    clauses, counts[1] = int(counts[1]), 0  # the 0 that ends a clause has the code 1
    lists, total = np.zeros((literals, 4), np.int32), int(counts.sum())
    lists[:, START], lists[:, OCCURRENCES], lists[:, ROOM] = counts.cumsum() - counts, counts, counts
    trail, assumed, level_start, free = np.zeros((4, cnf.variables + 2), np.int32)
    store = Store(
        np.zeros(1 + total + HEADER * clauses, np.int32), np.zeros((total + total // 4, 2), np.int32), lists,
        np.zeros(literals, np.int8), trail, assumed, level_start, np.zeros(literals, np.bool_),
        np.zeros(min(proof_bytes // 64 + 1, 1 << 22), np.int32), free, np.zeros(PLACE + 1, np.int64),
    )  # fmt: skip
    store.registers[[CLAUSES_END, WATCHES_END]] = 1, total
    for block in cnf.blocks():
        propagation.add_formula(store, block)
        checkpoint()
    return store


def _enlarged(store: Store, allowed: int) -> Store:
    used = {"clauses": store.registers[CLAUSES_END], "watches": store.registers[WATCHES_END]}
    if 1.25 * (store.clauses.nbytes + store.watches.nbytes) > allowed:
        raise TooLarge(f"the proof keeps more than {MOST_LEMMA_BYTES >> 30} GB of lemmas at once")
    for name, end in used.items():
        old = getattr(store, name)
        new = np.zeros((len(old) + len(old) // 4 + 1024, *old.shape[1:]), old.dtype)
        new[:end] = old[:end]
        store = store._replace(**{name: new})
    return store


def _steps(proof: Proof, variables: int) -> Iterator[tuple[int, Array, bool]]:
    """Batches of steps for `check_steps`, each with its first line and whether it holds the empty clause."""
    line = proof.first_line
    for text in _whole_lines(proof):
        steps = np.empty(2 * len(text) + 3, np.int32)
        used, lines, fault, has_empty_clause = _parse(np.frombuffer(text, np.uint8), variables, steps)
        yield line, steps[:used], has_empty_clause
        line += lines
        if fault:
            raise InputError(_FAULTS[fault], proof.source, line)


def _whole_lines(proof: Proof) -> Iterator[bytes]:
    rest = b""
    for chunk in proof.chunks():
        head, newline, rest = (rest + chunk).rpartition(b"\n")
        yield head + newline
        if len(rest) > _LONGEST_LINE:
            raise InputError(f"a line of its proof is longer than {_LONGEST_LINE >> 20} MB", proof.source)
    yield rest + b"\n"


@kernel
def _parse(text: Array, variables: int, steps: Array) -> tuple[int, int, int, bool]:
    """Returns the words that it wrote, the lines that it read, the fault of the next line, and `has_empty_clause`."""
    place, used, line, has_empty_clause = 0, 0, 0, False
    while place < len(text):
        if text[place] == _COMMENT:
            while text[place] != _NEWLINE:
                place += 1
        deletes, size, ended = text[place] == _DELETION, 0, False
        place += deletes
        while text[place] != _NEWLINE:
            if text[place] == _SPACE or text[place] == _TAB or text[place] == _RETURN:
                place += 1
                continue
            sign = -1 if text[place] == _MINUS else 1
            place += sign < 0
            first, number = place, 0
            while _ZERO <= text[place] <= _ZERO + 9 and number <= variables:
                number, place = 10 * number + text[place] - _ZERO, place + 1
            if place == first or ended or number > variables:
                return used, line, _STRAY if place == first else _OVERRUN if ended else _UNKNOWN, has_empty_clause
            steps[used + 3 + size], ended = sign * number, number == 0
            size += not ended
        if ended:
            steps[used], steps[used + 1], steps[used + 2] = line, deletes, size
            used, has_empty_clause = used + 3 + size, has_empty_clause or not (size or deletes)
        elif size or deletes:
            return used, line, _UNENDED, has_empty_clause
        place, line = place + 1, line + 1
    return used, line, _SOUND, has_empty_clause
