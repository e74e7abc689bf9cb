import gzip
import io
import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

import cpsolve
from cpsolve import InputError, OrderedGraph
from cpsolve.formats.codecs import codec_of
from cpsolve.formats.registry import FORMATS
from cpsolve.graph import size_limits

CLEAN = OrderedGraph([1, 2, 7, 10], [(1, 2), (2, 10), (1, 7)])
ROWS = "1 2\n2 10\n7 1\n"
ORDINARY = {
    "plain": ROWS,
    "byte-order mark": ROWS.encode("utf-8-sig"),
    "utf-16": ROWS.encode("utf-16"),
    "utf-16 without mark": ROWS.encode("utf-16-le"),
    "gzip": gzip.compress(ROWS.encode(), mtime=0),
    "windows": ROWS.replace("\n", "\r\n"),
    "old mac": ROWS.replace("\n", "\r"),
    "tabs and spaces": "1\t2\n2   10\n 7\t1",
    "header": "Source,Target\n1,2\n2,10\n7,1\n",
    "unknown header": "left;right\n1;2\n2;10\n7;1\n",
    "title": "My graph, version 2\n\nFROM;TO\n1;2\n;\n2;10\n7;1\n",
    "title alone": "Contacts\n1,2\n2,10\n7,1\n",
    "quotes": '"source", "target"\n"1", "2"\n"2", "10"\n"7", "1"\n',
    "comments": "# a\n% b\n1 2 # c\n\n2 10\n7 1\n",
    "decimal commas": "1 2 0,5\n2 10 1,5\n7 1 2,25\n",
    "decimal commas and semicolons": "1;2;0,5\n2;10;1,5\n7;1;2,25\n",
    "extra columns": 'id,weight,target,source,note\n0,3,2,1,"a, b"\n1,3,10,2,"two\nlines"\n2,3,1,7,\n',
    "pandas index": ",a,b\n0,1,2\n1,2,10\n2,7,1\n",
    "second column": ",1,2\n,2,10\n,7,1\n",
    "excel hint": "sep=;\n1;2\n2;10\n7;1\n",
    "networkx data": "1 2 {'a': 1, 'b': 2}\n2 10 {}\n7 1 {'a': 1, 'b': 2}\n",
    "dashes": "1 -- 2\n2 -- 10\n7 -- 1\n",
}


@pytest.mark.parametrize("form", ORDINARY)
def test_ordinary_files_give_the_clean_graph(file, form):
    assert cpsolve.read(file("graph.csv", ORDINARY[form])) == CLEAN


@pytest.mark.parametrize("start", ["", "source target\n", "9999999\n"])
@pytest.mark.parametrize("step", [1, 3, 1000])
def test_large_files_read_like_small_ones(file, start, step):
    edges = [(step * a, step * (a + 1)) for a in range(1, 3000)]
    graph = cpsolve.read(file("big.txt", start + "".join(f"{b} {a}\n" for a, b in edges)))
    assert (list(graph.edges), len(graph)) == (edges, 3000 + start.startswith("9"))


def test_a_fault_deep_in_a_large_dimacs_file_is_found(file):
    content = "p edge 2000 1999\n" + "".join(f"e {a} {a + 1}\n" for a in range(1, 2000))
    assert list(cpsolve.read(file("a.col", content)).edges) == [(a, a + 1) for a in range(1, 2000)]
    with pytest.raises(InputError, match="line 2000: a vertex is 2001"):
        cpsolve.read(file("a.col", content.replace("e 1999 2000", "e 1999 2001")))


def test_names_and_their_order(file):
    named = file("named.txt", "v10 v2\nv2 v1\nlone\n")
    assert cpsolve.read(named, order="natural").vertices == ("lone", "v1", "v2", "v10")
    assert cpsolve.read(named, order="appearance").vertices == ("v10", "v2", "v1", "lone")
    assert cpsolve.read(named, order=file("order.txt", "v1\nlone\nv10\nv2\n")).vertices == ("v1", "lone", "v10", "v2")
    assert cpsolve.read(file("listed.txt", "c\na\nb\na b\n")).vertices == ("c", "a", "b")
    assert cpsolve.read(file("padded.txt", "010 002\n")).vertices == ("002", "010")
    for repeats in ("0 1\n1 0\n0 1\n", "0 1 100\n1 0 200\n0 1 300\n"):
        assert cpsolve.read(file("repeats.txt", repeats)) == OrderedGraph(2, [(0, 1)])
    assert list(cpsolve.read(file("arcs.txt", "2 1\n"), directed=True).edges) == [(2, 1)]
    assert list(cpsolve.read(file("wide.csv", "x,y,z\n5,1,2\n"), columns="z,y").edges) == [(1, 2)]


