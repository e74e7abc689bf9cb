"""JSON Lines, and JSON arrays of records. A nested field has a dotted title, such as source.ip."""

import json
import re
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from cpsolve.errors import InputError
from cpsolve.formats.tables.load.frames import Frame, from_objects
from cpsolve.formats.tables.load.grid import Loaded, Request
from cpsolve.formats.text.source import Text
from cpsolve.graph.size_limits import MAX_FIELDS

_NO_FRACTION = re.compile(r"\.0+$")
_BETWEEN = re.compile(r"[\s,]*")


class Records(Frame):
    def __init__(self, text: Text) -> None:
        fields: dict[str, dict[int, Any]] = {}
        self._lines: list[int] = []
        for row, (line, record) in enumerate(_records(text.content)):
            self._lines.append(line)
            for title, value in _flattened(record, ""):
                fields.setdefault(title, {})[row] = value
            if len(fields) > MAX_FIELDS:
                raise InputError(f"the records have more than the limit of {MAX_FIELDS:,} different fields", line=line)
        columns, height = list(fields.values()), len(self._lines)
        super().__init__(
            list(fields),
            height,
            lambda at, rows: from_objects([*map(columns[at].get, range(rows or height))]),
            text.reading,
        )

    def load(self, request: Request) -> Loaded:
        return super().load(request)._replace(lines=np.array(self._lines, np.int32))


def _records(content: str) -> Iterator[tuple[int, dict[str, Any]]]:
    """Fractions stay text, so that no digit of a time is lost. The number 4.0 is the participant 4."""
    decoder, content = json.JSONDecoder(parse_float=partial(_NO_FRACTION.sub, "")), content.rstrip()
    listed = content.lstrip().startswith("[")
    if listed and not content.endswith("]"):
        raise InputError("not valid JSON: the array is never closed", line=content.count("\n") + 1)
    at, stop, line, counted_to = content.index("[") + 1 if listed else 0, len(content) - listed, 1, 0
    while (at := _BETWEEN.match(content, at).end()) < stop:  # type: ignore[union-attr]
        line, counted_to = line + content.count("\n", counted_to, at), at
        try:
            record, at = decoder.raw_decode(content, at)
        except (ValueError, RecursionError) as error:
            cause = getattr(error, "msg", "a value is too deep or too long")
            raise InputError(f"not valid JSON: {cause}", line=getattr(error, "lineno", line)) from None
        if not isinstance(record, dict):
            raise InputError('expected a record such as {"sender": "ann"}', line=line)
        yield line, record


def _flattened(record: dict[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if isinstance(value, dict) and prefix.count(".") < 20:
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
