"""Sharing a time limit among the second opinions on an answer, and comparing their claims with it."""

import logging
import math
import time
from dataclasses import replace

import numpy as np

from cpsolve.checker.matches import check_image
from cpsolve.dispatch.opinions import Opinion, Opinions
from cpsolve.dispatch.terms import DEFAULT_TIME_LIMIT
from cpsolve.errors import NotApplicable
from cpsolve.graph.instance import Instance
from cpsolve.graph.permutations import TooManyInversions
from cpsolve.graph.restrictions import CANDIDATES
from cpsolve.loading import loading
from cpsolve.result import Disagreement, Interrupted, Progress, Result, Status
from cpsolve.runtime.run import Run, deadline_after, worker_count
from specialized.kernels.clock import clock
from specialized.types import UNMATCHED

# An exact opinion is quick if its estimate is within the first fraction of the limit. It then gets the second fraction.
_QUICK, _QUICK_SHARE = 0.1, 0.25
_UNKNOWN_WEIGHT, _LEAST_WEIGHT = 0.25, 0.05
_MARGIN = 1.3  # the safety factor on an estimate
_WORTH_RESTARTING = 1.5  # an opinion is restarted only with this many times its last budget
_log = logging.getLogger("cpsolve")


def claimed_range(status: str, value: float | None, bound: float | None) -> tuple[float, float]:
    """The least and the most that an answer says the optimum can be; an embedding counts as 1."""
    if value is None and bound is None:
        return {"yes": (1, 1), "no": (0, 0)}.get(status, (0, math.inf))
    return -math.inf if value is None else value, math.inf if bound is None else bound


def contradict(first: tuple[float, float], second: tuple[float, float]) -> bool:
    return first[0] > second[1] or second[0] > first[1]


def require_agreement(instance: Instance, first: Result, second: Result) -> None:
    if contradict(*(claimed_range(result.status, result.value, result.bound) for result in (first, second))):
        with loading():
            from cpsolve.dispatch.replay import save_disagreement
        raise Disagreement(first, second, save_disagreement(instance, first, second))


def confirm(
    result: Result, instance: Instance, time_limit: float, workers: int | None, seed: int, progress: Progress | None
) -> Result:
    """The result with `checked_by` and `check` filled in. Raises Disagreement on a contradiction.

    A second opinion gets the witness, which has been checked, and never the bound, which has not.
    """
    started, lost = time.perf_counter(), clock.lost()
    check = _CrossCheck(result, instance, time_limit, workers, seed, progress)
    try:
        check.ask_all()
    except KeyboardInterrupt:
        raise Interrupted(replace(result, check="not confirmed: interrupted")) from None
    seconds, compiling = time.perf_counter() - started, clock.lost() - lost
    return replace(
        result, checked_by=check.checked_by, check=check.outcome(), seconds=result.seconds + seconds,
        compile_seconds=result.compile_seconds + compiling,
    )  # fmt: skip


def _finding_of(second: Result) -> str:
    """The words for a proof that only the cross-check found. The result itself stays that of the first method."""
    claim = f"the optimum is {second.value}" if second.status is Status.OPTIMAL else f"the answer is {second.status}"
    return f"in the cross-check, {second.method} proved that {claim}"


