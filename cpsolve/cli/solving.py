"""The commands that take a host and a pattern."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

import cpsolve
from cpsolve.calls.align import require_sequences
from cpsolve.cli.answers import mapping_text, show_comparison, show_result, speed_ups
from cpsolve.cli.help import command, option
from cpsolve.cli.inputs import as_json, load_pair, readings, reads_pair
from cpsolve.cli.terminal import Exit, live_status, note, show_json
from cpsolve.dispatch.crosscheck import DEFAULT_TIME_LIMIT
from cpsolve.dispatch.replay import load_disagreement
from cpsolve.errors import LimitReached
from cpsolve.methods import METHODS
from cpsolve.output import check_folder_of, write_text
from cpsolve.plot import STYLES, check_picture_name
from cpsolve.problem import parse_problem
from cpsolve.result import Interrupted, json_name

_host, _pattern = click.argument("host"), click.argument("pattern")
_path = click.Path(path_type=Path)
_k = click.option("-k", type=int, help="Only ask whether a common subgraph of this size exists.")
_time_limit = click.option("--time-limit", type=float, metavar="SECONDS", help="Stop then, with the best so far.")
_time_each = click.option(
    "--time-limit", default=DEFAULT_TIME_LIMIT, show_default=True, help="Seconds for each method."
)
_workers = click.option("--workers", type=int, help="Threads [default: all cores].")
_seed = click.option("--seed", default=0, help="With one worker, a seed repeats the result.")


def _problem_command(*examples: str) -> Callable[[Callable[..., Exit]], click.Command]:
    """A command that starts with PROBLEM HOST PATTERN."""
    return lambda function: reads_pair(command(*examples)(click.argument("problem")(_host(_pattern(function)))))


@_problem_command(
    "mcos examples/proteins/bundle-a.pdb examples/proteins/bundle-b.pdb --plot match.png",
    'osi examples/events/bookings.csv "0-1 0-2 1-2" --cross-check',
)
@click.option("--method", default="auto", help=f"auto, {', '.join(METHODS)}.")
@_k
@_time_limit
@_workers
@_seed
@click.option("--solver", help="For method ilp: cbc, highs, gurobi, cplex, scip.")
@as_json
@option("Checking", "--cross-check", is_flag=True, help="Solve again with another method.")
@option("Checking", "--check-time-limit", type=float, metavar="SECONDS", help="The time limit of the cross-check.")
@option("Writing files", "--plot", type=_path, help="Draw the match to a PNG, SVG or PDF file.")
@option("Writing files", "--plot-style", type=click.Choice(STYLES), default="auto", help="Arcs, or a contact map.")
@option("Writing files", "--fasta", type=_path, help="Write the two aligned sequences to this file.")
def solve(
    problem: str,
    host: str,
    pattern: str,
    as_json: bool,
    plot: Path | None,
    plot_style: str,
    fasta: Path | None,
    **options: Any,
) -> Exit:
    """Find the pattern in the host (osi, oisi), or their largest common part (mcos, mcois)."""
    parse_problem(problem)
    passed_on = ("method", "k", "time_limit", "cross_check", "check_time_limit", "workers", "seed", "solver")
    settings, question = {name: options[name] for name in passed_on}, load_pair(host, pattern, options)
    graphs, names = (question["host"], question["pattern"]), (Path(host).name or host, Path(pattern).name or pattern)
    if plot:  # a bad name should not cost a long solve
        check_picture_name(plot)
        check_folder_of(plot)
    if fasta:
        require_sequences(*graphs)
        check_folder_of(fasta)
    try:
        with live_status() as progress:
            result = cpsolve.solve(problem, progress=progress, **settings, **question)
        code = Exit.PROVED if result.proved else Exit.LIMIT
    except Interrupted as interruption:
        result, code = interruption.result, Exit.INTERRUPTED
    try:
        if as_json:
            show_json(result.to_dict() | readings(question))
        else:
            show_result(result, *graphs)
    finally:  # a closed pipe must not cost the files
        if fasta and result.mapping is not None:
            write_text(fasta, cpsolve.align(result, *graphs).to_fasta(*names))
        elif fasta:
            note(f"{fasta} was not written: there is no match")
        if plot:
            cpsolve.draw(result, *graphs, plot, plot_style, names)
    return code


@_problem_command(
    'osi "0-1 1-4 2-3 2-4 3-4" "0-1 1-3"',
    "mcos examples/rna/knotted.dbn examples/rna/hairpins.dbn --methods search,cpsat --time-limit 5",
)
@_time_each
@click.option("--methods", help="Only these, separated by commas.")
@_k
@as_json
@_workers
@_seed
def compare(host: str, pattern: str, methods: str | None, as_json: bool, **options: Any) -> Exit:
    """Run every method that applies, side by side."""
    settings = {name: options[name] for name in ("problem", "time_limit", "k", "workers", "seed")}
    settings["methods"] = methods.split(",") if methods else None
    return _compare(settings | load_pair(host, pattern, options), as_json)


@command("FOLDER", "FOLDER --time-limit 60 --json")
@click.argument("folder", type=_path)
@_time_each
@as_json
def replay(folder: Path, time_limit: float, as_json: bool) -> Exit:
    """Run the two methods of a saved disagreement again."""
    return _compare(load_disagreement(folder) | {"time_limit": time_limit}, as_json)


def _compare(arguments: dict[str, Any], as_json: bool) -> Exit:
    try:
        with live_status() as progress:
            comparison = cpsolve.compare(**arguments, progress=progress)
        code = Exit.PROVED if any(result.proved for result in comparison) else Exit.LIMIT
    except Interrupted as interruption:
        comparison, code = interruption.result, Exit.INTERRUPTED
    if as_json:
        results = [
            r.to_dict() | {"speed_up": ratio} for r, ratio in zip(comparison, speed_ups(comparison), strict=True)
        ]
        show_json({"results": results, "skipped": comparison.skipped} | readings(arguments))
    else:
        show_comparison(comparison)
    return code if comparison else Exit.BAD_INPUT


@reads_pair
@command('examples/rna/knotted.dbn "0-2 1-3" --count', 'examples/events/logins.csv "0-1-2" --window 5m --limit 3')
@_host
@_pattern
@click.option("--induced", is_flag=True, help="Non-edges must be kept too.")
@click.option("--count", is_flag=True, help="Print only their number.")
@click.option("--limit", type=int, help="Stop after this many.")
@_time_limit
@as_json
@_workers
def find(host: str, pattern: str, count: bool, as_json: bool, workers: int | None, **options: Any) -> Exit:
    """List or count all embeddings of the pattern."""
    question = load_pair(host, pattern, options) | {name: options[name] for name in ("induced", "time_limit", "limit")}
    return _count(question | {"workers": workers}, as_json) if count else _list(question, as_json)


def _count(question: dict[str, Any], as_json: bool) -> Exit:
    try:
        with live_status() as progress:
            total = cpsolve.count(**question, progress=progress)
        code = Exit.PROVED if total.complete or total == question["limit"] else Exit.LIMIT
    except Interrupted as interruption:
        total, code = interruption.result, Exit.INTERRUPTED
    if as_json:
        show_json({"count": int(total), "complete": total.complete} | readings(question))
    else:
        print(total)
    return code


def _list(question: dict[str, Any], as_json: bool) -> Exit:
    """Embeddings are printed as they are found, in JSON too."""
    found, code, mappings = 0, Exit.PROVED, cpsolve.embeddings(**question)
    print('{"embeddings": [' * as_json, end="")
    try:
        for mapping in mappings:
            if as_json:
                print("," * bool(found), end="")
                show_json({str(u): json_name(v) for u, v in mapping.items()})
            else:
                print(mapping_text(mapping))
            found += 1
    except LimitReached as cut:
        note(str(cut))
        code = Exit.LIMIT
    except KeyboardInterrupt:
        code = Exit.INTERRUPTED
    complete = code is Exit.PROVED and found != question["limit"]
    if as_json:
        print("], " + json.dumps({"count": found, "complete": complete} | readings(question)).removeprefix("{"))
    elif complete and not found:
        note("there is no embedding")
    return code


@_problem_command("mcos examples/rna/knotted.dbn examples/rna/hairpins.dbn model.lp", 'osi "0-1-2-3" "0-1" model.pbtxt')
@click.argument("out", type=_path)
def model(problem: str, host: str, pattern: str, out: Path, **options: Any) -> Exit:
    """Write the ILP (.lp, .mps) or the CP-SAT model (.pb, .pbtxt) to a file."""
    method = "ilp" if out.suffix.lower() in (".lp", ".mps") else "cpsat"
    cpsolve.build_model(problem, method=method, **load_pair(host, pattern, options)).write(out)
    return Exit.PROVED
