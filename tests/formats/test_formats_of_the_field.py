"""The files of subgraph solvers and partitioners are read as what they are, whatever their name, or refused by name."""

import io
import random
import re
import struct
import warnings

import pytest

import cpsolve
from cpsolve import InputError, OrderedGraph
from tests.formats.offers import offered_readings


def lists(graph):
    return [[b if a == vertex else a for a, b in graph.edges if vertex in (a, b)] for vertex in graph.vertices]


def lines(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def as_tve(graph, heading, degrees=False, edge_labels=False):
    vertices = [["v", at, graph.labels[at], *[len(own)] * degrees] for at, own in enumerate(lists(graph))]
    edges = [["e", a, b, *[label] * edge_labels] for (a, b), label in zip(graph.edges, graph.edge_labels, strict=True)]
    return lines([["t", *heading], *vertices, *edges])


def as_metis(graph, flags=""):
    _, weights, edge_weights = map(int, flags.zfill(3))
    rows = [[9] * weights + [word for b in own for word in [b + 1, *[3] * edge_weights]] for own in lists(graph)]
    return "% a comment\n" + lines([[len(graph), len(graph.edges), flags], *rows])


def as_lad(graph, edge_labels):
    label_of = dict(zip(map(frozenset, graph.edges), graph.edge_labels, strict=True))
    rows = [
        [graph.labels[a], len(own), *(word for b in own for word in [b, *[label_of[frozenset((a, b))]] * edge_labels])]
        for a, own in enumerate(lists(graph))
    ]
    return lines([[len(graph)], *rows])


def as_glasgow(graph):
    edges = [f"{a},{b},{label}\n" for (a, b), label in zip(graph.edges, graph.edge_labels, strict=True)]
    return "".join([*edges, *(f"{at},,{label}\n" for at, label in enumerate(graph.labels))])


# name: how it is written, and whether it keeps the vertex labels and the edge labels
WRITERS = {
    "counts.graph": (lambda graph: as_tve(graph, [len(graph), len(graph.edges)], degrees=True), True, False),
    "id.igraph": (lambda graph: as_tve(graph, [0, len(graph)], edge_labels=True), True, True),
    "gspan.txt": (lambda graph: as_tve(graph, ["#", 0], edge_labels=True) + "t # -1\n", True, True),
    "plain.graph": (as_metis, False, False),
    "plain.txt": (as_metis, False, False),
    "weights.metis": (lambda graph: as_metis(graph, "011"), False, False),
    "edge-weights.graph": (lambda graph: as_metis(graph, "1"), False, False),
    "vertices.lad": (lambda graph: as_lad(graph, False), True, False),
    "vertices": (lambda graph: as_lad(graph, False), True, False),
    "both.lad": (lambda graph: as_lad(graph, True), True, True),
    "labels.csv": (as_glasgow, True, True),
    "saved.csv": (lambda graph: as_glasgow(graph).replace(",", ";").replace("\n", ";\r\n"), True, True),
}


@pytest.mark.parametrize("name", WRITERS)
def test_random_graphs_come_back(file, name):
    rng, (write, has_labels, has_edge_labels) = random.Random(name), WRITERS[name]
    for _ in range(40):
        size, density = rng.randint(4, 12), rng.uniform(0.2, 0.8)
        edges = sorted({(0, 3), *((a, b) for b in range(size) for a in range(b) if rng.random() < density)})
        labels, edge_labels = rng.choices("0127", k=size), rng.choices("358", k=len(edges))
        graph = OrderedGraph(size, edges, labels=labels, edge_labels=edge_labels)
        with warnings.catch_warnings(action="error"):
            found = cpsolve.read(file(name, write(graph)))
        assert (len(found), found.edge_positions.tolist()) == (size, graph.edge_positions.tolist())
        assert found.labels == (graph.labels if has_labels else None)
        assert found.edge_labels == (graph.edge_labels if has_edge_labels else None)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.graph", "t 3 4\nv 0 1 1\nv 1 1 1\nv 2 1 0\ne 0 1\n", "line 1: .*does not fit the 3 vertices and 1 edge"),
        ("a.graph", "t 2 1\nv 0 1\nv 1 1\ne 0 2\n", "line 4: the vertex 2 has no line 'v'"),
        ("a.graph", "t 2 1\nv 0 1\nv 0 1\ne 0 1\n", "line 3: the vertex 0 is declared twice"),
        ("a.graph", "4 4\n2 3 4\n1\n1 4\n", "line 1: .*promises 4 edges"),
        ("a.metis", "3 1\n2\n3\n\n", "only one of its ends"),
        ("a.metis", "2 1\n2\n1\n1\n", "line 4: there are more than the 2 vertices"),
        ("a.metis", "2 1 1\n2\n1 5\n", "line 2: a weight .* is missing"),
        ("a.lad", "3\n7 1 1\n8 2 0 2\n7 1 5\n", "line 4: a neighbour"),
    ],
)
def test_faults_are_named(file, name, content, cause):
    with pytest.raises(InputError, match=cause):
        cpsolve.read(file(name, content))


def test_arcs_and_names_in_glasgows_csv(file):
    graph = cpsolve.read(file("a.csv", "b,,x\na,,y\nc,,x\na>b,r\nb,c,g\n"))
    assert (list(graph.vertices), graph.labels) == (["b", "a", "c"], ("x", "y", "x"))
    assert dict(zip(graph.edges, graph.edge_labels, strict=True)) == {("a", "b"): "r", ("b", "c"): "g", ("c", "b"): "g"}


