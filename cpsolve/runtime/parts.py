"""The same question about a part of the pattern or of the host."""

from collections.abc import Sequence
from dataclasses import replace

from cpsolve.graph.instance import Instance


def part_of_pattern(instance: Instance, members: Sequence[int]) -> Instance:
    """`members` are in order."""
    pattern, place = instance.pattern, {u: index for index, u in enumerate(members)}
    return replace(
        instance,
        pattern=pattern.subgraph(pattern.vertices[u] for u in members),
        pins={place[u]: v for u, v in instance.pins.items() if u in place},
        candidates={place[u]: places for u, places in instance.candidates.items() if u in place},
    )


def part_of_host(instance: Instance, start: int, stop: int) -> Instance:
    """A pin that lies outside leaves its vertex no candidate."""
    inside = {u: v - start for u, v in instance.pins.items() if start <= v < stop}
    candidates = {
        u: frozenset(v - start for v in places if start <= v < stop) for u, places in instance.candidates.items()
    }
    candidates |= dict.fromkeys(instance.pins.keys() - inside.keys(), frozenset[int]())
    host = instance.host.subgraph(instance.host.vertices[start:stop])
    return replace(instance, host=host, pins=inside, candidates=candidates)
