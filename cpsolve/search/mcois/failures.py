"""A table of the domains that are known to hold no match of some size.

In sparse graphs, many choices for the last pairs leave the same cells for the first ones. A domain is known by three
sums of its 32-bit pieces times random keys. Any two domains are confused with a chance below 2^-80.
The size is added to each sum, so threads need no lock: a half-written entry fits no domain.
"""

from typing import NamedTuple

import numpy as np

from specialized.kernels.bits import at, wrapping_add, wrapping_multiply
from specialized.kernels.compiled import inline
from specialized.types import Array

SUMS = 3
_HALF = (1 << 32) - 1


class Failures(NamedTuple):
    keys: Array  # by row, word, half and sum
    entries: Array  # their number is a power of two


def new_failures(rows: int, words: int, entries: int) -> Failures:
    keys = np.frombuffer(np.random.default_rng(0).bytes(rows * words * 2 * SUMS * 8), np.int64)
    return Failures(keys.reshape(rows, words, 2, SUMS), np.zeros((entries, SUMS), np.int64))


@inline
def take_fingerprint(failures: Failures, domain: Array, row: int, column: int, fingerprint: Array) -> None:
    """Of a domain that lies before the row and the column."""
    first = second = third = 0
    for earlier in range(row):
        for word in range((column >> 6) + 1):
            cells = domain[at(earlier), at(word)]
            for half in range(2):
                piece, keys = cells >> 32 * half & _HALF, failures.keys[at(earlier), at(word), half]
                first = wrapping_add(first, wrapping_multiply(piece, keys[0]))
                second = wrapping_add(second, wrapping_multiply(piece, keys[1]))
                third = wrapping_add(third, wrapping_multiply(piece, keys[2]))
    fingerprint[0], fingerprint[1], fingerprint[2] = first, second, third


@inline
def _slot(failures: Failures, fingerprint: Array) -> int:
    return at((fingerprint[0] >> 36) & (len(failures.entries) - 1))


@inline
def has_failed(failures: Failures, fingerprint: Array, size: int) -> bool:
    """A domain without a match of some size has no larger one either."""
    entry = failures.entries[_slot(failures, fingerprint)]
    failed = wrapping_add(entry[0], wrapping_add(~fingerprint[0], 1))
    agree = entry[1] == wrapping_add(fingerprint[1], failed) and entry[2] == wrapping_add(fingerprint[2], failed)
    return agree and 0 < failed <= size


@inline
def note_failure(failures: Failures, fingerprint: Array, size: int) -> None:
    entry = failures.entries[_slot(failures, fingerprint)]
    for index in range(SUMS):
        entry[index] = wrapping_add(fingerprint[index], size)
