"""The process in which runs happen. It reads parcels from standard input and dies when that closes."""

import copy
import io
import json
import os
import pickle
import queue
import signal
import statistics
import threading
import time
import types
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

import cpsolve
from cpsolve.dispatch.crosscheck import confirm
from cpsolve.dispatch.peers import checked_match, require_claimed_value, require_plain_question
from cpsolve.experiment.job import CONTRADICTED
from cpsolve.experiment.machine import Stopwatch, describe_machine, peak_memory_mb, reset_peak_memory
from cpsolve.generate import generate_graph, generate_pair
from cpsolve.graph import OrderedGraph
from cpsolve.graph.instance import make_instance
from cpsolve.graph.restrictions import loaded
from cpsolve.result import model_record
from cpsolve.runtime.cores import THREAD_NAME
from cpsolve.runtime.processes import kill_family
from specialized.kernels.clock import clock

HEARTBEAT = 0.5
_WORTH_REPEATING = 3.0  # seconds
_WARM_UP_MATTERS = 1.0  # seconds
_CACHED_EDGES = 2_000_000
_OPTIONAL_FIGURES = ("value", "bound", "nodes", "cpu_seconds", "variables", "help_seconds")
_graphs: dict[str, OrderedGraph] = {}
_warm: set[tuple[str, str]] = set()


def perform(parcel: dict[str, Any], started: Callable[[float], None]) -> dict[str, Any]:
    try:
        reset_peak_memory()
        graphs, ordering = _ordered(parcel, _graphs_of(parcel), started)
        outcomes = []
        for _ in range(1 if parcel["resuming"]["checkpoint"] else parcel["limits"].repeats):
            outcomes.append(_warm_outcome(parcel, graphs, started))
            if outcomes[-1]["status"] in ("unknown", "feasible") or outcomes[-1]["seconds"] > _WORTH_REPEATING:
                outcomes = outcomes[-1:]
                break
        roles = ("host", "pattern") if "query" not in parcel["recipe"] else ()
        sizes = {
            f"{role}_{what}": len(getattr(graph, what))
            for role, graph in zip(roles, graphs, strict=False)
            for what in ("vertices", "edges")
        }
        timed = (name for name in ("seconds", "cpu_seconds", "help_seconds") if outcomes[-1].get(name) is not None)
        medians = {name: statistics.median(outcome[name] for outcome in outcomes) for name in timed}
        outcome = {"peak_mb": peak_memory_mb(), **outcomes[-1], **medians, **sizes, **ordering}
        result = outcome.pop("_result", None)
        if parcel["check_seconds"] is None:
            return outcome
        started(parcel["check_seconds"])
        return outcome | _cross_check(parcel, graphs, result)
    except cpsolve.NotApplicable as refusal:
        return {"status": "not-applicable", "reason": str(refusal)}
    except cpsolve.CheckFailed as fault:
        return {"status": "check-failed", "reason": str(fault)}
    except MemoryError:
        return {"status": "out-of-memory", "reason": "an allocation failed"}
    except cpsolve.CpsolveError as error:
        return {"status": "error", "reason": str(error)}
    except Exception as error:
        return {"status": "crashed", "reason": f"{type(error).__name__}: {error}"}


def _warm_outcome(
    parcel: dict[str, Any], graphs: Sequence[OrderedGraph], started: Callable[[float], None]
) -> dict[str, Any]:
    """Warming up is not solving: a short run is done again if it was the first of its kind or loaded code."""

    def attempt() -> dict[str, Any]:
        if "query" in parcel["recipe"]:
            started(parcel["limits"].seconds)
            return _find_nearest(parcel, graphs)
        # Fresh copies, so that no run profits from what an earlier one worked out about a graph.
        host, pattern = map(copy.copy, graphs)
        started(parcel["limits"].seconds)
        return (_ask_peer if parcel["peer"] else _solve)(parcel, host, pattern)

    kind, lost = (parcel["question"]["problem"], parcel["settings"]["method"]), clock.lost()
    outcome = attempt()
    may_repeat = not (parcel["peer"] or parcel["resuming"]["checkpoint"])  # a checkpoint would have the answer
    cold = may_repeat and (kind not in _warm or clock.lost() > lost)
    _warm.add(kind)
    return attempt() if cold and outcome["seconds"] < _WARM_UP_MATTERS else outcome


