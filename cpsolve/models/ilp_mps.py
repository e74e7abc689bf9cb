"""A PuLP maximisation as an MPS file for CBC. PuLP's own writer cannot be stopped, and rounds to 13 digits."""

from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any

_SENSES = {-1: "L", 0: "E", 1: "G"}


def write_mps(program: Any, path: Path, checkpoint: Callable[[], None]) -> list[Any]:
    """Minimises the negated objective. Returns the variables in the order of the file's columns."""
    variables: dict[int, Any] = {}
    entries: dict[int, list[str]] = defaultdict(list)
    rows, limits = [" N cost\n"], []
    for x, weight in program.objective.items():
        variables[id(x)] = x
        entries[id(x)].append(f"cost {-weight}")
    for number, row in enumerate(program.constraints()):
        checkpoint()
        rows.append(f" {_SENSES[row.sense]} r{number}\n")
        limits.append(f" limit r{number} {-row.constant}\n")
        for x, weight in row.items():
            variables[id(x)] = x
            entries[id(x)].append(f"r{number} {weight}")
    columns, bounds = [], []
    for number, (key, x) in enumerate(variables.items()):
        checkpoint()
        lines = "".join([f" c{number} {entry}\n" for entry in entries[key]])
        columns.append(f" m 'MARKER' 'INTORG'\n{lines} m 'MARKER' 'INTEND'\n" if x.cat == "Integer" else lines)
        bounds.append(f" MI bound c{number} 0\n" if x.lowBound is None else f" LO bound c{number} {x.lowBound}\n")
        bounds.append(f" PL bound c{number} 0\n" if x.upBound is None else f" UP bound c{number} {x.upBound}\n")
    with path.open("w") as file:
        file.write("NAME cpsolve FREE\n")
        for title, lines_of in (("ROWS", rows), ("COLUMNS", columns), ("RHS", limits), ("BOUNDS", bounds)):
            file.write("".join([f"{title}\n", *lines_of]))
        file.write("ENDATA\n")
    return list(variables.values())
