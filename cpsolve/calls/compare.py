"""Running several methods on one instance."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, Unpack

from cpsolve.calls.operands import QuestionKeywords, instance_of
from cpsolve.dispatch.crosscheck import require_agreement
from cpsolve.dispatch.peers import Peer, ask
from cpsolve.dispatch.solving import dispatch
from cpsolve.dispatch.stages import METHODS, NAMES, REFERENCE, backend_named, method_named
from cpsolve.dispatch.terms import DEFAULT_TIME_LIMIT
from cpsolve.errors import InputError, NotApplicable
from cpsolve.graph.permutations import TooManyInversions
from cpsolve.keywords import checks_keywords
from cpsolve.loading import loading
from cpsolve.models.solver_parameters import parameters_by_backend
from cpsolve.result import Interrupted, Progress, Result
from cpsolve.runtime.run import Run
from specialized.kernels.clock import clock


class Comparison(list[Result]):
    """A list with one Result for each method that applies.

    Attributes:
        skipped: The cause for each of the other methods.

    Examples:
        >>> import cpsolve
        >>> comparison = cpsolve.compare("osi", "0-1 1-2", "0-1", methods=["shift", "nested"])
        >>> [result.method for result in comparison], comparison.skipped
        (['shift'], {'nested': 'it solves only mcos'})
    """

    def __init__(self) -> None:
        super().__init__()
        self.skipped: dict[str, str] = {}


@checks_keywords
def compare(
    problem: str,
    host: Any,
    pattern: Any,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    *,
    methods: Iterable[str | Peer] | None = None,
    k: float | None = None,
    workers: int | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    solver: str | None = None,
    solver_parameters: Mapping[str, Any] | None = None,
    **restrictions: Unpack[QuestionKeywords],
) -> Comparison:
    """Solve with each method in turn, and check that the answers agree.

    Args:
        problem: "osi", "oisi", "mcos" or "mcois"; see `solve`.
        host: The graph to search in; see `solve`.
        pattern: The graph to look for.
        time_limit: Seconds for each method.
        methods: Names as for `solve`, "reference" for a reference solver, or your own functions. Such a function gets
            the problem, the host, the pattern, the seconds and the workers. It returns a dict with `status`, and
            optionally `value`, `bound`, `nodes` and `image`, which is the host position of each pattern vertex or -1.
            Its match is checked like any other. The default is each specialized algorithm, `search` and both models.
        k: For mcos and mcois, only ask whether the value reaches this.
        workers: The number of threads. The default is one for each core.
        seed: With one worker, the same seed gives the same result.
        progress: A function that is called about ten times a second with the method, the value and the bound.
        solver: The solver of "ilp" and "ilp:alone"; see `solve`.
        solver_parameters: Parameters of the models' solvers. If both kinds of model are compared, CP-SAT takes the
            names that it knows, and the ILP solver the others.
        **restrictions: The restrictions of `solve`, such as `pins` and `max_span`, and its reading options.

    Returns:
        A result for each method that applies. Their `seconds` leave out loading and compiling code.

    Raises:
        InputError: A graph or an argument is wrong.
        Disagreement: Two methods contradict each other.
        CheckFailed: One of your functions returned a match that is not valid.
        Interrupted: Ctrl-C was pressed. Its `result` is the best so far.

    Examples:
        >>> import cpsolve
        >>> def leftmost(
        ...     problem: str, host: cpsolve.OrderedGraph, pattern: cpsolve.OrderedGraph, seconds: float, workers: int
        ... ) -> dict[str, object]:
        ...     return {"status": "feasible", "image": list(range(len(pattern)))}
        >>> results = cpsolve.compare("mcos", "0-1 2-3", "0-2", methods=["search", leftmost])
        >>> [(result.method, result.value) for result in results]
        [('search', 1), ('leftmost', 0)]
    """
    instance = instance_of(problem, host, pattern, k, restrictions)
    comparison, named = Comparison(), _named(methods or METHODS)
    parameters = parameters_by_backend([backend_named(name) for name, _ in named], solver, solver_parameters)
    for name, peer in named:
        run = Run(instance, time_limit, workers, seed, solver, parameters.get(str(backend_named(name))))
        started = clock.now()
        try:
            if peer:
                result = ask(name, peer, instance, time_limit, run.workers)
            else:
                result = _by_reference(run) if name == REFERENCE else dispatch(run, name, progress)
                result = replace(result, method=name, seconds=clock.now() - started, compile_seconds=0.0)
        except (NotApplicable, TooManyInversions) as refusal:
            comparison.skipped[name] = str(refusal).removeprefix(f"{name} does not apply: ")
            continue
        except KeyboardInterrupt as interruption:
            if isinstance(interruption, Interrupted) and not peer:
                comparison.append(interruption.result)
            raise Interrupted(comparison) from None
        for earlier in comparison:
            require_agreement(instance, earlier, result)
        comparison.append(result)
    return comparison


def _by_reference(run: Run) -> Result:
    with loading():
        from cpsolve.dispatch.references import run_best_reference
    run.start_from_pins()
    return run_best_reference(run)


def _named(methods: Iterable[str | Peer]) -> list[tuple[str, Peer | None]]:
    """A function goes by its own name, with a number if a method or another function has that name."""
    if isinstance(methods, str) or not isinstance(methods, Iterable):
        raise InputError(f"methods must be a list of names or functions, not {methods!r}")
    named: list[tuple[str, Peer | None]] = []
    for method in methods:
        if not callable(method):
            named.append((REFERENCE if method == REFERENCE else method_named(method), None))
            continue
        own = getattr(getattr(method, "func", method), "__name__", type(method).__name__)
        taken = {*NAMES, REFERENCE, *(name for name, _ in named)}
        options = [own, *(f"{own} {number}" for number in range(2, len(named) + 3))]
        named.append((next(name for name in options if name not in taken), method))
    return named
