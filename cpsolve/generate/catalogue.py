"""Generators by name, with their parameters checked."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from numbers import Real
from typing import Any, TypedDict, Unpack

import numpy as np
from numpy.random import Generator

from cpsolve.errors import InputError, unknown
from cpsolve.generate import families, reductions
from cpsolve.generate.reductions import Pair
from cpsolve.graph import OrderedGraph, from_positions
from cpsolve.graph.size_limits import MAX_VERTICES, check_size
from cpsolve.keywords import checks_keywords
from cpsolve.problem import whole_number


def _planted(rng: Generator, n: int, k: int, p: float = 0.3) -> Pair:
    """A random host, and the subgraph that k random vertices induce."""
    if k > n:
        raise InputError(f"k is {k}, but the host has only {n} vertices")
    host = families.random(rng, n, p)
    return host, from_positions(k, host.subgraph(rng.choice(n, k, replace=False)).edge_positions)


def _versions(rng: Generator, n: int, degree: int = 8, dropped: int = 5, moved: int = 8) -> Pair:
    """A sparse random host, and a copy with some vertices dropped and some edges moved."""
    if dropped > n - 2:
        raise InputError(f"dropped is {dropped}, but two of the {n} vertices must stay")
    host = families.random(rng, n, min(1.0, degree / (n - 1)))
    edges = host.subgraph(rng.choice(n, n - dropped, replace=False)).edge_positions
    added = [rng.choice(n - dropped, 2, replace=False) for _ in range(min(moved, len(edges)))]
    return host, from_positions(n - dropped, np.vstack([rng.permutation(edges)[moved:], *added]))


def _from_permutations(kind: str, rng: Generator, n: int, k: int) -> Pair:
    return reductions.from_permutations(kind, rng.permutation(n).tolist(), rng.permutation(k).tolist())


def _from_biclique(kind: str, rng: Generator, n: int, k: int, p: float = 0.5) -> Pair:
    check_size(edges=16 * n * n)
    return reductions.from_biclique(kind, n, n, [(x, y) for x, y in np.argwhere(rng.random((n, n)) < p).tolist()], k)


FAMILIES: dict[str, Callable[..., OrderedGraph]] = {
    "random": families.random,
    "2dor": families.two_dor,
    "signed-interval": families.signed_interval,
    "interval": families.interval,
    "threshold": families.threshold,
    "chain": families.chain,
    "cochain": families.cochain,
    "pathwidth": families.pathwidth,
    "vertex-cover": families.vertex_cover,
    "rna": families.rna,
    "permutation": families.permutation,
}
PAIRS: dict[str, Callable[..., Pair]] = {
    "planted": _planted,
    "versions": _versions,
    **{f"permutation-{kind}": partial(_from_permutations, kind) for kind in reductions.FROM_PERMUTATIONS},
    **{f"biclique-{kind}": partial(_from_biclique, kind) for kind in reductions.FROM_BICLIQUE},
}
_PAIR_MEANINGS = {
    "permutation": "Host and pattern from random permutations of lengths n and k.",
    "biclique": "Host and pattern that ask for K(k, k) in a random n + n bipartite graph.",
}


class Parameters(TypedDict, total=False):
    """Those of all families together, for a type checker. A test holds them to the functions."""

    n: int
    k: int
    p: float
    degree: int
    directed: bool
    dropped: int
    knots: int
    moved: int
    reach: int
    size: int
    width: int


@checks_keywords
def generate_graph(family: str, seed: int = 0, shuffle: bool = False, **parameters: Unpack[Parameters]) -> OrderedGraph:
    """Make a random graph.

    Args:
        family: Its name. The command `cpsolve generate` lists the families with their parameters.
        seed: The same seed gives the same result.
        shuffle: Whether to put the vertices in a random order, in place of the family's natural ordering.
        **parameters: Those of the family, such as `n`.

    Returns:
        The graph.

    Raises:
        InputError: The family or a parameter is wrong.

    Examples:
        >>> import cpsolve
        >>> cpsolve.generate.generate_graph("pathwidth", n=5, width=1, p=1)
        OrderedGraph(5 vertices, 4 edges)
    """
    rng = np.random.default_rng(whole_number("seed", seed))
    graph = checked(FAMILIES, family, parameters)(rng, **parameters)
    return _shuffled(graph, rng) if shuffle else graph


@checks_keywords
def generate_pair(family: str, seed: int = 0, shuffle: bool = False, **parameters: Unpack[Parameters]) -> Pair:
    """Make a random instance: a planted one, or one of the paper's reductions.

    Args:
        family: Its name. The command `cpsolve generate` lists the families with their parameters.
        seed: The same seed gives the same result.
        shuffle: Whether to put the vertices in a random order, in place of the family's natural ordering.
        **parameters: Those of the family, such as `n`.

    Returns:
        The host and the pattern.

    Raises:
        InputError: The family or a parameter is wrong.

    Examples:
        >>> import cpsolve
        >>> host, pattern = cpsolve.generate.generate_pair("planted", n=9, k=4)
        >>> len(host), len(pattern)
        (9, 4)
    """
    rng = np.random.default_rng(whole_number("seed", seed))
    host, pattern = checked(PAIRS, family, parameters)(rng, **parameters)
    return (_shuffled(host, rng), _shuffled(pattern, rng)) if shuffle else (host, pattern)


def checked(table: Mapping[str, Callable[..., Any]], family: str, parameters: Mapping[str, Any]) -> Callable[..., Any]:
    """The family's function, once its parameters are known to be right."""
    if family not in table:
        if family in FAMILIES or family in PAIRS:
            raise InputError(
                f"{family} makes {'one graph, not a pair' if family in FAMILIES else 'a pair, not one graph'}"
            )
        raise InputError(unknown("family", family, [*FAMILIES, *PAIRS]))
    expected = _parameters(table[family])
    for name, value in parameters.items():
        if name not in expected:
            raise InputError(unknown(f"{family} parameter", name, expected))
        _check_value(name, value, expected[name].annotation)
    if missing := [name for name, entry in expected.items() if entry.default is entry.empty and name not in parameters]:
        raise InputError(f"{family} needs the parameter {missing[0]}")
    return table[family]


def describe() -> Iterator[tuple[str, str, str]]:
    """Name, parameters and meaning of each generator."""
    functions: dict[str, Callable[..., Any]] = {**FAMILIES, **PAIRS}
    for name, function in functions.items():
        entries = _parameters(function).values()
        spelt = " ".join(
            f"{e.name}={e.name.upper() if e.default is e.empty else str(e.default).lower()}" for e in entries
        )
        yield name, spelt, (name in PAIRS and _PAIR_MEANINGS.get(name.partition("-")[0])) or str(function.__doc__)


def _parameters(function: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    return {name: entry for name, entry in inspect.signature(function).parameters.items() if name != "rng"}


def _check_value(name: str, value: Any, kind: type) -> None:
    if kind is int and whole_number(name, value) > MAX_VERTICES:
        raise InputError(f"{name} is above the limit of {MAX_VERTICES:,}")
    if kind is float and not (isinstance(value, Real) and 0 <= float(value) <= 1):
        raise InputError(f"{name} must be a number from 0 to 1, not {value!r}")
    if kind is bool and not isinstance(value, bool):
        raise InputError(f"{name} must be true or false, not {value!r}")


def _shuffled(graph: OrderedGraph, rng: Generator) -> OrderedGraph:
    return from_positions(len(graph), rng.permutation(len(graph))[graph.edge_positions], graph.directed)
