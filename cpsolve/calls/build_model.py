"""Building a model that users can extend."""

from typing import Any

from cpsolve.calls.model import Model
from cpsolve.errors import InputError, unknown
from cpsolve.graph.instance import make_instance


def build_model(
    problem: str, host: Any, pattern: Any, method: str = "cpsat", k: int | None = None, **restrictions: Any
) -> Model:
    """The "cpsat" or "ilp" model of an instance, to extend, write out or solve.

    `restrictions` are as for `solve`, such as `match_labels` and `pins`.

    >>> from cpsolve import OrderedGraph
    >>> model = build_model("osi", OrderedGraph(3, [(0, 1), (1, 2)]), OrderedGraph(2, [(0, 1)]))
    >>> _ = model.native.add(model.match(0, 0) == 0)
    >>> model.solve().mapping
    {0: 1, 1: 2}
    """
    if method not in ("cpsat", "ilp"):
        raise InputError(unknown("model", method, ("cpsat", "ilp")))
    instance = make_instance(problem, host, pattern, k, **restrictions)
    if instance.motif:
        raise InputError("a motif has no single model; solve takes one with the method cpsat or ilp")
    return Model(instance, method)