def _graphs_of(parcel: dict[str, Any]) -> Sequence[OrderedGraph]:
    recipe = parcel["recipe"]
    if "query" in recipe:
        return [_graph(member, parcel["contents"]) for _, member in recipe["graphs"]]
    if "pair" in recipe:
        return generate_pair(**recipe["pair"])
    return _graph(recipe["host"], parcel["contents"]), _graph(recipe["pattern"], parcel["contents"])


def _ordered(
    parcel: dict[str, Any], graphs: Sequence[OrderedGraph], started: Callable[[float], None]
) -> tuple[Sequence[OrderedGraph], dict[str, float]]:
    """The graphs in the orderings that the group asks for, and the field with the time that finding those took."""
    if not (orderings := parcel["recipe"].get("orderings")):
        return graphs, {}
    limits, by_role, seconds = parcel["limits"], dict(zip(("host", "pattern"), graphs, strict=True)), 0.0
    for role, name in orderings.items():
        started(limits.seconds)
        found = cpsolve.find_ordering(by_role[role], name, time_limit=limits.seconds, seed=limits.seed)
        if found.graph is None:
            raise cpsolve.NotApplicable(f"whether the {role} has the {name} ordering is answered {found.status}")
        by_role[role], seconds = found.graph, seconds + found.seconds - found.compile_seconds
    return list(by_role.values()), {"ordering_seconds": seconds}


def _graph(recipe: dict[str, Any], contents: dict[str, bytes]) -> OrderedGraph:
    if "family" in recipe:
        return generate_graph(**recipe)
    if repr(recipe) not in _graphs:
        if sum(len(graph.edges) for graph in _graphs.values()) > _CACHED_EDGES:
            _graphs.clear()
        stream = io.BytesIO(contents[recipe["file"]])
        stream.name = f"input{recipe['suffixes']}"
        _graphs[repr(recipe)] = cpsolve.read(stream, **recipe["options"])
    return _graphs[repr(recipe)]


def _solve(parcel: dict[str, Any], host: OrderedGraph, pattern: OrderedGraph) -> dict[str, Any]:
    limits, stopwatch = parcel["limits"], Stopwatch()
    result = cpsolve.solve(
        host=host, pattern=pattern, time_limit=limits.seconds, workers=limits.workers, seed=limits.seed,
        **parcel["settings"], **loaded(parcel["question"]), **parcel["resuming"],
    )  # fmt: skip
    times, fields = stopwatch.read(), result.to_dict()
    in_all_calls = sum(stage.seconds for stage in result.stages) / limits.workers
    if parcel["resuming"]["checkpoint"] and in_all_calls > times["seconds"]:  # the run was resumed
        times = {"seconds": in_all_calls}
    kept = {
        name: fields[name]
        for name in ("status", "value", "bound", "similarity", "mapping", "reason", "stages", "proved_by")
    }
    if result.score_parts:  # the sizes in the row do not give the bound of a scored similarity
        objective = make_instance(host=host, pattern=pattern, **loaded(parcel["question"])).objective
        kept |= {
            "score_parts": result.score_parts,
            "similarity_bound": objective.similarity(objective.nearest_value(result.bound)),
        }
    if counts := [stage.nodes for stage in result.stages if stage.nodes is not None]:
        kept["nodes"] = sum(counts)
    if model := model_record(result.stages):
        kept |= {"variables": model.variables, "helped_by": model.helped_by, "help_seconds": model.help_seconds}
    return kept | times | {"answered_by": result.method, "_result": result}


def _cross_check(parcel: dict[str, Any], graphs: Sequence[OrderedGraph], result: cpsolve.Result) -> dict[str, Any]:
    """It comes after the run's time and memory are taken, so that it changes neither."""
    limits, start = parcel["limits"], clock.now()
    instance = make_instance(host=graphs[0], pattern=graphs[1], **loaded(parcel["question"]))
    try:
        checked = confirm(result, instance, parcel["check_seconds"], limits.workers, limits.seed, None)
        fields = {"checked_by": checked.checked_by, "check": checked.check}
    except (cpsolve.Disagreement, cpsolve.CheckFailed) as fault:
        fields = {"checked_by": None, "check": f"{CONTRADICTED}{fault}"}
    return fields | {"check_seconds": clock.now() - start}


