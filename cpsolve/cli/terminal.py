"""Output for people and programs. Names are printed as plain text, never as markup."""

import json
import logging
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from enum import IntEnum
from typing import TYPE_CHECKING, Any

from cpsolve.output import printable
from cpsolve.result import Progress

if TYPE_CHECKING:
    from cpsolve.graph import OrderedGraph


class Exit(IntEnum):
    PROVED = 0
    BAD_INPUT = 2
    LIMIT = 3
    DISAGREEMENT = 4
    INTERRUPTED = 130


def note(message: str) -> None:
    print(printable(message), file=sys.stderr)


def show_reading(graph: "OrderedGraph") -> None:
    if graph.reading and sys.stderr.isatty():
        note(graph.reading)


def show_json(data: Any) -> None:
    print(json.dumps(data, default=str))


def show_table(rows: Iterable[Sequence[object]]) -> None:
    cells = [["-" if cell is None else printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


@contextmanager
def live_status() -> Iterator[Progress | None]:
    """On a terminal, a spinner with the value, the bound and the share done. It appears if the work takes a while."""
    if not sys.stderr.isatty():
        yield None
        return
    spinner: Any = None

    def update(method: str, value: int | None, bound: int | None, done: float | None = None) -> None:
        nonlocal spinner
        if spinner is None:
            from rich.console import Console

            spinner = Console(stderr=True).status("")
            spinner.start()
        figures = [f"{word} {figure:,}" for word, figure in (("found", value), ("bound", bound)) if figure is not None]
        figures += [] if done is None else [f"{done:.1%} of the search done"]
        spinner.update(f"{method}: {', '.join(figures) or 'working'}")

    try:
        yield update
    finally:
        if spinner is not None:
            spinner.stop()


@contextmanager
def live_log() -> Iterator[None]:
    """Show the log of a solve on standard error."""
    log, handler = logging.getLogger("cpsolve"), logging.StreamHandler()
    level = log.level
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        yield None
    finally:
        log.removeHandler(handler)
        log.setLevel(level)


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int], None] | None]:
    """On a terminal, a function of the stage, the steps done and their total."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich import console, progress

    text = progress.TextColumn("{task.description}", markup=False)
    columns = text, *progress.Progress.get_default_columns()[1:], progress.MofNCompleteColumn()
    with progress.Progress(*columns, console=console.Console(stderr=True), transient=True) as bar:
        task = bar.add_task("starting", total=None)
        yield lambda stage, done, total: bar.update(task, description=stage, completed=done, total=total)
