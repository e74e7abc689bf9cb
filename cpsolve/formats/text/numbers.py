"""Numbers with thousands marks and either decimal mark."""

import re
from collections.abc import Iterable

from cpsolve.graph.order_rule import numeric_value

GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([,.'\u2019 \u00a0\u202f])[0-9]{3}(\1[0-9]{3})*(?:(?!\1)([.,])[0-9]+)?")


def is_number(text: str) -> bool:
    return numeric_value(text) is not None or bool(GROUPED.fullmatch(text))


def decimal_mark(numbers: Iterable[str]) -> str | None:
    """The mark that some number gives away, else None.

    >>> decimal_mark(["1,200", "3"]), decimal_mark(["1,200", "1,200,000"]), decimal_mark(["1,200", "0,5"])
    (None, '.', ',')
    """
    spaced = False
    for text in numbers:
        if not (grouped := GROUPED.fullmatch(text)):
            if "," in text or "." in text:
                return "," if "," in text else "."
        elif grouped[3]:
            return grouped[3]
        elif grouped[1] not in ",.":
            spaced = True
        elif grouped[2]:
            return "." if grouped[1] == "," else ","
    return "." if spaced else None


def without_grouping(text: str, mark: str) -> str:
    grouped = GROUPED.fullmatch(text)
    return text.replace(grouped[1], "") if grouped and grouped[1] != mark else text
