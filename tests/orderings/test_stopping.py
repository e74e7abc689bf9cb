"""An algorithm that is stopped gives no answer, since its unfinished order would read as a "no"."""

from functools import partial

import numpy as np
import pytest

from specialized.graphs import from_edges
from specialized.orderings import by_degrees, chordal, interval, transitive, vertex_separation
from specialized.types import Stopped

FINDERS = [
    chordal.perfect_elimination,
    chordal.chordless_cycle,
    interval.interval,
    transitive.comparability,
    transitive.cocomparability,
    partial(by_degrees.inclusion, graph_class="chain"),
    vertex_separation.greedy,
    vertex_separation.lower_bound,
]


@pytest.mark.parametrize("find", FINDERS)
def test_a_set_flag_ends_the_work(find):
    with pytest.raises(Stopped):
        find(from_edges(4, [(0, 2), (2, 1), (1, 3)]), stop=np.ones(1, np.int64))
