"""Solving and counting with a checkpoint or on a cluster."""

import os
import pickle
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from functools import partial

from cpsolve.dispatch.certifying import certified_afterwards
from cpsolve.dispatch.stages import STAGES, Role
from cpsolve.dispatch.tally import Tally
from cpsolve.errors import InputError, NotApplicable, warn
from cpsolve.formats.text.reading import counted
from cpsolve.graph.instance import Instance
from cpsolve.graph.restrictions import CANDIDATES, CYCLIC
from cpsolve.jobs.executors import connected
from cpsolve.loading import loading
from cpsolve.result import Interrupted, Progress, Result
from cpsolve.runtime.run import Run
from cpsolve.runtime.supervise import supervise, watch
from cpsolve.splitting.checkpoint import open_checkpoint
from cpsolve.splitting.coordinator import Coordinator
from cpsolve.splitting.cuts import MOST_CELLS, cutter_for
from cpsolve.splitting.ledger import Ledger
from cpsolve.splitting.performer import Settings
from specialized.kernels.clock import clock

Folder = str | os.PathLike[str] | None


def solve_in_parts(
    run: Run,
    method: str,
    progress: Progress | None,
    folder: Folder,
    scheduler: str | None,
    workers: int | None,
    certificate: bool,
) -> Result:
    def solve() -> Result:
        run.start_from_pins()
        run.first_choice = "search" if method == "auto" else method
        with _coordinating(run, method, None, folder, scheduler, workers) as (work, ledger):
            try:
                return _described(supervise(run, work, progress), method, ledger)
            except Interrupted as interruption:
                raise Interrupted(_described(interruption.result, method, ledger)) from None

    return certified_afterwards(solve, run, progress) if certificate else solve()


def count_in_parts(
    tally: Tally, progress: Progress | None, folder: Folder, scheduler: str | None, workers: int | None
) -> None:
    with _coordinating(tally.run, None, tally, folder, scheduler, workers) as (work, ledger):
        watch(tally.run, work, progress and partial(tally.report, progress))
    if ledger.failed:
        warn(f"the count is not complete: {_failures(ledger)}")


@contextmanager
def _coordinating(
    run: Run, method: str | None, tally: Tally | None, folder: Folder, scheduler: str | None, workers: int | None
) -> Iterator[tuple[Callable[[], None], Ledger]]:
    instance, cluster = run.instance, None
    with ExitStack() as held:
        with clock.paused():  # reading and connecting are not solving
            ledger = Ledger(run, held.enter_context(open_checkpoint(folder, instance, bool(tally))), bool(tally))
            if scheduler is not None and ledger.waiting:
                _require_portable(instance)
                cluster = held.enter_context(connected(str(scheduler)))
        threads = 1 if cluster and workers is None else run.workers
        settings = Settings(method, threads, run.seed, run.solver, run.solver_parameters, tally.most if tally else None)
        coordinator = Coordinator(run, ledger, cutter_for(instance), _may_cut(instance, method), settings, tally)
        yield partial(coordinator.work, cluster), ledger


def _require_portable(instance: Instance) -> None:
    try:
        pickle.dumps(instance)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise InputError(f"the graphs' names or labels cannot be sent to a worker: {error}") from None


def _may_cut(instance: Instance, method: str | None) -> bool:
    """Cutting must not take away a polynomial algorithm, or the stage that the user chose."""
    if method is None:
        with loading():
            from cpsolve.search.counting import ways_for
        return all(CANDIDATES in way.takes for way in ways_for(instance)[:1])
    if not instance.problem.embedding and (instance.cells > MOST_CELLS or (instance[CYCLIC] and instance.limits_span)):
        return False
    if stage := STAGES.get(method):
        is_for_circles_alone = method == "search:rotations" and not instance.problem.embedding
        takes_parts = CANDIDATES in stage.takes and stage.role is Role.PROOF and not is_for_circles_alone
        return takes_parts and stage.family != "polynomial"
    for stage in STAGES.values() if method == "auto" else ():
        with suppress(NotApplicable):
            if stage.family == "polynomial" and stage.terms(instance).final and stage.assess(instance):
                return False
    return True


def _described(result: Result, method: str, ledger: Ledger) -> Result:
    """The stages' records are summed over the parts, and the prover that took longest stands for them all."""
    stages = sorted(ledger.stages.copy().values(), key=lambda stage: (stage.outcome != "proved", -stage.seconds))
    if not stages:
        return replace(
            result, reason="no part had to be solved" if result.proved else _failures(ledger) or result.reason
        )
    if not result.proved:
        stages = [replace(one, outcome="stopped") if one.outcome == "proved" else one for one in stages]
    stages = [one if one.bound is None else replace(one, bound=result.bound) for one in stages]
    earlier = f", {ledger.resumed:,} of them by earlier calls" if ledger.resumed else ""
    words = [stages[0].reason, f"{counted(ledger.finished, 'parts')} finished{earlier}"]
    answering = stages[0].name.partition(":")[0] if method in ("auto", "search") else stages[0].name
    return replace(  # an earlier call may have had another method
        result, method=answering, stages=tuple(stages),
        reason="; ".join(words if result.proved else filter(None, [*words, _failures(ledger)])),
        proved_by=stages[0].name if result.proved else None,
    )  # fmt: skip


def _failures(ledger: Ledger) -> str:
    causes = list(ledger.failed.values())
    return f"{counted(len(causes), 'parts')} ended without a proof ({causes[0]})" if causes else ledger.trouble
