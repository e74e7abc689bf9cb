"""From what a reader found to an ordered graph."""

import os
import re
from collections.abc import Hashable, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from cpsolve.errors import InputError
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.text.source import load_text
from cpsolve.graph import OrderedGraph, from_positions
from cpsolve.graph.order_rule import KEYWORDS, Order, arrange
from cpsolve.loading import loading

_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")


def typed_names(names: Sequence[Any]) -> list[Any]:
    """Names become integers if all of them are plainly written ones; "007" stays as it is."""
    if all(isinstance(name, str) and _PLAIN_INTEGER.fullmatch(name) for name in names):
        return list(map(int, names))
    return list(names)


def explicit_order(order: Order) -> Order:
    """An order file becomes the list of its names: one on each row, or all on one row."""
    named = isinstance(order, str) and order not in KEYWORDS and os.path.isfile(order)  # noqa: PTH113 (never raises)
    if not isinstance(order, str | os.PathLike) or not (named or isinstance(order, os.PathLike)):
        return order
    with loading():
        from cpsolve.formats.tables.load.delimited import Delimited
    try:
        text = load_text(Path(order))
        one_row = len(list(islice(text.filled_lines(), 2))) == 1
        rows = Delimited(text, ReadOptions(delimiter=None if one_row else "\t")).rows()
        return typed_names([cell for _, cells in rows for cell in cells])
    except InputError as error:
        raise InputError(error.cause, os.fspath(order), error.line) from None


def assemble(
    names: Sequence[Hashable],
    pairs: Any,
    directed: bool,
    order: Order,
    listed: bool = True,
    labels: Sequence[Any] | None = None,
    edge_labels: Sequence[Any] | None = None,
    edge_weights: Any = None,
) -> OrderedGraph:
    """`pairs` and `labels` go by the places of the names as the source has them."""
    if isinstance(names, range) and order is None:
        return from_positions(names, pairs, directed, labels, None, edge_labels, (), edge_weights)
    ordered = arrange(names, explicit_order(order), listed=listed)
    place = {name: index for index, name in enumerate(ordered)}
    moved = np.fromiter(map(place.__getitem__, names), np.int64, len(names))
    by_name = None if labels is None else dict(zip(names, labels, strict=True))
    places = moved[np.asarray(pairs, np.int64)]
    return from_positions(ordered, places, directed, by_name, None, edge_labels, (), edge_weights)


def whole(word: str, what: str, line: int, least: int = 0, most: int | None = None) -> int:
    """A whole number from a file, within its range."""
    if not (word.isascii() and word.isdigit() and len(word) < 30):
        raise InputError(f"{what} must be a whole number, not {word[:40]!r}", line=line)
    number = int(word)
    if number < least or (most is not None and number > most):
        limit = f"at least {least}" if most is None else f"from {least} to {most}"
        raise InputError(f"{what} is {number}, but must be {limit}", line=line)
    return number
