"""Exact subgraph problems on ordered graphs. The names here are the public interface; see docs/api.md."""

from cpsolve import generate
from cpsolve.alignment import Alignment, align
from cpsolve.api import build_model, solve
from cpsolve.classification import Classification, classify
from cpsolve.comparison import Comparison, compare
from cpsolve.enumeration import Count, count, embeddings
from cpsolve.errors import CheckFailed, CpsolveError, InputError, InputWarning, LimitReached, NotApplicable, TooLarge
from cpsolve.formats import read, write
from cpsolve.graph import OrderedGraph
from cpsolve.models.model import Model
from cpsolve.permutations import permutation_graph
from cpsolve.plot import draw
from cpsolve.result import Disagreement, Interrupted, Result, Status
from cpsolve.version import __version__

__all__ = [
    "Alignment",
    "CheckFailed",
    "Classification",
    "Comparison",
    "Count",
    "CpsolveError",
    "Disagreement",
    "InputError",
    "InputWarning",
    "Interrupted",
    "LimitReached",
    "Model",
    "NotApplicable",
    "OrderedGraph",
    "Result",
    "Status",
    "TooLarge",
    "__version__",
    "align",
    "build_model",
    "classify",
    "compare",
    "count",
    "draw",
    "embeddings",
    "generate",
    "permutation_graph",
    "read",
    "solve",
    "write",
]
