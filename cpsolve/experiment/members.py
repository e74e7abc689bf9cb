"""The graphs that a group takes from files. Each is read once here, so that its faults show before anything runs."""

from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from cpsolve.errors import InputError
from cpsolve.experiment.config import ConfigFile, Group
from cpsolve.experiment.job import File
from cpsolve.formats import read_sharing
from cpsolve.formats.assemble import explicit_order
from cpsolve.formats.folder import files_in
from cpsolve.formats.options import make_options
from cpsolve.formats.read_graph import read_members
from cpsolve.formats.unordered import with_an_order
from cpsolve.graph import OrderedGraph
from cpsolve.graph.events import WithoutEdges


class Member(NamedTuple):
    file: File
    recipe: dict[str, Any]  # how a worker reads it
    graph: OrderedGraph | None = None  # kept only for a host or a pattern


def member_of(config: ConfigFile, group: Group, path: Path, role: str = "") -> Member:
    """The one graph of a file, for the host, the pattern, or either."""
    options = _options(config, group, role)
    graph, options = (
        with_an_order(path, options) if _is_reordered(group, role) else (read_sharing(path, options, {})[0], options)
    )
    return _checked(group, File.at(path), graph, options)._replace(graph=graph)


def members_of(config: ConfigFile, group: Group) -> dict[str, Member]:
    """Each record of each file of the group's folder, by name. One file may stand in place of the folder."""
    folder, members = config.path(str(group.folder)), {}
    paths = [folder] if folder.is_file() else files_in(folder, group.glob)
    for path, name in short_names(paths).items():
        options, file, found = _options(config, group, ""), File.at(path), []
        with suppress(*[InputError] * _is_reordered(group, "")):  # an edge list may lack an order
            found = read_members(path, options, {}, every_chain=False)[0]
        if len(found) < 2 and _is_reordered(group, ""):
            members[name] = member_of(config, group, path)
            continue
        for graph, record, number in found:
            if isinstance(graph, InputError):
                raise graph
            own = name if record is None else f"{name}:" * (path != folder) + record
            members[own] = _checked(group, file, graph, options if record is None else options | {"model": number})
    if len(members) < 2:
        raise InputError("all pairs need at least two files or records", str(folder))
    return members


def short_names(paths: Collection[Path]) -> dict[Path, str]:
    stems = {path: Path(path.name.removesuffix(".gz")).stem for path in paths}
    for names in (stems, {path: path.name for path in paths}):
        if len(set(names.values())) == len(paths):
            return names
    return {path: str(path) for path in paths}


def _options(config: ConfigFile, group: Group, role: str) -> dict[str, Any]:
    options = group.read | {"host": group.host_read, "pattern": group.pattern_read}.get(role, {})
    if isinstance(order := options.get("order"), str) and config.path(order).is_file():
        options["order"] = explicit_order(config.path(order))
    make_options({name: value for name, value in options.items() if name != "format"})
    return options


def _is_reordered(group: Group, role: str) -> bool:
    return all([group.host_ordering] * (role != "pattern") + [group.pattern_ordering] * (role != "host"))


def _checked(group: Group, file: File, graph: OrderedGraph, options: dict[str, Any]) -> Member:
    if isinstance(graph, WithoutEdges):
        raise graph.no_edges()
    if graph.labels is None and group.match_labels:
        raise InputError("match_labels needs labels, and there are none", str(file.path))
    if graph.edge_labels is None and group.match_edge_labels and len(graph.edges):
        raise InputError("match_edge_labels needs edge labels, and there are none", str(file.path))
    return Member(file, {"file": file.digest, "suffixes": "".join(file.path.suffixes[-2:]), "options": options})
