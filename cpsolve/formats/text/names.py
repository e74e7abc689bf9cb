"""Vertex names as they are written to files."""

from collections import Counter
from collections.abc import Iterable

from cpsolve.errors import InputError
from cpsolve.graph.order_rule import numeric_value

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


def spreadsheet_safe(name: object) -> str:
    """Spreadsheets run cells that start like a formula, unless an apostrophe comes first."""
    text = str(name)
    return "'" + text if text.startswith(_FORMULA_STARTS) and numeric_value(text) is None else text


def distinct_texts(names: Iterable[object]) -> list[str]:
    texts = list(map(str, names))
    if len(set(texts)) < len(texts):
        raise InputError(f"two vertices would both be written as {Counter(texts).most_common(1)[0][0]!r}")
    return texts
