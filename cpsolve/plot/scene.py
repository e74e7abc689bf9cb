"""What a picture shows: the visible part of each graph, and which vertices and edges the match keeps."""

from typing import NamedTuple

import numpy as np

from cpsolve.graph import OrderedGraph
from cpsolve.graph.rotation import rotated_to_fit
from cpsolve.output import printable
from cpsolve.result import Result
from specialized.types import Array

# Told apart by readers with the common colour-vision deficiencies, and in grey.
COMMON, HOST, PATTERN, FAINT, INK = "#1b1b1b", "#2a7ab9", "#e08214", "#c4c8cc", "#333333"
UNMATCHED = "#f0f1f3"
_MOST_SHOWN = 1500
_CONTEXT = 4
_LONGEST_NAME = 16


class Side(NamedTuple):
    """The shown vertices of one graph are numbered from 0; everything else refers to those numbers."""

    graph: OrderedGraph
    title: str
    colour: str
    shown: Array
    matched: Array
    edges: Array
    common: Array  # a flag for each edge

    def name(self, index: int) -> str:
        text = printable(self.graph.vertices[int(self.shown[index])])
        return text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 1] + "…"

    @property
    def caption(self) -> str:
        part = f"{len(self.shown):,} of " if len(self.shown) < len(self.graph) else ""
        size = f"{part}{len(self.graph):,} vertices"
        return f"{printable(self.title)} ({size})" if self.title else size


def lone_side(graph: OrderedGraph, title: str) -> Side:
    return _side(graph, title, HOST, np.zeros(0, np.int64), np.zeros(len(graph.edges), np.bool_), _MOST_SHOWN)


def sides(result: Result, host: OrderedGraph, pattern: OrderedGraph, names: tuple[str, str]) -> tuple[Side, Side]:
    if (rotated := rotated_to_fit(result.mapping or {}, host, pattern)) is not pattern:
        pattern, names = rotated, (names[0], f"{names[1]}, rotated to start at {rotated.vertices[0]}")
    pairs = sorted((host.position(v), pattern.position(u)) for u, v in (result.mapping or {}).items())
    in_host, in_pattern = np.array(pairs, np.int64).reshape(-1, 2).T
    keys = [_match_keys(graph, matched) for graph, matched in ((host, in_host), (pattern, in_pattern))]
    common = np.intersect1d(keys[0], keys[1])
    room = max(60, 4 * min(len(host), len(pattern)))
    return (
        _side(host, names[0], HOST, in_host, np.isin(keys[0], common[common >= 0]), room),
        _side(pattern, names[1], PATTERN, in_pattern, np.isin(keys[1], common[common >= 0]), room),
    )


def _match_keys(graph: OrderedGraph, matched: Array) -> Array:
    """For each edge a number that its counterpart in the other graph shares; -1 unless both ends are matched."""
    rank = np.full(len(graph), -1)
    rank[matched] = np.arange(len(matched))
    tails, heads = rank[graph.edge_positions].T
    return np.where((tails >= 0) & (heads >= 0), tails * len(matched) + heads, -1)


def _side(graph: OrderedGraph, title: str, colour: str, matched: Array, common: Array, room: int) -> Side:
    shown = np.arange(len(graph))
    if len(graph) > min(room, _MOST_SHOWN):
        shown = shown[: min(room, _MOST_SHOWN)]
        if len(matched):
            context = _CONTEXT if len(matched) < 10 else 1
            shown = np.arange(max(0, matched[0] - 2 * _CONTEXT), min(len(graph), matched[-1] + 2 * _CONTEXT + 1))
            if len(shown) > room:
                shown = np.unique((matched[:, None] + np.arange(-context, context + 1)).clip(0, len(graph) - 1))
    index = np.full(len(graph), -1)
    index[shown] = np.arange(len(shown))
    edges = index[graph.edge_positions]
    visible = (edges >= 0).all(axis=1)
    return Side(graph, title, colour, shown, index[matched], edges[visible], common[visible])