def test_a_code_page_is_read_with_a_warning(file):
    path = file("names.csv", "from,to\nJosé,Zoë\n".encode("cp1252"))
    with pytest.warns(cpsolve.InputWarning, match="Windows-1252"):
        assert cpsolve.read(path, order="appearance").vertices == ("José", "Zoë")
    assert (
        cpsolve.read(file("czech.csv", "Žofie,Řehoř\n".encode("cp1250")), order="natural", encoding="cp1250").vertices[
            0
        ]
        == "Řehoř"
    )


def test_a_header_that_could_be_an_edge_must_be_settled(file):
    path = file("people.csv", "person,friend\nann,bob\nbob,cy\n")
    with pytest.raises(InputError, match=r"line 1: 'person, friend' could be a header or an edge; set header"):
        cpsolve.read(path, order="appearance")
    assert cpsolve.read(path, order=["cy", "bob", "ann"]).vertices == ("cy", "bob", "ann")
    assert [len(cpsolve.read(path, order="appearance", header=header)) for header in (True, False)] == [3, 5]


@pytest.mark.parametrize(
    "content",
    [
        "c note\np edge 3 2\ne 1 2\ne 3 1\n",
        "3\n2 1 2\n1 0\n1 0\n",
        "0 1 1\n1 0 0\n1 0 0\n",
        "Title\n,A,B,C\na,0,1,0.5\nb,1,0,0\nc,0.5,0,0\n",
        "a b c\n0 1 1\n1 0 0\n1 0 0\n",
        "Bo\n",
        "0-1 0-2\n",
        '{"nodes": [{"id": "x"}, {"id": "b"}, {"id": "c"}],'
        ' "links": [{"source": "x", "target": "b"}, {"source": "c", "target": "x"}]}',
        "graph [ node [ id 3 ] node [ id 1 ] node [ id 2 ]"
        " edge [ source 1 target 2 ] edge [ source 1 target 3 ] edge [ source 1 target 3 ] ]",
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
        '<graph edgedefault="undirected"><node id="z"/><node id="y"/>'
        '<node id="x"/><edge source="z" target="y"/><edge source="x" target="z"/></graph></graphml>',
    ],
)
def test_formats_are_told_by_content(content):
    graph = cpsolve.read(io.StringIO(content))
    assert (len(graph), graph.edge_positions.tolist(), graph.directed) == (3, [[0, 1], [0, 2]], False)


def test_typed_graphs():
    assert cpsolve.read("0-2 1-4") == OrderedGraph(5, [(0, 2), (1, 4)])
    assert cpsolve.read("1>2>3, 5") == OrderedGraph(range(1, 6), [(1, 2), (2, 3)], directed=True)
    assert cpsolve.read("0:buy 1:sell 0-1").labels == ("buy", "sell")
    assert list(cpsolve.read("(.)").edges) == [(1, 3)]
    assert cpsolve.read("perm:231") == cpsolve.read("2 3 1", "permutation") == cpsolve.permutation_graph([2, 3, 1])


