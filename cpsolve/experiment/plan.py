"""From a config to the list of runs. Every file is read and every parameter checked on the way."""

import math
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import combinations, product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from cpsolve.dispatch.start import checked_start, mapping_in
from cpsolve.errors import InputError, InputWarning, warn
from cpsolve.experiment.config import ConfigFile, Group, expand
from cpsolve.experiment.job import File, Job, Limits
from cpsolve.experiment.members import Member, member_of, members_of, short_names
from cpsolve.generate.catalogue import FAMILIES, PAIRS, checked
from cpsolve.graph.instance import make_instance
from cpsolve.graph.kinds import Uses
from cpsolve.graph.ordering_question import ordering_named
from cpsolve.graph.restrictions import KINDS, loaded
from cpsolve.problem import parse_problem
from cpsolve.version import __version__

MAX_RUNS = 5_000_000  # the plan is held in memory
_LIMITS = {"workers", "seed"}  # the keys of a variant that are a run's limits


class Case(NamedTuple):
    name: str
    parameters: dict[str, Any]
    recipe: dict[str, Any]
    files: tuple[File, ...] = ()
    mirrored: bool = False  # whether another case has the same two graphs in each other's roles


def plan(config: ConfigFile, on_warning: Callable[[str], object] = str) -> list[Job]:
    """The runs of a config. Each warning about its files is given, and also passed to `on_warning`."""
    runs, members = 0, []
    for index, group in enumerate(config.settings.instances):
        with _blaming(config, index, on_warning):
            members.append(members_of(config, group) if group.folder else {})
            runs += _count_runs(config, group, len(members[index]))
            if runs > MAX_RUNS:
                raise InputError(f"with this group there are {runs:,} runs, more than the limit of {MAX_RUNS:,}")
    jobs: list[Job] = []
    names: list[str] = []
    for index, group in enumerate(config.settings.instances):
        name = group.name or group.family or Path(group.folder or group.host or "").name.strip("}")
        names.append(name if name not in names else f"{name}-{index + 1}")
        with _blaming(config, index, on_warning):
            jobs += _jobs(config, group, names[-1], members[index])
    used = {job.method for job in jobs}
    for name in dict.fromkeys([*config.settings.variants, *filter(None, [config.settings.baseline])]):
        if name not in used:
            warn(message := f"{name} is named as a variant or the baseline, but it is not among any group's methods")
            on_warning(message)
    return jobs


@contextmanager
def _blaming(config: ConfigFile, index: int, on_warning: Callable[[str], object]) -> Iterator[None]:
    """Put errors at the group's line, and word errors and warnings for a config."""
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", InputWarning)
            yield
    except InputError as error:
        quoted = re.search(r"unknown \S+ (?:parameter )?'(\w+)'|^(\w+) must", error.cause)
        raise config.error(config.reworded(str(error)), quoted and (quoted[1] or quoted[2]), index) from None
    for warning in caught:
        warnings.warn(message := config.reworded(str(warning.message)), warning.category, stacklevel=3)
        on_warning(message)


def _count_runs(config: ConfigFile, group: Group, members: int) -> int:
    if group.family:
        cases = math.prod(map(len, _grid(group).values()))
    elif group.folder:
        cases = members if group.nearest else math.comb(members, 2)
    else:
        cases = 1
    problems, methods = group.problems or config.settings.problems or [], group.methods or config.settings.methods
    both_ways = sum(parse_problem(problem).embedding for problem in set(problems)) if group.folder else 0
    return cases * (len(set(problems)) + both_ways) * len(group.each_k) * len(set(methods))


def group_names(jobs: list[Job]) -> list[str]:
    return list(dict.fromkeys(job.group for job in jobs))


