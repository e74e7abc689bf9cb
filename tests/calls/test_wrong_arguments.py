"""An argument that makes no sense is refused with its cause."""

import pytest

import cpsolve
from cpsolve import InputError, OrderedGraph
from cpsolve.generate import from_biclique, from_permutations, generate_graph, generate_pair

PATH, EDGE = cpsolve.read("0-1 1-2"), cpsolve.read("0-1")


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: cpsolve.build_model("osi", PATH, EDGE, "sat"), "unknown model 'sat'"),
        (lambda: cpsolve.build_model("osi", PATH, EDGE).match(0, 7), "7 is not a vertex of the host"),
        (lambda: cpsolve.count(PATH, EDGE, "mcos"), "induced must be False or 'osi'"),
        (lambda: cpsolve.embeddings(PATH, EDGE, "maybe"), "induced must be False or 'osi'"),
        (lambda: cpsolve.contains([PATH], [EDGE], "mcois"), "induced must be False or 'osi'"),
        (lambda: cpsolve.check(PATH, EDGE, None), "there is no certificate"),
        (lambda: cpsolve.compare("osi", PATH, EDGE, methods="cpsat"), "must be a list"),
        (lambda: cpsolve.contains([PATH], ["0-1 1/2"], induced=True), "non-edges is for osi"),
        (lambda: cpsolve.contains([PATH], ["0-"]), "the pattern '0-'"),
        (lambda: cpsolve.find_ordering(PATH, "interval", method="guess"), "unknown method 'guess'"),
        (lambda: cpsolve.find_ordering(PATH, "interval", header=True), "header is an option for reading"),
        (lambda: cpsolve.nearest(PATH, [EDGE], query_chain="A"), "it is a graph already"),
        (lambda: cpsolve.occurrences(PATH, EDGE), "needs a motif"),
        (lambda: list(cpsolve.embeddings(PATH, EDGE, per="a")), "must be a motif"),
        (lambda: cpsolve.solve("osi", PATH, EDGE, strictly_later=True), "is for motifs"),
        (lambda: cpsolve.solve("osi", PATH, EDGE, pins=[(0, 1)]), "pins must be a dict"),
        (lambda: cpsolve.read(PATH, cutoff=8), "cutoff does not apply"),
        (lambda: OrderedGraph(2, labels=[[], []]), "labels must be hashable"),
        (lambda: OrderedGraph(2, labels=5), "a sequence or a dict"),
        (lambda: generate_graph("random", n=10**9), "above the limit"),
        (lambda: generate_pair("planted", n=3, k=4), "only 3 vertices"),
        (lambda: generate_pair("versions", n=4, dropped=3), "two of the 4 vertices must stay"),
        (lambda: from_permutations("nothing", [1], [1]), "unknown reduction"),
        (lambda: from_permutations("threshold", [1, 1], [1]), "must not repeat"),
        (lambda: from_biclique("split", 1, 1, [(0, 1)], 1), "y below 1"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


@pytest.mark.parametrize(("induced", "found"), [("osi", 1), ("OISI", 0), ("true", 0)])
def test_a_problems_name_as_induced_has_its_own_meaning(induced, found):
    triangle = cpsolve.read("0-1 1-2 0-2")
    assert cpsolve.count(triangle, PATH, induced) == len(list(cpsolve.embeddings(triangle, PATH, induced))) == found
    assert cpsolve.contains([triangle], [PATH], induced).sum() == found
