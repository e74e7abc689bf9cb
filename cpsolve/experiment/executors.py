"""Where runs happen: in worker processes here, or in the same kind of process on a Dask cluster."""

import pickle
import threading
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from itertools import islice
from typing import Any

from cpsolve.errors import CpsolveError, InputError
from cpsolve.experiment.job import Job
from cpsolve.experiment.sandbox import Sandbox
from cpsolve.version import __version__

Outcomes = Generator[tuple[Job, dict[str, Any]], None, None]
_this_thread = threading.local()
_CONNECT_SECONDS = 10


def run_locally(jobs: Iterator[Job], processes: int) -> Outcomes:
    """A process gets its next job only once its last outcome is stored, so a kill loses no finished run."""
    sandboxes = [Sandbox() for _ in range(processes)]
    with ThreadPoolExecutor(processes) as threads:
        try:
            idle, running = list(sandboxes), {}
            while True:
                for job in islice(jobs, len(idle)):
                    sandbox = idle.pop()
                    running[threads.submit(sandbox.perform, job.parcel())] = job, sandbox
                if not running:
                    return
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    job, sandbox = running.pop(future)
                    idle.append(sandbox)
                    yield job, future.result()
        finally:
            for sandbox in sandboxes:
                sandbox.close()


def run_on_cluster(jobs: Iterator[Job], address: str) -> Outcomes:
    """Dask hands the work of a lost worker to another. Files travel inside the jobs."""
    try:
        import distributed
    except ImportError:
        raise CpsolveError("a scheduler needs Dask; install cpsolve with its extra 'cluster'") from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the scheduler at {address}: {error}") from None
    try:
        with client:
            yield from _outcomes(distributed, client, jobs)
    except CpsolveError:
        raise
    except Exception as error:  # Dask raises several kinds, depending on the moment
        raise CpsolveError(f"the scheduler at {address} was lost ({error!r}); the results so far are kept") from None


def _outcomes(distributed: Any, client: Any, jobs: Iterator[Job]) -> Outcomes:
    running: dict[Any, Job] = {}
    task = _task_for_this_release()
    finished = distributed.as_completed(loop=client.loop)
    while True:
        wanted = 16 + 4 * sum(client.nthreads().values())
        for job in islice(jobs, max(0, wanted - len(running))):
            future = client.submit(task, pickle.dumps(job.parcel()), pure=False)
            running[future] = job
            finished.add(future)
        if not running:
            return
        for future in finished.next_batch():
            try:
                outcome = future.result()
            except distributed.KilledWorker:
                outcome = {"status": "crashed", "reason": "every Dask worker that took it was lost"}
            except Exception as error:
                if future.status != "error":  # it never ran
                    raise
                raise CpsolveError(f"the cluster failed ({error!r}); the results so far are kept") from None
            if "other_release" in outcome:
                raise CpsolveError(
                    f"the Dask worker at {outcome['address']} has {outcome['other_release']}, but this is cpsolve "
                    f"{__version__}; install the same release on every worker. The results so far are kept."
                )
            yield running.pop(future), outcome


def _task_for_this_release() -> Callable[[bytes], dict[str, Any]]:
    """Dask sends a nested function as code, and any other by its name. So this check also runs on an older release.

    The parcel travels as bytes, since only this release is sure to know its classes.
    """
    wanted = f"cpsolve {__version__}"

    def perform_if_same_release(parcel: bytes) -> dict[str, Any]:
        import distributed

        try:
            import cpsolve

            found = f"cpsolve {cpsolve.__version__}"
        except ImportError:
            found = "no cpsolve"
        if found != wanted:
            return {"other_release": found, "address": distributed.get_worker().address}
        from cpsolve.experiment import executors

        return executors.perform_remotely(pickle.loads(parcel))

    return perform_if_same_release


def perform_remotely(parcel: dict[str, Any]) -> dict[str, Any]:
    if not hasattr(_this_thread, "sandbox"):
        _this_thread.sandbox = Sandbox()
    return _this_thread.sandbox.perform(parcel)
