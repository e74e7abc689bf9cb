"""The command that solves one instance."""

from pathlib import Path
from typing import Any

import click

import cpsolve
from cpsolve.cli.answers import fit_fields, fit_of, show_result, show_stages
from cpsolve.cli.help import Option, option
from cpsolve.cli.inputs import as_json, load_pair, readings
from cpsolve.cli.parameters import (
    LONG,
    PATH,
    fit_option,
    k_option,
    long_solve_options,
    problem_command,
    seed_option,
    solver_option,
    solver_parameters_option,
    time_limit_option,
    workers_option,
)
from cpsolve.cli.result_files import ResultFiles
from cpsolve.cli.terminal import Exit, live_log, live_status, note, show_json
from cpsolve.dispatch.stages import CERTIFYING_STAGE, METHODS
from cpsolve.output import refuse_overwriting
from cpsolve.plot import STYLES
from cpsolve.problem import parse_problem
from cpsolve.result import Interrupted


@problem_command(
    "mcos examples/proteins/bundle-a.pdb examples/proteins/bundle-b.pdb --plot match.png",
    'osi examples/events/bookings.csv "0-1 0-2 1-2" --cross-check',
)
@click.option("--method", default="auto", help=f"auto, {', '.join(METHODS)}, or another stage, such as cpsat:alone.")
@k_option
@time_limit_option
@workers_option
@seed_option
@solver_option
@solver_parameters_option
@fit_option
@as_json
@option("Checking", "--explain", is_flag=True, help="Print what each stage did, and why the others did not run.")
@option("Checking", "--verbose", "-v", is_flag=True, help="Log each stage and each improvement as it happens.")
@option("Checking", "--cross-check", is_flag=True, help="Have a second opinion confirm the answer.")
@option("Checking", "--check-time-limit", type=float, metavar="SECONDS", help="The time limit of the cross-check.")
@option("Checking", "--certificate", type=PATH, help="Write a proof for cpsolve check; a .drat is plain text.")
@long_solve_options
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
    refuse_overwriting((plot, fasta, superpose, certificate), (host, pattern))
    if options["check_time_limit"] is not None and not options["cross_check"]:
        note("warning: --check-time-limit does nothing without --cross-check")
    passed_on = (
        "method",
        "k",
        "time_limit",
        "cross_check",
        "check_time_limit",
        "workers",
        "seed",
        "solver",
        "solver_parameters",
        "checkpoint",
        "scheduler",
    )
    settings = {name: options[name] for name in passed_on}
    question = _question_and_start(host, pattern, options, settings)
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
        fit = fit_of(result, *graphs, options["fit"])
        logged_at_once = result.certificate and result.problem == "mcos" and result.method == "search"
        method = CERTIFYING_STAGE if logged_at_once else settings["method"]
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


def _question_and_start(host: str, pattern: str, options: dict[str, Any], settings: dict[str, Any]) -> dict[str, Any]:
    """A start that is a match goes into the settings."""
    if (start := options["start"]) is None:
        return load_pair(host, pattern, options)
    from cpsolve.dispatch.start import names_a_column, taken_as_a_column

    if not names_a_column(start):
        settings["start"] = start
        return load_pair(host, pattern, options | {"start": None})
    with taken_as_a_column(start):
        return load_pair(host, pattern, options)


def _show_start_as_a_match(command: click.Command) -> None:
    """The flag is also a reading option, and a command can have only one of a name."""
    start = next(one for one in command.params if one.name == "start")
    assert isinstance(start, Option)
    start.section, start.for_reading, start.metavar = LONG, False, "JSON"
    start.help = "Begin from the match in an earlier --json output. Other text names the column of an interval's start."


_show_start_as_a_match(solve)
