"""Files with several records, such as RNA structures or graph6 lines. `read` takes one, and a comparison takes all."""

from collections.abc import Callable
from typing import NamedTuple

from cpsolve.errors import InputError
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.text.reading import Reading
from cpsolve.graph import OrderedGraph


class Record(NamedTuple):
    build: Callable[[Reading], OrderedGraph]
    title: str = ""
    line: int | None = None


class Collection(NamedTuple):
    plural: str  # what the records are
    records: list[Record]
    takes_first: bool = True  # whether `read` may take the first of several, with a warning

    def chosen(self, options: ReadOptions, reading: Reading) -> OrderedGraph:
        count = len(self.records)
        if options.model is not None:
            return self.graph(options.model, reading)
        if count > 1 and not self.takes_first:
            cause = f"there are {count} {self.plural}; choose one with model (--model)"
            raise InputError(cause, line=self.records[1].line)
        if count > 1:
            reading.warn(f"reading the first of {count} {self.plural}", "choose another with model (--model)")
        return self.records[0].build(reading)

    def graph(self, number: int, reading: Reading) -> OrderedGraph:
        """Records are numbered from 1, as the option `model` has them."""
        singular, count = self.plural.removesuffix("s"), len(self.records)
        if not 1 <= number <= count:
            raise InputError(f"there is no {singular} {number}; the file has {count}")
        reading.note(f"{singular} {number} of {count}")
        return self.records[number - 1].build(reading)

    def names(self) -> list[str]:
        """The first word of each title, as in FASTA. If those repeat, the whole titles, or else the numbers."""
        titles = [record.title for record in self.records]
        for names in ([next(iter(title.split()), "") for title in titles], titles):
            if all(names) and len(set(names)) == len(names):
                return names
        return [str(number) for number in range(1, len(titles) + 1)]
