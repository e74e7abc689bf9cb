"""A seeded sweep over all generators, sizes and densities, which does not select the instances that we can prove.

It reports the share proved, and for the other instances the distance to the best known value and the gap. It also
counts the instances on which a forced stage is over four times as fast as `auto`. With --release, a folder with the
source of another release, that one runs beside it. So the solving uses only calls that release 0.3.0 has.
"""

import copy
import inspect
import json
import os
import random
import statistics
import subprocess
import sys
import time
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

import cpsolve
from cpsolve.cli.terminal import show_table
from cpsolve.generate import generate_graph, generate_pair
from cpsolve.generate.catalogue import FAMILIES, PAIRS

Row = dict[str, Any]
Case = tuple[str, cpsolve.OrderedGraph, cpsolve.OrderedGraph]
_PROBLEMS, _SIZES = ("osi", "oisi", "mcos", "mcois"), (20, 40, 60, 120, 250, 1000)
_DENSITIES = (0.02, 0.05, 0.1, 0.3, 0.5, 0.8)
_MODELS, _MODELS_FROM = ("cpsat", "ilp"), 0.2  # a model takes longer than a quarter of this to build
_FACTOR, _NOTICED, _WORTH_REPEATING = 4, 0.05, 0.3


@click.command(help=__doc__)
@click.option("--first", default=1000, show_default=True, help="The first seed. Seeds below 1,000 are for tuning.")
@click.option("--count", default=600, show_default=True)
@click.option("--time-limit", default=2.0, show_default=True)
@click.option("--release", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--out", type=click.Path(dir_okay=False, path_type=Path), help="A file for the rows, as JSON.")
@click.option("--serve", is_flag=True, hidden=True)
def main(first: int, count: int, time_limit: float, release: Path | None, out: Path | None, serve: bool) -> None:
    warnings.simplefilter("ignore", cpsolve.InputWarning)  # such as that osi is seldom meant for permutations
    if serve:
        for line in sys.stdin:
            print(json.dumps(_timed(instance(int(line))[1], "auto", time_limit)), flush=True)
        return
    other = _start(release, time_limit) if release else None
    rows = []
    for seed in range(first, first + count):
        name, case = instance(seed)
        runs = {"this": _timed(case, "auto", time_limit)}
        if other and other.stdin and other.stdout:
            print(seed, file=other.stdin, flush=True)
            runs["release"] = json.loads(other.stdout.readline())
        rows.append({"seed": seed, "name": name, "runs": runs, "forced": _forced(case, runs["this"]["seconds"])})
        _require_agreement(rows[-1])
    if other:
        other.communicate()
    if out:
        out.write_text(json.dumps(rows))
    _report(rows)


def instance(seed: int) -> tuple[str, Case]:
    """Two thirds ask for a common subgraph. A quarter are generated as pairs.

    Of the rest, half have both graphs from one family."""
    draw = random.Random(seed)
    problem, shuffle, n = draw.choice(_PROBLEMS + _PROBLEMS[2:]), draw.random() < 0.3, draw.choice(_SIZES)
    if draw.random() < 0.25:
        family = draw.choice(["planted", "versions", draw.choice(list(PAIRS)), draw.choice(list(PAIRS))])
        n = min(n, 40 if family.startswith("biclique") else 250 if family.startswith("permutation") else n)
        parameters = _parameters(PAIRS[family], draw, n)
        return f"{problem} {family} {parameters}", (problem, *generate_pair(family, seed, **parameters))
    families = draw.choices(list(FAMILIES), k=2)
    most = min(n, 40) if problem in ("osi", "oisi") else n
    sizes = n, most if draw.random() < 0.3 else draw.choice([m for m in (8, *_SIZES) if m <= most])
    if draw.random() < 0.5 or len({generate_graph(family, n=8).directed for family in families}) > 1:
        families[1] = families[0]
    graphs, name = [], problem + " shuffled" * shuffle
    for side, family in enumerate(families):
        parameters = _parameters(FAMILIES[family], draw, sizes[side])
        graphs.append(generate_graph(family, 2 * seed + side, shuffle, **parameters))
        name += f" {family} {parameters}"
    return name, (problem, graphs[0], graphs[1])


def _parameters(generator: Any, draw: random.Random, n: int) -> dict[str, Any]:
    drawn = {
        "n": n, "k": draw.randint(3, min(n // 2, 20)), "p": draw.choice(_DENSITIES), "reach": draw.choice((3, 8, 20)),
        "width": draw.randint(2, 6), "size": draw.randint(2, 5), "knots": draw.randint(0, 2) * (n >= 60),
    }  # fmt: skip
    return {name: value for name, value in drawn.items() if name in inspect.signature(generator).parameters}


def _start(release: Path, time_limit: float) -> "subprocess.Popen[str]":
    command = [sys.executable, __file__, "--serve", "--time-limit", str(time_limit)]
    environment = os.environ | {"PYTHONPATH": str(release.resolve())}
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, env=environment)


def _timed(case: Case, method: str, time_limit: float) -> Row:
    """The fastest of three runs if they are short, each on fresh copies of the graphs."""
    runs: list[Row] = []
    while len(runs) < 3 and (not runs or (runs[-1]["proved"] and runs[-1]["seconds"] < _WORTH_REPEATING)):
        problem, host, pattern, started = case[0], copy.copy(case[1]), copy.copy(case[2]), time.perf_counter()
        result = cpsolve.solve(problem, host, pattern, method, None, time_limit, workers=1)
        seconds = time.perf_counter() - started - result.compile_seconds
        value, bound = result.value or 0, result.bound
        if problem in ("osi", "oisi"):
            value, bound = int(result.status == "yes"), int(result.status != "no")
        runs.append(
            {"proved": result.proved, "value": value, "bound": bound, "seconds": seconds, "by": result.proved_by}
        )
    return min(runs, key=lambda run: run["seconds"])


def _forced(case: Case, seconds: float) -> dict[str, Row]:
    plan, runs = cpsolve.explain(*case), {}
    for stage in (*(stage.name for stage in plan.stages), *plan.skipped):
        if not stage.endswith(":alone") and (stage not in _MODELS or seconds > _MODELS_FROM):
            with suppress(cpsolve.NotApplicable):
                runs[stage] = _timed(case, stage, seconds / _FACTOR)
    return runs


def _all_runs(row: Row) -> list[Row]:
    return [*row["runs"].values(), *row["forced"].values()]


def _require_agreement(row: Row) -> None:
    bounds = [run["bound"] for run in _all_runs(row) if run["bound"] is not None]
    if max(run["value"] for run in _all_runs(row)) > min(bounds):
        raise click.ClickException(f"the runs disagree: {row}")


def _report(rows: list[Row]) -> None:
    """Distances and gaps are means over the instances of MCOS and MCOIS that any side left unproved."""
    table: list[list[object]] = [["problem", "side", "instances", "proved", "hard", "below the best", "gap"]]
    for problem in (*_PROBLEMS, "all"):
        own = [row for row in rows if problem in ("all", row["name"].split()[0])]
        hard = [row for row in own if row["name"][0] == "m" and not all(run["proved"] for run in row["runs"].values())]
        for side in own[0]["runs"] if own else ():
            best, runs = (
                [max(1, *(run["value"] for run in _all_runs(row))) for row in hard],
                [row["runs"][side] for row in hard],
            )
            distances = [1 - run["value"] / most for run, most in zip(runs, best, strict=True)]
            gaps = [1 - run["value"] / max(run["bound"], 1) for run in runs]
            proved = statistics.mean(row["runs"][side]["proved"] for row in own)
            means = [f"{statistics.mean(shares):.1%}" if hard else None for shares in (distances, gaps)]
            table.append([problem, side, len(own), f"{proved:.1%}", len(hard), *means])
    show_table(table)
    missed = []
    for row in rows:
        auto, proofs = (
            row["runs"]["this"],
            [(run["seconds"], name) for name, run in row["forced"].items() if run["proved"]],
        )
        if proofs and _FACTOR * min(proofs)[0] < auto["seconds"]:
            missed.append(auto["seconds"])
            print(
                f"{row['seed']} {row['name']}: {auto['seconds']:.4f} s by {auto['by']};",
                "{:.4f} s by {}".format(*min(proofs)),
            )
    noticed = sum(seconds > _NOTICED for seconds in missed)
    print(f"A forced stage is {_FACTOR} times as fast on {len(missed)}. On {noticed}, auto takes over {_NOTICED} s.")


if __name__ == "__main__":
    main()
