"""The table of stages that find an ordering. They run one after another, until one has settled the question."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from cpsolve.dispatch.stages import REFERENCE
from cpsolve.errors import InputError, NotApplicable, unknown
from cpsolve.graph import OrderedGraph
from cpsolve.graph.ordered_graph import non_edge_positions
from cpsolve.graph.ordering_question import INCLUSION_CLASSES, PATHWIDTH, OrderingQuestion
from cpsolve.loading import loading
from cpsolve.runtime.ordering_run import OrderingRun

Work = Callable[[OrderingRun], None]
# The edges and the non-edges of each pattern on three vertices whose avoidance has a polynomial algorithm here.
_NAMED_PATTERNS = {
    "interval": ({(0, 2)}, {(1, 2)}),
    "perfect-elimination": ({(0, 1), (0, 2)}, {(1, 2)}),
    "comparability": ({(0, 1), (1, 2)}, {(0, 2)}),
    "cocomparability": ({(0, 2)}, {(0, 1), (1, 2)}),
}


class OrderingStage(NamedTuple):
    name: str
    reason: str
    assess: Callable[[OrderingQuestion], Work]  # raises NotApplicable with the cause


def _polynomial(names: tuple[str, ...], question: OrderingQuestion) -> Work:
    name, mirrored = (question.name, False) if question.name else _name_of(question.patterns)
    if name is None or name not in names:
        raise NotApplicable(f"it finds only {' and '.join(names)} orderings")
    with loading():
        from cpsolve.methods.orderings import find
    return partial(find, name=name, mirrored=mirrored)


def _name_of(patterns: tuple[OrderedGraph, ...]) -> tuple[str | None, bool]:
    """The ordering that a single pattern defines, and whether it is that ordering's reverse."""
    if len(patterns) == 1 and len(patterns[0]) == 3 and not patterns[0].directed:
        pairs = patterns[0].edge_positions, non_edge_positions(patterns[0])
        for mirrored in (False, True):
            own = tuple(set(map(tuple, (2 - ends[:, ::-1] if mirrored else ends).tolist())) for ends in pairs)
            if name := next((name for name, known in _NAMED_PATTERNS.items() if known == own), None):
                return name, mirrored
    return None, False


def _for_matchings(question: OrderingQuestion) -> Work:
    if question.name not in ("matching", "nested"):
        raise NotApplicable("it finds only matching and nested orderings")
    with loading():
        from cpsolve.methods.orderings import find_for_matching
    return find_for_matching


def _for_pathwidth(exact: bool, question: OrderingQuestion) -> Work:
    if question.name != PATHWIDTH:
        raise NotApplicable("it only looks for the least pathwidth")
    with loading():
        from cpsolve.methods.least_pathwidth import by_branching, by_greedy
    return by_branching if exact else by_greedy


def _cpsat(question: OrderingQuestion) -> Work:
    with loading():
        from cpsolve.models.ordering.order_model import require_few_vertices
        from cpsolve.models.ordering.solving import find
    require_few_vertices(len(question.graph))
    return find


def _reference(question: OrderingQuestion) -> Work:
    if question.name == PATHWIDTH:
        raise NotApplicable("it does not minimise")
    with loading():
        from cpsolve.reference.orderings import find_order

    def work(run: OrderingRun) -> None:
        order, side = find_order(run.question, run.checkpoint)
        run.refute() if order is None else run.offer(order, side)

    return work


_TRANSITIVE, _INCLUSION = ("comparability", "cocomparability"), (*INCLUSION_CLASSES, "inclusion")
ORDERING_STAGES = (
    OrderingStage("lexbfs", "lexicographic breadth-first search", partial(_polynomial, ("perfect-elimination",))),
    OrderingStage("clique-path", "partition refinement of the maximal cliques", partial(_polynomial, ("interval",))),
    OrderingStage("orientation", "transitive orientation by partition refinement", partial(_polynomial, _TRANSITIVE)),
    OrderingStage("degrees", "sorting each side by degree", partial(_polynomial, _INCLUSION)),
    OrderingStage("pairs", "listing the edges one after another", _for_matchings),
    OrderingStage("greedy", "a greedy order, and a bound by contracting edges", partial(_for_pathwidth, False)),
    OrderingStage("branching", "branch and bound on the set of placed vertices", partial(_for_pathwidth, True)),
    OrderingStage("cpsat", "CP-SAT model of the order", _cpsat),
    OrderingStage(REFERENCE, "trying every order", _reference),
)


def stages_of(method: object) -> list[OrderingStage]:
    """Those that `auto` considers, or the one of that name."""
    spelling = str(method).lower().replace("cp-sat", "cpsat")
    if spelling == "auto":
        return [stage for stage in ORDERING_STAGES if stage.name != REFERENCE]
    if chosen := [stage for stage in ORDERING_STAGES if stage.name == spelling]:
        return chosen
    raise InputError(unknown("method", method, ["auto", *(stage.name for stage in ORDERING_STAGES)]))
