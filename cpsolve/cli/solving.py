"""The commands that take a host and a pattern."""

from pathlib import Path
from typing import Annotated, Any

import typer

import cpsolve
from cpsolve.alignment import require_sequences
from cpsolve.cli.answers import mapping_text, show_comparison, show_result, speed_ups
from cpsolve.cli.inputs import load_pair, reads_pair
from cpsolve.cli.terminal import Exit, live_status, note, show_json
from cpsolve.crosscheck import DEFAULT_TIME_LIMIT
from cpsolve.errors import InputError, LimitReached, unknown
from cpsolve.formats.output import check_folder_of, write_text
from cpsolve.methods import METHODS
from cpsolve.plot import STYLES, check_picture_name
from cpsolve.problem import parse_problem
from cpsolve.replay import load_disagreement
from cpsolve.result import Interrupted, json_name

Problem = Annotated[str, typer.Argument(metavar="PROBLEM", help="osi, oisi, mcos or mcois.")]
Host = Annotated[str, typer.Argument(metavar="HOST", help="A file, or - for standard input.")]
Pattern = Annotated[str, typer.Argument(metavar="PATTERN", help="A file, or typed edges such as '0-2 1-3'.")]
K = Annotated[int | None, typer.Option("-k", help="Only ask whether a common subgraph of this size exists.")]
TimeLimit = Annotated[float | None, typer.Option("--time-limit", help="Seconds.")]
Workers = Annotated[int | None, typer.Option(help="Threads [default: all cores].")]
Seed = Annotated[int, typer.Option(help="With one worker, a seed repeats the result.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]


@reads_pair
def solve(
    problem: Problem,
    host: Host,
    pattern: Pattern,
    method: Annotated[str, typer.Option(help=f"auto, {', '.join(METHODS)}.")] = "auto",
    k: K = None,
    time_limit: TimeLimit = None,
    cross_check: Annotated[bool, typer.Option("--cross-check", help="Solve again with another method.")] = False,
    check_time_limit: Annotated[float | None, typer.Option(help="Seconds for the cross-check.")] = None,
    as_json: AsJson = False,
    plot: Annotated[Path | None, typer.Option(help="Draw the match to a PNG, SVG or PDF file.")] = None,
    plot_style: Annotated[str, typer.Option(help="auto, arcs or map.")] = "auto",
    fasta: Annotated[Path | None, typer.Option(help="Write the two aligned sequences to this file.")] = None,
    workers: Workers = None,
    seed: Seed = 0,
    solver: Annotated[str | None, typer.Option(help="For method ilp: cbc, highs, gurobi, cplex, scip.")] = None,
    **options: Any,
) -> Exit:
    """Find the pattern in the host, or their largest common part."""
    parse_problem(problem)
    question = load_pair(host, pattern, options)
    graphs, names = (question["host"], question["pattern"]), (Path(host).name or host, Path(pattern).name or pattern)
    if plot_style not in STYLES:
        raise InputError(unknown("plot style", plot_style, STYLES))
    if plot:  # a bad name should not cost a long solve
        check_picture_name(plot)
        check_folder_of(plot)
    if fasta:
        require_sequences(*graphs)
        check_folder_of(fasta)
    try:
        with live_status() as progress:
            result = cpsolve.solve(
                problem, method=method, k=k, time_limit=time_limit, cross_check=cross_check, workers=workers,
                seed=seed, solver=solver, check_time_limit=check_time_limit, progress=progress, **question,
            )  # fmt: skip
        code = Exit.PROVED if result.proved else Exit.LIMIT
    except Interrupted as interruption:
        result, code = interruption.result, Exit.INTERRUPTED
    if as_json:
        show_json(result.to_dict())
    else:
        show_result(result, *graphs)
    if fasta and result.mapping is not None:
        write_text(fasta, cpsolve.align(result, *graphs).to_fasta(*names))
    elif fasta:
        note(f"{fasta} was not written: there is no match")
    if plot:
        cpsolve.draw(result, *graphs, plot, plot_style, names)
    return code


@reads_pair
def compare(
    problem: Problem,
    host: Host,
    pattern: Pattern,
    time_limit: Annotated[float, typer.Option(help="Seconds for each method.")] = DEFAULT_TIME_LIMIT,
    methods: Annotated[str | None, typer.Option(help="Only these, separated by commas.")] = None,
    k: K = None,
    as_json: AsJson = False,
    workers: Workers = None,
    seed: Seed = 0,
    **options: Any,
) -> Exit:
    """Run every method that applies, side by side."""
    chosen = methods.split(",") if methods else None
    settings = {
        "problem": problem,
        "time_limit": time_limit,
        "methods": chosen,
        "k": k,
        "workers": workers,
        "seed": seed,
    }
    return _compare(settings | load_pair(host, pattern, options), as_json)


def replay(folder: Path, time_limit: TimeLimit = DEFAULT_TIME_LIMIT, as_json: AsJson = False) -> Exit:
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
        show_json({"results": results, "skipped": comparison.skipped})
    else:
        show_comparison(comparison)
    return code if comparison else Exit.BAD_INPUT


@reads_pair
def find(
    host: Host,
    pattern: Pattern,
    induced: Annotated[bool, typer.Option("--induced", help="Non-edges must be kept too.")] = False,
    count: Annotated[bool, typer.Option("--count", help="Print only their number.")] = False,
    limit: Annotated[int | None, typer.Option(help="Stop after this many.")] = None,
    time_limit: TimeLimit = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    workers: Workers = None,
    **options: Any,
) -> Exit:
    """List or count all embeddings of the pattern."""
    question = load_pair(host, pattern, options) | {"induced": induced, "time_limit": time_limit, "limit": limit}
    return _count(question | {"workers": workers}, as_json) if count else _list(question, as_json)


def _count(question: dict[str, Any], as_json: bool) -> Exit:
    try:
        with live_status() as progress:
            total = cpsolve.count(**question, progress=progress)
        code = Exit.PROVED if total.complete or total == question["limit"] else Exit.LIMIT
    except Interrupted as interruption:
        total, code = interruption.result, Exit.INTERRUPTED
    if as_json:
        show_json({"count": int(total), "complete": total.complete})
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
        print(f'], "count": {found}, "complete": {str(complete).lower()}}}')
    elif complete and not found:
        note("there is no embedding")
    return code


@reads_pair
def model(
    problem: Problem,
    host: Host,
    pattern: Pattern,
    out: Annotated[Path, typer.Argument(help=".lp or .mps for the ILP; .pb or .pbtxt for CP-SAT.")],
    **options: Any,
) -> Exit:
    """Write the exact model to a file, for another solver."""
    method = "ilp" if out.suffix.lower() in (".lp", ".mps") else "cpsat"
    cpsolve.build_model(problem, method=method, **load_pair(host, pattern, options)).write(out)
    return Exit.PROVED
