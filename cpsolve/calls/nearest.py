"""The graphs that are most like a given one."""

import os
import warnings
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from cpsolve.dispatch.ranking import Candidate, Ranking
from cpsolve.errors import InputError, InputWarning
from cpsolve.formats import read_sharing
from cpsolve.formats.folder import files_in
from cpsolve.graph import OrderedGraph, as_graph
from cpsolve.graph.instance import Instance, make_instance
from cpsolve.problem import parse_problem, whole_number
from cpsolve.result import Interrupted, Result, json_name
from cpsolve.runtime.run import deadline_after, worker_count

StageProgress = Callable[[str, int, int], None]
_Ask = Callable[[Any], Instance]


@dataclass(frozen=True)
class Hit:
    """A graph with its best known match. In `result` it is the host, and the query is the pattern."""

    name: Hashable
    value: int
    bound: int
    similarity: float
    similarity_bound: float
    result: Result = field(repr=False)
    graph: OrderedGraph = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        figures = {name: getattr(self, name) for name in ("value", "bound", "similarity", "similarity_bound")}
        return {"name": json_name(self.name), **figures}


class Neighbours(list[Hit]):
    """The hits, best first. `open` has the graphs whose value or place a limit left unproved."""

    def __init__(self, query: OrderedGraph) -> None:
        super().__init__()
        self.query = query
        self.open: list[Hit] = []
        self.skipped: dict[str, str] = {}  # files, with the cause

    @property
    def hits(self) -> list[Hit]:
        return list(self)

    @property
    def complete(self) -> bool:
        return not self.open

    def to_dict(self) -> dict[str, Any]:
        hits, still_open = ([hit.to_dict() for hit in part] for part in (self, self.open))
        return {"hits": hits, "complete": self.complete, "open": still_open, "skipped": self.skipped}


def nearest(
    query: Any,
    graphs: Mapping[Any, Any] | str | os.PathLike[str],
    top: int = 1,
    *,
    problem: str = "mcos",
    time_limit: float | None = None,
    match_labels: bool = False,
    match_edge_labels: bool = False,
    workers: int | None = None,
    seed: int = 0,
    progress: StageProgress | None = None,
    glob: str = "*",
    **options: Any,
) -> Neighbours:
    """The `top` graphs by similarity to the query, proved. Of equal ones, the earlier comes first.

    The query is a graph or a file, and `graphs` a dict by name or a folder. Files are read with the `options` of
    `read`; one that cannot be used is skipped with a warning, and the query's own is left out. `time_limit` is for
    the whole comparison, after reading. `progress(stage, done, total)` is called now and then.

    >>> from cpsolve import read
    >>> hit, = nearest(read("0-1 1-2"), {"star": read("0-1 0-2 0-3"), "path": read("0-1-2-3")})
    >>> hit.name, hit.value, hit.similarity
    ('path', 2, 0.8)
    """
    if parse_problem(problem).embedding:
        raise InputError(f"nearest compares by mcos or mcois, not {problem}")
    top, seed = whole_number("top", top, 1), whole_number("seed", seed)
    workers = worker_count(workers)
    deadline_after(time_limit)
    reader = _Reader(options)
    own_file = query if isinstance(query, str | os.PathLike) else None
    query = as_graph(query) if own_file is None else reader.read(own_file)
    ask = partial(make_instance, problem, pattern=query, match_labels=match_labels, match_edge_labels=match_edge_labels)
    _check_query(ask, query)
    found = Neighbours(query)
    if isinstance(graphs, Mapping):
        instances = {name: _named(ask, name, graph) for name, graph in graphs.items()}
    elif isinstance(graphs, str | os.PathLike):
        files = [path for path in files_in(Path(graphs), glob) if not _same_file(path, own_file)]
        instances = _from_folder(ask, reader, Path(graphs), files, found.skipped, progress)
    else:
        raise InputError(f"graphs must be a dict by name or a folder, not a {type(graphs).__name__}")
    reader.refuse_unused()
    names, ranking = list(instances), Ranking(list(instances.values()), top, deadline_after(time_limit), workers, seed)
    try:
        ranking.settle(progress and partial(progress, "comparing"))
    except KeyboardInterrupt:
        raise Interrupted(_filled(found, ranking, names)) from None
    return _filled(found, ranking, names)


class _Reader:
    """An option applies to each file whose format has it."""

    def __init__(self, options: Mapping[str, Any]) -> None:
        self._options = options
        self._unused = {name for name, value in options.items() if value is not None}

    def read(self, source: Any) -> OrderedGraph:
        graph, taken = read_sharing(source, {}, self._options)
        self._unused -= taken
        return graph

    def refuse_unused(self) -> None:
        if self._unused:
            raise InputError(f"the option {min(self._unused)} applies to none of the files")


def _check_query(ask: _Ask, query: OrderedGraph) -> None:
    """A fault of the query must not be blamed on every other graph."""
    try:
        ask(query)
    except InputError as error:
        raise InputError(error.cause.replace("the host", "the query")) from None


def _named(ask: _Ask, name: Any, graph: Any) -> Instance:
    try:
        return ask(graph)
    except InputError as error:
        cause = error.cause.replace("the host", "this graph").replace("the pattern", "the query")
        raise InputError(cause, str(name)) from None


def _same_file(path: Path, other: Any) -> bool:
    return other is not None and os.path.exists(other) and path.samefile(other)  # noqa: PTH110 (never raises)


def _from_folder(
    ask: _Ask, reader: _Reader, folder: Path, files: list[Path], skipped: dict[str, str], progress: StageProgress | None
) -> dict[Any, Instance]:
    instances = {}
    for done, path in enumerate(files):
        if progress:
            progress("reading", done, len(files))
        name = path.relative_to(folder).as_posix()
        try:
            instances[name] = _named(ask, path, reader.read(path))
        except InputError as error:
            skipped[name] = str(error)
            warnings.warn(f"skipped {error}", InputWarning, stacklevel=3)
    if not instances:
        raise InputError("it has no file to compare the query with", str(folder))
    return instances


def _filled(found: Neighbours, ranking: Ranking, names: list[Any]) -> Neighbours:
    def hit(candidate: Candidate) -> Hit:
        known = candidate.known
        least, most = (float(candidate.similarity(figure)) for figure in (known.value, known.bound))
        result = candidate.result()
        return Hit(names[candidate.number], known.value, known.bound, least, most, result, candidate.instance.host)

    found += map(hit, ranking.leaders)
    found.open += map(hit, sorted(ranking.open, key=lambda one: (-one.similarity(one.known.bound), one.number)))
    return found
