"""The same question about a part of the pattern or of the host, or with the two exchanged."""

from collections.abc import Sequence

from cpsolve.graph import OrderedGraph
from cpsolve.graph.instance import Instance
from cpsolve.graph.restrictions import CANDIDATES, PINS


def part_of_pattern(instance: Instance, members: Sequence[int]) -> Instance:
    """`members` are in order."""
    pattern = instance.pattern.subgraph(instance.pattern.vertices[u] for u in members)
    return with_pattern(instance, pattern, members)


def with_pattern(instance: Instance, pattern: OrderedGraph, members: Sequence[int]) -> Instance:
    """The question for a pattern whose vertices are copies of these members of the instance's own."""
    values = {kind: kind.on_pattern(value, members) for kind, value in instance.restrictions.items()}
    return instance.having(values, pattern=pattern)


def part_of_host(instance: Instance, start: int, stop: int) -> Instance:
    """A pin that lies outside leaves its vertex no candidate."""
    values = {kind: kind.on_host(value, start, stop) for kind, value in instance.restrictions.items()}
    if outside := instance[PINS].keys() - values.get(PINS, ()):
        values[CANDIDATES] = values.get(CANDIDATES, {}) | dict.fromkeys(outside, frozenset[int]())
    return instance.having(values, host=instance.host.subgraph(instance.host.vertices[start:stop]))


def swapped(instance: Instance) -> Instance:
    """The same question with host and pattern exchanged."""
    candidates = {}
    if instance[CANDIDATES]:
        free = frozenset(range(len(instance.pattern))).difference(instance[CANDIDATES])
        for v in range(len(instance.host)):
            candidates[v] = free.union(u for u, places in instance[CANDIDATES].items() if v in places)
    pins = {v: u for u, v in instance[PINS].items()}
    return instance.having({PINS: pins, CANDIDATES: candidates}, host=instance.pattern, pattern=instance.host)
