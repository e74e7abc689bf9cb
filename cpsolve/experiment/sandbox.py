"""A worker process under watch. Whatever a run does, the caller gets a record of it."""

import json
import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

import psutil

from cpsolve.errors import CpsolveError
from cpsolve.experiment.job import Limits
from cpsolve.runtime.processes import family_of, kill_family
from cpsolve.version import __version__

_POLL = 0.05
_SECONDS_TO_PREPARE = 600.0  # for starting up and building the graphs
_SECONDS_OF_GRACE = 5.0
Message = tuple[str, Any]
_this_thread = threading.local()


class Sandbox:
    def __init__(self) -> None:
        self._worker: _Worker | None = None
        self._closed = False

    def perform(self, parcel: dict[str, Any]) -> dict[str, Any]:
        if self._worker is None or self._worker.process.poll() is not None:
            self._discard()
            self._worker = _Worker()
        worker, limits = self._worker, parcel["limits"]
        if self._closed:
            self._discard()
        outcome = worker.watch(parcel, limits)
        # Memory that an earlier run left behind must not count against a later one.
        if outcome.pop("spent", True) or limits.isolate or outcome.get("peak_mb", 0) > limits.memory_mb / 2:
            self._discard()
        return outcome | {"machine": worker.machine}

    def close(self) -> None:
        self._closed = True
        self._discard()

    def _discard(self) -> None:
        worker, self._worker = self._worker, None
        if worker is not None:
            worker.kill()


def perform_remotely(parcel: dict[str, Any]) -> dict[str, Any]:
    """Each thread of a Dask worker keeps a sandbox of its own."""
    if not hasattr(_this_thread, "sandbox"):
        _this_thread.sandbox = Sandbox()
    return _this_thread.sandbox.perform(parcel)


class _Worker:
    def __init__(self) -> None:
        self.machine: str | None = None
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 (closed in kill)
        self._messages: queue.SimpleQueue[Message] = queue.SimpleQueue()
        home = str(Path(__file__).parents[2])
        start = f"import sys; sys.path.append({home!r}); from cpsolve.experiment.worker import main; main()"
        # Its own session keeps a terminal's Ctrl-C from reaching it; one BLAS thread keeps runs apart.
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", start], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._log,
            start_new_session=True, env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        )  # fmt: skip
        assert self.process.stdin
        self._parcels = self.process.stdin
        threading.Thread(target=self._listen, args=(self.process.stdout,), daemon=True).start()

    def watch(self, parcel: dict[str, Any], limits: Limits) -> dict[str, Any]:
        with suppress(OSError, ValueError):  # a dead worker shows as the end of its messages
            pickle.dump(parcel, self._parcels)
            self._parcels.flush()
        deadline, peak = time.monotonic() + _SECONDS_TO_PREPARE, 0.0
        while peak <= limits.memory_mb:
            try:
                kind, body = self._messages.get(timeout=_POLL)
            except queue.Empty:
                peak = max(peak, self._memory_mb())
                if time.monotonic() > deadline:
                    return {"status": "hung", "reason": "it ignored the time limit and was killed"}
                continue
            if kind == "machine":
                self.machine = body
                if (release := json.loads(body)["packages"]["cpsolve"]) != __version__:  # as after an upgrade
                    self.kill()
                    raise CpsolveError(f"a worker process has cpsolve {release}, but its parent has {__version__}")
            elif kind == "started":
                deadline = time.monotonic() + 1.5 * body + _SECONDS_OF_GRACE
            elif kind == "paused":
                deadline += body
            elif kind == "ended":
                return {"status": "crashed", "reason": self._cause_of_death()}
            elif (peak := max(peak, body.get("peak_mb", 0))) <= limits.memory_mb:
                reported = body.pop("own_peak_mb", peak)  # a peer's program, without the worker around it
                return body | {"peak_mb": round(reported, 1)}
        return {"status": "out-of-memory", "reason": f"it passed {limits.memory_mb} MB", "peak_mb": round(peak, 1)}

    def kill(self) -> None:
        if self.process.poll() is None:
            kill_family(self.process.pid)
        with suppress(OSError, AttributeError):  # whatever else is left in its session
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
        for stream in (self._parcels, self._log):
            with suppress(OSError):
                stream.close()

    def _listen(self, channel: IO[bytes]) -> None:
        with channel, suppress(EOFError, pickle.UnpicklingError):
            while True:
                self._messages.put(pickle.load(channel))
        self._messages.put(("ended", None))

    def _memory_mb(self) -> float:
        """0 where psutil fails; the worker's own peak still counts afterwards."""
        total = 0
        with suppress(psutil.Error, OSError):
            for member in family_of(psutil.Process(self.process.pid)):
                with suppress(psutil.Error):
                    total += member.memory_info().rss
        return total / (1 << 20)

    def _cause_of_death(self) -> str:
        last_words = []
        with suppress(ValueError):
            self._log.seek(0)
            last_words = self._log.read().decode(errors="replace").strip().splitlines()[-1:]
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(1)
        return ": ".join([f"the worker ended with code {self.process.poll()}", *last_words])
