"""Chains, folders, floors, selections and fits of protein structures."""

import os
import random
import warnings
from fractions import Fraction
from pathlib import Path

import gemmi
import numpy as np
import pytest

import cpsolve
from cpsolve import InputError, InputWarning, nearest
from cpsolve.cli import neighbours
from cpsolve.dispatch.ranking import Goal, Ranking
from cpsolve.graph.instance import make_instance
from tests.oracle import matches, random_graph

PROTEINS = Path(__file__).parents[2] / "examples/proteins"
BUNDLE, SHEET = PROTEINS / "bundle-a.pdb", PROTEINS / "sheet-a.pdb"


def chain(path, name="A", change=lambda line: line):
    lines = (line for line in path.read_text().splitlines() if line.startswith("ATOM"))
    return "".join(change(line[:21] + name + line[22:]) + "\n" for line in lines) + "TER\n"


@pytest.mark.parametrize("by_pattern", [False, True])
def test_the_ranking_with_groups_and_a_floor_against_brute_force(by_pattern):
    rng = random.Random(by_pattern)
    for _ in range(60):
        query = cpsolve.OrderedGraph(4, [(0, 2), *random_graph(rng, 4).edges])
        entries = [(rng.choice("abcde"), random_graph(rng, rng.randint(2, 6))) for _ in range(8)]
        goal, best = Goal(rng.randint(1, 3), Fraction(rng.choice([0, 1, 2, 3]), 4), by_pattern), {}
        standings = []
        for number, (_, host) in enumerate(entries):
            total = len(query.edges) + len((query if by_pattern else host).edges)
            standings.append((-Fraction(2 * max(value for _, value in matches("mcos", host, query)), total), number))
        for negated, number in sorted(standings):
            if -negated >= goal.least:
                best.setdefault(entries[number][0], (negated, number))
        ranking = Ranking([(group, make_instance("mcos", host, query)) for group, host in entries], goal, np.inf, 2, 0)
        ranking.settle()
        assert ([one.rank() for one in ranking.leaders], ranking.open) == ([*best.values()][: goal.top], set())


def test_every_chain_and_subfolder_is_searched_or_reported(file, tmp_path):
    file("db/other.pdb", chain(PROTEINS / "bundle-b.pdb"))
    file("db/deep/complex.pdb", chain(SHEET) + chain(BUNDLE, "B") + chain(BUNDLE, "C"))
    folder = tmp_path / "db"
    (folder / "gone.pdb").symlink_to("nowhere")
    (folder / "loop.pdb").symlink_to("loop.pdb")
    (folder / "deep/up").symlink_to(folder)
    os.truncate(file("db/junk.pdb", b""), 1 << 30)
    with pytest.warns(InputWarning, match="skipped"):
        found = nearest(BUNDLE, folder, top=3, preset="protein")
    assert [(hit.name, hit.chain) for hit in found] == [("deep/complex.pdb", "B"), ("other.pdb", "A")]
    assert (found[0].similarity, found.complete, set(found.skipped)) == (1, True, {"gone.pdb", "loop.pdb", "junk.pdb"})
    assert [hit.name for hit in nearest(BUNDLE, folder, glob="[co]*.pdb", chain="A")] == ["other.pdb"]


def test_the_first_of_different_chains_is_warned_of(file):
    with pytest.warns(InputWarning, match='first of 2 chains, which differ; set chain="A" .* or chain="B"'):
        cpsolve.read(mixed := file("mixed.pdb", chain(SHEET) + chain(BUNDLE, "B")))
    with warnings.catch_warnings(action="error"):
        cpsolve.read(file("dimer.pdb", chain(BUNDLE) + chain(BUNDLE, "B").split("\n", 4)[4]))
        assert nearest(mixed, PROTEINS, query_chain="B")[0].name == "bundle-a.pdb"


