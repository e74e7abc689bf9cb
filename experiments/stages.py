"""Measure what each stage earns: `auto` beside every forced stage, and `auto` with each of its stages switched off.

The cases come from the folder that CPSOLVE_SHARED names.
"""

import copy
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any, NamedTuple

import click
from cases import named_cases

import cpsolve
from cpsolve.dispatch.stages import STAGES
from cpsolve.dispatch.terms import Terms
from cpsolve.output import seconds_text
from specialized.kernels.clock import clock

_WORTH_REPEATING, _REPEATS = 0.5, 3


class Timed(NamedTuple):
    result: cpsolve.Result
    seconds: float

    def __str__(self) -> str:
        if self.result.proved:
            return str(seconds_text(self.seconds))
        return "unknown" if self.result.value is None else f"{self.result.value}..{self.result.bound}"


class Case(NamedTuple):
    problem: str
    host: cpsolve.OrderedGraph
    pattern: cpsolve.OrderedGraph
    restrictions: dict[str, Any]

    def solve(self, method: str, seconds: float, workers: int) -> Timed:
        """The best of a few runs, each on fresh copies of the graphs."""
        runs: list[Timed] = []
        while len(runs) < _REPEATS and (not runs or (runs[-1].result.proved and runs[-1].seconds < _WORTH_REPEATING)):
            graphs, started = (copy.copy(self.host), copy.copy(self.pattern)), clock.now()
            result = cpsolve.solve(self.problem, *graphs, method, None, seconds, workers=workers, **self.restrictions)
            runs.append(Timed(result, clock.now() - started))
        return min(runs, key=lambda run: run.seconds)


@click.command(help=__doc__)
@click.argument("patterns", nargs=-1, metavar="[CASE]...")
@click.option("--time-limit", default=10.0, show_default=True)
@click.option("--workers", default=1, show_default=True)
def main(patterns: tuple[str, ...], time_limit: float, workers: int) -> None:
    for name, question in named_cases(patterns or ("*",)):
        case = Case(*question)
        auto, forced = case.solve("auto", time_limit, workers), {}
        for stage in STAGES:  # only one that is faster than auto matters
            with suppress(cpsolve.NotApplicable, cpsolve.InputError):
                forced[stage] = case.solve(stage, min(time_limit, auto.seconds + 0.02), workers)
        proofs = sorted((run.seconds, stage) for stage, run in forced.items() if run.result.proved)
        best = f"{proofs[0][1]} {seconds_text(proofs[0][0])}" if proofs else "none as fast"
        slow = " TOO SLOW" if proofs and auto.seconds > 3 * proofs[0][0] + 0.1 else ""
        without = []
        for ran in auto.result.stages:
            with _switched_off(ran.name):
                without.append(f"{ran.name} {case.solve('auto', time_limit, workers)}")
        print(f"{name}: auto {auto}{slow}; forced {best}; without {', '.join(without)}", flush=True)


@contextmanager
def _switched_off(name: str) -> Iterator[None]:
    def never(_: object) -> Terms:
        raise cpsolve.NotApplicable("it is switched off")

    stage = STAGES[name]
    STAGES[name] = replace(stage, terms=never)
    try:
        yield
    finally:
        STAGES[name] = stage


if __name__ == "__main__":
    main()
