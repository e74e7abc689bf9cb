"""Doing one part, in this process or on a Dask worker."""

from dataclasses import asdict
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from cpsolve.dispatch.solving import dispatch
from cpsolve.dispatch.tally import Tally
from cpsolve.errors import CheckFailed, CpsolveError, InputError, NotApplicable
from cpsolve.jobs.executors import Parcel
from cpsolve.jobs.store import Record
from cpsolve.runtime.restrictions import pinned_image
from cpsolve.runtime.run import Run
from cpsolve.splitting.cuts import Question
from cpsolve.splitting.links import FarEnd, worker_end
from specialized.kernels.clock import clock


class Settings(NamedTuple):
    """What all parts share. A count has no method."""

    method: str | None
    workers: int
    seed: int
    solver: str | None
    solver_parameters: Any
    most: int | None  # the count at which to stop


class Order(NamedTuple):
    """One part as a job."""

    key: str
    question: Question
    floor: int
    bound: int
    time_limit: float | None
    settings: Settings
    link: str | None

    def parcel(self) -> Parcel:
        return {"order": self}


class LocalPerformer:
    def __init__(self, link: FarEnd) -> None:
        self._link = link
        self._run: Run | None = None

    def perform(self, parcel: Parcel) -> Record:
        self._run = _run_for(parcel["order"])
        return _outcome(parcel["order"], self._run, self._link)

    def close(self) -> None:
        if self._run:
            self._run.halt()


def perform_remotely(parcel: Parcel) -> Record:
    order = parcel["order"]
    with worker_end(order.link) as link:
        return _outcome(order, _run_for(order), link)


def _run_for(order: Order) -> Run:
    _, workers, seed, solver, parameters, _ = order.settings
    return Run(order.question.instance, order.time_limit, workers, seed, solver, parameters)


def _outcome(order: Order, run: Run, link: FarEnd) -> Record:
    """The status is "finished" only for a proof or a whole count. A `fault` is for the caller of the solve."""
    tally, method, started, is_told_to_stop = Tally(run, order.settings.most), order.settings.method, clock.now(), False
    news = partial(_news, order, run, tally)

    def swap(*_: object) -> None:
        nonlocal is_told_to_stop
        if (floor := link.swap(news())) is None:
            is_told_to_stop = True
            run.halt()
        elif method:
            run.raise_floor(floor)

    stages, cause = [], "every stage ended without a proof"
    try:
        if method:
            run.raise_floor(order.floor)
            run.tighten(order.bound)
            result = dispatch(run, method, swap)
            stages, cause = list(map(asdict, result.stages)), result.reason
        else:
            tally.count(swap)
    except (CheckFailed, InputError) as fault:
        return {"status": "failed", "fault": fault}
    except (CpsolveError, MemoryError) as error:
        is_refused = isinstance(error, NotApplicable) and not order.key
        return {
            "status": "failed",
            "reason": str(error) or "it ran out of memory",
            "fault": error if is_refused else None,
        }
    if run.settled if method else tally.complete:
        status = "finished"
    elif is_told_to_stop or (tally.most is not None and tally.total > tally.most):
        status = "stopped"
    else:
        status = "failed" if run.seconds_left else "late"
    for stage in stages if status == "finished" else ():  # a bound that meets another part's match is a proof too
        if stage["bound"] is not None and stage["bound"] == result.bound:
            stage["outcome"] = "proved"
    return news() | {"status": status, "seconds": clock.now() - started, "stages": stages, "reason": cause}


def _news(order: Order, run: Run, tally: Tally) -> Record:
    if not order.settings.method:
        return {"key": order.key, "count": tally.total}
    bound, image = run.bound, run.image  # the bound may rest on the match, so it is read first
    if image is None or (run.value <= order.floor and run.instance.goal is None):
        return {"key": order.key, "bound": bound}
    whole = np.roll(np.where(image >= 0, image, pinned_image(run.instance)), order.question.rotation)
    return {"key": order.key, "bound": bound, "image": whole.tolist()}
