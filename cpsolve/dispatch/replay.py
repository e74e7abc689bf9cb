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
from cpsolve.result import Result

FORMAT_VERSION = 3  # 2 adds match_edge_labels and 3 non_edges; a question is saved as the least version that holds it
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

    question = {
        "problem": instance.problem,
        "k": instance.k,
        "match_labels": instance.match_labels,
        "pins": list(instance.pins.items()),
        "candidates": [(u, sorted(places)) for u, places in instance.candidates.items()],
        "max_span": instance.max_span,
        "max_duration": instance.max_duration,
    }
    question |= {"match_edge_labels": True} if instance.match_edge_labels else {}
    question |= {"non_edges": non_edge_positions(instance.pattern).tolist()} if instance.has_non_edges else {}
    saved = {
        "version": 3 if instance.has_non_edges else 2 if instance.match_edge_labels else 1,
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
        question |= {"pins": dict(question["pins"]), "candidates": dict(question["candidates"])}
        question["methods"] = list(dict.fromkeys(result["method"] for result in saved["results"]))
    except InputError:
        raise
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"not a saved disagreement: {getattr(error, 'strerror', error)}", str(path)) from None
    host, pattern = (read(Path(folder, f"{role}.json")) for role in ("host", "pattern"))
    return question | {"host": host, "pattern": OrderedGraph(pattern, non_edges=non_edges) if non_edges else pattern}
