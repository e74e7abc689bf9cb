from xml.etree import ElementTree

import numpy as np
import pytest

import cpsolve
from cpsolve import OrderedGraph
from cpsolve.generate import generate_graph
from cpsolve.plot.scene import sides


@pytest.mark.parametrize(("suffix", "magic"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
@pytest.mark.parametrize("style", ["arcs", "map"])
def test_every_kind_of_picture(tmp_path, suffix, magic, style):
    host, pattern = (generate_graph("signed-interval", seed, n=9) for seed in (1, 2))
    cpsolve.draw(cpsolve.solve("mcos", host, pattern), host, pattern, tmp_path / f"a.{suffix}", style)
    assert [path.read_bytes()[: len(magic)] for path in tmp_path.iterdir()] == [magic]


@pytest.mark.parametrize("style", ["arcs", "map"])
@pytest.mark.parametrize(("n", "m", "headline"), [(0, 0, "OSI: yes"), (1, 3, "OSI: no"), (5000, 0, "OSI: yes")])
def test_pictures_without_a_match(tmp_path, style, n, m, headline):
    host, pattern = OrderedGraph(n), OrderedGraph(m)
    figure = cpsolve.draw(cpsolve.solve("osi", host, pattern), host, pattern, tmp_path / "a.png", style)
    assert figure.get_suptitle() == headline


def test_the_map_marks_exactly_the_common_edges_on_both_sides():
    host, pattern = (generate_graph("pathwidth", seed, n=110 + seed) for seed in (1, 9))
    result = cpsolve.solve("mcos", host, pattern)
    cells = np.asarray(cpsolve.draw(result, host, pattern).axes[0].images[0].get_array())
    assert np.array_equal(cells == 4, cells.T == 4)
    assert np.bincount(cells.ravel())[2:].tolist() == [
        len(host.edges) - result.value,
        len(pattern.edges) - result.value,
        2 * result.value,
    ]


def test_a_huge_host_shows_the_matchs_neighbourhood():
    host, pattern = OrderedGraph(10**6, [(400_000, 900_000)]), OrderedGraph(2, [(0, 1)])
    shown = sides(cpsolve.solve("osi", host, pattern), host, pattern, ("a", "b"))[0]
    assert shown.shown.tolist() == [*range(399_996, 400_005), *range(899_996, 900_005)]
    assert (shown.edges.tolist(), shown.common.tolist()) == ([[4, 13]], [True])


@pytest.mark.parametrize("style", ["arcs", "map"])
def test_names_stay_text_in_svg(tmp_path, style):
    for name, expected in (("$\\bad{$", "$\\bad{$"), ("<script>", "<script>"), ("\x00", "\\x00")):
        graph = OrderedGraph([name])
        cpsolve.draw(cpsolve.solve("osi", graph, graph), graph, graph, tmp_path / "a.svg", style)
        assert expected in [text.strip() for text in ElementTree.parse(tmp_path / "a.svg").getroot().itertext()]
