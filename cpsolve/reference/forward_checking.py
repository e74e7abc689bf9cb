"""OSI and OISI by backtracking with forward checking (Haralick and Elliott, 1980).

Each pattern vertex has a domain: the host vertices that it can still go to. Place the vertex with the smallest domain,
remove from the other domains whatever is not compatible with that choice, and go back when a domain is empty.
"""

import numpy as np

from cpsolve.graph.instance import Instance
from cpsolve.reference.compatibility import Compatibility, bitsets, compatibility, require_bitsets
from cpsolve.reference.question import Finding, Question, Solver
from specialized.kernels.bits import drop_lowest, highest_bit, lowest_bit, popcount
from specialized.kernels.compiled import helper, kernel
from specialized.types import UNMATCHED, Array


def prepare(instance: Instance) -> Solver:
    require_bitsets(instance)

    def run(_: int, stop: Array) -> Finding:
        question, image = Question(instance), np.full(len(instance.pattern), UNMATCHED)
        domains = np.tile(bitsets(question.allowed()), (len(image) + 1, 1, 1))
        found = _extend(0, domains, compatibility(question), image, stop)
        return Finding(1, image) if found else Finding(0)

    return Solver(run)


@kernel
def _extend(placed: int, domains: Array, pairs: Compatibility, image: Array, stop: Array) -> bool:
    """Whether the partial `image` can be completed. `domains[placed]` holds the current domains."""
    if placed == len(image):
        return True
    current, narrowed = domains[placed], domains[placed + 1]
    if not _keep_order(current):
        return False
    u = _smallest_domain(current, image)
    for word in range(current.shape[1]):
        untried = current[u, word]
        while untried and not stop[0]:
            image[u] = v = 64 * word + lowest_bit(untried)
            untried = drop_lowest(untried)
            for b in range(len(image)):
                for w in range(current.shape[1]):
                    narrowed[b, w] = current[b, w] & pairs.partners[pairs.relation[u, b], v, w]
            if _extend(placed + 1, domains, pairs, image, stop):
                return True
    image[u] = UNMATCHED
    return False


@helper
def _keep_order(domains: Array) -> bool:
    """Make each domain start after the one before it starts, and end before the next ends. False if one empties."""
    size, words = domains.shape
    first, last = -1, 64 * words
    for u in range(size):
        word = (first + 1) // 64
        for before in range(word):
            domains[u, before] = 0
        domains[u, word] &= -1 << (first + 1) % 64
        while word < words and not domains[u, word]:
            word += 1
        if word == words:
            return False
        first = 64 * word + lowest_bit(domains[u, word])
    for u in range(size - 1, -1, -1):  # the first vertices of the domains now increase, so they all stay
        word = (last - 1) // 64
        for after in range(word + 1, words):
            domains[u, after] = 0
        domains[u, word] &= ~(-2 << (last - 1) % 64)
        while not domains[u, word]:
            word -= 1
        last = 64 * word + highest_bit(domains[u, word])
    return True


@helper
def _smallest_domain(domains: Array, image: Array) -> int:
    best, fewest = -1, 64 * domains.shape[1] + 1
    for u in range(len(image)):
        size = 0
        for word in domains[u]:
            size += popcount(word)
        if image[u] == UNMATCHED and size < fewest:
            best, fewest = u, size
    return best
