"""Answers from solvers that are not ours: a user's function in `compare`, or a peer's script in an experiment."""

import math
from collections.abc import Callable, Mapping
from numbers import Integral
from typing import Any

import numpy as np

from cpsolve.checker.matches import check_image
from cpsolve.errors import CheckFailed, InputError, NotApplicable
from cpsolve.graph import OrderedGraph
from cpsolve.graph.instance import Instance
from cpsolve.result import Result, StageRecord, Status
from specialized.kernels.clock import clock

# Called with the problem, the host, the pattern, the seconds and the workers.
Peer = Callable[[str, OrderedGraph, OrderedGraph, float, int], Mapping[str, Any]]

_KEYS = ("status", "image", "value", "bound", "nodes", "seconds", "cpu_seconds", "variables", "own_peak_mb")


class PeerResult(Result):
    """A peer or a reference solver may give its answer without a match, which none of our methods does."""

    def __post_init__(self) -> None:
        pass


def require_plain_question(instance: Instance) -> None:
    kinds = instance.needs | instance.restrictions.keys()
    if instance.k is not None or kinds:
        lost = "take k" if instance.k is not None else min(kind.ability for kind in kinds)
        raise NotApplicable(f"a function or peer gets only the two graphs, so it cannot {lost}")


def ask(name: str, peer: Peer, instance: Instance, time_limit: float | None, workers: int) -> Result:
    """The peer runs on this thread, and has to keep to the time limit by itself."""
    require_plain_question(instance)
    started, limit = clock.now(), math.inf if time_limit is None else time_limit
    answer = peer(str(instance.problem), instance.host, instance.pattern, limit, workers)
    return checked_answer(name, answer, instance, clock.now() - started)


def checked_answer(name: str, answer: object, instance: Instance, seconds: float) -> Result:
    """Raises InputError for a malformed answer, and CheckFailed for an invalid match or a contradiction."""
    if not isinstance(answer, Mapping) or "status" not in answer:
        raise InputError(f"{name} must return a dict with a status, not {answer!r:.60}")
    if stray := sorted(map(str, answer.keys() - _KEYS)):  # a match under another key would escape the checker
        raise InputError(f"{name} returned the key {stray[0]!r}, which is none of {', '.join(_KEYS)}")
    embedding = instance.problem.embedding
    statuses = ("yes", "no", "unknown") if embedding else ("optimal", "feasible", "unknown")
    if answer["status"] not in statuses:
        choices = f"{statuses[0]}, {statuses[1]} or {statuses[2]}"
        raise InputError(f"{name} returned the status {answer['status']!r}, but {instance.problem} has {choices}")
    status, (checked_value, mapping) = Status(answer["status"]), checked_match(name, answer.get("image"), instance)
    value, bound, nodes = (_figure(name, answer, key) for key in ("value", "bound", "nodes"))
    if embedding:
        if mapping is not None and status is not Status.YES:
            raise CheckFailed(f"{name} says {status}, but returns an embedding")
        value = bound = None
    else:
        value, bound = _value_and_bound(name, status, checked_value, value, bound)
        status = Status.OPTIMAL if value is not None and value == bound else status
    proved = status in (Status.YES, Status.NO, Status.OPTIMAL)
    reason = "the caller's function" + (", which gave no match to check" if mapping is None and status != "no" else "")
    return PeerResult(
        problem=instance.problem, status=status, value=value, bound=bound, mapping=mapping, method=name, reason=reason,
        similarity=None if value is None else instance.objective.similarity(value), seconds=seconds,
        stages=(StageRecord(name, seconds, value, bound, nodes, "proved" if proved else "finished", reason),),
        proved_by=name if proved else None,
    )  # fmt: skip


def require_claimed_value(name: str, value: int | None, checked_value: int | None) -> None:
    if None not in (value, checked_value) and value != checked_value:
        raise CheckFailed(f"{name} claims {value} for a match worth {checked_value}")


def _value_and_bound(
    name: str, status: Status, checked_value: int | None, value: int | None, bound: int | None
) -> tuple[int | None, int | None]:
    require_claimed_value(name, value, checked_value)
    value = checked_value if value is None else value
    if value is None and status is not Status.UNKNOWN:
        raise InputError(f"{name} says {status}, but returns neither a value nor an image")
    if value is not None and bound is not None and (bound < value or (bound > value and status is Status.OPTIMAL)):
        raise CheckFailed(f"{name} says {status} with the value {value} and the bound {bound}")
    return value, value if status is Status.OPTIMAL else bound


def _figure(name: str, answer: Mapping[str, Any], key: str) -> int | None:
    figure = answer.get(key)
    whole = isinstance(figure, Integral) or (isinstance(figure, float) and figure.is_integer())
    if figure is not None and not (whole and figure >= 0):
        raise InputError(f"the {key} that {name} returns must be a whole number, not {figure!r}")
    return None if figure is None else int(figure)


def checked_match(name: str, given: Any, instance: Instance) -> tuple[int | None, dict[Any, Any] | None]:
    """The value and the mapping of a peer's image, if it gave one."""
    if given is None:
        return None, None
    places = given.tolist() if isinstance(given, np.ndarray) else given
    if not isinstance(places, list | tuple | range) or not all(isinstance(v, Integral) for v in places):
        advice = "a list with the host position of each pattern vertex, or -1 for an unmatched one"
        raise InputError(f"the image that {name} returns must be {advice}, not {given!r:.60}")
    image = np.array([min(max(v, -1), len(instance.host)) for v in places], np.int64)
    try:
        checked_value = check_image(instance, image)
    except CheckFailed as fault:
        raise CheckFailed(f"{name} returned the image {given!r:.60}, and {fault}") from None
    pattern, host = instance.pattern.vertices, instance.host.vertices
    return checked_value, {pattern[u]: host[v] for u, v in enumerate(image.tolist()) if v >= 0}
