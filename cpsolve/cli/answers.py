"""Results as text for people."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping
from typing import Any

import cpsolve
from cpsolve.calls.align import Rotated, align, is_sequence
from cpsolve.cli.terminal import show_table
from cpsolve.formats.text.reading import counted
from cpsolve.graph import OrderedGraph
from cpsolve.graph.ordered_graph import origin_of
from cpsolve.output import printable, seconds_text
from cpsolve.result import Result, StageRecord, model_record, value_text

_WIDTH = 100
_MOST_PIECES = 200
_MOST_ALIGNED = 2000
_LOADING_SECONDS = 1.0  # up to which code was only loaded from the cache


def mapping_text(mapping: Mapping[Any, Any]) -> str:
    return " ".join(f"{printable(u)}->{printable(v)}" for u, v in mapping.items())


def participants_text(participants: Mapping[str, Any]) -> str:
    return " ".join(f"{letter}={printable(name)}" for letter, name in participants.items())


def _are_structures(*graphs: OrderedGraph) -> bool:
    return all(origin_of(graph).points is not None for graph in graphs)


def fit_of(result: Result, host: OrderedGraph, pattern: OrderedGraph, fit: str | None) -> cpsolve.Superposition | None:
    return cpsolve.superpose(result, host, pattern, fit) if result.mapping and _are_structures(host, pattern) else None


def fit_fields(fit: cpsolve.Superposition | None, host: OrderedGraph, pattern: OrderedGraph) -> dict[str, Any]:
    """Two structures always have these JSON fields, even without a match."""
    if not _are_structures(host, pattern):
        return {}
    return fit.to_dict() if fit else dict.fromkeys(("tm_score", "tm_score_host", "rmsd"))


def core_text(fit: cpsolve.Superposition | None) -> str | None:
    if fit is None or fit.fit != "core":
        return None
    return f"{fit.core_residues} residues" + ("" if fit.core_rmsd is None else f", RMSD {fit.core_rmsd:.2f}")


def help_text(model: StageRecord) -> str:
    return f"helped by {model.helped_by} for {seconds_text(model.help_seconds)}"


def _model_text(result: Result) -> str | None:
    if (model := model_record(result.stages)) is None:
        return None
    return counted(model.variables or 0, "variables") + (f"; {help_text(model)}" if model.helped_by else "")


def show_result(result: Result, host: OrderedGraph, pattern: OrderedGraph, fit: cpsolve.Superposition | None) -> None:
    remark = " (the best found; there may be more)" * (result.status in ("yes", "no") and result.value != result.bound)
    fields = {
        "status": result.status,
        "value": None if result.value is None else value_text(result) + remark,
        "parts": result.score_parts and "vertices {vertex} + edges {edge} - gaps {gaps}".format(**result.score_parts),
        "bound": result.bound,
        "similarity": None if result.similarity is None else f"{result.similarity:.3f}",
        "TM-score": fit and f"{fit.tm_score:.3f} by the pattern's length, {fit.tm_score_host:.3f} by the host's",
        "RMSD": fit and f"{fit.rmsd:.2f} angstroms over {len(result.mapping or ())} residues",
        "core": core_text(fit),
        "method": f"{result.method} ({result.reason})",
        "model": _model_text(result),
        "check": result.check,
        "time": seconds_text(result.seconds - result.compile_seconds),
        "compiling": seconds_text(result.compile_seconds) if result.compile_seconds > _LOADING_SECONDS else None,
    }
    for name, value in fields.items():
        if value is not None:
            print(f"{name:<11}{printable(value)}")
    if not result.mapping:
        return
    pieces = _pieces(result.mapping)
    more = f" and {len(pieces) - _MOST_PIECES} more (see --json)" * (len(pieces) > _MOST_PIECES)
    indents = {"initial_indent": "mapping    ", "subsequent_indent": " " * 11}
    wrapper = textwrap.TextWrapper(_WIDTH, break_on_hyphens=False, break_long_words=False, **indents)  # type: ignore[arg-type]
    print(wrapper.fill(" ".join(pieces[:_MOST_PIECES]) + more))
    if result.participants:
        print(f"with       {participants_text(result.participants)}")
    elif is_sequence(host.labels) and is_sequence(pattern.labels) and len(host) + len(pattern) <= _MOST_ALIGNED:
        upper, lower = alignment = align(result, host, pattern)
        if isinstance(alignment, Rotated):
            print(f"rotated    the pattern below starts at {printable(str(alignment.start))}")
        for start in range(0, len(upper), _WIDTH - 11):
            stretch = slice(start, start + _WIDTH - 11)
            print(f"\nhost       {upper[stretch]}\npattern    {lower[stretch]}")


def show_stages(result: Result, plan: cpsolve.Plan) -> None:
    """The record, then the planned stages whose turn never came, then the others by cause."""
    rows: list[list[object]] = [["stage", "time", "value", "bound", "nodes", "outcome"]]
    for stage in result.stages:
        nodes = None if stage.nodes is None else f"{stage.nodes:,}"
        rows.append([stage.name, seconds_text(stage.seconds), stage.value, stage.bound, nodes, stage.outcome])
    print()
    show_table(rows)
    print()
    ran = {stage.name: stage.reason for stage in result.stages}
    for planned in plan.stages:
        reason = ran.get(planned.name, planned.reason)
        print(printable(f"{'ran' if planned.name in ran else 'did not get to'} {planned.name}: {reason}"))
    for cause in dict.fromkeys(plan.skipped.values()):
        print(printable(f"skipped {', '.join(name for name, own in plan.skipped.items() if own == cause)}: {cause}"))


def _pieces(mapping: Mapping[Any, Any]) -> list[str]:
    """Long runs of consecutive numbers become 1..20->3..22."""
    runs: list[list[tuple[Any, Any]]] = []
    for u, v in mapping.items():
        if runs and type(u) is type(v) is int and runs[-1][-1] == (u - 1, v - 1):
            runs[-1].append((u, v))
        else:
            runs.append([(u, v)])
    pieces = []
    for run in runs:
        (u, v), (last_u, last_v) = run[0], run[-1]
        short = len(run) < 4 or len(mapping) <= 12
        pieces += [mapping_text({u: v}) for u, v in run] if short else [f"{u}..{last_u}->{v}..{last_v}"]
    return pieces
