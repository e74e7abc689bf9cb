"""Shifting from either end of the host, which decides OSI on closed hosts and bounds the places on any other."""

from cpsolve.graph.instance import Instance
from cpsolve.runtime.arrays import arrays, last_neighbours, mirrored_arrays
from cpsolve.runtime.restrictions import offsets_of
from specialized.shift import earliest_places
from specialized.types import Answer, Array, Rules, mirror_image


def extreme_places(instance: Instance, rules: Rules, from_right: bool, stop: Array) -> Answer:
    """The fixed point of shifting: no embedding lies left of these places, or right of them if `from_right`."""
    host, pattern, induced = instance.host, instance.pattern, instance.problem.induced
    reach, offsets = last_neighbours(host, from_right), offsets_of(instance)
    if not from_right:
        return earliest_places(arrays(host), reach, arrays(pattern), rules, induced, stop, offsets)
    offsets = None if offsets is None else offsets[:, -1:] - offsets[:, ::-1]
    graphs = mirrored_arrays(host), reach, mirrored_arrays(pattern)
    answer = earliest_places(*graphs, rules.mirrored(), induced, stop, offsets)
    return answer if answer.image is None else answer._replace(image=mirror_image(answer.image, len(host)))
