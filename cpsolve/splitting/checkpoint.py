"""The checkpoint: a store of records about one question. docs/long-solves.md describes them."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from cpsolve.checker.certificate import graphs_digest, restriction_digests
from cpsolve.errors import InputError
from cpsolve.graph.instance import Instance
from cpsolve.graph.motif_question import parties_of
from cpsolve.graph.permutations import ranks_of
from cpsolve.jobs.store import Layout, Record, Store, digest, open_store, read_records, warn_of_damage

_STATUSES = ("question", "match", "started", "stalled", "split", "finished", "empty", "late", "stopped", "failed")
_LAYOUT = Layout("parts.jsonl", 1, "checkpoint", _STATUSES, ("key",))


class Checkpoint:
    """Without a store it keeps nothing. A record's check covers the question too, so none from elsewhere can count."""

    def __init__(self, store: Store | None = None, question: Record | None = None) -> None:
        self._store, self._question = store, digest(question)
        self.earlier: list[Record] = []

    def add(self, record: Record) -> None:
        if self._store:
            self._store.add(record | {"check": self.check_of(record)})

    def check_of(self, record: Record) -> str:
        return digest([self._question, {name: record[name] for name in record.keys() - {"version", "check"}}])


@contextmanager
def open_checkpoint(folder: str | os.PathLike[str] | None, instance: Instance, counting: bool) -> Iterator[Checkpoint]:
    if folder is None:
        yield Checkpoint()
        return
    if not isinstance(folder, str | os.PathLike) or not os.fspath(folder):
        raise InputError(f"checkpoint must be the name of a folder, not {folder!r}")
    question, path = _question_of(instance, counting), Path(folder, _LAYOUT.file)
    with open_store(Path(folder), _LAYOUT) as store:
        checkpoint, records = Checkpoint(store, question), list(read_records(folder, _LAYOUT))
        if not records:
            checkpoint.add({"key": "question", "status": "question", **question})
        elif not _is_whole_question(first := records[0][1]):
            raise InputError("the record that says what was asked is damaged; choose another folder", str(path), 1)
        elif differing := [name for name in question if first.get(name) != question[name]]:
            raise InputError(f"{_other(differing[0], first)}; choose another folder", str(folder))
        for line, record in records[1:]:
            if record.get("check") == checkpoint.check_of(record):
                checkpoint.earlier.append(record)
            else:
                warn_of_damage(path, line)
        yield checkpoint


def _is_whole_question(record: Record) -> bool:
    question = {name: record[name] for name in record.keys() - {"version", "key", "status", "check"}}
    return record["status"] == "question" and record.get("check") == Checkpoint(None, question).check_of(record)


def _question_of(instance: Instance, counting: bool) -> Record:
    return {
        "problem": str(instance.problem),
        "counting": counting,
        "graphs": _graphs_digest(instance),
        "restrictions": restriction_digests(instance),
        "k": instance.k,
    }


def _graphs_digest(instance: Instance) -> str:
    """The edges of a log or of a long permutation are never listed."""
    if instance.motif:
        parties, kinds = parties_of(instance.host), instance.host.labels
        named = [step.kind for step in instance.motif.steps]
        fitting = [named.index(kind) if kind in named else -1 for kind in kinds or ()]
        times = np.asarray(instance.host.times)
        arrays = [digest(np.ascontiguousarray(one, "<i8").tobytes()) for one in (parties.ends, times[1:] > times[:-1])]
        return digest([instance.motif.steps, parties.directed, fitting, *arrays])
    if instance.by_values:
        return digest([np.asarray(ranks_of(graph)).tolist() for graph in (instance.host, instance.pattern)])
    return graphs_digest(instance)


def _other(field: str, stored: dict[str, Any]) -> str:
    restrictions = stored.get("restrictions")
    names = ", ".join(sorted(restrictions)) if isinstance(restrictions, dict) else ""
    differences = {
        "problem": f"the problem {stored.get('problem')}",
        "counting": "a count" if stored.get("counting") else "a solve, not a count",
        "graphs": "other graphs",
        "restrictions": f"other restrictions ({names or 'none'})",
        "k": "a question without k" if stored.get("k") is None else f"k={stored['k']}",
    }
    return f"it is the checkpoint of {differences[field]}"
