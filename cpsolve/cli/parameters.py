"""Arguments and options that several commands take."""

from collections.abc import Callable
from pathlib import Path

import click

from cpsolve.cli.help import command
from cpsolve.cli.inputs import reads_pair
from cpsolve.cli.terminal import Exit
from cpsolve.dispatch.crosscheck import DEFAULT_TIME_LIMIT

host_argument, pattern_argument = click.argument("host"), click.argument("pattern")
PATH = click.Path(path_type=Path)
k_option = click.option("-k", type=int, help="Only ask whether a common subgraph of this size exists.")
time_limit_option = click.option("--time-limit", type=float, metavar="SECONDS", help="Stop then, with the best so far.")
time_each_option = click.option(
    "--time-limit", default=DEFAULT_TIME_LIMIT, show_default=True, help="Seconds for each method."
)
workers_option = click.option("--workers", type=int, help="Threads [default: all cores].")
seed_option = click.option("--seed", default=0, help="With one worker, a seed repeats the result.")


def problem_command(*examples: str) -> Callable[[Callable[..., Exit]], click.Command]:
    """A command that starts with PROBLEM HOST PATTERN."""
    return lambda function: reads_pair(
        command(*examples)(click.argument("problem")(host_argument(pattern_argument(function))))
    )
