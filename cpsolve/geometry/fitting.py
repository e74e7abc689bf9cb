"""Least-squares fits of matched points, and the TM-score (Zhang and Skolnick, Proteins 57, 2004).

The score is a maximum over all superpositions. As published, it is sought by fitting stretches of the alignment, and
then again and again the pairs that have come close.
"""

from typing import NamedTuple

import numpy as np

from specialized.types import Array

_SHORTEST_STRETCH, _HALVINGS = 4, 5
_STARTS_PER_LENGTH = 500  # bounds the time on long chains, where neighbouring stretches differ little
_MOST_REFITS = 20
_CLOSE_RANGE = (4.5, 8.0)  # angstroms, for the distance within which a pair is fitted again


class Motion(NamedTuple):
    """A point p goes to rotation @ p + translation. Several motions lie along a first axis."""

    rotation: Array
    translation: Array


def least_squares(moving: Array, fixed: Array) -> tuple[Motion, float]:
    """The best motion of all the points, and the RMSD that it leaves."""
    rotation, translation = (part[0] for part in _fits(moving, fixed, np.ones((1, len(moving)), bool)))
    rest = moving @ rotation.T + translation - fixed
    return Motion(rotation, translation), float(np.sqrt((rest**2).sum(axis=1).mean()))


def tm_score(moving: Array, fixed: Array, length: int) -> tuple[Motion, float]:
    """The best motion and its score, for a chain of this length, of which the points are the matched ones."""
    own_centre, other_centre = moving.mean(axis=0), fixed.mean(axis=0)
    moving, fixed = moving - own_centre, fixed - other_centre
    scale = 0.5 if length <= 21 else 1.24 * (length - 15) ** (1 / 3) - 1.8
    close = float(np.clip(scale, *_CLOSE_RANGE))
    choices, best = _stretches(len(moving)), 0.0
    tried: set[bytes] = set()
    for refit in range(_MOST_REFITS + 1):
        squares = _squared_distances(moving, fixed, motions := _fits(moving, fixed, choices))
        if (scores := (1 / (1 + squares / scale**2)).sum(axis=1) / length).max() > best:
            best, (rotation, translation) = float(scores.max()), (part[scores.argmax()] for part in motions)
        near = _near(squares, close + 1 if refit else close - 1)
        new = {key: row for row in near if (key := row.tobytes()) not in tried}
        if not new:
            break
        if refit:  # the first choice has a cut-off of its own, so it need not repeat as the others do
            tried.update(new)
        choices = np.array(list(new.values()))
    return Motion(rotation, translation + other_centre - rotation @ own_centre), best


def _stretches(count: int) -> Array:
    shortest = min(count, _SHORTEST_STRETCH)
    lengths = {shortest, *(max(count >> halving, shortest) for halving in range(_HALVINGS))}
    places, rows = np.arange(count), []
    for length in sorted(lengths):
        starts = np.linspace(0, count - length, min(count - length + 1, _STARTS_PER_LENGTH)).round()[:, None]
        rows.append((starts <= places) & (places < starts + length))
    return np.concatenate(rows)


def _near(squares: Array, distance: float) -> Array:
    """A fit needs three pairs, so the nearest three always count."""
    third = min(3, squares.shape[1]) - 1
    return squares <= np.maximum(distance**2, np.partition(squares, third)[:, third : third + 1])


def _fits(moving: Array, fixed: Array, choices: Array) -> Motion:
    """Kabsch's fit for each row's choice of pairs. gemmi does one at a time, and the score needs thousands."""
    weights = choices / choices.sum(axis=1, keepdims=True)
    own_centre, other_centre = weights @ moving, weights @ fixed
    covariance = (weights @ _products(fixed, moving) - _products(other_centre, own_centre)).reshape(-1, 3, 3)
    left, _, right = np.linalg.svd(covariance)
    left[:, :, 2] *= np.sign(np.linalg.det(left @ right))[:, None]  # never a mirror image
    rotation = left @ right
    return Motion(rotation, other_centre - np.einsum("kij,kj->ki", rotation, own_centre))


def _squared_distances(moving: Array, fixed: Array, motions: Motion) -> Array:
    """For each motion and pair; multiplied out, so that the work is in products of matrices."""
    rotation, translation = motions
    turned_back = np.einsum("kij,ki->kj", rotation, translation)
    mixed = turned_back @ moving.T - translation @ fixed.T - rotation.reshape(-1, 9) @ _products(fixed, moving).T
    return np.maximum(0, 2 * mixed + (moving**2 + fixed**2).sum(axis=1) + (translation**2).sum(axis=1)[:, None])


def _products(first: Array, second: Array) -> Array:
    return (first[:, :, None] * second[:, None, :]).reshape(-1, 9)
