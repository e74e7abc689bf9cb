"""Arguments and options that several commands take."""

from collections.abc import Callable
from pathlib import Path

import click

from cpsolve.cli.help import command
from cpsolve.cli.inputs import reads_pair
from cpsolve.cli.terminal import Exit
from cpsolve.dispatch.terms import DEFAULT_TIME_LIMIT

host_argument, pattern_argument = click.argument("host"), click.argument("pattern")
PATH = click.Path(path_type=Path)
k_option = click.option("-k", type=int, help="Only ask whether a common subgraph of this size exists.")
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


def problem_command(*examples: str) -> Callable[[Callable[..., Exit]], click.Command]:
    """A command that starts with PROBLEM HOST PATTERN."""
    return lambda function: reads_pair(
        command(*examples)(click.argument("problem")(host_argument(pattern_argument(function))))
    )


def folder_options(function: Callable[..., Exit]) -> Callable[..., Exit]:
    """For the commands that compare the files of a folder."""
    problems = click.Choice(["mcos", "mcois"])
    for option in (
        click.option("--match-edge-labels", is_flag=True, help="Match only edges with equal labels."),
        click.option("--match-labels", is_flag=True, help="Match only vertices with equal labels."),
        click.option("--glob", default="*", help="Which files of the folder to take."),
        click.option("--problem", type=problems, default="mcos", show_default=True, help="What to compare by."),
    ):
        function = option(function)
    return function
