"""The runs on one folder as a matrix of similarities, and each graph's nearest neighbours."""

from typing import NamedTuple

import numpy as np

from cpsolve.jobs.store import Record
from specialized.types import Array


class Neighbour(NamedTuple):
    graph: str
    rank: int
    neighbour: str
    similarity: float
    proved: bool  # both the similarity and the rank


class Similarities(NamedTuple):
    name: str
    items: list[str]
    matrix: Array  # from the best match known; NaN where there is no answer
    bounds: Array
    neighbours: list[Neighbour]

    @property
    def unproved(self) -> Array:
        return self.matrix < self.bounds


def from_pairs(name: str, rows: list[Record]) -> Similarities:
    """Each entry takes the best match and the best bound of any method."""
    table = _empty(name, [row["parameters"][role] for row in rows for role in ("host", "pattern")])
    place, unit = {item: index for index, item in enumerate(table.items)}, _unit(rows[0]["problem"])
    for row in rows:
        if row.get("similarity") is not None:
            total, bound = row[f"host_{unit}"] + row[f"pattern_{unit}"], row.get("bound")
            ends = place[row["parameters"]["host"]], place[row["parameters"]["pattern"]]
            _enter(
                table,
                *ends,
                row["similarity"],
                row.get("similarity_bound", 2 * bound / total if total and bound is not None else 1.0),
            )
    for a, item in enumerate(table.items):
        others = np.where(np.arange(len(place)) == a, -1.0, np.nan_to_num(table.matrix[a], nan=-1.0))
        if others[b := int(others.argmax())] >= 0:
            proved = np.delete(table.bounds[a], a).max() <= others[b]
            table.neighbours.append(Neighbour(item, 1, table.items[b], float(others[b]), bool(proved)))
    return table


def from_queries(name: str, rows: list[Record]) -> Similarities:
    """Only the pairs among the nearest have an entry."""
    table = _empty(name, [row["parameters"]["query"] for row in rows])
    place = {item: index for index, item in enumerate(table.items)}
    for row in rows:
        query = row["parameters"]["query"]
        for rank, hit in enumerate(row.get("hits", []), 1):
            _enter(table, place[query], place[hit["name"]], hit["similarity"], hit["similarity_bound"])
            table.neighbours.append(Neighbour(query, rank, hit["name"], hit["similarity"], not row["open"]))
    return table


def neighbour_table(table: Similarities) -> list[list[object]]:
    rows: list[list[object]] = [["graph", "nearest", "similarity", ""]]
    for entry in table.neighbours:
        rows.append([entry.graph, entry.neighbour, f"{entry.similarity:.3f}", "" if entry.proved else "not proved"])
    return rows


def _unit(problem: str) -> str:
    return "edges" if problem == "mcos" else "vertices"


def _empty(name: str, named: list[str]) -> Similarities:
    items = list(dict.fromkeys(named))
    return Similarities(name, items, np.where(np.eye(len(items)), 1.0, np.nan), np.ones((len(items), len(items))), [])


def _enter(table: Similarities, a: int, b: int, similarity: float, bound: float) -> None:
    table.matrix[a, b] = table.matrix[b, a] = np.fmax(table.matrix[a, b], similarity)
    table.bounds[a, b] = table.bounds[b, a] = min(table.bounds[a, b], bound)
