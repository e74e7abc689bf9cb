"""The commands that export a model and check a certificate."""

from pathlib import Path
from typing import Any

import click

import cpsolve
from cpsolve.cli.help import command
from cpsolve.cli.inputs import as_json, load_pair, readings, reads_pair
from cpsolve.cli.parameters import (
    PATH,
    host_argument,
    k_option,
    pattern_argument,
    problem_command,
)
from cpsolve.cli.terminal import Exit, show_json
from cpsolve.problem import EMBEDDING_PROBLEMS


@problem_command(
    "mcos examples/rna/knotted.dbn examples/rna/hairpins.dbn model.lp",
    'mcois "0-1-2-3" "0-2 1-3" question.cnf -k 4',
)
@click.argument("out", type=PATH)
@k_option
def model(problem: str, host: str, pattern: str, out: Path, k: float | None, **options: Any) -> Exit:
    """Write the ILP (.lp, .mps), the CP-SAT model (.pb, .pbtxt) or a formula for SAT solvers (.cnf) to a file."""
    question, suffix = load_pair(host, pattern, options), out.suffix.lower()
    if suffix == ".cnf":
        cpsolve.write_cnf(problem, path=out, k=k, **question)
    else:
        cpsolve.build_model(problem, method="ilp" if suffix in (".lp", ".mps") else "cpsat", k=k, **question).write(out)
    return Exit.PROVED


@reads_pair
@command(
    "HOST PATTERN proof.drat --match-labels --json",
    "HOST PATTERN from-a-sat-solver.drat --problem mcois -k 12",
)
@host_argument
@pattern_argument
@click.argument("certificate", type=PATH)
@click.option("--problem", help="The problem that it must be about. A bare DRAT proof needs it.")
@k_option
@as_json
def check(
    host: str, pattern: str, certificate: Path, problem: str | None, k: float | None, as_json: bool, **options: Any
) -> Exit:
    """Verify a certificate. Give the graphs and the restrictions as they were given to solve."""
    question = load_pair(host, pattern, options)
    held = cpsolve.check(certificate=certificate, problem=problem, k=k, **question)
    if as_json:
        claim = {"value": held.value, "bound": held.bound, "optimal": held.value == held.bound}
        claim |= {} if k is None else {"reaches_k": held.value >= k}
        show_json({"problem": held.problem, "status": str(held.status)} | claim | readings(question))
    elif held.problem in EMBEDDING_PROBLEMS:
        print(f"the certificate holds: the answer to {held.problem.upper()} is {held.status}")
    else:
        subject = "the optimum" if held.problem == "mcos" else "the optimum of MCOIS"
        extent = held.value if held.value == held.bound else f"from {held.value} to {held.bound}"
        answer = "" if k is None else f", so it {'reaches' if held.value >= k else 'does not reach'} {k}"
        print(f"the certificate holds: {subject} is {extent}{answer}")
    return Exit.PROVED
