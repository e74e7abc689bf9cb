"""Which of the paper's orderings a graph has, and what follows for each problem."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from typing import Any, Unpack

from cpsolve.calls.operands import ReadingKeywords
from cpsolve.formats.read_graph import graph_from
from cpsolve.graph import OrderedGraph
from cpsolve.keywords import checks_keywords
from cpsolve.loading import loading
from cpsolve.problem import Problem


@dataclass(frozen=True)
class OrderingTest:
    """True as a boolean if the ordering holds. Otherwise `witness` has the vertices that break it."""

    holds: bool
    reason: str
    witness: tuple[Any, ...] = ()

    def __bool__(self) -> bool:
        return self.holds


@dataclass(frozen=True)
class Advice:
    method: str
    complexity: str  # polynomial, FPT or NP-complete
    reason: str


@dataclass(frozen=True)
class Classification:
    """What `classify` returns.

    Attributes:
        vertices: Their number.
        edges: Their number.
        directed: Whether it is a digraph.
        orderings: For each ordering's name, whether it `holds`, a `reason`, and a `witness` of vertices that break it.
        inclusion_classes: Those of threshold, chain and cochain of which the order is an inclusion ordering.
        pathwidth: That of the order.
        reversed_pathwidth: That of the reversed order.
        vertex_cover: The vertex cover number, or None if it is above 20.
        vertex_cover_bounds: The least and the most that it can be.
        problems: For each problem, the best `method`, its `complexity` and a `reason`.

    Examples:
        >>> import cpsolve
        >>> report = cpsolve.classify("0-3 1-3 2-3")
        >>> report.pathwidth, report.reversed_pathwidth, report.vertex_cover
        (3, 1, 1)
    """

    vertices: int
    edges: int
    directed: bool
    orderings: Mapping[str, OrderingTest]
    inclusion_classes: tuple[str, ...]
    pathwidth: int
    reversed_pathwidth: int
    vertex_cover: int | None
    vertex_cover_bounds: tuple[int, int]
    problems: Mapping[str, Advice]

    def to_dict(self) -> dict[str, Any]:
        """The fields as data for `json.dumps`."""
        return asdict(self)


_COVER_BUDGET = 20
_PAPER_POLYNOMIAL = ("interval", "comparability-weak", "min")
_PAPER_HARD = {False: ("perfect-elimination", "cocomparability"), True: ("interval", "interval-bigraph")}


@checks_keywords
def classify(graph: Any, **reading: Unpack[ReadingKeywords]) -> Classification:
    """Test a graph's order for every ordering that the paper names, and advise on each problem with it as the host.

    Args:
        graph: Any host that `solve` takes.
        **reading: Options of `read`, for a graph that is not read yet.

    Returns:
        The outcome of each test.

    Raises:
        InputError: The argument is not a graph, or cannot be read.

    Examples:
        >>> import cpsolve
        >>> report = cpsolve.classify("0-2")
        >>> report.orderings["interval"].witness, report.problems["osi"].method
        ((0, 1, 2), 'shift')
    """
    with loading():
        from cpsolve.runtime.arrays import arrays
        from specialized import cover
        from specialized.recognition import catalogue, width
    graph = graph_from(graph, reading)
    plain = arrays(graph)
    orderings = {name: _test(graph, plain, *entry) for name, entry in catalogue.TESTS.items()}
    classes = tuple(name for name in ("threshold", "chain", "cochain") if orderings[name])
    orderings["inclusion"] = (
        OrderingTest(True, f"as a {' or '.join(classes)} graph")
        if classes
        else OrderingTest(False, "see threshold, chain and cochain", orderings["threshold"].witness)
    )
    widths = width.ordering_pathwidth(plain), width.ordering_pathwidth(plain, reverse=True)
    smallest, matching = cover.minimum_cover(plain, _COVER_BUDGET), cover.matching_size(plain)
    number = None if smallest is None else len(smallest)
    bounds = (max(matching, _COVER_BUDGET + 1), min(2 * matching, len(graph) - 1))
    simple = not plain.loop.any()
    problems = {str(problem): _advice(problem, orderings, simple, min(widths), number) for problem in Problem}
    return Classification(
        len(graph), len(graph.edges), graph.directed, orderings, classes, *widths, number,
        bounds if number is None else (number, number), problems,
    )  # fmt: skip


def _test(
    graph: OrderedGraph, plain: Any, for_digraphs: bool, find: Callable[[Any], Any], explain: Callable[..., str]
) -> OrderingTest:
    if graph.directed and not for_digraphs:
        return OrderingTest(False, "defined for undirected graphs only")
    if (violation := find(plain)) is None:
        return OrderingTest(True, "holds")
    names = [graph.vertices[position] for position in violation]
    return OrderingTest(False, explain(*names), tuple(dict.fromkeys(names)))


def _advice(
    problem: Problem, orderings: Mapping[str, OrderingTest], simple: bool, width: int, cover: int | None
) -> Advice:
    if problem is Problem.OSI and (orderings["min-closed"] or orderings["max-closed"]):
        known = next((name for name in _PAPER_POLYNOMIAL if orderings[name]), None)
        proof = (
            f"the paper proves it for {known} orderings" if known else "the paper's proof carries over to closed hosts"
        )
        return Advice("shift", "polynomial", f"with any pattern; {proof}")
    if problem.induced and simple and orderings["inclusion"]:
        return Advice("inclusion", "polynomial", "if the other graph is in inclusion ordering too")
    if problem is Problem.MCOS and orderings["matching"]:
        other = "a matching" if orderings["nested"] else "a matching without crossings"
        return Advice("nested", "polynomial", f"if the other graph is {other}")
    hard = next((name for name in _PAPER_HARD[problem.induced] if orderings[name]), None)
    hardness = f"NP-complete even with {hard} orderings" if hard else "NP-complete in general"
    with loading():
        from specialized.pathwidth import MAX_WIDTH
        from specialized.vertex_cover import MAX_COVER
    if width <= MAX_WIDTH and (cover is None or width <= 2 * cover):
        return Advice("pathwidth", "FPT", f"ordering pathwidth {width}, if the other graph is narrow too; {hardness}")
    if cover is not None and cover <= MAX_COVER:
        return Advice(
            "vertex-cover", "FPT", f"vertex cover {cover}, if the other graph has few twin classes; {hardness}"
        )
    return Advice("search", "NP-complete", f"no specialized algorithm fits; {hardness}")