def test_nothing_above_the_floor_is_a_proved_answer(cli):
    done = cli("nearest", BUNDLE, PROTEINS, "--glob", "sheet*", "--preset", "protein")
    assert (done.exit_code, done.stdout, done.stderr) == (0, "nothing reaches the similarity 0.55\n", "")
    with pytest.warns(InputWarning, match="read with different contacts"):
        nearest(cpsolve.read(BUNDLE), PROTEINS, preset="protein")
    for options in ({"min_similarity": 55}, {"by": "host"}, {"preset": "rna"}, {"residues": "9-1"}):
        with pytest.raises(InputError, match=f"{next(iter(options))} must be"):
            nearest(BUNDLE, PROTEINS, **options)


def test_a_range_of_the_query_is_found_in_the_whole(file):
    (hit,) = nearest(file("query.pdb", chain(BUNDLE)), PROTEINS, residues="10-30", by="query")
    assert (hit.name, hit.similarity, len(hit.graph)) == ("bundle-a.pdb", 1, len(cpsolve.read(BUNDLE)))


def test_a_long_search_shows_its_best_and_how_to_end_it(monkeypatch, capsys):
    monkeypatch.setattr(neighbours, "_LONG_SECONDS", 0)
    shown, rng = [], random.Random(1)
    watcher = neighbours._Watcher(lambda stage, *_: shown.append(stage), has_floor=False)
    query, other = (random_graph(rng, 60, 0.3) for _ in range(2))
    nearest(query, {"hard": other}, time_limit=0.5, progress=watcher.show, best_so_far=watcher.note_best)
    assert shown[-1].startswith("comparing; best so far hard, 0.")
    assert capsys.readouterr().err.count("--min-similarity") == 1


@pytest.mark.parametrize("scale", [1, 0.01])
@pytest.mark.parametrize("suffix", ["pdb", "cif"])
def test_residues_by_number_and_by_plddt(file, scale, suffix):
    text = chain(BUNDLE, change=lambda line: f"{line[:60]}{scale * (40 + int(line[22:26])):6.2f}{line[66:]}")
    as_cif = gemmi.read_pdb_string(text).make_mmcif_document().as_string()
    path = file(f"model.{suffix}", text if suffix == "pdb" else as_cif)
    whole = cpsolve.read(path, preset="protein")
    part = cpsolve.read(path, preset="protein", residues="5-20,22,35-", min_plddt=57)
    assert part == whole.subgraph([17, 18, 19, 20, 22, *whole.vertices[34:]])
    with pytest.raises(InputError, match="no residue is left"):
        cpsolve.read(path, residues="900-")


@pytest.mark.parametrize("header", ["", "EXPDTA    X-RAY DIFFRACTION\n", "CRYST1   63.150   83.590   53.800\n"])
def test_b_factors_are_not_taken_for_plddt(file, header):
    text = header + chain(BUNDLE, change=lambda line: f"{line[:60]}{20 * bool(header):6.2f}{line[66:]}")
    with pytest.warns(InputWarning, match="min_plddt is not applied"):
        assert cpsolve.read(file("crystal.pdb", text), min_plddt=70) == cpsolve.read(BUNDLE)


def test_the_core_fit_writes_the_superposition_that_it_scores(file, tmp_path):
    def swing_tail(line):
        return f"{line[:30]}{float(line[30:38]) + 9 * max(int(line[22:26]) - 36, 0):8.3f}{line[38:]}"

    host, pattern = cpsolve.read(BUNDLE), cpsolve.read(file("tail.pdb", chain(BUNDLE, change=swing_tail)))
    result = cpsolve.solve("mcos", host, pattern, pins={v: v for v in host.vertices})
    core, whole = (cpsolve.superpose(result, host, pattern, fit) for fit in ("core", None))
    assert (core.core_residues, core.core_rmsd < 0.01, whole.core_residues < 30) == (36, True, True)
    core.write(tmp_path / "fit.cif")
    first, second = gemmi.read_structure(str(tmp_path / "fit.cif"))[0]
    distances = np.array([a["CA"][0].pos.dist(b["CA"][0].pos) for a, b in zip(first, second, strict=True)])
    scale = 1.24 * (len(host) - 15) ** (1 / 3) - 1.8
    assert (1 / (1 + (distances / scale) ** 2)).mean() == pytest.approx(core.tm_score, abs=1e-3)


