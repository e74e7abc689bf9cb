"""permuta as a peer for OISI on the family `permutation`, whose vertices are its values (`pip install permuta`)."""

import importlib
import signal
import time
from typing import Any

import cpsolve


def solve(
    problem: str, host: cpsolve.OrderedGraph, pattern: cpsolve.OrderedGraph, seconds: float, workers: int
) -> dict[str, Any]:
    try:
        permuta = importlib.import_module("permuta")
    except ImportError:
        raise cpsolve.NotApplicable("permuta is not installed") from None
    if problem != "oisi" or any(graph != cpsolve.permutation_graph(graph.vertices) for graph in (host, pattern)):
        raise cpsolve.NotApplicable("it solves oisi of two permutations")
    text, word = (permuta.Perm.to_standard(graph.vertices) for graph in (host, pattern))
    signal.signal(signal.SIGALRM, _give_up)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    started = time.perf_counter()
    try:
        image = next(word.occurrences_in(text), None)
    except TimeoutError:
        return {"status": "unknown", "seconds": seconds}
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
    return {"status": "no" if image is None else "yes", "image": image, "seconds": time.perf_counter() - started}


def _give_up(*_: Any) -> None:
    raise TimeoutError