@pytest.mark.parametrize("header", ["source,target,weight", "from,to,lanes", "node1,node2,label"])
def test_an_empty_cell_under_a_title_does_not_make_adjacency_lists(header, file):
    assert list(cpsolve.read(file("a.csv", f"{header}\n0,1,2\n1,2,\n")).edges) == [(0, 1), (1, 2)]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.txt", "", "a.txt: the file is empty"),
        ("a.txt", "# nothing\n", "only comments"),
        ("a.txt", b"PK\x03\x04\x00\x00\xff\xfe", "not a text file"),
        ("a.txt", "1 2\n2 x\n", r"line 2: the vertex 'x' is not a number.*--order"),
        ("a.txt", "1 2\n01 3\n", "same number"),
        ("a.txt", "1 2 3\n2 3\n3\n", "adjacency lists"),
        ("a.csv", "source,target\n1,2,3\n2,3\n", "adjacency lists"),
        ("a.csv", "source,target,target.1\n1,2,3\n2,3,\n", "adjacency lists"),
        ("a.csv", "node,neighbour1,neighbour2\n1,2,3\n2,3,\n", "adjacency lists"),
        ("a.csv", "n1,n2,n3\n1,2,3\n2,3,\n", "adjacency lists"),
        ("a.csv", "0,1,1\n1,0,0\n", "not square"),
        ("a.txt", "ann bob\ncy dee\n", "line 1: the vertex 'ann' is not a number"),
        ("a.csv", "é,b\n".encode() + b"\xff,b\n", "line 2: the text is not valid UTF-8"),
        ("a.txt", "3 1 4 2\n", "permutation"),
        ("a.csv", '1,2\n"3,4\n', "line 2: a quote is never closed"),
        ("a.csv", "1,2\n,4\n", "line 2: column 1 has no vertex"),
        ("a.gz", gzip.compress(b"1 2\n" * 99, mtime=0)[:-9], "gzip data is damaged"),
        ("a.dimacs", "p edge 1000000000000 0\n", "line 1: 1,000,000,000,000 vertices are more than the limit"),
        ("a.dimacs", "p edge 2 1\ne 1 3\n", "line 2: a vertex is 3"),
        ("a.dimacs", "p edge 3 3\ne 1 3\n", "line 1: the header promises 3 edges"),
        ("a.lad", "1000000000000\n", "limit"),
        ("a.lad", "2\n2 1\n0\n", "line 2: the degree is 2"),
        ("a.matrix", "0 1\n1 0 0\n", "line 2: the matrix is not square"),
        ("a.graphml", "<graphml>\n<graph>\n</graphml>", "line 3: not valid GraphML"),
        ("a.graphml", '<!DOCTYPE a [<!ENTITY a "b">]><graphml/>', "entities"),
        ("a.gml", "graph [\nnode [ id 1 @ ]\n]", "line 2: not valid GML"),
        ("a.json", '{"nodes": [],\n"edges": [}', "line 2: not valid JSON"),
        ("a.json", '{"nodes": [{"id": 1}], "edges": [{"source": 1, "target": 2}]}', "2, which is not among the nodes"),
        ("a.json", "[" * 10**5, "not valid JSON"),
        ("a.g6", "~~~~~~~~\n", "line 1: not valid graph6"),
        ("a.g6", "Bo\nBw\n", "2 graphs"),
        ("a.perm", "1 2\n2\n", "line 2: '2' comes twice"),
        ("a.edges", "# cpsolve edges 4 directed listed\n", "newer cpsolve"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_files_name_the_file_line_and_cause(file, name, content, message):
    with pytest.raises(InputError, match=message) as caught:
        cpsolve.read(path := file(name, content))
    assert str(caught.value).startswith(str(path))


def test_bad_options(file):
    with pytest.raises(InputError, match="did you mean 'chain'"):
        cpsolve.read("0-1", chian="A")
    with pytest.raises(InputError, match="chain does not apply to the edges format"):
        cpsolve.read(file("a.txt", ROWS), chain="A")
    with pytest.raises(InputError, match="no such file"):
        cpsolve.read("missing.txt")


def test_a_gzip_bomb_is_refused(file, monkeypatch):
    monkeypatch.setattr(size_limits, "GZIP_ALLOWANCE", 1 << 20)
    with pytest.raises(InputError, match="unpacks to more than"):
        cpsolve.read(file("bomb.gz", gzip.compress(b"1 2\n" * 10**7)))


@st.composite
def graphs(draw):
    tricky = st.sampled_from(
        ["source", "target", "#a", "=1+1", "'", "'a'", '"', "a,b", "a b", "007", "1", "-", "sep=;"]
    )
    kind = draw(st.sampled_from([st.integers(-5, 20), st.text(max_size=4) | tricky]))
    names = draw(st.lists(kind, max_size=6, unique=True))
    edges = draw(st.lists(st.tuples(*[st.sampled_from(names)] * 2), max_size=8)) if names else []
    labels = draw(st.none() | st.lists(st.sampled_from(["A", "b c", "<&>"]), min_size=len(names), max_size=len(names)))
    return OrderedGraph(names, edges, draw(st.booleans()), labels if names else None)


@pytest.mark.parametrize("name", [name for name in FORMATS if codec_of(name).write])
def test_every_writer_round_trips_or_refuses(tmp_path, name):
    written = []

    @given(graphs(), st.sampled_from(["", ".gz"]))
    def round_trip(graph, packing):
        path = tmp_path / f"graph.{name}{packing}"
        path.write_text("before")
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", cpsolve.InputWarning)
                cpsolve.write(graph, path)
        except InputError:
            assert path.read_text() == "before"
            return
        copy = cpsolve.read(path)
        written.append(graph)
        assert (len(copy), copy.directed) == (len(graph), graph.directed)
        assert copy.edge_positions.tolist() == graph.edge_positions.tolist()
        if "names" in FORMATS[name].holds:
            assert list(map(str, copy.vertices)) == list(map(str, graph.vertices))
        if "labels" in FORMATS[name].holds:
            assert copy.labels == graph.labels

    round_trip()
    assert len(written) > 15
    assert {path.name for path in tmp_path.iterdir()} <= {f"graph.{name}", f"graph.{name}.gz"}


def test_written_names_stay_text_and_losses_are_told(tmp_path):
    graph = OrderedGraph(["=SUM(A1)", "<b>"], [("=SUM(A1)", "<b>")])
    for name in ("a.csv", "a.graphml"):
        cpsolve.write(graph, tmp_path / name)
    assert '\n"\'=SUM(A1)"' in (tmp_path / "a.csv").read_text()
    assert "<b>" not in (tmp_path / "a.graphml").read_text()
    with pytest.warns(cpsolve.InputWarning, match="keeps no names"):
        cpsolve.write(graph, tmp_path / "a.dimacs")
    with pytest.raises(InputError, match="cannot write"):
        cpsolve.write(graph, tmp_path / "nowhere" / "a.csv")


@pytest.mark.parametrize(
    "content",
    [
        '# cpsolve edges 1 directed listed\nsource,target\n2\n"\'=a"\n"\'=a",2\n',
        '{"directed": true, "graph": {"ordered_by": "position", "cpsolve_format": 1},'
        ' "nodes": [{"position": 1, "id": "=a"},'
        ' {"position": 0, "id": "2"}], "edges": [{"source": "=a", "target": "2"}]}',
    ],
)
def test_version_1_files_still_open(content):
    assert cpsolve.read(io.StringIO(content)) == OrderedGraph(["2", "=a"], [("=a", "2")], directed=True)


def test_a_pajek_matrix(file):
    def matrix(rows):
        return cpsolve.read(file("graph.net", f"*Vertices 3\n*Matrix\n{rows}"))

    path, arcs = matrix("0 1 0\n1 0 1\n0 1 0\n"), matrix("0 1 0\n0 0 0\n0 1 0\n")
    assert (path.directed, list(path.edges)) == (False, [(1, 2), (2, 3)])
    assert (arcs.directed, list(arcs.edges)) == (True, [(1, 2), (3, 2)])
    with pytest.raises(cpsolve.InputError, match="3 by 3"):
        matrix("0 1 0\n1 0 1\n")


def test_a_two_mode_pajek_matrix_joins_the_modes(file):
    graph = cpsolve.read(file("a.net", "*Vertices 5 2\n*Matrix\n1 0 1\n0 1 0\n"))
    assert (len(graph), graph.directed, list(graph.edges)) == (5, False, [(1, 3), (1, 5), (2, 4)])


@pytest.mark.parametrize(("labels", "noted"), [((7, 3), True), ((3, 7), False)])
def test_the_reading_says_if_numbers_changed_the_listed_order(file, labels, noted):
    nodes = "".join(f'node [ id {key} label "{label}" ] ' for key, label in enumerate(labels))
    graph = cpsolve.read(file("a.gml", f"graph [ {nodes}]"))
    assert (list(graph.vertices), "not as listed" in graph.reading) == ([3, 7], noted)
