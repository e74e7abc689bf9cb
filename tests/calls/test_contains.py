"""Batches of small questions, from Python and as a stream."""

import gzip
import random
from itertools import permutations

import networkx as nx
import numpy as np
import pytest

import cpsolve
from cpsolve import InputError, OrderedGraph, contains
from cpsolve.cli import filtering
from tests.oracle import contains_pattern, matches, random_graph, slots


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("induced", [False, True])
def test_graphs_against_brute_force(directed, induced):
    rng, kind = random.Random(1), {"directed": directed, "loops": True}
    hosts = [random_graph(rng, rng.randint(0, 8), **kind) for _ in range(60)]
    patterns = [random_graph(rng, rng.randint(0, 4), 0.2, **kind) for _ in range(25)]
    if not induced:
        free = ([pair for pair in slots(len(one), **kind) if pair not in one.edges] for one in patterns)
        patterns += [OrderedGraph(one, non_edges=pairs[::3]) for one, pairs in zip(patterns[:], free, strict=True)]
    expected = [[any(matches("oisi" if induced else "osi", host, one)) for one in patterns] for host in hosts]
    assert contains(hosts, patterns, induced).tolist() == expected


def test_hosts_around_the_size_of_a_word():
    rng = random.Random(2)
    hosts = [random_graph(rng, n, 0.04) for n in (62, 63, 64, 65, 130) for _ in range(4)]
    patterns = [random_graph(rng, 6, 0.3) for _ in range(12)] + [hosts[8], hosts[12], OrderedGraph(64)]
    expected = [[cpsolve.solve("osi", host, pattern).status == "yes" for pattern in patterns] for host in hosts]
    assert contains(hosts, patterns).tolist() == expected


@pytest.mark.parametrize(
    "form",
    [list, np.array, lambda rows: np.array(rows) / 7, lambda rows: [[300 * v for v in row] for row in rows], iter],
)
def test_permutations_in_any_form(form):
    hosts, patterns = list(permutations(range(6))) * 2, [(1, 3, 2, 4), (2, 1), (2, 4, 1, 3), (1,)]
    expected = [[contains_pattern(host, pattern) for pattern in patterns] for host in hosts]
    assert contains(form(hosts), patterns).tolist() == expected


def test_a_permutation_pattern_is_induced_unless_told_otherwise():
    for pattern in ("12", "perm:12", (1, 2), [np.array([1, 2])]):
        assert contains([(2, 1), (), (5, 1, 3)], pattern).tolist() == [[False], [False], [True]]
    with pytest.warns(cpsolve.InputWarning, match="only the inversions are kept"):
        assert contains([(2, 1)], "12", induced=False).tolist() == [[True]]
    assert contains([], ["12", "21"]).shape == (0, 2)


@pytest.mark.parametrize(
    ("hosts", "pattern", "cause"),
    [
        ([(1, 2), (3, 3)], "12", r"hosts\[1\]: the vertex 3 is listed more than once"),
        ([(1, 2), "x"], "12", r"hosts\[1\]: x: no such file"),
        (OrderedGraph(2), "12", r"write \[host\]"),
        ([OrderedGraph(2)], "0>1", "a pattern is directed but a host is not"),
        ([cpsolve.read("0/1")], "0-1", "the host has non-edges"),
    ],
)
def test_bad_batches(hosts, pattern, cause):
    with pytest.raises(InputError, match=cause):
        contains(hosts, pattern)


@pytest.mark.parametrize("block_bytes", [7, 1 << 20])
def test_filter_keeps_the_lines_of_graphs(cli, monkeypatch, block_bytes):
    monkeypatch.setattr(filtering, "_BLOCK_BYTES", block_bytes)
    rng, avoided, wanted = random.Random(3), cpsolve.read("0-2 1/2"), cpsolve.read("0-1")
    graphs = [
        random_graph(rng, n, 0.8 / max(n, 1) ** 0.5 / (1 + n // 9)) for n in [0, 1, 28, 29, 62, 63, 70, *[3, 5, 7] * 30]
    ]
    writers = [nx.to_graph6_bytes] * 20 + [nx.to_sparse6_bytes]
    lines = [writers[row % 21](graph.to_networkx(), header=False).decode() for row, graph in enumerate(graphs)]
    kept = [
        line
        for line, g in zip(lines, graphs, strict=True)
        if not cpsolve.count(g, avoided) and cpsolve.count(g, wanted)
    ]
    words = "filter", "--avoid", "0-2 1/2", "--contain", "0-1"
    assert cli(*words, stdin=">>graph6<<" + "".join(lines)).stdout == "".join(kept) != ""
    assert cli(*words, "--count", stdin="\r\n".join(lines).rstrip()).stdout == f"{len(kept)}\n"


@pytest.mark.parametrize(
    "spell", [lambda p: "".join(map(str, p)), lambda p: " ".join(map(str, p)), str, lambda p: str([10 * v for v in p])]
)
def test_filter_counts_permutations(cli, spell):
    lines = "# all of length 6\n" + "".join(f"{spell(one)}\n" for one in permutations(range(1, 7)))
    assert cli("filter", "--avoid", "1324", "--count", stdin=lines).stdout == "513\n"


def test_filter_reads_digraph6_and_names_a_bad_line(cli):
    assert cli("filter", "--contain", "0>1 2>0", stdin="&BP_\n&BO?\n").stdout == "&BP_\n"
    for stream, cause in [("12\n\n1 1\n", "line 3: '1' comes twice"), ("A_\nA__\n", "line 2: not valid graph6")]:
        done = cli("filter", "--avoid", "12", stdin=stream)
        assert (done.exit_code, cause in done.stderr) == (2, True)


@pytest.mark.parametrize("pattern", ["123", "1 2 3", "1,2,3", "perm:123"])
def test_the_spellings_of_a_permutation(pattern):
    assert contains([(1, 2, 3), (3, 2, 1)], [pattern, "3 2 1", "2 1 0"]).tolist() == [[1, 0, 0], [0, 1, 1]]
    assert contains([(2**63 + 2, 2**63 + 1, 1)], ["321", pattern]).tolist() == [[True, False]]


@pytest.mark.parametrize("pattern", ["1-32", "132,213", "0 1 2"])
def test_text_that_may_have_been_meant_as_a_permutation(pattern):
    with pytest.warns(cpsolve.InputWarning, match="is taken as a graph"):
        contains([(1, 3, 2)], pattern)


def test_filter_unpacks_gzip_and_keeps_what_came_before_a_bad_line(cli):
    packed = gzip.compress(b"213\n132\n(1,2)(3,4)\n")
    done = cli("filter", "--avoid", "132", stdin=packed)
    assert (done.stdout, "line 3: this is cycle notation" in done.stderr) == ("213\n", True)
    assert "cannot be read" in cli("filter", "--avoid", "132", stdin=gzip.compress(b"12\n" * 99)[:-9]).stderr
    assert cli("filter", "--avoid", "0/1", "--directed", "--count", stdin="&AO\n&A?\n").stdout == "1\n"
