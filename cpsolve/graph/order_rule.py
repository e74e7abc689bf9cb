"""The one rule for where a graph's vertex order comes from."""

import os
import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Decimal, InvalidOperation
from itertools import pairwise
from numbers import Real
from typing import Any

from cpsolve.errors import InputError

Order = str | os.PathLike[str] | Iterable[Hashable] | None
Attributes = Mapping[Hashable, Mapping[str, Any]]
NO_ORDER = "an edge list has no order of its own"
KEYWORDS = ("natural", "appearance")
_DIGITS = re.compile("([0-9]{1,100})")
# Digits can match in one way only, or a long run of them would take quadratic time.
_NUMBER = re.compile(r"[+-]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][+-]?[0-9]{1,4})?")


def numeric_value(name: object) -> Any:
    """The number that a name is or spells, else None.

    >>> [numeric_value(name) for name in ("12", "1,5", "2.", "9" * 1_000_000 + "x")]
    [Decimal('12'), Decimal('1.5'), Decimal('2'), None]
    """
    if isinstance(name, str):
        try:
            return Decimal(name.replace(",", ".")) if _NUMBER.fullmatch(name) else None
        except InvalidOperation:
            return None
    return name if isinstance(name, Real | Decimal) and name == name else None


def natural_key(name: object) -> list[Any]:
    """Sorts v2 before v10."""
    parts: list[Any] = _DIGITS.split(str(name))
    parts[1::2] = map(int, parts[1::2])
    return parts


def arrange(
    names: Sequence[Hashable], order: Order = None, *, listed: bool = True, attributes: Attributes | None = None
) -> list[Hashable]:
    """Put names, given as they appear in the source, in order.

    An explicit order wins; else names that are all numbers sort by value; else the source's own list of
    vertices stands, if it has one (`listed`).
    """
    if order is None:
        return _default(names, listed)
    if isinstance(order, os.PathLike | set | frozenset) or not isinstance(order, Iterable):
        raise InputError(f"order must be a list of vertices, an attribute name, 'natural' or 'appearance': {order!r}")
    if not isinstance(order, str):
        return _as_listed(names, list(order))
    if order == "appearance":
        return list(names)
    if order == "natural":
        return _by_value(names) or sorted(names, key=natural_key)
    return _by_attribute(names, order, attributes or {})


def _default(names: Sequence[Hashable], listed: bool) -> list[Hashable]:
    if ordered := _by_value(names):
        return ordered
    if listed or len(names) < 2:
        return list(names)
    raise InputError(no_order_message(next(name for name in names if numeric_value(name) is None)))


def no_order_message(name: object, condition: str = "") -> str:
    return (
        f"the vertex {name!r} is not a number and {NO_ORDER}; {condition}"
        "set order (--order) to natural, appearance or a file that lists the vertices"
    )


def _by_value(names: Sequence[Any]) -> list[Hashable] | None:
    if all(type(name) is int for name in names):
        return sorted(names)
    if any(numeric_value(name) is None for name in names):
        return None
    ordered = sorted(names, key=numeric_value)
    for first, second in pairwise(ordered):
        if numeric_value(first) == numeric_value(second):
            raise InputError(
                f"the vertices {first!r} and {second!r} are the same number; spell them alike, "
                "or set order (--order) to appearance or a list"
            )
    return ordered


def _as_listed(names: Sequence[Hashable], order: list[Hashable]) -> list[Hashable]:
    """Entries may be the names' text. Those that the source lacks become isolated vertices."""
    known, by_text = set(names), {str(name): name for name in names}
    ordered = [entry if entry in known else by_text.get(str(entry), entry) for entry in order]
    present = set(ordered)
    if missing := [name for name in names if name not in present]:
        raise InputError(f"the order leaves out {len(missing)} of the vertices, first {missing[0]!r}")
    return ordered


def _by_attribute(names: Sequence[Hashable], attribute: str, attributes: Attributes) -> list[Hashable]:
    values = [attributes.get(name, {}).get(attribute) for name in names]
    if names and all(value is None for value in values):
        raise InputError(f"order {attribute!r} is not 'natural', 'appearance', a file or a vertex attribute")
    for name, value in zip(names, values, strict=True):
        if value is None or value != value:
            raise InputError(f"the vertex {name!r} has no {attribute!r} to be ordered by")
    keys = [numeric_value(value) for value in values]
    if None in keys:
        keys = [natural_key(value) if isinstance(value, str) else value for value in values]
    try:
        return [names[index] for index in sorted(range(len(names)), key=keys.__getitem__)]
    except TypeError:
        raise InputError(f"the values of the attribute {attribute!r} cannot be compared") from None
