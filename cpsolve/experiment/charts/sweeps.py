"""The parameters that a group varies, which are the axes of its plots."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from cpsolve.experiment.findings import Findings, split
from cpsolve.jobs.store import Record

_ASKED = "k asked for"  # the question's k, where the generator has a parameter k too


class Sweep(NamedTuple):
    group: str
    rows: list[Record]  # each with its `point`, the value of every parameter in `values`
    values: dict[str, list[Any]]  # of the parameters that take several, in the config's order

    def settings(self, row: Record, *axes: str) -> list[str]:
        """The parameters that are not on these axes, in words."""
        return [f"{name}={str(row['point'][name]).lower()}" for name in self.values if name not in axes]


def sweeps(findings: Findings) -> Iterator[Sweep]:
    """Seeds and files are samples, so they are no parameters here."""
    tried = (row for row in findings.rows if row["status"] != "not-applicable")
    for group, rows in split(tried, lambda row: row["group"]).items():
        generated = findings.groups[group].family is not None
        names = [name for name in rows[0]["parameters"] if generated and name != "seed"]
        asked = _ASKED if "k" in names else "k"
        points = [{name: row["parameters"][name] for name in names} | {asked: row.get("k")} for row in rows]
        values = {name: list(dict.fromkeys(point[name] for point in points)) for name in points[0]}
        placed = [row | {"point": point} for row, point in zip(rows, points, strict=True)]
        yield Sweep(group, placed, {name: sorted(taken) for name, taken in values.items() if len(taken) > 1})