def _find_nearest(parcel: dict[str, Any], graphs: Sequence[OrderedGraph]) -> dict[str, Any]:
    recipe, limits, stopwatch = parcel["recipe"], parcel["limits"], Stopwatch()
    others = {name: graph for (name, _), graph in zip(recipe["graphs"], graphs, strict=True)}
    question = {name: value for name, value in loaded(parcel["question"]).items() if name != "k"}
    found = cpsolve.nearest(
        others.pop(recipe["query"]), others, recipe["top"], time_limit=limits.seconds, workers=limits.workers,
        seed=limits.seed, **question,
    )  # fmt: skip
    return {
        "status": "optimal" if found.complete else "feasible",
        "hits": [hit.to_dict() for hit in found],
        "open": [hit.name for hit in found.open],
        **stopwatch.read(),
    }


def _ask_peer(parcel: dict[str, Any], host: OrderedGraph, pattern: OrderedGraph) -> dict[str, Any]:
    question, limits, name = parcel["question"], parcel["limits"], parcel["settings"]["method"]
    instance = make_instance(host=host, pattern=pattern, **loaded(question))
    require_plain_question(instance)
    script = types.ModuleType("peer")
    with clock.paused():
        exec(compile(parcel["contents"][parcel["peer"]["script"]], name, "exec"), script.__dict__)
    stopwatch = Stopwatch()
    answer = script.solve(
        question["problem"], host, pattern, limits.seconds, limits.workers, **parcel["peer"]["settings"]
    )
    # A peer that times itself leaves out its set-up, which our processor time would include.
    answer = {
        **({} if "seconds" in answer else stopwatch.read()),
        **answer,
        "status": str(cpsolve.Status(answer["status"])),
    }
    if (image := answer.pop("image", None)) is not None:
        worth, _ = checked_match(name, np.array(image, np.int64), instance)
        require_claimed_value(name, answer.get("value"), worth)
    return _as_record(answer)


def _as_record(answer: dict[str, Any]) -> dict[str, Any]:
    """Plain numbers and text, since a peer's answer is stored as JSON and compared."""
    record = json.loads(
        json.dumps(answer, default=lambda value: value.tolist() if hasattr(value, "tolist") else str(value))
    )
    for name in record.keys() & {"seconds", "peak_mb", "own_peak_mb", *_OPTIONAL_FIGURES}:
        left_out = record[name] is None and name in _OPTIONAL_FIGURES
        if not (left_out or isinstance(record[name], int | float)):
            raise TypeError(f"the peer's {name} must be a number, not {record[name]!r}")
    return record


def main() -> None:
    channel, lock = os.fdopen(os.dup(1), "wb"), threading.Lock()
    os.dup2(2, 1)  # whatever a solver prints must not end up in the channel
    # On Windows, loading a native library can deadlock while a thread waits on standard input (numpy#24290).
    incoming = os.fdopen(os.dup(0), "rb")
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    # A batch system sends SIGTERM to every process of a job. The parent ends this one, so no run counts as crashed.
    signal.signal(signal.SIGTERM, lambda *_: None)
    warnings.simplefilter("ignore")
    parcels: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()

    def send(kind: str, body: object = None) -> None:
        with lock:
            pickle.dump((kind, body), channel)
            channel.flush()

    def listen() -> None:
        try:
            while True:
                parcels.put(pickle.load(incoming))
        finally:
            kill_family(os.getpid())

    def report_pauses() -> None:
        while True:
            before = time.perf_counter() - clock.now()
            time.sleep(HEARTBEAT)
            if (paused := time.perf_counter() - clock.now() - before) > 0.01:
                send("paused", paused)

    for duty in (listen, report_pauses):
        threading.Thread(target=clock.handed_on(duty), daemon=True).start()
    send("machine", describe_machine())
    while True:
        outcome = perform(parcels.get(), lambda seconds: send("started", seconds))
        # A solver that outlived its run would slow the next one down.
        send(
            "done",
            outcome
            | {"spent": any(thread.name == THREAD_NAME and not _ends(thread) for thread in threading.enumerate())},
        )


def _ends(thread: threading.Thread) -> bool:
    thread.join(0.05)
    return not thread.is_alive()
