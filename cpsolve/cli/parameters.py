"""Arguments and options that several commands take."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from cpsolve.cli.help import QUESTION, command, option
from cpsolve.cli.inputs import reads_pair
from cpsolve.cli.terminal import Exit
from cpsolve.dispatch.terms import DEFAULT_TIME_LIMIT
from cpsolve.errors import InputError


class NumberParamType(click.ParamType):  # type: ignore[type-arg]  # only newer releases of click make it generic
    """An int if it is written as one, since only a score can be a fraction."""

    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return int(str(value))
        except ValueError:
            return click.FLOAT.convert(value, param, ctx)


LONG = "Long solves"
host_argument, pattern_argument = click.argument("host"), click.argument("pattern")
PATH = click.Path(path_type=Path)
k_option = option(QUESTION, "-k", type=NumberParamType(), help="Only ask whether this size or score is reached.")
time_limit_option = click.option("--time-limit", type=float, metavar="SECONDS", help="Stop then, with the best so far.")
time_each_option = click.option(
    "--time-limit", default=DEFAULT_TIME_LIMIT, show_default=True, help="Seconds for each method."
)
to_option = click.option("--to", metavar="FORMAT", help="The format to write [default: from the name].")
fit_option = click.option(
    "--fit", type=click.Choice(["all", "core"]), help="Fit structures on all matched residues, or as the TM-score does."
)
workers_option = click.option("--workers", type=int, help="Threads [default: all cores].")
seed_option = click.option("--seed", default=0, help="With one worker, a seed repeats the result.")


def long_solve_options(function: Callable[..., Exit]) -> Callable[..., Exit]:
    for add in (
        option(LONG, "--scheduler", metavar="ADDRESS", help="Send the parts to this Dask cluster."),
        option(
            LONG, "--checkpoint", type=click.Path(), metavar="FOLDER", help="Keep the work here; the same call resumes."
        ),
    ):
        function = add(function)
    return function


def named_value(word: str, example: str) -> tuple[str, Any]:
    """NAME=VALUE, where the value is a number or a truth value if it looks like one."""
    name, equals, text = word.partition("=")
    if not equals:
        raise InputError(f"parameters are written NAME=VALUE, as in {example}, not {word!r}")
    for convert in (int, float, lambda text: {"true": True, "false": False}[text.lower()]):
        try:
            return name, convert(text)
        except (ValueError, KeyError):
            continue
    return name, text


def _solver_parameters(
    _context: click.Context, _option: click.Parameter, words: tuple[str, ...]
) -> dict[str, Any] | None:
    """A name that is given several times gets the list of its values."""
    values: dict[str, list[Any]] = {}
    for name, value in (named_value(piece.strip(), "presolve=off") for word in words for piece in word.split(",")):
        values.setdefault(name, []).append(value)
    return {name: own if len(own) > 1 else own[0] for name, own in values.items()} or None


solver_option = click.option("--solver", help="For ilp and ilp:alone: cbc, highs, gurobi, cplex, scip.")
solver_parameters_option = click.option(
    "--solver-parameters",
    multiple=True,
    metavar="NAME=VALUE,...",
    callback=_solver_parameters,
    help="Parameters of CP-SAT or of the ILP solver. Repeatable.",
)


def problem_command(*examples: str) -> Callable[[Callable[..., Exit]], click.Command]:
    """A command that starts with PROBLEM HOST PATTERN."""
    return lambda function: reads_pair(
        command(*examples)(click.argument("problem")(host_argument(pattern_argument(function))))
    )


def folder_options(function: Callable[..., Exit]) -> Callable[..., Exit]:
    """For the commands that compare the files of a folder."""
    problems = click.Choice(["mcos", "mcois"])
    for add in (
        click.option("--glob", default="*", help="Which files of the folder to take."),
        click.option("--problem", type=problems, default="mcos", show_default=True, help="What to compare by."),
    ):
        function = add(function)
    return function
