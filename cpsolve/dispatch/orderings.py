"""Finding an ordering under the clock, and cross-checking the answer."""

import logging
import math
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from cpsolve.dispatch.ordering_result import Ordering
from cpsolve.dispatch.ordering_stages import ORDERING_STAGES, OrderingStage
from cpsolve.errors import CheckFailed, NotApplicable
from cpsolve.graph.ordering_question import PATHWIDTH, OrderingQuestion
from cpsolve.result import Disagreement, Interrupted, Progress, StageRecord, Status
from cpsolve.runtime.ordering_run import OrderingRun
from cpsolve.runtime.supervise import report, watching
from specialized.kernels.clock import clock
from specialized.types import Stopped

_TICK = 0.1
_log = logging.getLogger("cpsolve")


def find(run: OrderingRun, stages: Sequence[OrderingStage], progress: Progress | None = None) -> Ordering:
    """Raises NotApplicable, with the last stage's cause, if none of them can answer."""
    started, lost = time.perf_counter(), clock.lost()
    records: list[StageRecord] = []

    def result() -> Ordering:
        seconds = time.perf_counter() - started
        answer = _answer(run, tuple(records), stages[0] if len(stages) == 1 else None)
        return replace(answer, seconds=seconds, compile_seconds=min(clock.lost() - lost, seconds))

    run.stop[0] = not run.seconds_left
    try:
        with watching(lambda: _run_in_turn(run, stages, records), lambda: run.stop.fill(1)) as (task,):
            while not task.wait(min(_TICK, run.seconds_left)) and run.seconds_left:
                if progress and records:
                    report(progress, records[-1].name, *_figures(run), None)
    except KeyboardInterrupt:
        raise Interrupted(result()) from None
    return result()


def _run_in_turn(run: OrderingRun, stages: Sequence[OrderingStage], records: list[StageRecord]) -> None:
    refusal = None
    if run.question.name == PATHWIDTH:
        run.offer(np.arange(len(run.question.graph)))
    for stage in stages:
        try:
            work = stage.assess(run.question)
        except NotApplicable as error:
            refusal = type(error)(f"{stage.name} does not apply: {error}")
            continue
        _log.info("%s starts: %s", stage.name, stage.reason)
        records.append(StageRecord(stage.name, 0.0, None, None, None, "stopped", stage.reason))
        started, outcome, run.nodes = clock.now(), "stopped", 0
        try:
            with suppress(Stopped):
                run.checkpoint()
                work(run)
                outcome = "finished"
        except NotApplicable as error:
            outcome, refusal = f"gave up: {error}", type(error)(f"{stage.name} does not apply: {error}")
        seconds, outcome = clock.now() - started, "proved" if run.settled else outcome
        records[-1] = StageRecord(stage.name, seconds, *_figures(run), run.nodes or None, outcome, stage.reason)
        _log.info("%s", records[-1])
        if run.settled or run.stop[0]:
            return
    if refusal and (run.graph is None or not records):
        raise refusal


def _figures(run: OrderingRun) -> tuple[int | None, int | None]:
    if run.question.name != PATHWIDTH:
        return None, None
    return None if run.value == math.inf else int(run.value), int(run.bound)


def _answer(run: OrderingRun, records: tuple[StageRecord, ...], forced: OrderingStage | None) -> Ordering:
    (value, bound), graph, witness, names = _figures(run), run.graph, run.witness, run.question.graph.vertices
    if run.bound > run.value:
        raise CheckFailed(f"{records[-1].name} rules out an order that the checker has accepted")
    if graph is None:
        status = Status.NO if run.settled else Status.UNKNOWN
    else:
        status = Status.YES if value is None else Status.OPTIMAL if value == bound else Status.FEASIBLE
    working = [record for record in records if not record.outcome.startswith("gave up")]
    last = working[-1] if working else forced
    return Ordering(
        status=status,
        order=None if graph is None else list(graph.vertices),
        graph=graph,
        witness=None if witness is None else tuple(names[v] for v in sorted(witness.tolist())),
        value=value,
        bound=bound,
        method=last.name if last else "auto",
        reason=last.reason if last else "stopped before any stage had started",
        stages=records,
        proved_by=last.name if last and status not in (Status.UNKNOWN, Status.FEASIBLE) else None,
    )


def confirm(first: Ordering, question: OrderingQuestion, limit: float, seed: int) -> Ordering:
    """The answer with `checked_by` and `check` filled in. Raises Disagreement on a contradiction."""
    started, lost = time.perf_counter(), clock.lost()
    try:
        checked_by, check = _second_opinion(first, question, limit, seed)
    except KeyboardInterrupt:
        raise Interrupted(replace(first, check="not confirmed: interrupted")) from None
    return replace(
        first, checked_by=checked_by, check=check, seconds=first.seconds + time.perf_counter() - started,
        compile_seconds=first.compile_seconds + clock.lost() - lost,
    )  # fmt: skip


def _second_opinion(first: Ordering, question: OrderingQuestion, limit: float, seed: int) -> tuple[str | None, str]:
    """A "no" with a witness is checked on the witness, which is small whatever the size of the graph."""
    if not first.proved:
        return None, f"not confirmed: {first.method} ran out of time"
    if first.status is Status.YES:
        return "checker", "confirmed by the checker, which tested the order; a yes leaves nothing else to prove"
    asked = replace(
        question, graph=question.graph.subgraph(first.witness) if first.witness else first.graph or question.graph
    )
    run = OrderingRun(asked, limit, seed)
    ran = {record.name for record in first.stages}
    try:
        second = find(run, [stage for stage in ORDERING_STAGES if stage.name not in ran])
    except NotApplicable as refusal:
        return None, f"not confirmed: {refusal}"
    if second.graph is not None and (first.value is None or run.value < first.value):
        raise Disagreement(first, second)
    if not second.proved:
        return None, f"not confirmed: {second.method} ran out of time"
    where = f", on the {len(asked.graph):,} vertices of the witness" if first.witness else ""
    return second.method, f"confirmed by {second.method}{where}"
