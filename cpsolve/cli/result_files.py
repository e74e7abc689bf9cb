"""The files that `solve` writes beside its answer."""

from pathlib import Path
from typing import NamedTuple

import cpsolve
from cpsolve.calls.align import require_sequences
from cpsolve.cli.terminal import note
from cpsolve.graph import OrderedGraph
from cpsolve.loading import loading
from cpsolve.output import check_folder_of, write_text
from cpsolve.plot import check_picture_name
from cpsolve.result import Result


class ResultFiles(NamedTuple):
    host: OrderedGraph
    pattern: OrderedGraph
    names: tuple[str, str]
    plot: Path | None
    plot_style: str
    fasta: Path | None
    superposed: Path | None
    certificate: Path | None

    def check(self) -> None:
        """A bad name should not cost a long solve."""
        if self.plot:
            check_picture_name(self.plot)
        if self.fasta:
            require_sequences(self.host, self.pattern)
        if self.superposed:
            with loading():
                from cpsolve.calls.superpose import points_of
                from cpsolve.formats.molecules.coordinates import check_structure_name
            points_of(self.host, "host")
            points_of(self.pattern, "pattern")
            check_structure_name(self.superposed)
        for path in filter(None, (self.plot, self.fasta, self.certificate)):
            check_folder_of(path)

    def write(self, result: Result, fit: "cpsolve.Superposition | None") -> None:
        if self.certificate and result.certificate:
            result.certificate.write(self.certificate)
        elif self.certificate:
            older = "; the file of that name is an older one" * self.certificate.is_file()
            note(f"warning: {self.certificate} was not written: {result.no_certificate}{older}")
        if self.fasta and result.mapping is not None:
            write_text(self.fasta, cpsolve.align(result, self.host, self.pattern).to_fasta(*self.names))
        elif self.fasta:
            note(f"{self.fasta} was not written: there is no match")
        if self.plot:
            cpsolve.draw(result, self.host, self.pattern, self.plot, self.plot_style, self.names)
        if self.superposed and fit:
            fit.write(self.superposed)
        elif self.superposed:
            note(f"{self.superposed} was not written: there is no match")
