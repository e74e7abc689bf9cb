"""What `find_ordering` returns."""

from dataclasses import asdict, dataclass, fields
from typing import Any

from cpsolve.errors import warn
from cpsolve.graph import OrderedGraph
from cpsolve.result import StageRecord, Status, json_name, repr_of_answer


@dataclass(frozen=True, kw_only=True, repr=False)
class Ordering:
    """The answer of `find_ordering`. It is true if an order was found.

    Attributes:
        status: "yes", "no", or "unknown" if a limit was hit. For the pathwidth it is "optimal" or "feasible".
        order: The vertices in their new order, or None.
        graph: The graph in that order, or None. It keeps its labels, but not its times.
        witness: For a "no" of a polynomial algorithm, vertices that induce a subgraph without such an order.
        value: The pathwidth of the order, if that was asked for.
        bound: The least pathwidth that has not been ruled out.
        method: The stage that answered.
        reason: That stage's algorithm, in words.
        checked_by: What confirmed the answer in the cross-check, or None.
        check: The outcome of the cross-check, in words.
        seconds: Wall time, with any cross-check.
        compile_seconds: The part of it that went on loading and compiling code.
        stages: A record of each stage that ran.
        proved_by: The stage that settled the question, or None.

    Examples:
        >>> import cpsolve
        >>> found = cpsolve.find_ordering("0-3 1-3 2-3", "pathwidth")
        >>> print(found.status, found.value, found.graph)
        optimal 1 OrderedGraph(4 vertices, 3 edges)
    """

    status: Status
    order: list[Any] | None = None
    graph: OrderedGraph | None = None
    witness: tuple[Any, ...] | None = None
    value: int | None = None
    bound: int | None = None
    method: str
    reason: str
    checked_by: str | None = None
    check: str | None = None
    seconds: float = 0.0
    compile_seconds: float = 0.0
    stages: tuple[StageRecord, ...] = ()
    proved_by: str | None = None

    def __repr__(self) -> str:
        return repr_of_answer(self, hidden=("graph", "stages"))

    def __bool__(self) -> bool:
        if self.status is Status.UNKNOWN:
            warn('an Ordering is false for "unknown" too, but one may exist')
        return self.order is not None

    @property
    def proved(self) -> bool:
        """Whether the answer is final, as opposed to cut short by a limit."""
        return self.status in (Status.YES, Status.NO, Status.OPTIMAL)

    def to_dict(self) -> dict[str, Any]:
        """The fields but `graph`, as data for `json.dumps`."""
        data = {entry.name: getattr(self, entry.name) for entry in fields(self) if entry.name != "graph"}
        data |= {name: data[name] and list(map(json_name, data[name])) for name in ("order", "witness")}
        return data | {"status": str(self.status), "stages": [*map(asdict, self.stages)]}
