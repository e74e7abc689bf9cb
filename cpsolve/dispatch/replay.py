"""Saving an instance on which methods disagree, and reading it back."""

import json
import os
import tempfile
from pathlib import Path
from typing import Any

from cpsolve.errors import InputError
from cpsolve.formats import read, write
from cpsolve.graph import OrderedGraph, from_positions
from cpsolve.graph.instance import Instance
from cpsolve.graph.ordered_graph import non_edge_positions
from cpsolve.graph.restrictions import KINDS, NON_EDGES, loaded
from cpsolve.result import Result

_WITH_NON_EDGES = 3
# A question is saved as the least version that holds it.
FORMAT_VERSION = max(_WITH_NON_EDGES, *(kind.saved_since for kind in KINDS.values()))
_MOST_EDGES = 1_000_000  # writing more would keep the user waiting for minutes


def save_disagreement(instance: Instance, first: Result, second: Result) -> Path | None:
    """A new folder in the system's temporary directory, or None if it cannot be written.

    Vertices are saved as positions and labels as numbers, so that names of any type can be replayed.
    """
    if instance.motif:  # no format that we write holds participants
        return None
    if len(instance.host.edges) + len(instance.pattern.edges) > _MOST_EDGES:
        return None
    codes: dict[Any, int] = {}

    def numbered(graph: OrderedGraph) -> OrderedGraph:
        labels = graph.labels and [codes.setdefault(label, len(codes)) for label in graph.labels]
        edge_labels = graph.edge_labels and [codes.setdefault(label, len(codes)) for label in graph.edge_labels]
        return from_positions(len(graph), graph.edge_positions, graph.directed, labels, graph.times, edge_labels)

    in_use = [kind for kind in KINDS.values() if kind in instance.restrictions or kind.saved_since == 1]
    question = {"problem": instance.problem, "k": instance.k} | {
        kind.keyword: kind.save(instance[kind]) for kind in in_use
    }
    versions = [kind.saved_since for kind in in_use]
    if NON_EDGES in instance.needs:
        question["non_edges"] = non_edge_positions(instance.pattern).tolist()
        versions.append(_WITH_NON_EDGES)
    saved = {
        "version": max(versions),
        "question": question,
        "results": [first.to_dict(), second.to_dict()],
    }
    try:
        folder = Path(tempfile.mkdtemp(prefix="cpsolve-disagreement-"))
        write(numbered(instance.host), folder / "host.json")
        write(numbered(instance.pattern), folder / "pattern.json")
        (folder / "instance.json").write_text(json.dumps(saved, indent=1))
    except (OSError, InputError):
        return None
    return folder


def load_disagreement(folder: str | os.PathLike[str]) -> dict[str, Any]:
    """The arguments with which `compare` runs the two methods again."""
    path = Path(folder, "instance.json")
    try:
        saved = json.loads(path.read_bytes())
        if saved["version"] > FORMAT_VERSION:
            raise InputError("it was saved by a newer cpsolve", str(path))
        question, non_edges = saved["question"], saved["question"].pop("non_edges", ())
        question = loaded(question)
        question["methods"] = list(dict.fromkeys(result["method"] for result in saved["results"]))
    except InputError:
        raise
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"not a saved disagreement: {getattr(error, 'strerror', error)}", str(path)) from None
    host, pattern = (read(Path(folder, f"{role}.json")) for role in ("host", "pattern"))
    return question | {"host": host, "pattern": OrderedGraph(pattern, non_edges=non_edges) if non_edges else pattern}
