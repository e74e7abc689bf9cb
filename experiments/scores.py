"""Scored matches on real data, from the folder that CPSOLVE_SHARED names (`pip install biopython ViennaRNA`).

Related proteins are solved with BLOSUM62 beside plain MCOS, and beside map_align if PEER_PROGRAMS has it. RNAs are
aligned from their sequences alone, and compared with Rfam's curated alignments.
"""

import copy
import gzip
import importlib
import math
import os
import random
import statistics
import tempfile
import time
from functools import cache, partial
from itertools import combinations
from pathlib import Path
from typing import Any

import click
import numpy as np
from timing import program_output, timed

import cpsolve
from cpsolve import OrderedGraph, Scoring
from cpsolve.cli.terminal import show_table
from cpsolve.output import seconds_text

_PROTEINS = ("d1aw0a_ d1cpza_", "d1b00a_ d1mb3a_", "d1ctqa_ d1r2qa_", "d1amfa_ d1atga_", "d1cpta_ d1jipa_")
_LEAST_PROBABILITY, _CHANCE = 0.01, 0.003
_BY_PAIRS = Scoring(vertex=(20, -10), edge="sum", gap_open=60, gap_extend=10)
_BY_SEQUENCE = Scoring(vertex=(20, -10), edge=0, gap_open=60, gap_extend=10)
_LIKE_MAP_ALIGN = Scoring(edge="min", gap_open=0.495, gap_extend=0.005)  # its total halves the gap costs


@click.command(help=__doc__)
@click.option("--pairs", default=100, show_default=True)
@click.option("--seed", default=0, show_default=True)
def main(pairs: int, seed: int) -> None:
    if not (data := Path(os.environ.get("CPSOLVE_SHARED", ""), "data")).is_dir():
        raise click.UsageError("set CPSOLVE_SHARED to the folder that holds data/proteins")
    proteins = [[cpsolve.read(next((data / "proteins").glob(f"{name}*"))) for name in two.split()] for two in _PROTEINS]
    show_table([["pair", "score", "time", "times plain MCOS", "check"], *map(_with_blosum, _PROTEINS, proteins)])
    if Path(os.environ.get("PEER_PROGRAMS", ""), "map_align").is_file():
        print()
        titles = ["pair", "score", "time", "map_align's match", "its time", "ratio"]
        show_table([titles, *map(_beside_map_align, _PROTEINS, proteins)])
    print()
    rows = [row for name in ("tRNA", "Vault") for row in _rna(data / f"alignments/{name}.sto.gz", pairs, seed)]
    show_table([["family", "match", "curated pairs", "proved in 2 s", "median time"], *rows])


def _solve(graphs: list[OrderedGraph], scoring: Scoring | None, **options: Any) -> cpsolve.Result:
    return cpsolve.solve("mcos", copy.copy(graphs[0]), copy.copy(graphs[1]), workers=1, scoring=scoring, **options)


def _with_blosum(name: str, graphs: list[OrderedGraph]) -> list[object]:
    scoring = Scoring(importlib.import_module("Bio.Align.substitution_matrices").load("BLOSUM62"), 3, 11, 1)
    (plain, _), (seconds, result) = (timed(partial(_solve, graphs, one)) for one in (None, scoring))
    check = _solve(graphs, scoring, cross_check=True).checked_by
    return [name, result.value, seconds_text(seconds), f"{seconds / plain:.1f}", check]


def _beside_map_align(name: str, graphs: list[OrderedGraph]) -> list[object]:
    """Both get the contacts at least 3 apart. map_align weighs a pair of contacts by their separation, and so do we."""
    weighed = []
    with tempfile.TemporaryDirectory() as folder:
        for side, graph in enumerate(graphs):
            ends = graph.edge_positions[np.diff(graph.edge_positions).ravel() >= 3]
            Path(folder, f"{side}").write_text(f"LEN {len(graph)}\n" + "".join(f"CON {a} {b} 1\n" for a, b in ends))
            weights = np.interp(np.diff(ends).ravel(), [4, 6], [0.5, 1])
            weighed.append(OrderedGraph(len(graph), ends, edge_weights=weights))
        files = "-a", Path(folder, "1"), "-b", Path(folder, "0")
        its_seconds, output = timed(lambda: program_output("map_align", *files, "-silent"))
    its_pairs = {int(u): int(v) for u, _, v in (word.partition(":") for word in output.split()) if u.isdigit() and v}
    only_its = {u: [its_pairs[u]] if u in its_pairs else [] for u in range(len(weighed[1]))}
    seconds, result = timed(lambda: _solve(weighed, _LIKE_MAP_ALIGN, time_limit=20))
    its_score = _solve(weighed, _LIKE_MAP_ALIGN, candidates=only_its).value
    if abs(its_score - (stated := float(output.split()[6]))) > 0.01 * stated:
        raise click.ClickException(f"{name}: map_align scores its match {stated}, and we {its_score}")
    ratio = f"{its_seconds / seconds:.3g}"
    return [name, result.headline(), seconds_text(seconds), its_score, seconds_text(its_seconds), ratio]


def _rna(path: Path, count: int, seed: int) -> list[list[object]]:
    rows: dict[str, str] = {}
    for line in gzip.decompress(path.read_bytes()).decode("latin-1").splitlines():
        if len(words := line.split()) == 2 and not line.startswith("#"):
            rows[words[0]] = rows.get(words[0], "") + words[1].upper()
    chosen, table = random.Random(seed).sample(list(combinations(rows.values(), 2)), count), list[list[object]]()
    ways = {
        "plain MCOS": (_folded, None),
        "sequence": (_likely_pairs, _BY_SEQUENCE),
        "scored": (_likely_pairs, _BY_PAIRS),
    }
    for way, (graph_of, scoring) in ways.items():
        shares, times, proved = [], [], 0
        for aligned in chosen:
            graphs, started = [graph_of("".join(filter(str.isalpha, row))) for row in aligned], time.perf_counter()
            result, curated = _solve(graphs, scoring, time_limit=2), _curated(*aligned)
            times.append(time.perf_counter() - started - result.compile_seconds)
            shares.append(len(curated & set((result.mapping or {}).items())) / len(curated))
            proved += result.proved
        figures = f"{statistics.mean(shares):.0%}", f"{proved} of {count}", seconds_text(statistics.median(times))
        table.append([path.name.partition(".")[0], way, *figures])
    return table


def _curated(host: str, pattern: str) -> set[tuple[int, int]]:
    """The pairs of bases that share a column."""
    other, own = (np.array(list(map(str.isalpha, row))) for row in (host, pattern))
    return set(zip((own.cumsum() - 1)[own & other].tolist(), (other.cumsum() - 1)[own & other].tolist(), strict=True))


@cache
def _folded(sequence: str) -> OrderedGraph:
    structure = cpsolve.read(importlib.import_module("RNA").fold(sequence)[0], "dot-bracket")
    return OrderedGraph(len(sequence), structure.edge_positions)


@cache
def _likely_pairs(sequence: str) -> OrderedGraph:
    folding = importlib.import_module("RNA").fold_compound(sequence)
    folding.pf()
    probability = np.array(folding.bpp())[1:, 1:]
    pairs = np.argwhere(probability > _LEAST_PROBABILITY)
    weights = [4 * math.log(probability[a, b] / _CHANCE) for a, b in pairs]
    return OrderedGraph(len(sequence), pairs, labels=sequence, edge_weights=weights)


if __name__ == "__main__":
    main()
