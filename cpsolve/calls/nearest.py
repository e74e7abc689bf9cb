"""The graphs that are most like a given one."""

import math
import os
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from numbers import Rational, Real
from pathlib import Path
from typing import Any, Unpack

from cpsolve.calls.operands import ManyHostsKeywords, split_keywords
from cpsolve.dispatch.ranking import Candidate, Goal, Ranking
from cpsolve.errors import InputError, warn
from cpsolve.formats import read_sharing
from cpsolve.formats.folder import files_under
from cpsolve.formats.options import make_options
from cpsolve.formats.read_graph import Member, is_source, read_members
from cpsolve.graph import OrderedGraph, as_graph
from cpsolve.graph.exchange import library_of
from cpsolve.graph.instance import Instance, make_instance
from cpsolve.graph.ordered_graph import origin_of
from cpsolve.graph.restrictions import GeneralRestrictions
from cpsolve.keywords import checks_keywords, showing
from cpsolve.output import same_file
from cpsolve.problem import parse_problem, whole_number
from cpsolve.result import Interrupted, Result, json_name
from cpsolve.runtime.run import deadline_after, worker_count

PROTEIN_FLOOR = 0.55  # docs/proteins.md says what related and unrelated domains score
StageProgress = Callable[[str, int, int], None]
_Ask = Callable[[Any], Instance]


@dataclass(frozen=True)
class Hit:
    """A graph with its best known match to the query.

    Attributes:
        name: Its key in the dict, or its path within the folder. A record has its own name, after the path and a colon
            if there is a folder.
        value: The edges or vertices that the match keeps.
        bound: The most that any match can keep.
        similarity: The value as a share, from 0 to 1.
        similarity_bound: The bound as such a share.
        result: The match, with this graph as the host and the query as the pattern.
        graph: The graph.

    Examples:
        >>> import cpsolve
        >>> hit, = cpsolve.nearest("examples/proteins/bundle-a.pdb", "examples/proteins", preset="protein")
        >>> hit.name, hit.chain, hit.value, round(hit.similarity, 2)
        ('bundle-b.pdb', 'A', 101, 0.87)
    """

    name: Hashable
    value: Any  # as in `Result`
    bound: Any
    similarity: float
    similarity_bound: float
    result: Result = field(repr=False)
    graph: OrderedGraph = field(repr=False)

    @property
    def chain(self) -> str | None:
        """The chain of a structure, and None for any other graph."""
        return origin_of(self.graph).chain

    def to_dict(self) -> dict[str, Any]:
        """The name, any chain and the four figures, as data for `json.dumps`."""
        figures = {name: getattr(self, name) for name in ("value", "bound", "similarity", "similarity_bound")}
        return {"name": json_name(self.name), **({} if self.chain is None else {"chain": self.chain}), **figures}


class Neighbours(list[Hit]):
    """A list of hits, best first.

    Attributes:
        query: The query as a graph.
        min_similarity: The least similarity of a hit.
        open: A Hit for each graph whose value or place a limit left unproved.
        skipped: Each file that could not be used, with the cause.

    Examples:
        >>> import cpsolve
        >>> found = cpsolve.nearest("examples/proteins/bundle-a.pdb", "examples/proteins", top=3, preset="protein")
        >>> [hit.name for hit in found], found.complete
        (['bundle-b.pdb', 'bundle-c.pdb'], True)
    """

    def __init__(self, query: OrderedGraph, min_similarity: float = 0.0) -> None:
        super().__init__()
        self.query, self.min_similarity = query, min_similarity
        self.open: list[Hit] = []
        self.skipped: dict[str, str] = {}

    @property
    def hits(self) -> list[Hit]:
        """The hits as a plain list."""
        return list(self)

    @property
    def complete(self) -> bool:
        """Whether every value and place is proved."""
        return not self.open

    def to_dict(self) -> dict[str, Any]:
        """The fields as data for `json.dumps`."""
        hits, still_open = ([hit.to_dict() for hit in part] for part in (self, self.open))
        return {"hits": hits, "complete": self.complete, "open": still_open, "skipped": self.skipped}


