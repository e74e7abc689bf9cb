"""A reading explains its file: each kind of file reads as meant, says so, or is refused with the option to set."""

import io
import warnings

import pytest

import cpsolve
from cpsolve.graph import size_limits

NATURAL = {"order": "natural"}
GRAPHML = '<graphml>{}<graph edgedefault="undirected">{}</graph></graphml>'
NODES = '<node id="1"/><node id="2"/><node id="3"/><edge source="1" target="3"/>'


def read(content, name="input", **options):
    stream = io.BytesIO(content.encode() if isinstance(content, str) else content)
    stream.name = name
    return cpsolve.read(stream, **options)


def edges(graph):
    return " ".join(f"{a}{'>' if graph.directed else '-'}{b}" for a, b in graph.edges)


def atom(number, x, residue="ALA ", name=" CA ", chain="A", segment=""):
    return (
        f"ATOM  {number:5} {name} {residue}{chain}{number:4}    {x:8.3f}   0.000   0.000  1.00  0.00      {segment}\n"
    )


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        (",a,b\n0,4,9\n1,9,6\n", {}, "4-9 6-9"),
        ('"from" "to"\n"1" 4 9\n"2" 9 6\n', {}, "4-9 6-9"),
        ("id,from_user,to_user\n7,4,9\n8,9,6\n", {}, "4-9 6-9"),
        ("# FromNodeId\tToNodeId\n4\t9\n", {}, "4-9"),
        ("source,target\n#tag,ann\nann,#topic\n", NATURAL, "#tag-ann #topic-ann"),
        ("#tag,ann\nbob,cy\n", NATURAL | {"comments": False, "header": False}, "#tag-ann bob-cy"),
        ("source,target\n1,2.0\n2,3.0\n4,NaN\n", {}, "1-2 2-3"),
        ("source,target\nNA,US\n", NATURAL | {"missing": ""}, "NA-US"),
        ('source,target\n2,"1,000"\n2,3\n', {}, "2-3 2-1000"),
        ("from,to,directed\n2,1,true\n", {}, "2>1"),
        ("source,target,score\n1,2,0.9\n2,3,0.1\n", {"threshold": 0.5}, "1-2"),
        ("4 4 2\n1 2\n2 4\n", {}, "1-2 2-4"),
        ("0,1,2\n0,0,1\n0,0,0\n1,0,0\n", {}, "0-2"),
        ("1 .8 .1\n.8 1 .6\n.1 .6 1\n", {"format": "matrix", "threshold": 0.5}, "0-1 1-2"),
        ("\x1b[32m%%MatrixMarket\x1b[0m matrix coordinate pattern general\n3 3 1\n3 1\n", {}, "3>1"),
        ("%%MatrixMarket matrix array real symmetric\n2 2\n0\n5\n0\n", {}, "1-2"),
        (":CcM\n", {}, "0-1 0-2 1-2 2-3"),
        ("&BP_\n", {}, "0>1 1>2 2>0"),
        ('*Vertices 3\n1 "x y"\n2 b\n3 c\n*Arcslist\n1 2 3\n', {}, "x y>b x y>c"),
        ("3 1 2 0\n1 0", {"format": "lad"}, "0-2"),
        (
            GRAPHML.format("", '<key id="k" attr.type="int"/><node id="0"><data key="k">?</data></node>' + NODES),
            {},
            "1-3",
        ),
        ("graph [ node [ id 1 size NaN ] node [ id 2 ] edge [ source 1 target 2 w -Inf ] ]", {}, "1-2"),
        ("2 7 0 8 0.91\n1 9 0 8 0.2\n", {}, "2-7"),
        ("PFRMAT RR\nMODEL 1\n1 6 8 12 0.9\n2 5 0 8 0.9\nENDMDL\n", {}, "2-5"),
        ("LEN 5\nCON 1 4 0.8\n", {}, "1-4"),
        ("GGAAACC\n((...)) (-1.20 = -1.00 +  -0.20)\n", {}, "1-7 2-6"),
        ("GGAAACC\n((...)) ( -1.20)\n({,..)} [ -1.50]\n....... {  0.00 d=1.20}\n", {}, "1-7 2-6"),
        ("# STOCKHOLM 1.0\nx G-GAC\n#=GC SS_cons <<.>>\n//\n", {}, "1-4"),
        ("3 t\n1 G 0 2 3 100\n2 A 1 3 0 100A\n3 C 2 0 1 -5\n", {"format": "ct"}, "1-3"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*without two ends")
def test_files_read_as_meant(content, options, expected):
    assert edges(read(content, **options)) == expected


@pytest.mark.parametrize(
    ("first", "near", "far", "options"),
    [
        ("1773392400000", "1773392700000", "1773393400000", {}),
        ("1773392400000000", "1773392700000000", "1773393400000000", {}),
        ("1773392400000000000", "1773392700000000000", "1773393000000000001", {}),
        ("0", "5", "11", {"time_unit": "m"}),
        ("11.55", "12.00", "12.20", {"time_unit": "clock"}),
        ("11:58 AM", "12:03 PM", "11:59 PM", {}),
        ("20260131235800", "20260201000300", "20260201001400", {}),
        ("2026-03-02 09:00 UTC+2", "2026-03-02 08:05 GMT+0100", "2026-03-02 09:00 UTC", {}),
    ],
)
def test_times(first, near, far, options):
    log = read(f"user,time\nann,{first}\nann,{near}\nann,{far}\n", window="5m", **options)
    assert (list(log.vertices), edges(log)) == ([1, 2, 3], "1-2")


def test_a_duration_with_a_unit_holds_for_times_left_in_milliseconds():
    rows = "name,start,end\na,1773392400000,1773399000000\nb,1773392700000,1773399000000\n"
    counts = [cpsolve.count(read(rows), cpsolve.read("0-1"), max_duration=limit) for limit in ("4m", "5m")]
    assert counts == [0, 1]


@pytest.mark.parametrize(
    ("content", "options", "advice"),
    [
        ("0 1 2 3\n1 2\n", {}, "adjlist"),
        (",a,b,c\na,0,1,1\nb,1,0,0\nc,1,0,0\nTotal,2,1,1\n", {}, "matrix with a further row"),
        ("source,target,type\n1,2,Directed\n2,3,Undirected\n", {}, "--directed"),
        ("user,created_date,due_date,time\nann,2026-01-01,2026-01-02,9:00\n", {"window": 1}, r"date\+time"),
        ('<?xml version="1.0"?>\n<log xes.version="1.0"></log>', {}, "this is XES"),
        (b"\x83\xa7version\xa50.3.0\xaadataBlocks\x91", {}, "this is BinaryCIF"),
        ("digraph G {\n 1 -> 2\n}\n", {}, "this is Graphviz"),
    ],
)
def test_doubt_is_refused_with_what_settles_it(content, options, advice):
    with pytest.raises(cpsolve.InputError, match=advice):
        read(content, **options)


@pytest.mark.parametrize(
    ("content", "options", "remark"),
    [
        ("# Directed graph\n1 2\n", {}, "--directed"),
        ("p edge 3 2\ne 1 2\n", {}, "count each edge twice"),
        ("sender,receiver,time\nann,null,1\nbob,null,2\n", {"window": 5}, "taken as missing"),
        (GRAPHML.format("", NODES + '<edge source="1" target="9"/>'), {}, "not declared"),
        (GRAPHML.format("", '<node id="0"><graph>' + NODES + "</graph></node>"), {}, "nested"),
        (atom(1, 0, chain=" ") + "TER\n" + atom(2, 3, chain=" "), {}, "first of 2 unnamed chains"),
    ],
)
def test_assumptions_are_warned_of_and_stand_in_the_reading(content, options, remark):
    with pytest.warns(cpsolve.InputWarning, match=remark) as caught:
        graph = read(content, **options)
    assert str(caught[0].message).split(": ", 1)[1].split(";")[0] in graph.reading


def test_the_reading_accounts_for_columns_and_rows():
    rows = "sender,receiver,event_date,time,note\nann,bob,2026-03-02,09:00,x\nbob,,2026-03-02,09:01,y\n"
    assert read(rows, "folder/log.csv", window="5m").reading == (
        "log.csv: events; sender, receiver and event_date + time; 2 events, 1 edge; "
        "1 row without a receiver; not used: note"
    )
    assert cpsolve.OrderedGraph(2).reading is None


def test_structures_from_simulation_programs():
    names = ["NALA", "HSD ", "CYX ", "LYSH"]
    first = "".join(atom(n, 3.0 * n, name, "CA  ", " ", "PROA") for n, name in enumerate(names, 1))
    both = first + atom(1, 50, "GLY ", "CA  ", " ", "PROB") + atom(2, 90, "CAL ", "CA  ", " ", "IONS")
    with pytest.warns(cpsolve.InputWarning, match="--chain PROB"):
        graph = read(both, "md.pdb")
    assert ("".join(graph.labels), edges(graph)) == ("AHCK", "1-3 2-4")
    assert graph.reading.startswith("md.pdb: chain PROA of PROA, PROB; 4 residues, 2 contacts")
    assert read(both, chain="PROB").labels == ("G",)


def test_graphml_defaults_apply():
    key = '<key id="k" for="node" attr.name="label"><default>C</default></key>'
    nodes = '<node id="1"/><node id="2"><data key="k">N</data></node>'
    assert read(GRAPHML.format(key, nodes)).labels == ("C", "N")


def test_a_huge_cutoff_is_refused_before_the_pairs_are_listed(monkeypatch):
    monkeypatch.setattr(size_limits, "MAX_EDGES", 100)
    monkeypatch.setattr("numpy.argwhere", lambda _: pytest.fail("pairs were listed"))
    with pytest.raises(cpsolve.InputError, match="lower the cutoff"), warnings.catch_warnings(action="error"):
        read("".join(atom(n, n) for n in range(1, 40)), cutoff=1000)


@pytest.mark.parametrize("spell", [str, "v{}".format])
@pytest.mark.parametrize("odd_row", ["{},{}", " {} , {}", '"{}",{}', "{},{} # note", "\n# note\n{},{}", "{},{},"])
def test_an_odd_row_deep_in_a_large_file_reads_as_it_would_at_the_top(spell, odd_row):
    rows = [f"{spell(n)},{spell(n + 2)}" for n in range(3000)]
    rows[2500] = odd_row.format(spell(2500), spell(2502))
    graph = read("source,target\n" + "\n".join(rows), **NATURAL if spell is not str else {})
    assert graph.edge_positions.tolist() == [[n, n + 2] for n in range(3000)]


@pytest.mark.parametrize("row", ["#DIV/0!,1", "#tag,1", "%x,1"])
def test_a_row_of_our_own_file_that_starts_like_a_comment_is_reported(file, row):
    path = file("own.csv", f"# cpsolve edges 1 undirected numeric\nsource,target\n# a note\n{row}\n1,4\n")
    with pytest.warns(cpsolve.InputWarning, match="line 4: 1 row taken as commented out"):
        assert list(cpsolve.read(path).edges) == [(1, 4)]


def test_blanks_in_a_matrix_are_missing_values_only_beside_zeros_and_off_the_diagonal():
    with pytest.warns(cpsolve.InputWarning, match="2 missing values taken as no edge"):
        assert edges(read(",a,b,c\na,0,1,\nb,1,0,\nc,1,0,\n")) == "a>b b>a c>a"
    with warnings.catch_warnings(action="error"):
        assert edges(read(",a,b,c\na,,1,1\nb,1,,0\nc,1,0,\n")) == "a-b a-c"
        assert edges(read(",a,b,c\na,,1,1\nb,1,,\nc,1,,\n")) == "a-b a-c"
