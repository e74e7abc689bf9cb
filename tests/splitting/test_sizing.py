"""The size of parts follows their times."""

import math

import pytest

from cpsolve import OrderedGraph
from cpsolve.graph.instance import make_instance
from cpsolve.splitting.sizing import Sizing


@pytest.mark.parametrize(
    ("set_up", "work", "most_overhead"), [(0.01, 60, 1.15), (0.01, 86400, 1.01), (2.5, 10, 5), (20, 0, 20)]
)
def test_the_total_time_stays_near_that_of_the_whole(set_up, work, most_overhead):
    sizing, waiting, total = Sizing(make_instance("osi", OrderedGraph(9), OrderedGraph(3)), math.inf), [(1.0, 0)], 0.0
    while waiting and total < 1e6:
        weight, lates = waiting.pop()
        seconds, limit = set_up + work * weight, sizing.limit(lates)
        if weight > sizing.weight:
            waiting += [(weight / 2, lates)] * 2
        elif seconds > limit:
            sizing.late(weight, limit)
            total, waiting = total + limit, [*waiting, *[(weight / 2, lates + 1)] * 2]
        else:
            sizing.finished(weight, seconds)
            total += seconds
    assert total <= most_overhead * (set_up + work)