@showing(GeneralRestrictions)
@checks_keywords
def nearest(
    query: Any,
    graphs: Mapping[Any, Any] | str | os.PathLike[str],
    top: int = 1,
    *,
    problem: str = "mcos",
    time_limit: float | None = None,
    workers: int | None = None,
    seed: int = 0,
    progress: StageProgress | None = None,
    glob: str = "*",
    min_similarity: float | None = None,
    by: str = "both",
    query_chain: str | None = None,
    best_so_far: Callable[[Hashable, float], None] | None = None,
    **keywords: Unpack[ManyHostsKeywords],
) -> Neighbours:
    """Find the graphs that are most like the query, with proof. Of equal ones, the earlier comes first.

    The others are not solved; their bounds only show that they lie behind. So it is fast while the hits stand out, and
    slow if `top` reaches into unrelated graphs and there is no `min_similarity`.

    Args:
        query: A graph, or anything that `read` takes.
        graphs: A dict of those by name, or a folder, which is searched with its subfolders. Every chain of a structure
            is compared, and a file counts by its best. Each record of a file with several, such as RNA structures,
            is a graph of its own, and such a file may stand in place of the folder. The query itself is left out. A
            file that cannot be used is skipped with a warning.
        top: How many to find.
        problem: "mcos" compares edges, and "mcois" vertices.
        time_limit: Seconds for the whole comparison, after reading.
        match_labels: Whether only vertices with equal labels match.
        match_edge_labels: Whether only edges with equal labels match.
        workers: The number of threads. The default is one for each core.
        seed: The seed of the search.
        progress: A function that is called now and then with the stage, the graphs done and their total.
        glob: Which files to take, by name, or by path if it has a slash.
        min_similarity: Graphs below this are no hits, so there may be none. It is 0.55 with `preset="protein"`,
            unless there is a scoring.
        by: "both" divides the common part by the mean size of the two graphs. "query" divides it by the query's, which
            finds a domain within a longer chain.
        query_chain: The chain of the query's file. The option `chain` applies to all files.
        best_so_far: A function that is called now and then with the name and the similarity of the best graph so far.
        max_span: As for `solve`, in each of the graphs.
        max_duration: Likewise.
        cyclic: Whether the orders are circles, which finds circular permutations of the query.
        scoring: A `Scoring`. The similarity then divides by the graphs' scores with themselves.
        strictly_later: It is refused, since it is for motifs.
        spacing: It is refused, since it is for osi and oisi.
        **keywords: The options of `read`, such as `preset`. `residues` applies to the query alone.

    Returns:
        The hits, best first.

    Raises:
        InputError: An argument or the query is wrong, or there is nothing to compare it with.
        Interrupted: Ctrl-C was pressed. Its `result` is the best so far.

    Examples:
        >>> import cpsolve
        >>> graphs = {"star": cpsolve.read("0-1 0-2 0-3"), "path": cpsolve.read("0-1-2-3")}
        >>> hit, = cpsolve.nearest(cpsolve.read("0-1 1-2"), graphs)
        >>> hit.name, hit.value, hit.similarity
        ('path', 2, 0.8)
    """
    if parse_problem(problem).embedding:
        raise InputError(f"nearest compares by mcos or mcois, not {problem}")
    options, restrictions = split_keywords(keywords)
    min_similarity = _least_similarity(min_similarity, None if restrictions.get("scoring") else options.get("preset"))
    goal, seed = _goal(top, min_similarity, by), whole_number("seed", seed)
    workers = worker_count(workers)
    deadline_after(time_limit)
    own = {"chain": query_chain, "residues": options.pop("residues", None)}
    reader, own_file = _Reader(options), query if isinstance(query, str | os.PathLike) else None
    if not is_source(query) and any(value is not None for value in own.values()):
        raise InputError("query_chain and residues are for reading the query, but it is a graph already")
    query = query if isinstance(query, OrderedGraph) else reader.read_query(query, own)
    ask = partial(make_instance, problem, pattern=query, **restrictions)
    _check_query(ask, query, goal)
    found = Neighbours(query, min_similarity)
    if isinstance(graphs, Mapping):
        entries = [
            (name, _named(ask, name, graph))
            for name, given in graphs.items()
            for graph in reader.read_value(name, given)
        ]
    elif isinstance(graphs, str | os.PathLike):
        entries = _from_folder(ask, reader, Path(graphs), glob, own_file, found.skipped, progress)
    else:
        raise InputError(f"graphs must be a dict by name, a folder or a file, not a {type(graphs).__name__}")
    reader.refuse_unused()
    _warn_of_unlike_contacts([query, *(instance.host for _, instance in entries)], options.get("preset"))
    ranking = Ranking(entries, goal, deadline_after(time_limit), workers, seed)

    def report(done: int, total: int) -> None:
        if progress:
            progress("comparing", done, total)
        if best_so_far and (leaders := ranking.leaders):
            best_so_far(leaders[0].group, float(leaders[0].similarity(leaders[0].known.value)))

    try:
        ranking.settle(report)
    except KeyboardInterrupt:
        raise Interrupted(_filled(found, ranking)) from None
    return _filled(found, ranking)


def _least_similarity(least: Any, preset: str | None) -> float:
    least = PROTEIN_FLOOR * bool(preset) if least is None else least
    if isinstance(least, bool) or not isinstance(least, Real) or not 0 <= float(least) <= 1:
        raise InputError(f"min_similarity must be a number from 0 to 1, not {least!r}")
    return float(least if isinstance(least, Rational) else str(least))  # a narrow float stands for its shortest decimal


def _goal(top: int, least: float, by: str) -> Goal:
    """A hit's similarity is shown as a float, so every fraction that rounds to `least` reaches it."""
    if by not in ("both", "query"):
        raise InputError(f"by must be 'both' or 'query', not {by!r}")
    return Goal(whole_number("top", top, 1), (Fraction(least) + Fraction(math.nextafter(least, 0))) / 2, by == "query")


