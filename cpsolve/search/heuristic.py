"""Quick matches for the common-subgraph problems, in numpy alone: hints for models and starts for local search."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from cpsolve.checker.matches import check_image
from cpsolve.runtime.link_kinds import kind_matrices
from cpsolve.runtime.restrictions import allowed_pairs, pinned_image
from cpsolve.runtime.run import Run
from specialized.types import BACKWARD, FORWARD, UNMATCHED, Array

_NEARBY = 4
_ROUNDS = 6
_MOST_REALIGNED_CELLS = 1_000_000  # a round takes cubic time
MOST_VERTICES = 8000  # its tables are dense


def offer_quick_match(run: Run) -> None:
    """Give a common-subgraph run a first match."""
    instance = run.instance
    sizes = len(instance.host), len(instance.pattern)
    if instance.problem.embedding or instance.limits_span or max(sizes) > MOST_VERTICES:
        return
    kinds, induced = kind_matrices(instance)[::-1], instance.problem.induced
    starts = alignments(allowed_pairs(instance), *kinds, induced, np.random.default_rng(run.seed))
    for image in islice(starts, 1 + min(min(sizes) // 4, 100_000 // (sizes[0] * sizes[1]))):
        image = drop_clashes(*kinds, image) if induced else image
        image = np.where(image >= 0, image, pinned_image(instance))
        run.offer(image, check_image(instance, image))
        if run.stopped:
            return


def chain_table(scores: Array) -> Array:
    """Entry (i, j) is the largest total score of an order-keeping match of the first i rows and j columns."""
    table = np.zeros((scores.shape[0] + 1, scores.shape[1] + 1), np.float32)
    for row, line in enumerate(scores):
        np.maximum.accumulate(np.maximum(table[row, 1:], table[row, :-1] + line), out=table[row + 1, 1:])
    return table


def best_chain(scores: Array) -> Array:
    table = chain_table(scores)
    image, column = np.full(len(scores), UNMATCHED, np.int32), scores.shape[1]
    for row in range(len(scores), 0, -1):
        if table[row, column] > table[row - 1, column]:
            column = int(table[row].searchsorted(table[row, column])) - 1
            image[row - 1] = column
    return image


def alignments(
    allowed: Array, row_kinds: Array, column_kinds: Array, induced: bool, random: np.random.Generator
) -> Iterator[Array]:
    """An endless supply of matches that keep the order and many edges, though not always as induced subgraphs.

    Each starts from the likeness of the vertices' near surroundings, with noise after the first, and is then
    realigned against itself a few times.
    """
    if max(row_kinds.max(), column_kinds.max()) > FORWARD | BACKWARD:  # labels are left to the caller
        row_kinds, column_kinds = np.sign(row_kinds), np.sign(column_kinds)
    likeness = _likeness(row_kinds, column_kinds)
    noise: Array | float = 0.0
    rounds = _ROUNDS if allowed.size <= _MOST_REALIGNED_CELLS else 0
    while True:
        image = best_chain(np.where(allowed, likeness + noise, -1))
        for _ in range(rounds):
            agreement = _agreement(row_kinds, column_kinds, image, induced)
            image, previous = best_chain(np.where(allowed, agreement + 0.01 * likeness, -1)), image
            if np.array_equal(image, previous):
                break
        yield image
        noise = random.random(allowed.shape, np.float32) * np.float32(2 * random.random())


def drop_clashes(row_kinds: Array, column_kinds: Array, image: Array) -> Array:
    """Make a match induced by dropping, again and again, the pair that disagrees with most others."""
    image, rows = image.copy(), np.flatnonzero(image >= 0)
    clashes = row_kinds[np.ix_(rows, rows)] != column_kinds[np.ix_(image[rows], image[rows])]
    counts = clashes.sum(axis=1)
    while counts.max(initial=0) > 0:
        worst = counts.argmax()
        counts -= clashes[worst]
        counts[worst], image[rows[worst]] = 0, UNMATCHED
    return image


def _likeness(row_kinds: Array, column_kinds: Array) -> Array:
    """The share of the nearest links on both sides that two vertices have alike."""

    def surroundings(kinds: Array) -> Array:
        places = np.arange(len(kinds))[:, None]
        near = kinds[places, (places + np.arange(-_NEARBY, _NEARBY + 1)).clip(0, len(kinds) - 1)]
        return (near[:, :, None] == np.arange(4)).reshape(len(kinds), -1).astype(np.float32)

    return surroundings(row_kinds) @ surroundings(column_kinds).T / (2 * _NEARBY + 1)


def _agreement(row_kinds: Array, column_kinds: Array, image: Array, induced: bool) -> Array:
    """For each cell, the edges to the matched pairs that it would keep; if induced, a score that falls with clashes."""
    rows = np.flatnonzero(image >= 0)
    kept = np.zeros((len(row_kinds), len(column_kinds)), np.float32)
    offered = kept.copy()
    for direction in (1, 2):
        own, other = row_kinds[:, rows] & direction > 0, column_kinds[:, image[rows]] & direction > 0
        offered += own.sum(axis=1)[:, None] + other.sum(axis=1)
        row_before = np.arange(len(own))[:, None] < rows
        column_before = np.arange(len(other))[:, None] < image[rows]
        for row_side, column_side in ((row_before, column_before), (~row_before, ~column_before)):
            kept += (own & row_side).astype(np.float32) @ (other & column_side).astype(np.float32).T
    return 1 / (1 + offered - 2 * kept) if induced else kept
