from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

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


def test_a_notebook_gets_a_picture_without_pyplot(spawn):
    script = "import sys, cpsolve; print(cpsolve.draw('0-2 1-3')._repr_png_()[:4], 'matplotlib.pyplot' in sys.modules)"
    assert spawn("-c", script).communicate()[0] == "b'\\x89PNG' False\n"


@pytest.mark.parametrize("directed", [False, True])
def test_a_lone_graph_shows_each_edge(directed):
    graph = generate_graph("random", n=9, directed=directed)
    assert np.array_equal(cpsolve.draw(graph, style="map").axes[0].images[0].get_array() > 0, graph.to_numpy() > 0)
    arcs = [one for one in cpsolve.draw(graph).axes[0].collections if isinstance(one, LineCollection)]
    assert sum(len(one.get_segments()) for one in arcs) == len(graph.edges)


@pytest.mark.parametrize("style", ["arcs", "map"])
def test_drawing_on_given_axes_leaves_the_rest_of_the_figure_alone(style, tmp_path):
    figure, pair = Figure(), ("0-2 1-3", "0-1")
    lone, match, other = figure.subfigures(1, 2)[0].subplots(1, 3)
    assert cpsolve.draw(OrderedGraph(0), style=style, ax=lone) is figure
    cpsolve.draw(cpsolve.solve("osi", *pair), *pair, tmp_path / "a.png", style, ax=match)
    assert [(axes.has_data(), axes.get_title()) for axes in (match, other)] == [(True, "OSI: yes"), (False, "")]
    assert (figure.get_suptitle(), figure.legends, (tmp_path / "a.png").exists()) == ("", [], True)


def test_wrong_arguments_of_draw():
    for arguments, keywords, cause in (
        ([cpsolve.solve("osi", "0-1", "0-1")], {}, "give its host and its pattern"),
        (["0-1", "a.png"], {}, "name a file with path="),
        (["0-1"], {"ax": Figure().subplots(2)}, "must be one Axes"),
    ):
        with pytest.raises(cpsolve.InputError, match=cause):
            cpsolve.draw(*arguments, **keywords)
