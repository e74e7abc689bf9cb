"""What a kind of restriction knows about itself, and the one test by which anything declines a kind."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from enum import IntEnum, auto
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from cpsolve.errors import InputError, NotApplicable
from cpsolve.graph.ordered_graph import OrderedGraph, per_graph
from cpsolve.problem import Problem

if TYPE_CHECKING:
    from cpsolve.graph.instance import Instance

Value = TypeVar("Value")


class Flag(NamedTuple):
    """How the command takes a kind."""

    help: str
    type: type = bool
    metavar: str | None = None
    repeatable: bool = False
    name: str | None = None  # by default the keyword, with hyphens


class Uses(IntEnum):
    """What a kind needs of the host."""

    EDGES = auto()
    ATTRIBUTES = auto()  # such as labels or times
    NAMES = auto()  # so one value cannot serve many hosts


class Kind(Generic[Value]):
    """One kind of restriction. An instance holds its value by position, and only if that restricts anything.

    A value has two other forms. Users give it by the vertices' names. Flags, configs and saved files hold it as plain
    data, in which a name is text.
    """

    problems: Collection[Problem] = tuple(Problem)
    uses = Uses.ATTRIBUTES
    saved_since = 1  # the first version of saved disagreements that holds it

    def __init__(self, keyword: str, ability: str, absent: Value, flag: Flag | None = None) -> None:
        self.keyword, self.flag = keyword, flag
        self.ability = ability  # completes "it cannot"
        self.absent = absent  # the value that restricts nothing
        _BY_KEYWORD.setdefault(keyword, self)

    def __reduce__(self) -> tuple[Any, ...]:
        """Kinds are compared by identity, so an instance that is sent to a worker must get that worker's own."""
        return _kind_named, (self.keyword,)

    def __repr__(self) -> str:
        return self.keyword

    def parse(self, given: Any, instance: "Instance") -> Value:
        """Check what a user gave. The instance has the kinds that come earlier in the list."""
        raise NotImplementedError

    def from_flag(self, words: Any) -> Any:
        """The plain data for what was typed."""
        return words

    def load(self, data: Any) -> Any:
        """What a user would give, from plain data."""
        return data

    def with_files(self, data: Any, locate: Callable[[str], Path]) -> Any:
        """The plain data with the contents of any file that it names, so that it means the same anywhere."""
        return data

    def save(self, value: Value) -> Any:
        """The plain data, for graphs whose vertices are named by their positions."""
        return value

    def substance(self, instance: "Instance") -> Any:
        """Plain data that differs whenever the restriction does. A certificate holds its digest."""
        return self.save(instance[self])

    def on_pattern(self, value: Value, members: Sequence[int]) -> Value:
        """The restriction for a new pattern, whose vertices are copies of these members of the old one."""
        raise NotImplementedError(f"{self} is not defined on a part of the pattern")

    def on_host(self, value: Value, start: int, stop: int) -> Value:
        """The restriction for the host's vertices from `start` to `stop`."""
        raise NotImplementedError(f"{self} is not defined on a part of the host")


_BY_KEYWORD: dict[str, Kind[Any]] = {}


def _kind_named(keyword: str) -> Kind[Any]:
    return _BY_KEYWORD[keyword]


class Uniform(Kind[Value]):
    """A kind that names no vertex, and so is the same on every part of the graphs."""

    def on_pattern(self, value: Value, members: Sequence[int]) -> Value:
        return value

    def on_host(self, value: Value, start: int, stop: int) -> Value:
        return value


Kinds = frozenset[Kind[Any]]


def require_kinds(instance: "Instance", takes: Collection[Kind[Any]], subject: str = "it") -> None:
    """Raises NotApplicable if the instance needs a kind that is not taken."""
    if missing := instance.needs and instance.needs.difference(takes):
        raise NotApplicable(f"{subject} cannot {min(kind.ability for kind in missing)}")


class Written(str):
    """A vertex's name as a flag or a config has it. It stands for the vertex whose name prints like this."""


def position_in(graph: OrderedGraph, role: str, vertex: Any) -> int:
    try:
        return _places_by_text(graph)[vertex.strip()] if isinstance(vertex, Written) else graph.position(vertex)
    except (InputError, KeyError):
        names = f", whose vertices run from {graph.vertices[0]!r} to {graph.vertices[-1]!r}" if len(graph) else ""
        raise InputError(f"{vertex!r} is not a vertex of the {role}{names}") from None


@per_graph
def _places_by_text(graph: OrderedGraph) -> dict[str, int]:
    return {str(name): place for place, name in enumerate(graph.vertices)}


def entries(given: Any, keyword: str) -> Iterable[tuple[Any, Any]]:
    if not isinstance(given, Mapping):
        raise InputError(f"{keyword} must be a dict whose keys are pattern vertices")
    return given.items()


def written(name: Any) -> Any:
    return Written(name) if isinstance(name, str) else name


def written_entries(data: Any, keyword: str) -> list[tuple[Any, Any]]:
    """Those of a table, or of a list of pairs, which is how JSON keeps numbers as keys."""
    is_pairs = isinstance(data, list) and all(isinstance(pair, list | tuple) and len(pair) == 2 for pair in data)
    pairs = data if is_pairs else entries(data, keyword)
    if not all(isinstance(name, str | int) for name, _ in pairs):
        raise InputError(f"{keyword} must be a table whose keys are pattern vertices")
    return [(written(name), value) for name, value in pairs]


def assignments(words: Iterable[str], flag: str, form: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for word in words:
        u, equals, rest = word.partition("=")
        if not equals or u in pairs:
            raise InputError(f"{flag} takes PATTERN_VERTEX={form}, once for each pattern vertex, not {word!r}")
        pairs[u] = rest
    return pairs
