"""Event logs without a window, and the motifs that are looked for in them. Neither has edges."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, overload

import numpy as np

from cpsolve.errors import InputError
from cpsolve.graph.ordered_graph import OrderedGraph, origin_of, with_origin
from specialized.types import Array


class Step(NamedTuple):
    """One event of a motif. With a lone participant, `second` is None."""

    first: str
    second: str | None
    directed: bool
    kind: str | None

    @property
    def letters(self) -> tuple[str, str]:
        return self.first, self.second or self.first

    def __str__(self) -> str:
        other = f"{'>' if self.directed else '-'}{self.second}" if self.second else ""
        return self.first + other + (f":{self.kind}" if self.kind else "")


class WithoutEdges(OrderedGraph):
    """Asking for its edges is an error, so that it never passes for a graph that has none."""

    def __init__(self, size: int) -> None:
        super().__init__(size)
        del self._ends

    def no_edges(self) -> InputError:
        raise NotImplementedError

    def __getattr__(self, name: str) -> Any:
        raise self.no_edges() if name == "_ends" else AttributeError(name)


class Motif(WithoutEdges):
    """Events in order, numbered from 0, in which different letters stand for different participants."""

    def __init__(self, steps: Sequence[Step]) -> None:
        super().__init__(len(steps))
        self.steps = tuple(steps)
        self.letters = tuple(dict.fromkeys(letter for step in steps for letter in step.letters))

    def no_edges(self) -> InputError:
        return InputError("a motif is not a graph; give it as the pattern, with a log of events as the host")

    def __reduce__(self) -> tuple[Any, ...]:
        return Motif, (self.steps,), origin_of(self).stored()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Motif) and self.steps == other.steps

    def __hash__(self) -> int:
        return hash(self.steps)

    def __repr__(self) -> str:
        return f"Motif({' '.join(map(str, self.steps))})"


class EventLog(WithoutEdges):
    """The arguments are taken as they are, since checking them would cost more memory than the log."""

    def __init__(self, names: Sequence[Any], kinds: tuple[Any, ...] | None, times: Array, source: str) -> None:
        super().__init__(0)
        self._names, self._labels, self._times, self._source = names, kinds, times, source
        times.flags.writeable = False

    def subgraph(self, vertices: Iterable[Hashable]) -> OrderedGraph:
        kept = sorted(set(map(self.position, vertices)))
        kinds = self._labels and tuple(self._labels[place] for place in kept)
        part = EventLog([self._names[place] for place in kept], kinds, np.asarray(self._times)[kept], self._source)
        return with_origin(part, **origin_of(self).of_part(kept)._asdict())

    def no_edges(self) -> InputError:
        advice = "unless the pattern is a motif; for a list of edges, set format (--format) to edges"
        return InputError(f"events need a window (--window), such as 600 or 10m, {advice}", self._source)

    def __reduce__(self) -> tuple[Any, ...]:
        return EventLog, (self._names, self._labels, self._times, self._source), origin_of(self).stored()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, EventLog) and self._rows() == other._rows()

    def __hash__(self) -> int:
        return hash((len(self), tuple(self._names[:64])))

    def __repr__(self) -> str:
        return f"EventLog({len(self)} events)"

    def _rows(self) -> tuple[Any, ...]:
        parties = origin_of(self).parties
        people = parties and np.array([*parties.names, None], object)[parties.ends].tolist()
        return tuple(self._names), self._labels, np.asarray(self._times).tolist(), people


class NamesInArray(Sequence[Any]):
    """`values[order]`. Millions of names as Python objects would take ten times the memory."""

    def __init__(self, values: Array, order: Array) -> None:
        self._values, self._order = values, order

    def __len__(self) -> int:
        return len(self._order)

    def __iter__(self) -> Iterator[Any]:
        return iter(np.array(self._values.tolist(), object)[self._order])

    @overload
    def __getitem__(self, index: int) -> Any: ...
    @overload
    def __getitem__(self, index: slice) -> list[Any]: ...
    def __getitem__(self, index: int | slice) -> Any:
        if isinstance(index, slice):
            return [self[place] for place in range(len(self))[index]]
        return self._values.item(int(self._order[index]))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        return f"{self[:10]}{' ...' if len(self) > 10 else ''}"
