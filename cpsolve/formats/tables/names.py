"""From the cells that name vertices or participants to one spelling for each, or none for a missing value."""

import re
import unicodedata
from collections.abc import Sequence

from cpsolve.errors import InputError
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.tables.cells import missing_words
from cpsolve.formats.tables.table import Table
from cpsolve.formats.text.numbers import GROUPED, decimal_mark, without_grouping
from cpsolve.formats.text.reading import listing
from cpsolve.graph.order_rule import numeric_value

_WHOLE_FLOAT = re.compile(r"(-?[0-9]+)[.,]0{1,2}")
_COUNTRY_CODE = re.compile("[A-Z]{2}")
_SETTLE = "else set missing (--missing) to the words for it, or to ''"


def respellings(cells: Sequence[str], table: Table, options: ReadOptions, what: str) -> dict[str, str | None]:
    """For those of the distinct cells that do not stand for themselves: the name, or None if there is none."""
    if "".join(cells).isdigit() and options.missing is None:
        return {}
    absent = _absent(cells, table, options)
    names = [cell for cell in cells if cell not in absent] if absent else cells
    changes: dict[str, str | None] = dict.fromkeys(absent)
    if all(numeric_value(name) is not None or GROUPED.fullmatch(name) for name in names):
        return changes | _one_spelling(names, table, options)
    if len(set(map(_plain_spelling, names))) < len(names):
        _warn_of_twins(names, table, what)
    floats = {name: found[1] for name in names if name[-1] == "0" and (found := _WHOLE_FLOAT.fullmatch(name))}
    wholes = set(floats.values()).intersection(names)
    return changes | {name: whole for name, whole in floats.items() if whole in wholes}


def _absent(cells: Sequence[str], table: Table, options: ReadOptions) -> set[str]:
    found = missing_words(options).intersection(cells)
    if not found or options.missing is not None:
        return set(found)
    others = [cell for cell in cells if cell not in found]
    if found == {"NA"} and others and all(map(_COUNTRY_CODE.fullmatch, others)):
        table.reading.warn("'NA' is taken as a name", "if it is a missing value, set missing (--missing) to NA")
        return set()
    remark = f"{listing(map(repr, sorted(found)))} taken as missing"
    if all(numeric_value(cell) is not None for cell in others):
        table.reading.note(remark)
    else:
        table.reading.warn(remark, _SETTLE)
    return set(found)


def _one_spelling(names: Sequence[str], table: Table, options: ReadOptions) -> dict[str, str]:
    """A column with a gap turns 2 into 2.0, and a spreadsheet turns 1200 into 1,200."""
    plain = [name for name in names if name.lstrip("-").isdigit()]
    spelled = {name: name for name in names}
    if grouped := [name for name in names if GROUPED.fullmatch(name)]:
        mark = options.decimal or decimal_mark(names) or ("." if table.delimiter == "," and "," in grouped[0] else None)
        if mark is None and plain:
            line = next(line for line, cells in table.rows() if grouped[0] in cells)
            cause = f"{grouped[0]!r} could have decimals or thousands; set decimal (--decimal) to , or ."
            raise InputError(cause, line=line)
        spelled |= {name: without_grouping(name, mark) for name in grouped if mark}
    values = {name: numeric_value(spelling) for name, spelling in spelled.items()}
    if plain and all(value is not None and value.adjusted() < 19 and value == int(value) for value in values.values()):
        spelled |= {name: str(int(value)) for name, value in values.items() if not name.lstrip("-+").isdigit()}
    elif plain:
        wholes = set(plain)
        spelled |= {name: found[1] for name in names if (found := _WHOLE_FLOAT.fullmatch(name)) and found[1] in wholes}
    changes = {name: spelling for name, spelling in spelled.items() if name != spelling}
    if changes:
        table.reading.note("{!r} is {}".format(*next(iter(changes.items()))) + " and so on" * (len(changes) > 1))
    return changes


def _warn_of_twins(names: Sequence[str], table: Table, what: str) -> None:
    spellings = {_plain_spelling(name): name for name in names}
    if twin := next((name for name in names if spellings[_plain_spelling(name)] != name), None):
        table.reading.warn(f"{twin!r} and {spellings[_plain_spelling(twin)]!r} count as different {what}")


def _plain_spelling(name: str) -> str:
    """Without what differs by a slip in typing: case, the width of letters, a final full stop."""
    return unicodedata.normalize("NFKC", name).casefold().removesuffix(".")