class _CrossCheck:
    def __init__(
        self, first: Result, instance: Instance, limit: float, workers: int | None, seed: int, progress: Progress | None
    ) -> None:
        self._first, self._instance, self._asked = first, instance, instance
        self._limit, self._deadline = limit, deadline_after(limit)
        self._workers, self._seed, self._progress = workers, seed, progress
        self._image = np.full(len(instance.pattern), UNMATCHED, np.int32)
        for u, v in (first.mapping or {}).items():
            self._image[instance.pattern.position(u)] = instance.host.position(v)
        if instance.problem.embedding and first.mapping:  # a "yes" is checked by asking for the same embedding
            self._asked = instance.having({CANDIDATES: {u: frozenset([v]) for u, v in enumerate(self._image.tolist())}})
        self._given: dict[Opinion, float] = {}  # the seconds that each was given; infinite if more would not help
        self._refusals: list[str] = []
        self._verdict: str | None = None
        self.checked_by: str | None = None

    def ask_all(self) -> None:
        """Ask the opinions, strongest first, until one gives a verdict or the time is up.

        A quick exact opinion is asked before the others are listed, since listing them imports code.
        """
        opinions = Opinions(self._first, self._asked, worker_count(self._workers))
        queue = opinions.exact()
        for opinion in queue[:1]:
            if opinion.seconds is not None and opinion.seconds <= _QUICK * self._budget():
                self._ask(opinion, _QUICK_SHARE * self._budget())
        for group in (opinions.stages, opinions.references):
            queue += group() if not self._verdict and self._left() else []
        for place, opinion in enumerate(queue):
            self._ask(opinion, self._share(opinion, queue[place + 1 :]))
        # What is left goes to those that ran out of time, and then to those that seemed hopeless.
        while not self._verdict and self._left() and (waiting := [one for one in queue if self._wants_more(one)]):
            self._ask(max(waiting, key=self._weight), min(self._left(), 4 * self._budget()))

    def outcome(self) -> str:
        late = list(dict.fromkeys(opinion.name for opinion, seconds in self._given.items() if seconds < math.inf))
        if self._verdict or late or not self._left():
            return self._verdict or f"not confirmed: {', '.join(late) or 'the cross-check'} ran out of time"
        return f"not confirmed: {[*self._refusals, 'no second opinion can prove it'][0]}"

    def _left(self) -> float:
        return max(0.0, self._deadline - clock.now())

    def _budget(self) -> float:
        """The seconds to share out. Without a limit it grows from round to round, so that no opinion runs for ever."""
        if self._limit < math.inf:
            return self._limit
        return max([DEFAULT_TIME_LIMIT, *(seconds for seconds in self._given.values() if seconds < math.inf)])

    def _share(self, opinion: Opinion, later: list[Opinion]) -> float:
        """An opinion's part of the time by weight, capped to leave enough for the cheapest later opinion."""
        time_left, weight = min(self._left(), self._budget()), self._weight(opinion)
        needed = min((one.seconds for one in later if one.seconds is not None and one.seconds < time_left), default=0)
        spare = max(time_left - _MARGIN * needed, _LEAST_WEIGHT * time_left)
        return min(spare, time_left * weight / (weight + sum(map(self._weight, later)))) if weight else 0.0

    def _weight(self, opinion: Opinion) -> float:
        """1 if the opinion should end in time, and less the further its estimate lies beyond the budget."""
        if opinion.seconds is None:
            return _UNKNOWN_WEIGHT
        weight = min(1.0, self._budget() / max(opinion.seconds, 1e-9))
        return weight if weight >= _LEAST_WEIGHT else 0.0

    def _wants_more(self, opinion: Opinion) -> bool:
        return _WORTH_RESTARTING * self._given.get(opinion, 0.0) < min(self._left(), 2 * self._budget())

    def _ask(self, opinion: Opinion, seconds: float) -> None:
        if self._verdict or seconds <= _WORTH_RESTARTING * self._given.get(opinion, 0.0):
            return
        first, run = self._first, Run(self._asked, seconds, self._workers, self._seed)
        if not self._instance.problem.embedding and first.mapping is not None:
            run.offer(self._image, check_image(self._instance, self._image))
        _log.info("the cross-check asks %s, for up to %.3g s", opinion.title, seconds)
        self._given[opinion] = math.inf
        try:
            second = opinion.ask(run, self._progress)
        except (NotApplicable, TooManyInversions) as refusal:
            _log.info("%s declines: %s", opinion.title, refusal)
            self._refusals.append(str(refusal))
            return
        _log.info("%s answers %s", opinion.title, second.status)
        require_agreement(self._instance, first, second)
        if not opinion.independent:
            return
        if second.proved and first.proved:
            self.checked_by, self._verdict = opinion.name, f"confirmed by {opinion.words(second)}"
        elif second.proved:
            self._verdict = f"not confirmed: {first.method} ran out of time; {_finding_of(second)}"
        elif not run.seconds_left:
            self._given[opinion] = seconds