class _Reader:
    """An option applies to each file whose format has it."""

    def __init__(self, options: Mapping[str, Any]) -> None:
        make_options({name: value for name, value in options.items() if name != "format"})
        self._options, self._structures_only = options, False
        self._unused = {name for name, value in options.items() if value is not None} - {"preset"}

    def read_query(self, source: Any, own: Mapping[str, Any]) -> OrderedGraph:
        graph, taken = read_sharing(
            source if is_source(source) or library_of(source) else as_graph(source), own, self._options, role="query"
        )
        self._unused -= taken
        self._structures_only = bool(origin_of(graph).preset)
        return graph

    def read_value(self, name: Hashable, given: Any) -> list[OrderedGraph]:
        """A dict's value. A file counts by its best chain or record."""
        if isinstance(given, OrderedGraph):
            return [given]
        try:
            if is_source(given):
                members, taken = read_members(given, {}, self._options, True)
            else:
                graph, taken = read_sharing(given if library_of(given) else as_graph(given), {}, self._options)
                members = [Member(graph)]
            for fault in (member.graph for member in members if isinstance(member.graph, InputError)):
                raise fault
        except InputError as error:
            raise InputError(str(error), str(name)) from None
        self._unused -= taken
        return [member.graph for member in members if isinstance(member.graph, OrderedGraph)]

    def read(self, path: Path, holds_query: bool) -> list[Member]:
        """Of the query's own file, only the other records count. There the option `model` names the query."""
        try:
            members, taken = read_members(path, {}, {**self._options, **({"model": None} if holds_query else {})}, True)
        except MemoryError:
            raise InputError("it does not fit in memory", str(path)) from None
        if self._structures_only and "preset" not in taken:
            raise InputError("it is no structure, and the preset compares structures", str(path))
        self._unused -= taken
        left_out = (None, self._options.get("model") or 1) if holds_query else ()
        return [member for member in members if member.number not in left_out]

    def refuse_unused(self) -> None:
        if self._unused:
            raise InputError(f"the option {min(self._unused)} applies to none of the files")


def _warn_of_unlike_contacts(graphs: list[OrderedGraph], preset: str | None) -> None:
    origins = [origin for origin in map(origin_of, graphs) if origin.contacts]
    if len(kinds := sorted({str(origin.contacts) for origin in origins})) > 1:
        message = f"the structures were read with different contacts: {' and '.join(kinds)}"
        warn(f"{message}; read all with the same options")
    elif preset and not any(origin.preset for origin in origins):
        warn("the preset's least similarity is meant for structures that are read with the preset too")


def _check_query(ask: _Ask, query: OrderedGraph, goal: Goal) -> None:
    """A fault of the query must not be blamed on every other graph."""
    try:
        if not ask(query).objective.totals[1] and goal.by_pattern:
            raise InputError("by query divides by the size of the query, which has nothing to match")
    except InputError as error:
        raise InputError(error.cause.replace("the host", "the query")) from None


def _named(ask: _Ask, name: Any, graph: Any) -> Instance:
    try:
        return ask(graph)
    except InputError as error:
        cause = error.cause.replace("the host", "this graph").replace("the pattern", "the query")
        raise InputError(cause, str(name)) from None


def _from_folder(
    ask: _Ask,
    reader: _Reader,
    folder: Path,
    glob: str,
    own_file: Any,
    skipped: dict[str, str],
    progress: StageProgress | None,
) -> list[tuple[Hashable, Instance]]:
    def skip(name: str, error: InputError) -> None:
        skipped[name] = str(error)
        warn(f"skipped {error}")

    is_folder, entries = not folder.is_file(), list[tuple[Hashable, Instance]]()
    files, faults = files_under(folder, glob) if is_folder else ([folder], {})
    for path, cause in faults.items():
        skip(path.relative_to(folder).as_posix(), InputError(cause, str(path)))
    for done, path in enumerate(files):
        if progress:
            progress("reading", done, len(files))
        place = path.relative_to(folder).as_posix() if is_folder else path.name
        holds_query = bool(own_file and same_file(path, own_file))
        try:
            members = reader.read(path, holds_query)
        except InputError as error:
            if not is_folder:
                raise
            members = [] if holds_query else [Member(error)]
        for graph, record, _ in members:
            name = place if record is None else f"{place}:" * is_folder + record
            try:
                if isinstance(graph, InputError):
                    raise graph
                entries.append((name, _named(ask, path if record is None else f"{path}:{record}", graph)))
            except InputError as error:
                skip(name, error)
    if not entries:
        fitting = "file" + f" that fits {glob!r}" * (glob != "*") if is_folder else "other record"
        raise InputError(f"it has no {fitting} to compare the query with", str(folder))
    return entries


def _filled(found: Neighbours, ranking: Ranking) -> Neighbours:
    def hit(candidate: Candidate) -> Hit:
        known = candidate.known
        least, most = (float(candidate.similarity(figure)) for figure in (known.value, known.bound))
        value, bound = map(candidate.instance.objective.shown, (known.value, known.bound))
        return Hit(candidate.group, value, bound, least, most, candidate.result(), candidate.instance.host)

    found += map(hit, ranking.leaders)
    found.open += map(hit, sorted(ranking.open, key=lambda one: (-one.similarity(one.known.bound), one.number)))
    return found
