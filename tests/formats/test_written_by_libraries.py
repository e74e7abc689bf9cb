"""What libraries write is read as it was meant, or else with a warning whose options give that reading."""

import os
import random
import warnings
from collections import Counter

import numpy as np
import pytest

import cpsolve
from tests.formats import library_files
from tests.formats.offers import offered_readings

ROUNDS = 4000 if os.environ.get("CPSOLVE_EXHAUSTIVE") else 200
# No release has read these: a log without a header and with over three columns, and a matrix with two indexes.
NEVER_READ = {
    library_files.event_log: ("cannot tell the time column", "cannot tell the participant columns"),
    library_files.matrix_table: ("is not a number", "not square", "matrix with a further row"),
    library_files.edge_table: ("could be a permutation",),  # one edge with its index and weight, and no header
}


def outcome(source, options, expected):
    with warnings.catch_warnings(record=True, action="always") as caught:
        graph, wanted = cpsolve.read(source, **options), cpsolve.OrderedGraph(expected)
    if len(graph) == len(wanted) and not graph.directed and np.array_equal(graph.edge_positions, wanted.edge_positions):
        return "right"
    rivals = [rival for warning in caught for rival in offered_readings(warning.message)[1:]]
    if any(
        outcome(source, options | rival, expected) != "misread" for rival in rivals if rival.keys() - options.keys()
    ):
        return "right on a second try"
    return "misread"


def lacks_titles(source):
    return isinstance(source, os.PathLike) and b"time" not in source.read_bytes()


@pytest.mark.parametrize("write", library_files.WRITERS)
def test_each_file_reads_back(tmp_path, write):
    outcomes = Counter()
    for seed in range(ROUNDS):
        source, options, expected = write(random.Random(seed), tmp_path)
        try:
            outcomes[found := outcome(source, options, expected)] += 1
        except cpsolve.InputError as error:
            found = "refused" if any(cause in error.cause for cause in NEVER_READ.get(write, ())) else str(error)
        assert found in ("right", "right on a second try", "refused"), seed
        assert found != "refused" or write is not library_files.event_log or lacks_titles(source), seed
    assert outcomes["right on a second try"] <= 0.02 * ROUNDS * (write in NEVER_READ)
    assert outcomes["right"] >= (0.8 if write is library_files.event_log else 0.93) * ROUNDS