def _jobs(config: ConfigFile, group: Group, name: str, members: dict[str, Member]) -> Iterator[Job]:
    settings = config.settings
    problems, methods = group.problems or settings.problems, group.methods or settings.methods
    if problems is None:
        raise InputError("problems is missing, here or at the top")
    if group.k is not None and {"osi", "oisi"} & set(problems):
        raise InputError("k must not be set for osi or oisi")
    for keyword, problem in product(group.restrictions, problems):
        if problem not in KINDS[keyword].problems:
            raise InputError(f"{keyword} must not be set for {problem}")
        if group.nearest and KINDS[keyword].uses is Uses.NAMES:
            raise InputError(f"{keyword} must not go with nearest")
    restrictions = {name: KINDS[name].with_files(data, config.path) for name, data in group.restrictions.items()}
    start = group.start and mapping_in(config.path(group.start) if isinstance(group.start, str) else group.start)
    if start and (group.nearest or settings.peers.keys() & set(methods)):
        raise InputError("start must go with neither nearest nor a peer")
    checkpoint = str(config.path(settings.checkpoint).absolute()) if settings.checkpoint and not group.nearest else None
    seconds = float(group.time_limit or settings.time_limit)
    if group.nearest:
        chosen = {settings.variant(method).method for method in methods}
        if {"osi", "oisi"} & set(problems) or chosen != {"auto"} or (group.k, group.expect) != (None, None):
            raise InputError("nearest must go with mcos or mcois and the method auto, without k or expect")
        seconds *= len(members) - 1
    limits = Limits(
        seconds, settings.memory_limit_mb, settings.workers, settings.seed, settings.repeats, settings.isolate
    )
    checked = settings.cross_check and not group.nearest if group.cross_check is None else group.cross_check
    if checked and group.nearest:
        raise InputError("cross_check must not go with nearest")
    check_seconds = float(settings.check_time_limit or seconds)
    scripts = {peer: File.at(config.path(entry.file)) for peer, entry in settings.peers.items() if peer in methods}
    peers = {
        peer: {"script": script.digest, "settings": {k: expand(v) for k, v in settings.peers[peer].settings.items()}}
        for peer, script in scripts.items()
    }
    # numpy may change its random streams between releases.
    versions = f"{__version__} {np.__version__}" if group.family else __version__
    cases = _generated(group) if group.family else _from_files(config, group, members, problems[0], restrictions, start)
    orderings = {role: own for role in ("host", "pattern") if (own := getattr(group, f"{role}_ordering"))}
    if orderings and group.nearest:
        raise InputError(f"{min(orderings)}_ordering must not go with nearest")
    if orderings:
        added = {"orderings": {role: ordering_named(name) for role, name in orderings.items()}}
        cases = (case._replace(recipe=case.recipe | added) for case in cases)
    variants = {method: settings.variant(method) for method in methods}
    own_limits = {
        name: replace(limits, **one.model_dump(include=_LIMITS, exclude_none=True)) for name, one in variants.items()
    }
    choices = {name: one.model_dump(exclude=_LIMITS, exclude_none=True) for name, one in variants.items()}
    for case, problem, k, method in product(cases, dict.fromkeys(problems), group.each_k, variants):
        question = {"problem": problem, "k": k, "match_labels": False} | restrictions  # rows always have that key
        if case.mirrored and not parse_problem(problem).embedding:
            continue
        files = (*case.files, scripts[method]) if method in peers else case.files
        yield Job(
            name, case.name, case.parameters, case.recipe, question, method, peers.get(method), own_limits[method],
            versions, files, group.expect, check_seconds if checked and method not in peers else None, choices[method],
            list(start.items()) if start else None, None if method in peers else checkpoint,
        )  # fmt: skip


def _grid(group: Group) -> dict[str, Sequence[Any]]:
    axes = {**group.parameters, **{f"pattern_{name}": value for name, value in group.pattern_parameters.items()}}
    axes |= {"shuffle": group.shuffle, "seed": range(group.seeds) if isinstance(group.seeds, int) else group.seeds}
    if empty := [name for name, values in axes.items() if values == []]:
        raise InputError(f"{empty[0]} must have at least one value")
    return {name: values if isinstance(values, list | range) else [values] for name, values in axes.items()}


def _generated(group: Group) -> Iterator[Case]:
    grid = _grid(group)
    family = str(group.family)
    if family in PAIRS and (group.pattern_family or group.pattern_parameters):
        raise InputError(f"{family} makes its own pattern")
    for values in product(*grid.values()):
        point = dict(zip(grid, values, strict=True))
        own = {name: point[name] for name in group.parameters}
        checked(PAIRS if family in PAIRS else FAMILIES, family, own)
        common = {"seed": point["seed"], "shuffle": point["shuffle"]}
        if family in PAIRS:
            recipe = {"pair": {"family": family, **own, **common}}
        else:
            other = {name: point[f"pattern_{name}"] for name in group.pattern_parameters}
            other = other if group.pattern_family else own | other
            checked(FAMILIES, group.pattern_family or family, other)
            recipe = {
                "host": {"family": family, **own, **common, "seed": 2 * point["seed"]},
                "pattern": {"family": group.pattern_family or family, **other, **common, "seed": 2 * point["seed"] + 1},
            }
        shown = [f"{name}={str(value).lower()}" for name, value in point.items() if name != "shuffle" or value]
        yield Case(" ".join(shown), point, recipe)


def _from_files(
    config: ConfigFile, group: Group, members: dict[str, Member], problem: str, restrictions: dict[str, Any], start: Any
) -> Iterator[Case]:
    if group.nearest:
        yield from _queries(members, group.nearest)
        return
    if group.folder is None:
        paths = {role: config.path(getattr(group, role)) for role in ("host", "pattern")}
        names = short_names(set(paths.values()))
        pairs = [tuple((names[path], member_of(config, group, path, role)) for role, path in paths.items())]
        if restrictions or start:  # so that a name which is no vertex shows before anything runs
            host_graph, pattern_graph = (member.graph for _, member in pairs[0])
            instance = make_instance(problem, host_graph, pattern_graph, **loaded(restrictions))
            if start and not (group.host_ordering or group.pattern_ordering):
                checked_start(start, instance)
    else:
        pairs = list(combinations(members.items(), 2))
        pairs += [pair[::-1] for pair in pairs]
    for number, ((host_name, host), (pattern_name, pattern)) in enumerate(pairs):
        parameters, recipe = (
            {"host": host_name, "pattern": pattern_name},
            {"host": host.recipe, "pattern": pattern.recipe},
        )
        yield Case(
            " ~ ".join(parameters.values()), parameters, recipe, (host.file, pattern.file), 2 * number >= len(pairs)
        )


def _queries(entries: dict[str, Member], top: int) -> Iterator[Case]:
    """A run for each graph, which gets the whole folder."""
    files = tuple(dict.fromkeys(member.file for member in entries.values()))
    graphs = [(name, member.recipe) for name, member in entries.items()]  # as pairs, since their order breaks ties
    for name in entries:
        yield Case(name, {"query": name}, {"query": name, "graphs": graphs, "top": top}, files)
