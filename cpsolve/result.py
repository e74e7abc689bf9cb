"""What a solve returns, and the exceptions that carry results."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field, fields
from enum import StrEnum
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cpsolve.errors import CheckFailed, CpsolveError, warn

if TYPE_CHECKING:
    from cpsolve.checker.certificate import Certificate

Progress = Callable[..., object]  # called with the method, the value and the bound, and with `done` if it takes that
_MOST_SHOWN = 12  # pairs of a match, in its repr
HELPED_MARK = "*"  # follows the name of a model that our search has helped, wherever times are compared


class Status(StrEnum):
    """How far a question is settled. Each member equals its text.

    A decision ends in "yes" or "no", or in "unknown" at a limit. An optimisation ends in "optimal", or in "feasible" at
    a limit.

    Examples:
        >>> import cpsolve
        >>> status = cpsolve.solve("osi", "0-1 1-2", "0-1 0-2").status
        >>> status is cpsolve.Status.NO, status == "no"
        (True, True)
    """

    YES = "yes"
    NO = "no"
    UNKNOWN = "unknown"
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"


@dataclass(frozen=True)
class StageRecord:
    """What one stage did in a solve.

    Attributes:
        name: The stage.
        seconds: The time during which it had a core.
        value: Its own best value, or None.
        bound: Its own best bound, or None.
        nodes: The nodes that it visited, or None if it searches no tree.
        outcome: "proved", "finished", "stopped", or "gave up: " and the cause.
        reason: What it did, in words.
        variables: For a model, the most variables that its solver got at once, which is 0 if it was never called.
        helped_by: For a model, the parts of our search that gave it a match or ruled out pairs, or None.
        help_seconds: The part of `seconds` that those took, or None.

    Examples:
        >>> import cpsolve
        >>> record, = cpsolve.solve("mcos", "0-2 1-3", "0-3 1-2").stages
        >>> record.name, record.value, record.outcome
        ('nested', 1, 'proved')
    """

    name: str
    seconds: float
    value: float | None
    bound: float | None
    nodes: int | None
    outcome: str
    reason: str
    variables: int | None = None
    helped_by: str | None = None
    help_seconds: float | None = None

    def __str__(self) -> str:
        figures = {"value": self.value, "bound": self.bound, "nodes": self.nodes, "variables": self.variables}
        known = "".join(f", {name} {figure:,}" for name, figure in figures.items() if figure is not None)
        helped = f", {self.help_seconds:.3g} s of it by {self.helped_by}" if self.helped_by else ""
        return f"{self.name} {self.outcome} ({self.seconds:.3g} s{helped}{known})"


def model_record(stages: Sequence[StageRecord]) -> StageRecord | None:
    """The record of a solve whose only stage was a model, and otherwise None."""
    return stages[0] if len(stages) == 1 and stages[0].variables is not None else None


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """The answer to one problem. It is always true as a truth value, so test its `status`.

    Attributes:
        problem: "osi", "oisi", "mcos" or "mcois".
        status: The answer, or how far it is proved.
        value: The size or the score of the best common part that was found; None for osi and oisi. With `k` the solve
            ends as soon as the answer is known, so this need not be the optimum.
        bound: The proved upper bound on that.
        mapping: The match, from pattern vertices to host vertices, or None. With `k`, a limit leaves the best match so
            far.
        method: The method that was asked for. For "auto" it is the stage that answered, or "search" for its stages.
        reason: What the answering stage did, in words.
        checked_by: What confirmed the answer in the cross-check, or None.
        check: The outcome of the cross-check, in words.
        similarity: Twice the value over the sum of the two graphs' sizes, in edges for mcos and in vertices for mcois.
            With a scoring, a graph's size is its score with itself.
        seconds: Wall time, with any cross-check.
        compile_seconds: The part of it that went on loading and compiling code.
        certificate: The proof, if one was asked for and was within reach.
        no_certificate: Why there is none although one was asked for, or None.
        participants: For a motif, the participant that each letter stands for.
        stages: A record of each stage that ran.
        proved_by: The stage that closed the gap, or None.
        score_parts: With a scoring, what the match earns by "vertex" and by "edge", and what its "gaps" cost.

    Examples:
        >>> import cpsolve
        >>> result = cpsolve.solve("mcos", "0-1 1-3 2-3", "0-1 1-2")
        >>> result.value, result.bound, result.mapping
        (2, 2, {0: 0, 1: 1, 2: 3})
        >>> result.headline()
        'MCOS: optimal, 2 edges'
    """

    problem: str
    status: Status
    value: Any = None  # not typed as a float, since without scores it is an int that programs use as one
    bound: Any = None
    mapping: dict[Any, Any] | None = None
    method: str
    reason: str = ""
    checked_by: str | None = None
    check: str | None = None
    similarity: float | None = None
    seconds: float = 0.0
    compile_seconds: float = 0.0
    certificate: "Certificate | None" = field(default=None, compare=False)
    participants: dict[str, Any] | None = None
    stages: tuple[StageRecord, ...] = ()
    proved_by: str | None = None
    score_parts: dict[str, float] | None = None
    no_certificate: str | None = None

    def __post_init__(self) -> None:
        if self.value is not None and self.bound is not None and self.value > self.bound:
            raise CheckFailed(f"{self.method} found {self.value} but claims the bound {self.bound}")
        if self.status in (Status.OPTIMAL, Status.FEASIBLE):
            if (self.status is Status.OPTIMAL) != (self.value == self.bound):
                raise CheckFailed(f"{self.method} says {self.status} with value {self.value}, bound {self.bound}")
        elif self.status is Status.UNKNOWN and self.value is not None:
            return
        elif (self.status is Status.YES) != (self.mapping is not None):
            raise CheckFailed(f"{self.method} says {self.status}, which does not fit its mapping")

    def __repr__(self) -> str:
        text, model = repr_of_answer(self, hidden=("stages",)), model_record(self.stages)
        return f"{text[:-1]}, helped by {model.helped_by})" if model and model.helped_by else text

    def __bool__(self) -> bool:
        """Always true, as in every release. That is a trap for "no" and "unknown", hence the warning."""
        if self.status in (Status.NO, Status.UNKNOWN):
            warn(f'a Result is true even if its status is "{self.status}"; test result.status == "yes" instead')
        return True

    @property
    def proved(self) -> bool:
        """Whether the answer is final, as opposed to cut short by a limit."""
        return self.status in (Status.YES, Status.NO, Status.OPTIMAL)

    def headline(self) -> str:
        """The answer in a few words, such as "MCOS: optimal, 215 edges"."""
        words = f"{self.problem.upper()}: {self.status}"
        if self.value is not None:
            words += f", {value_text(self)}"
        return words if self.bound in (None, self.value) else f"{words} (at most {self.bound})"

    def to_dict(self) -> dict[str, Any]:
        """The fields as data for `json.dumps`. The mapping's keys become text, as JSON requires."""
        data = {entry.name: getattr(self, entry.name) for entry in fields(self) if entry.name != "certificate"}
        if self.mapping is not None:
            data["mapping"] = {str(u): json_name(v) for u, v in self.mapping.items()}
        return data | {"problem": str(self.problem), "status": str(self.status), "stages": [*map(asdict, self.stages)]}


