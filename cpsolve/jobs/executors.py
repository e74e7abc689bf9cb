"""Where jobs are done: on threads of this process, or on a Dask cluster.

An executor asks for a job only when it has room for one, and asks again after each outcome. So an iterator may run dry
for a while, and make further jobs from the outcomes. With a `tick`, an executor calls it while it waits, and ends
once it returns False.
"""

import pickle
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from contextlib import contextmanager
from itertools import islice
from typing import Any, NamedTuple, Protocol, TypeVar

from cpsolve.errors import CpsolveError, InputError
from cpsolve.jobs.store import Record
from cpsolve.loading import loading
from cpsolve.version import __version__
from specialized.kernels.clock import clock

Parcel = dict[str, Any]
Tick = Callable[[], bool]
_CONNECT_SECONDS, _TICK_SECONDS, _POLL_SECONDS = 10, 0.1, 0.005


class Job(Protocol):
    def parcel(self) -> Parcel:
        """What a worker needs."""


class Performer(Protocol):
    """It does one job at a time."""

    def perform(self, parcel: Parcel) -> Record: ...

    def close(self) -> None:
        """Have the job that is running end soon."""


AnyJob = TypeVar("AnyJob", bound=Job)
Outcomes = Generator[tuple[AnyJob, Record], None, None]


def run_locally(jobs: Iterator[AnyJob], performers: Sequence[Performer], tick: Tick | None = None) -> Outcomes[AnyJob]:
    """A performer gets its next job only once its last outcome is stored, so a kill loses no finished job."""
    with ThreadPoolExecutor(len(performers)) as threads:
        try:
            idle, running = list(performers), {}
            while True:
                for job in islice(jobs, len(idle)):
                    performer = idle.pop()
                    running[threads.submit(clock.handed_on(performer.perform), job.parcel())] = job, performer
                if not running:
                    return
                for future in wait(running, _TICK_SECONDS if tick else None, FIRST_COMPLETED).done:
                    job, performer = running.pop(future)
                    idle.append(performer)
                    yield job, future.result()
                if tick and not tick():
                    return
        finally:
            for performer in performers:
                performer.close()


class SchedulerLost(CpsolveError):
    """The cluster can no longer be reached."""


class Cluster(NamedTuple):
    address: str
    client: Any  # of Dask


@contextmanager
def connected(address: str) -> Iterator[Cluster]:
    try:
        with loading():
            import distributed
    except ImportError:
        raise CpsolveError("a scheduler needs Dask; install cpsolve with its extra 'cluster'") from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the scheduler at {address}: {error}") from None
    with client:
        yield Cluster(address, client)


def run_on_cluster(
    jobs: Iterator[AnyJob],
    cluster: Cluster,
    perform: Callable[[Parcel], Record],
    room: Callable[[int], int],
    tick: Tick | None = None,
) -> Outcomes[AnyJob]:
    """`room` gives the jobs to have under way, from the cluster's threads. Dask hands on the work of a lost worker."""
    with talking_to(cluster):
        yield from _outcomes(jobs, cluster.client, perform, room, tick)


@contextmanager
def talking_to(cluster: Cluster) -> Iterator[None]:
    try:
        yield
    except CpsolveError:
        raise
    except Exception as error:  # Dask raises several kinds, depending on the moment
        lost = f"the scheduler at {cluster.address} was lost ({error!r})"
        raise SchedulerLost(f"{lost}; the results so far are kept") from None


def _outcomes(
    jobs: Iterator[AnyJob],
    client: Any,
    perform: Callable[[Parcel], Record],
    room: Callable[[int], int],
    tick: Tick | None,
) -> Outcomes[AnyJob]:
    import distributed

    running: dict[Any, AnyJob] = {}
    task = _task_for_this_release()
    finished = distributed.as_completed(loop=client.loop)
    while True:
        for job in islice(jobs, max(0, room(sum(client.nthreads().values())) - len(running))):
            future = client.submit(task, pickle.dumps((perform, job.parcel())), pure=False)
            running[future] = job
            finished.add(future)
        if not running:
            return
        due = time.monotonic() + _TICK_SECONDS
        while tick and not finished.has_ready() and time.monotonic() < due:
            time.sleep(_POLL_SECONDS)
        for future in finished.next_batch(block=tick is None):
            yield running.pop(future), _outcome_of(future)
        if tick and not tick():
            return


def _outcome_of(future: Any) -> Record:
    import distributed

    try:
        outcome: Record = future.result()
    except distributed.KilledWorker:
        return {"status": "crashed", "reason": "every Dask worker that took it was lost"}
    except Exception as error:
        if future.status != "error":  # it never ran
            raise
        raise CpsolveError(f"the cluster failed ({error!r}); the results so far are kept") from None
    if "other_release" in outcome:
        raise CpsolveError(
            f"the Dask worker at {outcome['address']} has {outcome['other_release']}, but this is cpsolve "
            f"{__version__}; install the same release on every worker. The results so far are kept."
        )
    return outcome


def _task_for_this_release() -> Callable[[bytes], Record]:
    """Dask sends a nested function as code, and any other by its name. So this check also runs on an older release.

    The function and its parcel travel as bytes, since only this release is sure to know their names.
    """
    wanted = f"cpsolve {__version__}"

    def perform_if_same_release(order: bytes) -> Record:
        import distributed

        try:
            import cpsolve

            found = f"cpsolve {cpsolve.__version__}"
        except ImportError:
            found = "no cpsolve"
        if found != wanted:
            return {"other_release": found, "address": distributed.get_worker().address}
        perform, parcel = pickle.loads(order)
        return perform(parcel)

    return perform_if_same_release
