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
    "weighted-path.txt": ({}, "0-1 1-2 2-3 3-4 4-5"),
    "weighted-start.csv": ({}, "0-1 0-3 1-2"),
    "falling-path.txt": ({}, "0-1 1-2 2-3"),
    "lone-vertex.txt": ({}, (4, 2)),
    "chain-to-zero.csv": ({"order": "appearance"}, (5, 4)),
    "headerless.log": ({"window": 5}, (3, 2)),
    "decimal-times.csv": ({"window": 15}, (4, 1)),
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
# name: the numbers of vertices and edges, and the labels
FORMATS = {
    "title-as-value.csv": (4, 3, None),
    "bed-header.bed": (3, 1, None),
    "bed-numeric.bed": (3, 1, None),
    "bed-bookended.bed": (3, 0, None),
    "bed-chromosomes.csv": (3, 0, None),
    "tve.graph": (4, 3, "5 6 5 6"),
    "metis.graph": (4, 4, None),
    "glasgow-labels.csv": (3, 2, "red blue red"),
    "vertex-labelled.lad": (3, 2, "7 8 7"),
    "hairpin.dot": (9, 3, "G G G A A A C C C"),
    "single.st": (9, 3, "G G G A A A C C C"),
}
CYCLE, REPLY = "a>b b>c c>a", "a>b b>a"
# name: a motif, options, its count, and a part of the one warning that is due
LOGS = {
    "pair-banks.csv": (CYCLE, {}, 1, "--sender"),
    "direction-payee.csv": (CYCLE, {}, 1, None),
    "zeek-conn.log": ("a>b a>c", {}, 1, None),
    "time-length.csv": ("a>b b>c", {}, 1, "--time started"),
    "unit-day.csv": (REPLY, {"max_duration": "7d", "columns": "sender,receiver,day"}, 0, None),
    "unit-zero.csv": (CYCLE, {"max_duration": "1h"}, 1, None),
    "year-dash.csv": (REPLY, {"max_duration": "1h"}, 1, "--date-order"),
    "ties-statement.csv": (CYCLE, {}, 0, "--newest-first"),
    "sides-card.csv": ("a>m b>m", {}, 1, "--bipartite"),
    "kind-case.csv": ("a:fail a:login", {}, 1, "'Fail'"),
    "names-rounded.csv": (REPLY, {}, 1, "looks rounded"),
    "json-lines.jsonl": (REPLY, {}, 1, None),
    "stamp-kibana.csv": ("a a", {}, 1, None),
    "row-no-time.csv": (REPLY, {"skip_untimed": True}, 1, None),
    "warn-process.csv": ("a:open a:close", {}, 1, None),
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


@pytest.mark.parametrize("name", LOGS)
def test_logs(shared, name):
    motif, options, count, remark = LOGS[name]
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert cpsolve.count(shared / "cases/logs" / name, f"motif:{motif}", **options) == count
    assert [remark and remark in str(warning.message) for warning in caught] == [True] * bool(remark)


def test_logs_that_need_an_option_and_what_their_answers_name(case):
    assert cpsolve.count(case("ties-statement.csv", newest_first=True), f"motif:{CYCLE}") == 1
    assert cpsolve.count(case("sides-card.csv", format="events", bipartite=True), "motif:a>m b>m") == 3
    (found,) = cpsolve.embeddings(case("names-addresses.csv", format="events"), f"motif:{REPLY}")
    assert found.participants["a"] == "192.168.100.200"
    (found,) = cpsolve.embeddings(case("ids-transaction.csv", format="events"), f"motif:{CYCLE}")
    assert list(found.values()) == [3, 1, 2]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", FORMATS)
def test_other_formats(case, name):
    graph = case(name)
    assert (len(graph), len(graph.edges), graph.labels and " ".join(graph.labels)) == FORMATS[name]


@pytest.mark.filterwarnings("error")
def test_quotes_records_and_pieces(case, shared):
    assert len(case("zeek-quote.log", format="events")) == 6
    assert list(case("metis.graph").edges) == [(1, 2), (1, 4), (2, 3), (3, 4)]
    (hit,) = cpsolve.nearest("((...)).((...))", shared / "cases/formats/records.dbn")
    assert (hit.name, hit.similarity) == ("two", 1)
    folder = shared / "cases/structures/cleaved"
    with pytest.warns(cpsolve.InputWarning, match="whole.pdb: it has no chain B or C"):
        assert cpsolve.nearest(folder / "whole.pdb", folder / "folder", chain="A,B,C")[0].similarity == 1


@pytest.mark.parametrize(
    ("name", "format"), [("sif.sif", "SIF"), ("quote.conllu", "CoNLL-U"), ("incremental.s6", "incremental sparse6")]
)
def test_refusals_by_name(case, name, format):
    with pytest.raises(cpsolve.InputError, match=format):
        case(name)


@pytest.mark.parametrize(
    ("name", "remark"),
    [
        ("iv-fromto.csv", "--format intervals"),
        ("nm-header.txt", "not as the size.*--header"),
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