def repr_of_answer(answer: Any, hidden: tuple[str, ...]) -> str:
    """The fields that are set, with long collections cut short."""
    values = {entry.name: getattr(answer, entry.name) for entry in fields(answer) if entry.name not in hidden}
    unset = {entry.name for entry in fields(answer) if values.get(entry.name) == entry.default}
    shown = (f"{name}={_short_repr(value)}" for name, value in values.items() if name not in unset)
    return f"{type(answer).__name__}({', '.join(shown)})"


def _short_repr(value: object) -> str:
    if isinstance(value, dict | list | tuple) and len(value) > _MOST_SHOWN:
        start = repr(type(value)(islice(value.items() if isinstance(value, dict) else value, _MOST_SHOWN)))
        return f"{start[:-1]}, ... {len(value) - _MOST_SHOWN:,} more{start[-1]}"
    return repr(str(value) if isinstance(value, StrEnum) else round(value, 6) if isinstance(value, float) else value)


def value_text(result: Result) -> str:
    if result.score_parts:
        return f"score {result.value}"
    return f"{result.value} {(('vertices', 'vertex'), ('edges', 'edge'))[result.problem == 'mcos'][result.value == 1]}"


def json_name(name: object) -> object:
    return name if isinstance(name, str | int | float) else str(name)


class Disagreement(CpsolveError):
    """Two methods contradict each other.

    Attributes:
        first: The first answer, a Result or an Ordering.
        second: The answer that contradicts it.
        saved: A folder from which `cpsolve replay` runs the built-in methods again, or None.

    Examples:
        >>> import cpsolve
        >>> def always_no(*question: object) -> dict[str, str]:
        ...     return {"status": "no"}
        >>> try:
        ...     cpsolve.compare("osi", "0-1 1-2", "0-1", methods=["shift", always_no])
        ... except cpsolve.Disagreement as error:
        ...     print([(result.method, str(result.status)) for result in error.results])
        [('shift', 'yes'), ('always_no', 'no')]
    """

    def __init__(self, first: Any, second: Any, saved: Path | None = None) -> None:
        super().__init__(first, second, saved)
        self.first, self.second, self.saved = first, second, saved

    @property
    def results(self) -> tuple[Result, Result]:
        """Both answers."""
        return self.first, self.second

    def __str__(self) -> str:
        claims = [
            f"{result.method} says {result.status}"
            + ("" if result.value is result.bound is None else f" (value {result.value}, bound {result.bound})")
            for result in self.results
        ]
        replay = f"; to run the built-in methods again: cpsolve replay {self.saved}" if self.saved else ""
        return f"methods disagree: {' but '.join(claims)}{replay}"


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a call. It is a KeyboardInterrupt, so loops stop.

    Attributes:
        result: What the call would have returned had a time limit ended it.

    Examples:
        >>> import cpsolve
        >>> try:
        ...     result = cpsolve.solve("mcos", "0-2 1-3", "0-3 1-2")
        ... except cpsolve.Interrupted as interruption:
        ...     result = interruption.result
        >>> result.value
        1
    """

    def __init__(self, result: Any) -> None:
        super().__init__(result)
        self.result = result
