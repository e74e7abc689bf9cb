"""Counting a motif that is one fan, such as `a>m b>m c>m`, in O(k) for each of the log's events.

Fix the first event. The other k - 1 lie in a window after it, and have different partners. If partner p has c(p) events
there, their number is the coefficient of x^(k - 1) in the product of all 1 + c(p) x, without the first event's partner.
We keep that product while the window slides. A factor is removed by dividing, which is exact modulo any number.
"""

import math

import numpy as np

from cpsolve.graph.motif_question import parties_of
from cpsolve.graph.restrictions import LETTER_PINS, STRICTLY_LATER
from cpsolve.runtime.residues import from_residues
from cpsolve.runtime.restrictions import reach
from cpsolve.runtime.run import Run
from cpsolve.search.motifs.lists import ListKey, Lists, make_lists
from cpsolve.search.motifs.plan import entry_participants, sources_of
from cpsolve.search.motifs.step_order import fan_shapes
from specialized.kernels.bits import read_shared
from specialized.kernels.compiled import inline, kernel
from specialized.types import Array

_MODULI_BELOW = 1 << 31  # so that a product of two residues fits a word


def count(run: Run) -> int | None:
    """The number of occurrences, or None unless the motif is one fan. Raises Stopped if the run stops first."""
    instance = run.instance
    assert instance.motif
    steps, size = instance.motif.steps, len(instance.motif)
    if size < 3 or len(instance.motif.letters) != size + 1 or instance[STRICTLY_LATER]:
        return None
    sources, source_of = sources_of(run, list(steps))
    if None in (shapes := set(fan_shapes(steps, source_of, instance[LETTER_PINS]))) or len(shapes) > 1:
        return None
    side, participants, last = (
        int(steps[0].second in steps[1].letters),
        len(parties_of(instance.host).names),
        reach(instance),
    )
    lists = make_lists(
        entry_participants(instance.host), participants, sources, [ListKey(source_of[0], side)], run.checkpoint
    )

    def count_modulo(modulus: int) -> int:
        total = _slide(lists, side, last, np.zeros(participants, np.int64), np.zeros(size, np.int64), modulus, run.stop)
        run.checkpoint()
        return total

    widest = min(int(np.diff(lists.start[0, :-1]).max(initial=0)), int((last - np.arange(len(last))).max(initial=0)))
    return from_residues(count_modulo, len(lists.entry) * math.comb(widest, size - 1), _MODULI_BELOW)


@kernel
def _slide(lists: Lists, side: int, last: Array, events: Array, product: Array, modulus: int, stop: Array) -> int:
    """The count modulo `modulus`, by sliding a window along the events of each centre of a fan.

    `events` counts each partner's events in the window. The window is empty again after each centre, so nothing is
    reset.
    """
    total, product[0] = 0, 1
    for participant in range(len(events)):
        end = lists.start[0, participant]
        for first in range(lists.start[0, participant], lists.start[0, participant + 1]):
            if read_shared(stop):
                return 0
            while end < lists.start[0, participant + 1] and lists.entry[end] >> 1 <= last[lists.entry[first] >> 1]:
                partner = lists.participant_of[lists.entry[end] ^ side ^ 1]
                _divide(product, events[partner], modulus)
                events[partner] += 1
                _multiply(product, events[partner], modulus)
                end += 1
            partner = lists.participant_of[lists.entry[first] ^ side ^ 1]
            _divide(product, events[partner], modulus)
            total = (total + product[-1]) % modulus
            events[partner] -= 1
            _multiply(product, events[partner], modulus)
    return total


@inline
def _multiply(product: Array, count: int, modulus: int) -> None:
    for degree in range(len(product) - 1, 0, -1):
        product[degree] = (product[degree] + count * product[degree - 1]) % modulus


@inline
def _divide(product: Array, count: int, modulus: int) -> None:
    for degree in range(1, len(product)):
        product[degree] = (product[degree] - count * product[degree - 1]) % modulus
