"""Durations are exact, for every method and for the checker."""

from datetime import timedelta

import numpy as np
import pytest

import cpsolve
from cpsolve import OrderedGraph
from cpsolve.checker.matches import check_image
from cpsolve.graph.instance import make_instance


@pytest.mark.parametrize(
    ("times", "enough", "too_little"),
    [
        ([0, 10**16 + 1], 10**16 + 1, 10**16),
        ([0, 10**16 + 3], str(10**16 + 3), 10**16 + 2),
        ([-(2**63), 5], 2**63 + 5, 2**63 + 4),
        ([-(2**63), 2**63 - 1], 2**70, 2**64 - 2),
        ([2**63, 2**64 - 1], 2**63 - 1, 2**63 - 2),
        ([0.0, 1e16 + 2], 10**16 + 2, 10**16),
        ([0, 86400 * 10**8], timedelta(days=10**8), timedelta(days=10**8, microseconds=-1)),
        ([0.7, 0.8], 0.1, 0.0999),
    ],
)
def test_a_duration_is_just_enough(times, enough, too_little):
    host, pattern = OrderedGraph(2, [(0, 1)], times=times), OrderedGraph(2, [(0, 1)])
    for method in ("shift", "search", "cpsat"):
        answers = [cpsolve.solve("osi", host, pattern, method, max_duration=d).status for d in (enough, too_little)]
        assert answers == ["yes", "no"]
    with pytest.raises(cpsolve.CheckFailed):
        check_image(make_instance("osi", host, pattern, max_duration=too_little), np.array([0, 1]))


def test_the_earliest_time_does_not_overflow():
    assert cpsolve.count(OrderedGraph(3, times=[-(2**63), 5, 6]), OrderedGraph(2), max_duration=1) == 1


@pytest.mark.parametrize("times", [[-1, 2**63 + 1], [0.5, 10**16 + 1], [0, 2**64]])
def test_times_that_would_be_rounded_are_refused(times):
    with pytest.raises(cpsolve.InputError, match="times"):
        OrderedGraph(2, times=times)