CONLLU = "# text = a b\n1\ta\ta\tX\t_\t_\t2\tdep\t_\t_\n2\tb\tb\tX\t_\t_\t0\troot\t_\t_\n"
OTHER_FORMATS = [
    ("a.conllu", CONLLU, "CoNLL-U"),
    ("a.txt", CONLLU, "CoNLL-U"),
    ("iso_r01_s20.A00", struct.pack("<7H", 3, 2, 1, 2, 0, 1, 0), "ARG"),
    ("MUTAG_A.txt", "2, 1\n1, 2\n3, 2\n", "TUDataset"),
    ("MUTAG_graph_indicator.txt", "1\n1\n2\n", "TUDataset"),
    ("a.s6", ":B\n;o\n;p\n", "incremental sparse6"),
    ("a.txt", ":B\n;o\n;p\n", "incremental sparse6"),
    ("a.txt", "chr1\tsrc\tgene\t100\t200\t.\t+\t.\tID=a\n", "GFF"),
    ("a.bed", "chr1\t1\t5\tchr2\t7\t9\tx\n", "BEDPE"),
    ("a.vcf", "##fileformat=VCFv4.2\n1\t5\t.\tA\tC\n", "VCF"),
    ("a.txt", "p cnf 2 1\n1 -2 0\n", "CNF"),
    ("a.dot", "graph { a -- b }\n", "Graphviz"),
    ("rMat", "AdjacencyGraph\n2\n1\n0\n1\n1\n", "Ligra"),
    ("a.txt", "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n", "OFF"),
    ("a.gr", "p ocr 2 2 3\n1 3\n2 3\n2 4\n", "PACE problem 'ocr'"),
    ("a.lp", "edge(1,2).\nedge(2,3).\n", "logic program"),
    ("a.txt", "1\n3 0\n0 2 1 2\n0 1 0\n1 1 0\n", "DGCNN"),
    ("a.txt", "1\t2 3 4\n2\t1 3\n3\t1 2\n4\t1\n", "a list of numbers"),
    ("a.txt", "n 0 red\nn 1 blue\nn 2 red\ne 0 1 x\ne 1 2 y\n", "tags n and e"),
    ("a.txt", "1 2\n3 4 5\n1 3 5 7 9 11 13\n2 4 6 8\n", "from 2 to 7 numbers"),
]


@pytest.mark.parametrize(("name", "content", "cause"), OTHER_FORMATS)
def test_other_formats_are_refused_whatever_order_is_given(file, name, content, cause):
    for options in ({}, {"order": "natural"}, {"order": "appearance"}):
        with pytest.raises(InputError, match=cause) as refusal:
            cpsolve.read(file(name, content), **options)
        assert not offered_readings(refusal.value)
        assert "--order" not in str(refusal.value)


@pytest.mark.parametrize(
    ("name", "content", "edges"),
    [
        ("a.graph", "0 1\n1 2\n", "0-1 1-2"),
        ("matrix_A.txt", "1 2\n2 3\n", "1-2 2-3"),
        ("a.csv", "person,friend,type\n1,2,friend\n2,3,colleague\n", "1-2 2-3"),
        ("a.csv", "buyer,seller,role\n1,2,seller\n2,3,buyer\n", "1-2 2-3"),
        ("a.csv", "1>2,7\n2>3,9\n3>1,7\n", "1-2 2-3 3-1"),
        ("a.txt", "1>2\n2,3\n", "1-2 2-3 3-2"),
        ("a.seg", "ID\tchrom\tloc.start\tloc.end\na\t1\t1\t9\nb\t1\t5\t20\nc\t2\t5\t9\n", "a-b"),
        ("a.dot", ">hairpin\nGAAAC\n(...)\n", "1-5"),
        ("a.st", '#Name: a\n#Length: 5\nGAAAC\n(...)\nSHHHS\nNNNNN\nS1 1..1 "G" 5..5 "C"\n', "1-5"),
    ],
)
def test_a_name_or_a_word_alone_changes_no_reading(file, name, content, edges):
    with warnings.catch_warnings(action="error"):
        assert " ".join(f"{a}-{b}" for a, b in cpsolve.read(file(name, content)).edges) == edges


def test_a_reading_names_its_format_and_what_it_leaves_out():
    reading = cpsolve.read(io.StringIO("2 1 011\n9 2 3\n9 1 3\n")).reading
    assert re.search("metis; 2 vertices, 1 edge; not used: vertex weights and edge weights", reading)


def test_lists_with_colons_are_offered_as_lists(file):
    with pytest.raises(InputError) as refusal:
        cpsolve.read(path := file("a.lst", "1: 2 3\n2: 1 3\n3: 1 2\n"))
    assert len(cpsolve.read(path, **offered_readings(refusal.value)[0]).edges) == 3


def test_damaged_metis_that_could_be_an_edge_list_is_in_doubt(file):
    with pytest.warns(cpsolve.InputWarning, match="as METIS the first line promises 8 edges"):
        cpsolve.read(file("a.graph", "4 8\n2 4\n1 3\n2 4\n1 3\n"))
