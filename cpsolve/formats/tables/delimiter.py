"""What divides a table's columns."""

import re
from collections.abc import Iterable

from cpsolve.errors import InputError
from cpsolve.graph.order_rule import numeric_value

_NOT_STRUCTURE = re.compile(r'"[^"]*"|(?<=[0-9]) +#.*|\s# +(?![0-9]).*|\s\{.*')


def given_delimiter(name: str | None) -> str | None:
    delimiter = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}.get(name or "", name)
    if delimiter and (len(delimiter) != 1 or delimiter in '"\n\r'):
        raise InputError(f"delimiter must be one character, tab or space, not {name!r}")
    return delimiter


def sniff(head: Iterable[str]) -> str:
    """The delimiter that splits most lines. Spaces come last, since names and dates contain them."""
    lines = [_NOT_STRUCTURE.sub("q", line) for line in head]
    lines = [line for line in lines if re.search(r"[\s,;|]", line)]
    spaced = [line.split() for line in lines]
    shares = {mark: sum(mark in line for line in lines) for mark in "\t;,|"}
    if all(len(words) > 1 and all(numeric_value(w) is not None for w in words if "," in w) for words in spaced):
        shares[","] *= any(word.endswith(",") for words in spaced for word in words)  # else they are decimal commas
    best = max(shares, key=shares.__getitem__)
    # Lines that the mark does not split must be titles or lone names; if they are numbers, spaces split them.
    unsplit = [line.split() for line in lines[1:] if best not in line]
    mixed = any(all(numeric_value(word) is not None for word in words) for words in unsplit) and best == "\t"
    last_rows_split = any(best in line for line in lines[-max(1, len(lines) // 2) :])
    return best if shares[best] and last_rows_split and not mixed else " "
