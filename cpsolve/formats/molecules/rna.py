"""What the RNA formats share: pairing brackets, and the graph of a structure. Bases are numbered from 1."""

import string

from cpsolve.errors import InputError
from cpsolve.formats.options import ReadOptions
from cpsolve.graph import OrderedGraph, from_positions

Symbol = tuple[int, str]  # with its line
_OPENER_OF = dict(zip(")]}>" + string.ascii_lowercase, "([{<" + string.ascii_uppercase, strict=True))
_UNPAIRED = ".,:_-~+"


def pair_up(symbols: list[Symbol]) -> list[tuple[int, int]]:
    waiting: dict[str, list[int]] = {opener: [] for opener in _OPENER_OF.values()}
    pairs = []
    for place, (line, symbol) in enumerate(symbols):
        if symbol in waiting:
            waiting[symbol].append(place)
        elif symbol in _OPENER_OF and waiting[_OPENER_OF[symbol]]:
            pairs.append((waiting[_OPENER_OF[symbol]].pop(), place))
        elif symbol not in _UNPAIRED:
            fault = "closes nothing" if symbol in _OPENER_OF else "is not a dot or a bracket"
            raise InputError(f"{symbol!r} at base {place + 1} {fault}", line=line)
    if unclosed := sorted(place for places in waiting.values() for place in places):
        line, symbol = symbols[unclosed[0]]
        raise InputError(f"{symbol!r} at base {unclosed[0] + 1} is never closed", line=line)
    return pairs


def structure_graph(
    size: int, pairs: list[tuple[int, int]], bases: str | list[str], strand_starts: set[int], options: ReadOptions
) -> OrderedGraph:
    edge_labels = None
    if options.backbone:
        steps = {(place - 1, place) for place in range(1, size) if place not in strand_starts}
        steps -= {(min(pair), max(pair)) for pair in pairs}
        pairs, edge_labels = [*pairs, *steps], ["pair"] * len(pairs) + ["backbone"] * len(steps)
    labels = [base.upper() for base in bases] or None
    return from_positions(range(1, size + 1), pairs, labels=labels, edge_labels=edge_labels)
