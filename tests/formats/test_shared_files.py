"""The ordinary and the real files of the shared folder have the readings that are listed beside them."""

import re
import warnings

import pytest

import cpsolve

NATURAL = {"order": "natural"}
HELIX = (8, 15)
# name: options, and either the edges or the numbers of vertices and edges
CASES = {
    "iv-datecol.csv": ({}, (2, 0)),
    "ev-daycol2.csv": ({"window": "10m"}, (2, 0)),
    "iv-ampm.csv": ({}, "a-b"),
    "iv-fromto.csv": ({"format": "intervals"}, "a-b"),
    "hash-room.csv": ({}, (3, 2)),
    "hash-id.csv": ({"window": 60}, (3, 3)),
    "hash-header.csv": ({}, "10-20 10-30 20-30"),
    "string.tsv": (NATURAL, "A-B B-C"),
    "pandas-idx.csv": ({}, "10-20 20-30"),
    "index-col.csv": ({}, "5-6 5-8 6-7 7-8"),
    "adj_noindex.csv": ({}, "0-2 1-3 2-4"),
    "r-matrix.csv": ({}, "1-2 2-3"),
    "blank-matrix.csv": ({}, "a-b b-c"),
    "nm-header.txt": ({"header": True}, (5, 3)),
    "thousands.csv": ({}, "1-2 2-3 3-1200 950-1200"),
    "gephi.csv": ({}, "1>2 2>1"),
    "float_ids.csv": ({"window": 60}, "1-2"),
    "ev-na.csv": ({"window": 60}, (2, 0)),
    "epoch_ms.csv": ({"window": "5m"}, (4, 3)),
    "yyyymmdd.csv": ({"window": "1d"}, (2, 0)),
    "dotted_time.csv": ({"window": "5m"}, (2, 0)),
    "ev-utc2.csv": ({"window": "10m"}, "1-2"),
    "path.mtx": ({}, (5, 2)),
    "cycle.s6": ({}, "0-1 0-4 1-2 2-3 3-4"),
    "pajek.net": ({}, "a-b b-c"),
    "glasgow-dir.csv": (NATURAL, "a>b b>c"),
    "twice.col": ({}, "1-2 2-3"),
    "wrapped.lad": ({}, "0-1 0-2"),
    "helix.pdb": ({}, HELIX),
    "four_letter.pdb": ({}, HELIX),
    "left_ca.pdb": ({}, HELIX),
    "helix.pqr": ({}, HELIX),
    "no_alt_id.cif": ({}, HELIX),
    "two_segments.pdb": ({}, HELIX),
    "psicov.con": ({}, "1-4 2-6"),
    "endmdl.rr": ({}, "1-5"),
    "rfar.rr": ({}, "1-5 1-8"),
    "scores.mat": ({"threshold": 0.5}, "0-3"),
    "contacts.map": ({}, (6, 2)),
    "rnafold_p.dbn": ({}, (13, 4)),
    "subopt.txt": ({}, (13, 4)),
    "two_structures.dbn": ({}, (13, 4)),
    "gquad.dbn": ({}, (21, 3)),
    "hairpin.sto": ({}, (12, 4)),
    "neg.ct": ({}, (3, 1)),
}
REAL = {
    "proteins/d1aw0a_.ent.gz": (72, 243),
    "proteins/d1cpza_.ent.gz": (68, 227),
    "structures/1A8O.pdb": (70, 201),
    "structures/1A8O.cif": (70, 201),
    "structures/1GBT.cif": (223, 828),
    "structures/1LCD.pdb": (51, 160),
    "rna/1ET4-A.dbn": (35, 8),
    "rna/1ET4-A.bpseq": (35, 8),
    "exports/adk_open.pdb": (214, 687),
    "exports/1guuA.deepmetapsicov.con.gz": (None, 173),
    "exports/1eaz.rr.gz": (None, 14),
    "exports/rnafold.theo.gold.gz": (104, 36),
    "exports/chesapeake.mtx.gz": (39, 170),
}


@pytest.fixture
def case(shared):
    def read(name, **options):
        (path,) = (shared / "cases").rglob(name)
        return cpsolve.read(path, **options)

    return read


@pytest.mark.filterwarnings("ignore::cpsolve.InputWarning")
@pytest.mark.parametrize("name", CASES)
def test_ordinary_files(case, name):
    options, expected = CASES[name]
    graph = case(name, **options)
    edges = " ".join(f"{a}{'>' if graph.directed else '-'}{b}" for a, b in graph.edges)
    assert expected in (edges, (len(graph), len(graph.edges)))


@pytest.mark.parametrize(
    ("name", "cause"), [("iv-fromto.csv", "--format"), ("nm-header.txt", "--header"), ("sif.sif", "SIF")]
)
def test_files_with_two_readings_are_refused(case, name, cause):
    with pytest.raises(cpsolve.InputError, match=cause):
        case(name)


@pytest.mark.parametrize(
    ("name", "remark"),
    [
        ("nested.graphml", "nested"),
        ("two.graphml", "first of 2 graphs"),
        ("dangling.graphml", "not declared"),
        ("scores.mat", "every pair is joined"),
        ("two_structures.dbn", "first of 2 structures"),
    ],
)
def test_losses_are_warned_of(case, name, remark):
    with pytest.warns(cpsolve.InputWarning, match=remark):
        case(name)


def test_labels_and_chains(case):
    assert case("default.graphml").labels == ("C", "N", "C")
    assert "".join(case("helix.pdb").labels) == "".join(case("md_names.pdb").labels) == "AHHCDEKH"
    assert "chain PROB of PROA, PROB" in case("two_segments.pdb", chain="PROB").reading
    assert len(case("ca_ion.pdb")) == 6


@pytest.mark.parametrize("name", REAL)
def test_real_files(shared, name):
    (path,) = (shared / "data").glob(f"{name}*")
    graph, (vertices, edges) = cpsolve.read(path), REAL[name]
    assert (len(graph), len(graph.edges)) == (vertices or len(graph), edges)


def test_real_logs(shared):
    messages = cpsolve.read(shared / "data/events/CollegeMsg.txt.gz", window=600)
    assert (len(messages), len(messages.edges)) == (59_835, 173_975)
    with warnings.catch_warnings(action="ignore"):
        process = cpsolve.read(shared / "data/exports/running-example.csv.gz", window="1d")
    assert re.search("case:concept:name and time:timestamp; 42 events", process.reading)
