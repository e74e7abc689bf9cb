import random
from itertools import product

import numpy as np
import pytest

from cpsolve import CheckFailed, OrderedGraph
from cpsolve.checker.matches import check_embeddings, check_image
from cpsolve.graph.instance import make_instance
from tests.methods.test_methods import random_restrictions
from tests.oracle import PROBLEMS, matches, random_graph


def verdict(check, *arguments):
    try:
        return check(*arguments)
    except CheckFailed:
        return "rejected"


@pytest.mark.parametrize("few_cells", [0, 150])
def test_the_checker_accepts_exactly_the_valid_matches(monkeypatch, few_cells):
    monkeypatch.setattr("cpsolve.checker.matches._FEW_CELLS", few_cells)
    monkeypatch.setattr("cpsolve.checker.matches._EDGES_AT_ONCE", 2)
    rng = random.Random(1)
    for trial, problem in product(range(40), PROBLEMS):
        kind = {"directed": trial % 2 == 1, "loops": trial % 3 == 0}
        host = random_graph(rng, 4, 0.6, labels=rng.choices("aab", k=4), times=[0, 3, 3, 7], **kind)
        pattern = random_graph(rng, 3, 0.3, labels=rng.choices("aab", k=3), **kind)
        restrictions = random_restrictions(rng, host, pattern) if trial > 15 else {}
        instance = make_instance(problem, host, pattern, **restrictions)
        valid = {
            tuple(f.get(u, -1) for u in range(3)): value for f, value in matches(problem, host, pattern, **restrictions)
        }
        for image in product(range(-1, 5), repeat=3):
            expected = "rejected" if image not in valid else 1 if instance.problem.embedding else valid[image]
            assert verdict(check_image, instance, np.array(image)) == expected
            if instance.problem.embedding:
                assert (verdict(check_embeddings, instance, np.array([image])) is None) == (image in valid)


@pytest.mark.parametrize("size", [2**15 - 1, 2**15, 2**16 + 2])
def test_edges_between_the_last_vertices_of_a_large_match(size):
    host = OrderedGraph(size, [(0, size - 1), (size - 2, size - 1)])
    pattern = OrderedGraph(size, [(1, size - 1), (size - 2, size - 1)])
    assert check_image(make_instance("mcos", host, pattern), np.arange(size)) == 1
