"""Finding, counting and comparing for long permutations."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, pairwise, permutations

import numpy as np

from cpsolve.checker.matches import check_image
from cpsolve.graph.instance import Instance
from cpsolve.graph.permutations import PermutationGraph, ranks_of
from cpsolve.runtime.fit import Fit, require_permutations
from cpsolve.runtime.increasing import longest_increasing
from cpsolve.runtime.restrictions import offsets_of, pinned_image
from cpsolve.runtime.run import Run
from cpsolve.search.embedding.listing import batches
from cpsolve.search.permutations.counting import LONGEST, occurrences
from specialized.types import NO_EMBEDDING, Answer, Array

_SAMPLE = 40  # values; a random sample of this many holds nearly any short pattern
_PREFIX = 100
_MOST_FOR_SUBPATTERNS = 30


def assess_pattern(instance: Instance) -> Fit:
    require_permutations(instance)
    return Fit("counting and monotone subsequences among the values of permutations", decide)


def assess_common_part(instance: Instance) -> Fit:
    require_permutations(instance)
    return Fit("the longest monotone or shared subsequence of two permutations", offer_common_part)


def count(run: Run) -> int:
    return sum(occurrences(run, _text(run), pattern) for pattern in _patterns(run.instance))


def count_windows(instance: Instance) -> int:
    """For a spacing that fixes every distance, by comparing shifted copies of the text."""
    text, own, offsets = (
        np.asarray(ranks_of(instance.host)),
        np.asarray(ranks_of(instance.pattern)),
        offsets_of(instance),
    )
    places = [0] if offsets is None else offsets[0].tolist()
    fits = np.ones(max(len(text) - places[-1], 0), np.bool_)
    inversions = ((b, a) for a, b in combinations(range(len(own)), 2) if own[a] > own[b])
    for lower, higher in pairwise(own.argsort().tolist()) if instance.problem.induced else inversions:
        fits &= text[places[lower] :][: len(fits)] < text[places[higher] :][: len(fits)]
    return int(np.count_nonzero(fits))


def decide(run: Run) -> None:
    """Settles patterns of up to four values. Longer ones it may refute, or find if they are monotone."""
    _try_prefix(run)
    if run.stopped:
        return
    text, pattern = _text(run), np.asarray(ranks_of(run.instance.pattern))
    for direction in (1, -1):
        places, needed = longest_increasing(direction * text), len(longest_increasing(direction * pattern))
        if len(places) < needed and (run.instance.problem.induced or direction < 0):
            run.exhausted()
            return
        if needed == len(pattern) <= len(places) and not run.instance.restricted:
            run.offer(places[:needed])
            return
    if len(pattern) <= LONGEST and not run.instance.needs:
        found = (_occurrence(run, text, candidate) for candidate in _patterns(run.instance))
        image = next((places for places in found if places is not None), None)
        run.accept(NO_EMBEDDING if image is None else Answer(image, 1, 1))
    elif run.instance.problem.induced and len(pattern) <= _MOST_FOR_SUBPATTERNS:
        parts = {_ranked(part) for part in combinations(pattern, 3)}
        run.tighten(all(occurrences(run, text, part) for part in parts))


def _try_prefix(run: Run) -> None:
    """Search the start of the text, where most texts already hold a short pattern."""
    instance = run.instance
    if len(instance.pattern) <= _PREFIX <= len(instance.host) and not instance.restricted:
        # Not `subgraph`, which would first index the names of the whole text.
        prefix = replace(instance, host=PermutationGraph(_text(run)[:_PREFIX].tolist()))
        images, _ = next(batches(run.side_question(prefix, 1)))
        if len(images):
            run.offer(images[0])


def offer_common_part(run: Run) -> None:
    """Offer a first match for permutations whose inversions are too many to search.

    It is an increasing or a decreasing subsequence of both, or a subsequence of equal values.
    """
    instance = run.instance
    text, pattern = _text(run), np.asarray(ranks_of(instance.pattern))
    graphs = instance.pattern, instance.host
    values = [
        np.asarray(graph.vertices if isinstance(graph, PermutationGraph) else ranks_of(graph)) for graph in graphs
    ]
    _, own, other = np.intersect1d(values[0], values[1], return_indices=True)
    shared = longest_increasing(other[own.argsort()])
    options = [(longest_increasing(sign * pattern), longest_increasing(sign * text)) for sign in (1, -1)]
    options += [(np.sort(own)[shared], other[own.argsort()][shared])]
    options += [] if instance.problem.induced else [(np.arange(len(pattern)), np.arange(len(text)))]
    for sources, targets in options:
        image, size = pinned_image(instance), min(len(sources), len(targets))
        image[sources[:size]] = targets[:size]
        run.offer(image, check_image(instance, image))


def _text(run: Run) -> Array:
    return np.asarray(ranks_of(run.instance.host))


def _ranked(values: Array | tuple[int, ...]) -> tuple[int, ...]:
    return tuple(np.argsort(np.argsort(values)).tolist())


def _patterns(instance: Instance) -> Iterator[tuple[int, ...]]:
    """The permutation patterns that count as a match. For OSI they are all that have the pattern's inversions."""
    own = np.asarray(ranks_of(instance.pattern))
    if instance.problem.induced:
        yield _ranked(own)
        return
    inversions = [(a, b) for a, b in combinations(range(len(own)), 2) if own[a] > own[b]]
    yield from (other for other in permutations(range(len(own))) if all(other[a] > other[b] for a, b in inversions))


def _occurrence(run: Run, text: Array, pattern: tuple[int, ...]) -> Array | None:
    """The positions of one occurrence, or None, using only the counting algorithm.

    Split the text into k + 1 blocks. An occurrence of k values misses one of them, so drop that block and repeat. The
    text shrinks geometrically.
    """

    def occurs(places: Array) -> bool:
        run.checkpoint()
        return occurrences(run, text[places].argsort().argsort(), pattern) > 0

    rng, size = np.random.default_rng(run.seed), _SAMPLE
    while not occurs(places := np.sort(rng.choice(len(text), min(size, len(text)), replace=False))):
        if size >= len(text):
            return None
        size *= 4
    while len(places) > len(pattern):
        smaller = (np.setdiff1d(places, part, assume_unique=True) for part in np.array_split(places, len(pattern) + 1))
        places = next(filter(occurs, smaller))
    return places
