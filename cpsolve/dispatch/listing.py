"""All embeddings, or each participant's first, in batches that have passed the checker."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from cpsolve.checker.matches import check_embeddings, check_occurrences
from cpsolve.dispatch.stages import STAGES
from cpsolve.errors import InputError, LimitReached
from cpsolve.graph.motif_question import require_letter
from cpsolve.graph.restrictions import CYCLIC, LETTER_PINS
from cpsolve.loading import loading
from cpsolve.runtime.rotations import linear_cases
from cpsolve.runtime.run import Run
from cpsolve.runtime.supervise import watch
from specialized.types import Array

Batch = tuple[Array, list[dict[str, Any]] | None]  # a row of positions for each embedding; a motif's participants
_CUT_SHORT = "the time limit was reached; there may be more embeddings"


def checked_batches(run: Run, per: str | None) -> Iterator[Batch]:
    """A wrong `per` is refused at once. The iterator raises LimitReached at the time limit."""
    if per is None:
        return _all(run)
    if not run.instance.motif:
        raise InputError("per names a letter, so the pattern must be a motif")
    require_letter(run.instance.motif, per)
    STAGES["search:motif"].require_kind(run.instance)
    return _firsts(run, per)


def _all(run: Run) -> Iterator[Batch]:
    instance = run.instance
    if not len(instance.pattern):
        yield np.zeros((1, 0), np.int32), None
    if not len(instance.pattern) or run.settled:
        return
    with loading():
        from cpsolve.search.embedding.listing import watched_batches
    for images, last in _of_each_rotation(run) if instance[CYCLIC] else watched_batches(run):
        if not instance.motif:
            check_embeddings(instance, images)
        yield images, check_occurrences(instance, images) if instance.motif else None
        if not last and not run.seconds_left:
            raise LimitReached(_CUT_SHORT)


def _of_each_rotation(run: Run) -> Iterator[tuple[Array, bool]]:
    with loading():
        from cpsolve.search.embedding.listing import watched_batches
    for case, rotation in linear_cases(run.instance):
        side = run.side_question(case)
        yield from ((np.roll(images, rotation, axis=1), False) for images, _ in watched_batches(side))
        side.halt()


def _firsts(run: Run, letter: str) -> Iterator[Batch]:
    if run.settled:
        return
    with loading():
        from cpsolve.search.motifs.walkers import first_occurrences
    instance, outcome = run.instance, list[tuple[Array, Array, bool]]()
    watch(run, lambda: outcome.append(first_occurrences(run, letter)))
    if not outcome:
        raise LimitReached(_CUT_SHORT)
    participants, images, ended = outcome[0]
    for participant, image in zip(participants.tolist(), images[:, None], strict=True):
        yield (
            image,
            check_occurrences(instance.having({LETTER_PINS: {letter: participant, **instance[LETTER_PINS]}}), image),
        )
    if not ended:
        raise LimitReached(_CUT_SHORT)
