"""Building a model that users can extend."""

from typing import Any, Unpack

from cpsolve.calls.model import Model
from cpsolve.calls.operands import QuestionKeywords, instance_of
from cpsolve.errors import InputError, unknown
from cpsolve.keywords import checks_keywords


@checks_keywords
def build_model(
    problem: str,
    host: Any,
    pattern: Any,
    method: str = "cpsat",
    k: float | None = None,
    **restrictions: Unpack[QuestionKeywords],
) -> Model:
    """Build the exact model of an instance, to add constraints to it, write it out or solve it.

    Args:
        problem: "osi", "oisi", "mcos" or "mcois"; see `solve`.
        host: The graph to search in; see `solve`.
        pattern: The graph to look for.
        method: "cpsat" for OR-Tools' CP-SAT, or "ilp" for an integer linear program in PuLP.
        k: For mcos and mcois, only ask whether the value reaches this.
        **restrictions: The restrictions of `solve`, such as `pins` and `max_span`, and its reading options.

    Returns:
        A model that holds every valid match.

    Raises:
        InputError: A graph or an argument is wrong.
        TooLarge: The model would need more than 4 GB.

    Examples:
        >>> import cpsolve
        >>> model = cpsolve.build_model("osi", "0-1 1-2", "0-1")
        >>> _ = model.native.add(model.match(0, 0) == 0)
        >>> model.solve().mapping
        {0: 1, 1: 2}
    """
    if method not in ("cpsat", "ilp"):
        raise InputError(unknown("model", method, ("cpsat", "ilp")))
    instance = instance_of(problem, host, pattern, k, restrictions)
    if instance.motif:
        raise InputError("a motif has no single model; solve takes one with the method cpsat or ilp")
    return Model(instance, method)
