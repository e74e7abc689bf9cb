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
    pattern_argument,
    problem_command,
)
from cpsolve.cli.terminal import Exit, show_json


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
