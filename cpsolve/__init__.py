"""Exact subgraph problems on ordered graphs. The names here are the public interface; see docs/api.md.

Each name is imported on first use, so that a command loads only what it needs.
"""

import importlib.util
from typing import TYPE_CHECKING

from cpsolve import old_paths
from cpsolve.version import __version__

if TYPE_CHECKING:
    from cpsolve import generate
    from cpsolve.calls.align import Alignment, align
    from cpsolve.calls.build_model import build_model
    from cpsolve.calls.check import check
    from cpsolve.calls.classify import Classification, classify
    from cpsolve.calls.compare import Comparison, compare
    from cpsolve.calls.contains import contains
    from cpsolve.calls.count import Count, count
    from cpsolve.calls.draw import draw
    from cpsolve.calls.embeddings import Occurrence, embeddings
    from cpsolve.calls.explain import Plan, PlannedStage, explain
    from cpsolve.calls.find_ordering import find_ordering
    from cpsolve.calls.model import Model
    from cpsolve.calls.nearest import Hit, Neighbours, nearest
    from cpsolve.calls.occurrences import occurrences
    from cpsolve.calls.solve import solve
    from cpsolve.calls.superpose import Superposition, superpose
    from cpsolve.calls.write_cnf import write_cnf
    from cpsolve.checker.certificate import Certificate
    from cpsolve.dispatch.ordering_result import Ordering
    from cpsolve.errors import (
        CheckFailed,
        CpsolveError,
        InputError,
        InputWarning,
        LimitReached,
        NotApplicable,
        TooLarge,
    )
    from cpsolve.formats import read, write
    from cpsolve.graph import OrderedGraph
    from cpsolve.graph.permutations import permutation_graph
    from cpsolve.graph.scoring import Scoring
    from cpsolve.result import Disagreement, Interrupted, Result, StageRecord, Status

__all__ = [
    "Alignment",
    "Certificate",
    "CheckFailed",
    "Classification",
    "Comparison",
    "Count",
    "CpsolveError",
    "Disagreement",
    "Hit",
    "InputError",
    "InputWarning",
    "Interrupted",
    "LimitReached",
    "Model",
    "Neighbours",
    "NotApplicable",
    "Occurrence",
    "OrderedGraph",
    "Ordering",
    "Plan",
    "PlannedStage",
    "Result",
    "Scoring",
    "StageRecord",
    "Status",
    "Superposition",
    "TooLarge",
    "__version__",
    "align",
    "build_model",
    "check",
    "classify",
    "compare",
    "contains",
    "count",
    "draw",
    "embeddings",
    "explain",
    "find_ordering",
    "generate",
    "nearest",
    "occurrences",
    "permutation_graph",
    "read",
    "solve",
    "superpose",
    "write",
    "write_cnf",
]
_NAMES_BY_MODULE = {
    "calls.align": "Alignment align",
    "calls.build_model": "build_model",
    "calls.check": "check",
    "calls.classify": "Classification classify",
    "calls.compare": "Comparison compare",
    "calls.contains": "contains",
    "calls.count": "Count count",
    "calls.embeddings": "Occurrence embeddings",
    "calls.explain": "Plan PlannedStage explain",
    "calls.find_ordering": "find_ordering",
    "dispatch.ordering_result": "Ordering",
    "calls.nearest": "Hit Neighbours nearest",
    "calls.occurrences": "occurrences",
    "calls.solve": "solve",
    "calls.superpose": "Superposition superpose",
    "calls.write_cnf": "write_cnf",
    "checker.certificate": "Certificate",
    "errors": "CheckFailed CpsolveError InputError InputWarning LimitReached NotApplicable TooLarge",
    "formats": "read write",
    "graph": "OrderedGraph",
    "graph.scoring": "Scoring",
    "graph.permutations": "permutation_graph",
    "calls.model": "Model",
    "calls.draw": "draw",
    "result": "Disagreement Interrupted Result StageRecord Status",
}
_MODULE_OF = {name: module for module, names in _NAMES_BY_MODULE.items() for name in names.split()}

if not TYPE_CHECKING:  # or a type checker would accept any name

    def __getattr__(name: str) -> object:
        module = f"cpsolve.{_MODULE_OF.get(name, name)}"
        if name.startswith("_") or not name.isidentifier() or importlib.util.find_spec(module) is None:
            raise AttributeError(f"module 'cpsolve' has no attribute {name!r}")
        loaded = importlib.import_module(module)
        return globals().setdefault(name, getattr(loaded, name) if name in _MODULE_OF else loaded)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


old_paths.keep_old_paths()
