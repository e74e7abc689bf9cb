"""The commands that solve one instance, and check or export it."""

from pathlib import Path
from typing import Any

import click

import cpsolve
from cpsolve.cli.answers import fit_fields, fit_of, show_comparison, show_result, show_stages, speed_ups
from cpsolve.cli.help import command, option
from cpsolve.cli.inputs import as_json, load_pair, readings, reads_pair
from cpsolve.cli.parameters import (
    PATH,
    host_argument,
    k_option,
    pattern_argument,
    problem_command,
    seed_option,
    time_each_option,
    time_limit_option,
    workers_option,
)
from cpsolve.cli.result_files import ResultFiles
from cpsolve.cli.terminal import Exit, live_log, live_status, note, show_json
from cpsolve.dispatch.certifying import STAGE as CERTIFYING_STAGE
from cpsolve.dispatch.replay import load_disagreement
from cpsolve.dispatch.stages import METHODS, NAMES
from cpsolve.plot import STYLES
from cpsolve.problem import parse_problem
from cpsolve.result import Interrupted


@problem_command(
    "mcos examples/proteins/bundle-a.pdb examples/proteins/bundle-b.pdb --plot match.png",
    'osi examples/events/bookings.csv "0-1 0-2 1-2" --cross-check',
)
@click.option("--method", default="auto", help=f"auto, {', '.join(METHODS)}, or a stage of search such as search:band.")
@k_option
@time_limit_option
@workers_option
@seed_option
@click.option("--solver", help="For method ilp: cbc, highs, gurobi, cplex, scip.")
@as_json
@option("Checking", "--explain", is_flag=True, help="Print what each stage did, and why the others did not run.")
@option("Checking", "--verbose", "-v", is_flag=True, help="Log each stage and each improvement as it happens.")
@option("Checking", "--cross-check", is_flag=True, help="Solve again with another method.")
@option("Checking", "--check-time-limit", type=float, metavar="SECONDS", help="The time limit of the cross-check.")
@option("Checking", "--certificate", type=PATH, help="For mcos: write a proof of the bound, for cpsolve check.")
@option("Writing files", "--plot", type=PATH, help="Draw the match to a PNG, SVG or PDF file.")
@option("Writing files", "--plot-style", type=click.Choice(STYLES), default="auto", help="Arcs, or a contact map.")
@option("Writing files", "--fasta", type=PATH, help="Write the two aligned sequences to this file.")
@option("Writing files", "--superpose", type=PATH, help="Write two structures, one laid on the other, as .cif or .pdb.")
def solve(
    problem: str,
    host: str,
    pattern: str,
    as_json: bool,
    explain: bool,
    verbose: bool,
    plot: Path | None,
    plot_style: str,
    fasta: Path | None,
    superpose: Path | None,
    certificate: Path | None,
    **options: Any,
) -> Exit:
    """Find the pattern in the host (osi, oisi), or their largest common part (mcos, mcois)."""
    parse_problem(problem)
    passed_on = ("method", "k", "time_limit", "cross_check", "check_time_limit", "workers", "seed", "solver")
    settings, question = {name: options[name] for name in passed_on}, load_pair(host, pattern, options)
    graphs, names = (question["host"], question["pattern"]), (Path(host).name or host, Path(pattern).name or pattern)
    files = ResultFiles(*graphs, names, plot, plot_style, fasta, superpose, certificate)
    files.check()
    try:
        with live_log() if verbose else live_status() as progress:
            result = cpsolve.solve(problem, progress=progress, certificate=bool(certificate), **settings, **question)
        code = Exit.PROVED if result.proved else Exit.LIMIT
    except Interrupted as interruption:
        result, code = interruption.result, Exit.INTERRUPTED
    fit = None
    try:
        fit = fit_of(result, *graphs)
        method = CERTIFYING_STAGE if certificate else settings["method"]
        plan = cpsolve.explain(problem, method=method, k=settings["k"], **question) if explain else None
        if as_json:
            planned = {"plan": plan.to_dict()} if plan else {}
            show_json(result.to_dict() | planned | fit_fields(fit, *graphs) | readings(question))
        else:
            show_result(result, *graphs, fit)
            if plan:
                show_stages(result, plan)
    finally:  # a closed pipe must not cost the files
        files.write(result, fit)
    return code


@problem_command(
    'osi "0-1 1-4 2-3 2-4 3-4" "0-1 1-3"',
    "mcos examples/rna/knotted.dbn examples/rna/hairpins.dbn --methods search,cpsat --time-limit 5",
)
@time_each_option
@click.option("--methods", help="Only these methods or stages, separated by commas.")
@k_option
@as_json
@workers_option
@seed_option
def compare(host: str, pattern: str, methods: str | None, as_json: bool, **options: Any) -> Exit:
    """Run every method that applies, side by side."""
    settings = {name: options[name] for name in ("problem", "time_limit", "k", "workers", "seed")}
    settings["methods"] = methods.split(",") if methods else None
    return _compare(settings | load_pair(host, pattern, options), as_json)


@command("FOLDER", "FOLDER --time-limit 60 --json")
@click.argument("folder", type=PATH)
@time_each_option
@as_json
def replay(folder: Path, time_limit: float, as_json: bool) -> Exit:
    """Run the two methods of a saved disagreement again."""
    question = load_disagreement(folder)
    for name in (name for name in question["methods"] if name not in NAMES):
        note(f"warning: {name} is not a method of cpsolve; to replay it, pass it to cpsolve.compare with these graphs")
    methods = [name for name in question["methods"] if name in NAMES]
    return _compare(question | {"methods": methods, "time_limit": time_limit}, as_json)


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


@problem_command("mcos examples/rna/knotted.dbn examples/rna/hairpins.dbn model.lp", 'osi "0-1-2-3" "0-1" model.pbtxt')
@click.argument("out", type=PATH)
def model(problem: str, host: str, pattern: str, out: Path, **options: Any) -> Exit:
    """Write the ILP (.lp, .mps) or the CP-SAT model (.pb, .pbtxt) to a file."""
    method = "ilp" if out.suffix.lower() in (".lp", ".mps") else "cpsat"
    cpsolve.build_model(problem, method=method, **load_pair(host, pattern, options)).write(out)
    return Exit.PROVED


@reads_pair
@command("HOST PATTERN proof.cert", "HOST PATTERN proof.cert --match-labels --json")
@host_argument
@pattern_argument
@click.argument("certificate", type=PATH)
@as_json
def check(host: str, pattern: str, certificate: Path, as_json: bool, **options: Any) -> Exit:
    """Verify a certificate of mcos. Give the graphs and the restrictions as they were given to solve."""
    question = load_pair(host, pattern, options)
    held = cpsolve.check(certificate=certificate, **question)
    if as_json:
        show_json({"value": held.value, "bound": held.bound, "optimal": held.value == held.bound} | readings(question))
    elif held.value == held.bound:
        print(f"the certificate holds: the optimum is {held.value}")
    else:
        print(f"the certificate holds: the optimum is from {held.value} to {held.bound}")
    return Exit.PROVED
