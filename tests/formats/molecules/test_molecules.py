import io
from itertools import combinations

import pytest

import cpsolve
from cpsolve import InputError


def atom(name, residue, number, x, record="ATOM", chain="A", conformer=" ", code=" ", element="C"):
    place = f"{x:8.3f}{0:8.3f}{0:8.3f}"
    identity = f"{name:<3}{conformer}{residue:>3} {chain}{number:4}{code}"
    return f"{record:<6}    1  {identity}   {place}  1.00  0.00          {element:>2}\n"


FIRST_MODEL = [
    atom("P", "DA", 1, 0, chain="D", element="P"),
    atom("CA", "ALA", 1, 0),
    atom("CB", "ALA", 1, -1),
    atom("CA", "MSE", 2, 3.5, "HETATM"),
    atom("CA", "GLY", 2, 7, code="A", conformer="A"),
    atom("CA", "GLY", 2, 30, code="A", conformer="B"),
    atom("CA", "SER", 3, 10.8, conformer="A"),
    atom("CA", "THR", 3, 10.8, conformer="B"),
    atom("CA", "CA", 90, 5, "HETATM", element="CA"),
    atom("CA", "GLU", 91, 50, "HETATM"),
    atom("CA", "LYS", 5, 0, chain="B"),
]
PDB = f"MODEL        1\n{''.join(FIRST_MODEL)}ENDMDL\nMODEL        2\n{atom('CA', 'TRP', 8, 0)}ENDMDL\n"


def read(content, format=None, **options):
    return cpsolve.read(io.StringIO(content), format, **options)


def test_only_the_chains_amino_acids_are_vertices():
    graph = read(PDB)
    assert (graph.vertices, "".join(graph.labels)) == (("1", "2", "2A", "3"), "AMGS")
    assert list(graph.edges) == [("1", "2A"), ("2", "3")]


def test_structure_options():
    assert list(read(PDB, atom="cb").edges) == [("2", "3")]
    assert len(read(PDB, cutoff=20, min_separation=1).edges) == 6
    assert (read(PDB, chain="B").labels, read(PDB, model=2).vertices) == (("K",), (8,))


@pytest.mark.parametrize(
    ("content", "format", "options", "message"),
    [
        (PDB, None, {"chain": "D"}, "protein chains are A, B"),
        (PDB, None, {"model": 3}, "no model 3"),
        (PDB.replace("   3.500", "   3.5x0"), None, {}, "line 5: the atom has no valid coordinates"),
        ("just words\n", "pdb", {}, "no amino acid|no atoms"),
        ("data_x\nloop_\n_a.b\n_a.c\n1\n", "mmcif", {}, "line 2: not a valid structure"),
        ("GGC\n((.\n", None, {}, r"line 2: '\(' at base 1 is never closed"),
        ("GGC\n.).\n", None, {}, "closes nothing"),
        ("GGCA\n(.)\n", None, {}, "4 bases but the structure 3"),
        ("1 G 3\n2 A 0\n3 C 2\n", None, {}, "line 1: base 1 pairs with 3, which does not pair back"),
        ("1 G 0\n2 A 0\n4 C 0\n", None, {}, "line 3: expected base 3"),
        ("1 G 0\n2 A 0\n3 C\n", None, {}, "line 3: expected a base"),
        ("3 x\n1 G 0 2 0 1\n2 G 1 3 0 2\n", None, {}, "line 1: the heading promises 3 bases"),
        ("PFRMAT RR\nAAAA\n1 9 0 8 0.9\n", None, {}, "line 3: a residue number is 9"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_molecules(content, format, options, message):
    with pytest.raises(InputError, match=message):
        read(content, format, **options)


@pytest.mark.parametrize(
    "content",
    [
        ">knot\nGgACUC\n([.).] (-1.20)\n",
        "GGA\nCUC\n(A.\n).a\n",
        "Filename: x\n1 G 4\n2 G 6\n3 A 0\n4 C 1\n5 U 0\n6 C 2\n",
        "6 dG = -1\n1 G 0 2 4 1\n2 G 1 3 6 2\n3 A 2 4 0 3\n4 C 3 5 1 4\n5 U 4 6 0 5\n6 C 5 0 2 6\n",
    ],
)
def test_one_pseudoknot_in_every_rna_format(content):
    format = "dot-bracket" if content.startswith("GGA") else None
    assert read(content, format) == cpsolve.OrderedGraph(range(1, 7), [(1, 4), (2, 6)], labels="GGACUC")
    assert len(read(content, format, backbone=True).edges) == 7


def test_strands_and_further_structures():
    for content in ("GG&CC\n((&))\n", ">strand_A\nGG\n((\n>strand_B\nCC\n))\n"):
        assert list(read(content, "dbn", backbone=True).edges) == [(1, 2), (1, 4), (2, 3), (3, 4)]
    two = ">a\nGAC\n(.)\n>b\nAAAA\n....\n"
    with pytest.warns(cpsolve.InputWarning, match="first of 2"):
        assert len(read(two)) == 3
    assert len(read(two, model=2)) == 4


def test_casp_contacts():
    content = "PFRMAT RR\nTARGET T1\nMODEL 1\nMKV\nLAG\n1 4 0 8 0.9\n2 6 0 8 0.3\n1 2 0 8 1\nEND\n"
    assert read(content) == cpsolve.OrderedGraph(range(1, 7), [(1, 4)], labels="MKVLAG")
    assert list(read(content, threshold=0.3).edges) == [(1, 4), (2, 6)]


@pytest.mark.parametrize(
    ("name", "vertices", "edges"),
    [
        ("proteins/d1aw0a_.ent.gz", 72, 243),
        ("proteins/d1cpza_.ent.gz", 68, 227),
        ("structures/1A8O.pdb", 70, 201),
        ("structures/1A8O.cif", 70, 201),
        ("structures/1GBT.cif", 223, 828),
        ("structures/1LCD.pdb", 51, 160),
        ("rna/1ET4-A.dbn", 35, 8),
        ("rna/1ET4-A.bpseq", 35, 8),
    ],
)
def test_public_files_by_name_and_by_content(shared, name, vertices, edges):
    graph = cpsolve.read(shared / "data" / name)
    assert (len(graph), len(graph.edges)) == (vertices, edges)
    assert cpsolve.read(io.BytesIO((shared / "data" / name).read_bytes())) == graph


def test_the_public_pseudoknot_has_its_crossings(shared):
    graph = cpsolve.read(shared / "data/rna/1ET4-A.dbn")
    assert graph == cpsolve.read(shared / "data/rna/1ET4-A.bpseq")
    crossings = sum(a < c < b < d for (a, b), (c, d) in combinations(graph.edges, 2))
    assert cpsolve.count(graph, cpsolve.read("0-2 1-3")) == crossings == 17


def test_two_public_proteins_align(shared):
    host, pattern = (cpsolve.read(shared / f"data/proteins/{name}.ent.gz") for name in ("d1aw0a_", "d1cpza_"))
    result = cpsolve.solve("mcos", host, pattern)
    assert (result.status, result.value, result.similarity) == ("optimal", 215, 2 * 215 / (243 + 227))
    rows = cpsolve.align(result, host, pattern)
    assert [row.replace("-", "") for row in rows] == ["".join(graph.labels) for graph in (host, pattern)]
    assert sum("-" not in column for column in zip(*rows, strict=True)) == len(result.mapping)
