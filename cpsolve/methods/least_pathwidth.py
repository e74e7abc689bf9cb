"""The stages that look for the order of least pathwidth."""

from collections.abc import Iterator

import numpy as np

from cpsolve.errors import TooLarge
from cpsolve.runtime.arrays import arrays
from cpsolve.runtime.ordering_run import OrderingRun
from specialized.orderings.rearranging import induced
from specialized.orderings.vertex_separation import Search, greedy, lower_bound, neighbour_sets
from specialized.recognition.width import open_counts, ordering_pathwidth

_MOST_SEARCHED = 5000  # vertices in one component


def by_greedy(run: OrderingRun) -> None:
    graph = arrays(run.question.graph)
    run.tighten(min(len(graph.right.vertex), 1))
    run.offer(greedy(graph, run.stop))
    run.tighten(lower_bound(graph, run.stop))


def by_branching(run: OrderingRun) -> None:
    """Work on the widest component, with one search that lowers the value beside one that raises the bound."""
    graph = run.question.graph
    assert run.order is not None
    neighbours, place = neighbour_sets(arrays(graph), run.stop), run.order.argsort().tolist()
    parts = [sorted(component, key=place.__getitem__) for component in _components(neighbours, run)]
    while not run.settled:
        run.checkpoint()
        ends = np.cumsum(list(map(len, parts)))
        widest = int(ends.searchsorted(open_counts(induced(arrays(graph), np.concatenate(parts))).argmax()))
        if len(parts[widest]) > _MOST_SEARCHED:
            raise TooLarge(f"it takes components of up to {_MOST_SEARCHED:,} vertices")
        width = ordering_pathwidth(induced(arrays(graph), np.array(parts[widest])))
        parts[widest] = _narrower(run, parts[widest], neighbours, width)
        run.offer(np.concatenate(parts))


def _components(neighbours: list[set[int]], run: OrderingRun) -> Iterator[list[int]]:
    """networkx would first copy the graph, which no time limit can interrupt."""
    seen: set[int] = set()
    for root in (v for v in range(len(neighbours)) if v not in seen):
        seen.update(members := [root])
        for v in members:
            run.checkpoint()
            members += (new := neighbours[v] - seen)
            seen |= new
        yield members


def _narrower(run: OrderingRun, part: list[int], neighbours: list[set[int]], width: int) -> list[int]:
    """An order of the component below this width, or the same one once the run's bound has reached the width."""
    number = {v: index for index, v in enumerate(part)}
    bits = [sum(1 << number[w] for w in neighbours[v]) for v in part]
    searches: dict[int, Search] = {}
    while run.bound < width:
        run.checkpoint()
        for goal in {int(run.bound), width - 1}:
            search = searches.get(goal) or searches.setdefault(goal, Search(bits, goal))
            run.nodes += 1
            if search.step():
                if search.order is not None:
                    return [part[index] for index in search.order]
                del searches[goal]
                run.tighten(goal + 1)
    return part
