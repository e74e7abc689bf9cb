"""Measure what a DRAT proof costs to log and to check, and have other checkers verify it.

The cases come from the folder that CPSOLVE_SHARED names, and drat-trim and cake_lpr from that of PEER_PROGRAMS.
"""

import tempfile
from pathlib import Path

import click
from cases import Question, named_cases
from timing import program_output, timed

import cpsolve
from cpsolve.cli.terminal import show_table
from cpsolve.output import seconds_text

_CASES = ("osi-150", "oisi-150", "osi-300", "spider-100", "spider-200", "interval-2k", "mcois-30")


@click.command(help=__doc__)
@click.argument("patterns", nargs=-1, metavar="[CASE]...")
def main(patterns: tuple[str, ...]) -> None:
    titles = ["case", "CNF", "proof", "solve", "with proof", "writing", "check", "drat-trim", "ratio", "cake_lpr"]
    with tempfile.TemporaryDirectory() as folder:
        show_table([titles, *([name, *_measured(one, Path(folder))] for name, one in named_cases(patterns or _CASES))])


def _measured(question: Question, folder: Path) -> list[str | None]:
    problem, host, pattern, restrictions = question
    cnf, drat, lrat = (folder / f"question.{suffix}" for suffix in ("cnf", "drat", "lrat"))
    plain, _ = timed(lambda: cpsolve.solve(problem, host, pattern, workers=1, **restrictions))
    logged, result = timed(lambda: cpsolve.solve(problem, host, pattern, workers=1, certificate=True, **restrictions))
    if not result.certificate:
        raise click.ClickException(result.no_certificate)
    writing, _ = timed(lambda: result.certificate.write(drat))
    cpsolve.write_cnf(problem, host, pattern, cnf, None if result.value is None else result.value + 1, **restrictions)
    checking, _ = timed(lambda: cpsolve.check(host, pattern, drat, **restrictions))
    trimming, _ = timed(lambda: _require("s VERIFIED", "drat-trim", cnf, drat))
    _require("s VERIFIED", "drat-trim", cnf, drat, "-L", lrat)
    _require("s VERIFIED UNSAT", "cake_lpr", cnf, lrat)
    sizes = [f"{path.stat().st_size / 1e6:.2g} MB" for path in (cnf, drat)]
    times = map(seconds_text, (plain, logged, writing, checking, trimming))
    return [*sizes, *times, f"{trimming / checking:.3g}", "verified"]


def _require(verdict: str, program: str, *arguments: object) -> None:
    if verdict not in (output := program_output(program, *arguments)):
        raise click.ClickException(f"{program} does not accept the proof: {output[-300:]}")


if __name__ == "__main__":
    main()
