"""The list of commands, and the one place where errors become messages and exit codes."""

import gc
import importlib
import logging
import os
import signal
import sys
import threading
import warnings
from functools import cached_property
from typing import Any

import click

from cpsolve.cli.terminal import Exit, note, show_json
from cpsolve.errors import CheckFailed, CpsolveError
from cpsolve.inputs import guarding_inputs
from cpsolve.result import Disagreement
from cpsolve.version import __version__

# Each command with its module, in the order of the help page.
_MODULES = {
    "solve": "solving", "nearest": "neighbours", "find": "finding", "compare": "comparing", "classify": "graphs",
    "order": "ordering", "filter": "filtering", "convert": "graphs", "generate": "graphs", "run": "experiments",
    "matrix": "experiments", "model": "proofs", "check": "proofs", "replay": "comparing", "compile": "compiling",
}  # fmt: skip


def _command(name: str) -> click.Command:
    command = getattr(importlib.import_module(f"cpsolve.cli.{_MODULES[name]}"), name)
    assert isinstance(command, click.Command)
    return command


class _Commands(click.Group):
    """A command, and numpy with it, is imported when it is asked for. `--version` asks for none."""

    def __init__(self, *arguments: Any, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        del self.commands

    @cached_property
    def commands(self) -> dict[str, click.Command]:  # type: ignore[override]
        return {name: _command(name) for name in _MODULES}

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return _command(cmd_name) if cmd_name in _MODULES else None

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def invoke(self, ctx: click.Context) -> Any:
        wants_json = "--json" in ctx.args
        try:
            with warnings.catch_warnings(), guarding_inputs():
                warnings.showwarning = lambda message, *_, **__: note(f"warning: {message}")
                code = super().invoke(ctx)
            sys.stdout.flush()
        except CpsolveError as error:
            note(f"error: {error}")
            if isinstance(error, Disagreement) and wants_json:
                results = [result.to_dict() for result in error.results]
                show_json({"error": "disagreement", "results": results, "saved": error.saved})
            code = Exit.DISAGREEMENT if isinstance(error, Disagreement | CheckFailed) else Exit.BAD_INPUT
        except MemoryError:
            note("error: out of memory")
            code = Exit.LIMIT
        except KeyboardInterrupt:
            code = Exit.INTERRUPTED
        except BrokenPipeError:  # as after `| head`
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            code = Exit.PROVED
        except OSError as error:  # such as a full disk under a solver's files
            note(f"error: {error}")
            code = Exit.BAD_INPUT
        ctx.exit(int(code))


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, message="cpsolve %(version)s")
def app() -> None:
    """Exact subgraph problems on ordered graphs.

    Exit codes: 0 proved answer, 2 bad call or input, 3 limit reached, 4 a check failed, 130 Ctrl-C or SIGTERM.
    """


def _interrupt(*_: object) -> None:
    """SIGTERM acts as Ctrl-C does. It often comes twice, and the second must not cut the result short."""
    signal.signal(signal.SIGTERM, lambda *_: None)
    raise KeyboardInterrupt


def main() -> None:
    signal.signal(signal.SIGTERM, _interrupt)
    logging.getLogger("distributed.client").disabled = True  # it logs tracebacks for a lost scheduler, which we report
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    gc.set_threshold(1_000_000)  # loading numba makes many objects and no garbage
    try:
        app(prog_name="cpsolve")
    except SystemExit as leaving:
        if any(thread.name == "cpsolve" for thread in threading.enumerate()):  # a solver or compiler still winds down
            sys.stdout.flush()
            os._exit(int(leaving.code or 0))
        gc.freeze()  # spares a last collection
        raise
