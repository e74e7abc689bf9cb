"""A column of cells with their lines. It is kept in blocks of joined text: as objects it would take ten times more."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from specialized.types import Array

Cell = tuple[int, str]  # line and text
BLOCK_ROWS = 1 << 11
JOINT = "\0"  # no text file has one


@dataclass(frozen=True)
class Column:
    lines: Array
    blocks: list[str]

    @classmethod
    def of(cls, lines: Array, texts: Iterable[str]) -> "Column":
        rest = iter(texts)
        return cls(lines, [JOINT.join(block) for block in iter(lambda: list(islice(rest, BLOCK_ROWS)), [])])

    def batches(self) -> Iterator[list[str]]:
        return (block.split(JOINT) for block in self.blocks)

    def texts(self) -> Iterator[str]:
        return chain.from_iterable(self.batches())

    def holds(self, mark: str) -> bool:
        return any(mark in block for block in self.blocks)

    def varies(self) -> bool:
        first = self[0][1]
        return any(text != first for text in self.texts())

    def __len__(self) -> int:
        return len(self.lines)

    def __iter__(self) -> Iterator[Cell]:
        return zip(map(int, self.lines), self.texts(), strict=True)

    def __getitem__(self, row: int) -> Cell:
        """It takes linear time."""
        return next(islice(self, row % len(self), None))

    def __add__(self, other: "Column") -> "Column":
        return Column(np.concatenate([self.lines, other.lines]), self.blocks + other.blocks)