@pytest.mark.parametrize("name", ["A B", "A'B", "'AB", '"A"', "_AB", "#AB"])
def test_an_odd_residue_name_gives_valid_mmcif(file, tmp_path, name):
    text = chain(BUNDLE, change=lambda line: line[:17] + name + line[20:] if int(line[22:26]) == 5 else line)
    graph = cpsolve.read(file("odd.pdb", text))
    cpsolve.superpose(cpsolve.solve("mcos", graph, graph), graph, graph).write(tmp_path / "fit.cif")
    assert gemmi.read_structure(str(tmp_path / "fit.cif"))[0][0][4].name == name


@pytest.mark.parametrize(
    ("folder", "options", "hit"),
    [
        ("second-chain", {}, ("complex.pdb", "B")),
        ("subfolder", {}, ("ab/copy.pdb", "A")),
        ("domain", {"by": "query"}, ("contains-query.pdb", "A")),
    ],
)
def test_the_shared_cases(shared, folder, options, hit):
    (found,) = nearest(shared / "cases/structures/query.pdb", shared / "cases/structures" / folder, **options)
    assert (found.name, found.chain, found.value) == (*hit, 58)


def test_low_values_in_a_file_that_does_not_say_what_they_are(file):
    text = chain(BUNDLE, change=lambda line: f"{line[:60]}{20 + int(line[22:26]):6.2f}{line[66:]}")
    with pytest.warns(InputWarning, match="may not be pLDDT"):
        unsure = cpsolve.read(file("bare.pdb", text), min_plddt=60)
    header = "TITLE     ALPHAFOLD MONOMER\nCRYST1    1.000    1.000    1.000\n"
    assert cpsolve.read(file("model.pdb", header + text), min_plddt=60) == unsure
    with pytest.raises(InputError, match="highest value is 30, and the file does not say"):
        cpsolve.read(file("bare.pdb", text), min_plddt=60, residues="1-10")


def test_the_preset_compares_only_structures(file):
    file("copy.pdb", BUNDLE.read_text())
    folder = file("edges.txt", "0 1\n1 2\n2 3\n").parent
    with pytest.warns(InputWarning, match="it is no structure"):
        found = nearest(BUNDLE, folder, top=2, preset="protein", min_similarity=0)
    assert ([hit.name for hit in found], list(found.skipped)) == (["copy.pdb"], ["edges.txt"])


def test_a_structure_is_not_overwritten_by_its_superposition(file, cli):
    host = file("host.pdb", BUNDLE.read_text())
    assert "one of the inputs" in cli("solve", "mcos", host, BUNDLE, "--superpose", host).stderr
    assert host.read_text() == BUNDLE.read_text()


def test_the_pieces_of_a_cleaved_chain_are_joined(file):
    def cut(line):
        return line[:21] + "ABC"[(int(line[22:26]) > 10) + (int(line[22:26]) > 25)] + line[22:]

    cleaved = file("db/cleaved.pdb", chain(BUNDLE, change=cut))
    whole, joined = cpsolve.read(BUNDLE), cpsolve.read(cleaved, chain="A,B,C")
    assert (joined.labels, joined.edge_positions.tolist()) == (whole.labels, whole.edge_positions.tolist())
    for options in ({}, {"chain": "A,B,C", "query_chain": "A"}):
        (hit,) = nearest(BUNDLE, cleaved.parent, **options)
        assert (hit.chain, hit.similarity) == ("A,B,C", 1)
    with pytest.warns(InputWarning, match="--query-chain A,B,C"):
        nearest(cleaved, PROTEINS)
    with pytest.raises(InputError, match="no protein chain 'D'; the protein chains are A, B, C"):
        cpsolve.read(cleaved, chain="A,D")


def test_joined_chains_with_the_same_numbers_keep_their_residues_apart(file):
    both = cpsolve.read(file("dimer.pdb", chain(SHEET) + chain(BUNDLE, "B")), chain="B,A")
    assert both.labels == cpsolve.read(BUNDLE).labels + cpsolve.read(SHEET).labels
    assert cpsolve.superpose(cpsolve.solve("mcos", both, both), both, both).rmsd < 1e-6
