"""The options of `read`. The command line and experiment configs take theirs from this class."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from datetime import timedelta
from decimal import Decimal
from enum import Enum, auto
from numbers import Integral, Real
from typing import Any, TypedDict

from cpsolve.errors import InputError, unknown
from cpsolve.graph.order_rule import Order

TIME_UNITS = {  # in seconds
    name: Decimal(length)
    for name, length in {
        "ns": "1e-9",
        "us": "1e-6",
        "ms": "1e-3",
        "s": "1",
        "m": "60",
        "h": "3600",
        "d": "86400",
        "w": "604800",
    }.items()
}


class Chains(Enum):
    """Which chains of a structure are read."""

    FIRST = auto()  # the named ones, which must all be there, or else the first
    SHARED = auto()  # likewise, but the names are meant for several files, so a file may lack some
    EVERY = auto()  # those of the named ones that are there, or else each chain as a graph of its own


def _option(kind: type, meaning: str, *choices: str) -> Any:
    return field(default=None, metadata={"kind": kind, "help": meaning, "choices": choices})


# ruff: noqa: RUF009 (_option returns a dataclass field)
@dataclass(frozen=True)
class ReadOptions:
    order: Order = _option(
        str, "natural, appearance, a vertex attribute or a file of names; start or end for intervals."
    )
    directed: bool | None = _option(bool, "Read edges as arcs, where the file does not say.")
    label: str | None = _option(str, "The column or vertex attribute that holds labels.")
    edge_label: str | None = _option(str, "The column or edge attribute that holds edge labels [default: label].")
    encoding: str | None = _option(str, "The text encoding, such as cp1250.")
    model: int | None = _option(int, "The number of the model, structure or graph [default: the first].")
    columns: str | Sequence[str | int] | None = _option(
        str, "Names or numbers of the columns to use: two ends; name,start,end; or participants then time."
    )
    sender: str | int | None = _option(str, "The column of the sender, or of the first end of an edge.")
    receiver: str | int | None = _option(str, "The column of the receiver, or of the second end of an edge.")
    score: str | int | None = _option(str, "The column of an edge list that threshold applies to.")
    header: bool | None = _option(bool, "Whether a table has a header row.")
    delimiter: str | None = _option(str, "What separates columns: a character, tab or space.")
    comments: bool | None = _option(bool, "Whether rows that start with #, % or // are comments or data.")
    quoting: bool | None = _option(bool, "Whether quotes enclose cells, or are characters like any other.")
    missing: str | None = _option(
        str, "The words for a missing value, with commas between; '' for none [default: NA, NaN, null and the like]."
    )
    sheet: str | None = _option(str, "The sheet of a workbook [default: the first with a table].")
    decimal: str | None = _option(str, "The decimal mark in numbers: . or ,", ".", ",")
    participants: str | Sequence[str | int] | None = _option(str, "The columns of those who take part in an event.")
    time: str | int | None = _option(str, "The column of an event's time; date+clock joins two.")
    start: str | int | None = _option(str, "The column of an interval's start.")
    end: str | int | None = _option(str, "The column of an interval's end.")
    group: str | int | None = _option(str, "The column, such as a chromosome, whose intervals overlap only each other.")
    half_open: bool | None = _option(bool, "Whether an interval leaves out its end, as in BED.")
    kind: str | int | None = _option(str, "The column with the kind of each event or interval; '' for none.")
    id: str | int | None = _option(str, "The column that names events or intervals; '' for row numbers.")
    time_format: str | None = _option(str, "How times are written, as for strptime: '%d/%m/%Y %H:%M'.")
    date_order: str | None = _option(str, "How to read 03/04/24: dmy, mdy or ymd.", "dmy", "mdy", "ymd")
    time_unit: str | None = _option(
        str,
        "What plain numbers count: ns, us, ms, s, m, h, d or w; date for 20260131, clock for 11.50.",
        *TIME_UNITS,
        "date",
        "clock",
    )
    window: float | str | timedelta | None = _option(str, "Events at most this far apart are joined: 600, 10m, 2h, 1d.")
    list_separator: str | None = _option(str, "What separates several participants within one cell.")
    skip_untimed: bool | None = _option(bool, "Leave out rows without a time, and count them in the reading.")
    newest_first: bool | None = _option(bool, "Whether, of events at the same time, the later row came first.")
    bipartite: bool | None = _option(
        bool, "Whether equal names in the two columns are different vertices or participants."
    )
    chain: str | None = _option(str, "The protein chain or segment; A,B,C joins several [default: the first].")
    residues: str | None = _option(str, "Keep only these residue numbers: 20-180,200-250.")
    min_plddt: float | None = _option(float, "Keep only the residues of a predicted model with at least this pLDDT.")
    preset: str | None = _option(str, "protein: the contacts and settings that suit comparing folds.", "protein")
    cutoff: float | None = _option(float, "Contact distance in angstroms [default: 7.5].")
    atom: str | None = _option(str, "The atom that stands for a residue [default: CA].", "CA", "CB")
    min_separation: int | None = _option(int, "Least distance of a contact along the chain [default: 2].")
    threshold: float | None = _option(float, "Least score of an edge [default: 0.5 for predicted contacts].")
    backbone: bool | None = _option(bool, "Also join consecutive RNA bases.")

    @property
    def least_apart(self) -> int:
        return 2 if self.min_separation is None else min(max(1, self.min_separation), 1 << 30)


class ReadKeywordsBesideStart(TypedDict, total=False):
    """`solve` has a `start` of its own, which takes more."""

    order: Order
    directed: bool | None
    label: str | None
    edge_label: str | None
    encoding: str | None
    model: int | None
    columns: str | Sequence[str | int] | None
    sender: str | int | None
    receiver: str | int | None
    score: str | int | None
    header: bool | None
    delimiter: str | None
    comments: bool | None
    quoting: bool | None
    missing: str | None
    sheet: str | None
    decimal: str | None
    participants: str | Sequence[str | int] | None
    time: str | int | None
    end: str | int | None
    group: str | int | None
    half_open: bool | None
    kind: str | int | None
    id: str | int | None
    time_format: str | None
    date_order: str | None
    time_unit: str | None
    window: float | str | timedelta | None
    list_separator: str | None
    skip_untimed: bool | None
    newest_first: bool | None
    bipartite: bool | None
    chain: str | None
    residues: str | None
    min_plddt: float | None
    preset: str | None
    cutoff: float | None
    atom: str | None
    min_separation: int | None
    threshold: float | None
    backbone: bool | None


class ReadKeywords(ReadKeywordsBesideStart, total=False):
    """The options for a type checker. A test holds the two together."""

    start: str | int | None


OPTIONS = {entry.name: entry.metadata for entry in fields(ReadOptions)}
ROLE_OPTIONS = ("sender", "receiver", "score", "time", "start", "end", "group", "kind", "id")  # each names one column
# The preset. With the default contacts, most of what unrelated folds share is local helix.
_PROTEIN_CONTACTS: dict[str, Any] = {"atom": "CB", "cutoff": 8.0, "min_separation": 3}
_FREE_FORM = ("order", "columns", "participants", "window")
_EXCLUSIVE = {
    "columns": ("sender", "receiver", "participants", "time", "start", "end"),
    "participants": ("sender", "receiver"),
    "kind": ("label",),
    "time_format": ("time_unit", "date_order"),
}


def make_options(given: Mapping[str, Any]) -> ReadOptions:
    values = {}
    for name, value in given.items():
        if name not in OPTIONS:
            raise InputError(unknown("option", name, OPTIONS))
        values[name] = value if value is None or name in _FREE_FORM else _checked(name, value)
    for name, others in _EXCLUSIVE.items():
        for other in (other for other in others if None not in (values.get(name), values.get(other))):
            raise InputError(f"{name} and {other} cannot both be set")
    preset = _PROTEIN_CONTACTS if values.get("preset") else {}
    return ReadOptions(**preset | {name: value for name, value in values.items() if value is not None})


def _checked(name: str, value: Any) -> Any:
    kind, choices = OPTIONS[name]["kind"], OPTIONS[name]["choices"]
    if name in ROLE_OPTIONS and isinstance(value, Integral) and not isinstance(value, bool):
        return str(value)
    if kind in (int, float):
        number = isinstance(value, Integral if kind is int else Real) and not isinstance(value, bool)
        if not number or not math.isfinite(value) or (value < 0 and name != "threshold"):
            raise InputError(f"{name} must be a {'whole ' * (kind is int)}number, 0 or more, not {value!r}")
    elif not isinstance(value, kind):
        raise InputError(f"{name} must be {'true or false' if kind is bool else 'text'}, not {value!r}")
    for choice in choices:
        if choice.lower() == value.lower():
            return choice
    if choices:
        raise InputError(f"{name} must be {' or '.join(map(repr, choices))}, not {value!r}")
    return value
