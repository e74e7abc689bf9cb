"""The forms in which `contains`, `filter` and `find_ordering` take their patterns."""

import re
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from cpsolve.errors import InputError
from cpsolve.formats import read
from cpsolve.formats.read_graph import is_source, read_sharing
from cpsolve.graph import OrderedGraph, as_graph, from_positions
from cpsolve.graph.exchange import library_of
from cpsolve.graph.ordered_graph import origin_of
from cpsolve.graph.pattern import Pattern, is_dashed_permutation
from cpsolve.graph.permutations import permutation_graph
from cpsolve.problem import embedding_problem


def patterns_of(
    given: Any, induced: bool | str | None, directed: bool = False, options: Mapping[str, Any] | None = None
) -> list[Pattern]:
    """By default only those that are written as permutations are induced. `directed` applies to typed non-edges."""
    listed = [given] if is_one_graph(given) else list(given)
    patterns = []
    for one in [listed] if listed and isinstance(listed[0], Real) else listed:
        try:
            graph = graph_of(one, options)
        except InputError as error:
            raise InputError(f"the pattern {one!r:.60}: {error.cause}", line=error.line) from None
        if directed and isinstance(one, str) and not graph.edges and not origin_of(graph).permutation:
            graph = read(one, directed=True)
        is_text, is_permutation = isinstance(one, str), origin_of(graph).permutation
        is_classical = is_permutation and not isinstance(one, OrderedGraph)
        doubtful = is_text and not (is_permutation or graph.non_edges or induced is not None)
        doubtful |= is_text and is_dashed_permutation(str(one))
        is_induced = is_classical if induced is None else embedding_problem(induced).induced
        patterns.append(Pattern(graph, is_induced, str(one) if doubtful else None))
        if is_induced and graph.non_edges:
            raise InputError("a pattern with non-edges is for osi; induced keeps every non-edge anyway")
    return patterns


def with_its_non_edges(pattern: Pattern) -> OrderedGraph:
    """The pattern for osi that means the same. Only permutations are induced here, and loops play no part in those."""
    graph = pattern.graph
    if not pattern.induced:
        return graph
    return from_positions(len(graph), graph.edge_positions, non_edges=np.argwhere(np.triu(~graph.to_numpy(), 1)))


def is_one_graph(given: Any) -> bool:
    graph = isinstance(given, OrderedGraph) or (library_of(given) and not isinstance(given, np.ndarray))
    return bool(graph) or is_source(given) or not isinstance(given, Iterable)


def graph_of(given: Any, options: Mapping[str, Any] | None = None) -> OrderedGraph:
    """Text is a permutation if it is one run of digits, or lists the numbers from 1, or from 0 but not in order."""
    if isinstance(given, str) and re.fullmatch(r"[0-9]{1,9}([ ,]+[0-9]{1,9})+", given):
        values = list(map(int, re.findall("[0-9]+", given)))
        if sorted(values) == list(range(1, len(values) + 1)) or values != sorted(values):
            return permutation_graph(values)
    if isinstance(given, str) and given.isdecimal():
        return permutation_graph(given)
    if is_source(given) or (options and library_of(given) and getattr(given, "ndim", 2) != 1):
        return read_sharing(given, {}, options or {})[0]
    is_sequence = given.ndim == 1 if isinstance(given, np.ndarray) else isinstance(given, Sequence)
    return permutation_graph(given) if is_sequence else as_graph(given)
