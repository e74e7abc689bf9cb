"""The match from which a user has a solve begin."""

import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from cpsolve.checker.matches import check_image
from cpsolve.errors import CheckFailed, InputError
from cpsolve.graph import OrderedGraph
from cpsolve.graph.instance import Instance
from cpsolve.graph.kinds import Written, position_in
from cpsolve.inputs import note_input
from cpsolve.result import Result
from cpsolve.runtime.run import Run
from specialized.types import UNMATCHED, Array

_MOST_BYTES = 1 << 28


def names_a_column(start: object) -> bool:
    """`start` is also the reading option for intervals, as a number or as text other than JSON or its file."""
    if not isinstance(start, str):
        return isinstance(start, int | np.integer)
    if start.lstrip().startswith("{") or start.lower().endswith(".json"):
        return False
    with suppress(OSError, ValueError):
        if not (path := Path(start)).is_file():
            return not path.is_fifo()
        with path.open("rb") as stream:
            return stream.read(1) != b"{"
    return True


@contextmanager
def taken_as_a_column(start: object) -> Iterator[None]:
    """If no graph has such a column, the user probably meant a match."""
    try:
        yield
    except InputError as error:
        if not error.cause.startswith(("start is", "--start applies", "the option start ")):
            raise
        advice = (
            "a folder goes with checkpoint" if Path(str(start)).is_dir() else "a match must be the output of --json"
        )
        raise InputError(f"start {start!r} is no JSON and no file of it; {advice}. As a column, {error}") from None


def begin_from(start: object, run: Run) -> None:
    if (mapping := mapping_in(start)) is None:
        return
    try:
        image, value = checked_start(mapping, run.instance)
    except InputError as error:
        is_file = isinstance(start, os.PathLike) or (isinstance(start, str) and not start.lstrip().startswith("{"))
        raise InputError(error.cause, str(start) if is_file else None) from None
    run.offer(image, value)
    run.starts.append(image)


def mapping_in(start: object) -> Mapping[Any, Any] | None:
    """It is None for a result without a match."""
    if isinstance(start, Result):
        return start.mapping
    data = _json_in(start) if isinstance(start, str | os.PathLike) else start
    if isinstance(data, Mapping) and {"mapping", "status"} <= data.keys():
        data = data["mapping"]
    if data is not None and not isinstance(data, Mapping):
        raise InputError("start must be a result, its JSON, or a dict from pattern vertices to host vertices")
    return data


def checked_start(mapping: Mapping[Any, Any], instance: Instance) -> tuple[Array, int]:
    image = np.full(len(instance.pattern), UNMATCHED, np.int32)
    try:
        for u, v in mapping.items():
            if image[place := _position(instance.pattern, "pattern", u)] != UNMATCHED:
                raise InputError(f"it names the pattern vertex {u!r} twice")
            image[place] = _position(instance.host, "host", v)
        return image, check_image(instance, image)
    except InputError as error:
        raise InputError(f"start is no match: {error.cause}") from None
    except CheckFailed as fault:
        raise InputError(f"start is no match: {str(fault).partition(': ')[2]}") from None


def _position(graph: OrderedGraph, role: str, name: Any) -> int:
    """JSON turns the names of vertices into text."""
    try:
        return position_in(graph, role, name)
    except InputError:
        if not isinstance(name, str):
            raise
        return position_in(graph, role, Written(name))


def _json_in(source: str | os.PathLike[str]) -> Any:
    file = None if isinstance(source, str) and source.lstrip().startswith("{") else os.fspath(source)
    try:
        if file is None:
            return json.loads(str(source), object_pairs_hook=_without_repeats)
        with Path(file).open("rb") as stream:
            note_input(stream)
            return json.loads(stream.read(_MOST_BYTES), object_pairs_hook=_without_repeats)
    except OSError as error:
        raise InputError(str(error.strerror).lower(), file) from None
    except InputError as error:
        raise InputError(error.cause, file) from None
    except json.JSONDecodeError as error:
        raise InputError(
            f"start is not valid JSON: {error.msg.lower()}", file, error.lineno if file else None
        ) from None
    except (ValueError, RecursionError):
        raise InputError("start is not valid JSON", file) from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(table := dict(pairs)) < len(pairs):
        raise InputError("start has the same key twice")
    return table
