"""Exact subgraph problems on ordered graphs. The names here are the public interface; see docs/api.md."""

from cpsolve import generate, old_paths
from cpsolve.calls.align import Alignment, align
from cpsolve.calls.build_model import build_model
from cpsolve.calls.check import check
from cpsolve.calls.classify import Classification, classify
from cpsolve.calls.compare import Comparison, compare
from cpsolve.calls.count import Count, count
from cpsolve.calls.embeddings import Occurrence, embeddings
from cpsolve.calls.nearest import Hit, Neighbours, nearest
from cpsolve.calls.solve import solve
from cpsolve.calls.superpose import Superposition, superpose
from cpsolve.checker.certificate import Certificate
from cpsolve.errors import CheckFailed, CpsolveError, InputError, InputWarning, LimitReached, NotApplicable, TooLarge
from cpsolve.formats import read, write
from cpsolve.graph import OrderedGraph
from cpsolve.graph.permutations import permutation_graph
from cpsolve.models.model import Model
from cpsolve.plot import draw
from cpsolve.result import Disagreement, Interrupted, Result, Status
from cpsolve.version import __version__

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
    "Result",
    "Status",
    "Superposition",
    "TooLarge",
    "__version__",
    "align",
    "build_model",
    "check",
    "classify",
    "compare",
    "count",
    "draw",
    "embeddings",
    "generate",
    "nearest",
    "permutation_graph",
    "read",
    "solve",
    "superpose",
    "write",
]

old_paths.keep_old_paths()
