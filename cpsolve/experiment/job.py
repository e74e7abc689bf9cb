"""One run, described so fully that a machine without our disk can do it."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from cpsolve.errors import InputError
from cpsolve.inputs import note_input
from cpsolve.jobs.store import digest

CONTRADICTED = "contradicted: "  # opens the `check` of a run whose cross-check found a fault


@dataclass(frozen=True)
class File:
    path: Path
    digest: str

    @classmethod
    def at(cls, path: Path) -> "File":
        return cls(path, digest(_content(path)))

    def content(self) -> bytes:
        if digest(content := _content(self.path)) != self.digest:
            raise InputError("it changed during the experiment; run the same command again", str(self.path))
        return content


@dataclass(frozen=True)
class Limits:
    seconds: float
    memory_mb: int
    workers: int
    seed: int
    repeats: int
    isolate: bool


@dataclass(frozen=True)
class Job:
    """`recipe` says how to get the graphs and `peer` how to call an outside solver; both name files by digest."""

    group: str
    instance: str
    parameters: dict[str, Any]
    recipe: dict[str, Any]
    question: dict[str, Any]  # problem, k and the restrictions, as plain data
    method: str  # as the config names it
    peer: dict[str, Any] | None
    limits: Limits
    versions: str
    files: tuple[File, ...]
    expect: str | float | None
    check_seconds: float | None = None  # the time limit of the cross-check, if there is one
    variant: dict[str, Any] = field(default_factory=dict)  # the method, solver and solver_parameters behind the name
    start: list[tuple[Any, Any]] | None = None
    checkpoint: str | None = None  # the folder in which each run keeps one of its own

    @property
    def settings(self) -> dict[str, Any]:
        """The keywords of `solve` that choose the method."""
        return {"method": self.method} | self.variant

    @cached_property
    def key(self) -> str:
        """Everything that the outcome depends on, so that a stored outcome is never stale."""
        parts: list[Any] = [self.recipe, self.question, self.settings, self.peer, asdict(self.limits), self.versions]
        parts += [] if self.check_seconds is None else [self.check_seconds]
        return digest([*parts, self.start, bool(self.checkpoint)] if self.start or self.checkpoint else parts)

    def parcel(self) -> dict[str, Any]:
        """What a worker needs."""
        contents = {file.digest: file.content() for file in self.files}
        names = "recipe", "question", "settings", "peer", "limits", "check_seconds"
        resuming = {
            "start": self.start and dict(self.start),
            "checkpoint": self.checkpoint and Path(self.checkpoint, self._lasting_key()),
        }
        return {name: getattr(self, name) for name in names} | {"contents": contents, "resuming": resuming}

    def _lasting_key(self) -> str:
        """It leaves out the limits and the release, so that a run with more time goes on from the same checkpoint."""
        return digest(
            [self.group, self.recipe, self.question, self.method, self.settings, self.limits.seed, self.start]
        )

    def heading(self) -> dict[str, Any]:
        names = {"group": self.group, "instance": self.instance, "parameters": self.parameters}
        asked = {**self.question, "method": self.method, "time_limit": self.limits.seconds}
        solver = {name: value for name, value in self.variant.items() if name != "method"}
        return {"key": self.key, **names, **asked, **solver, **self._generators()}

    def _generators(self) -> dict[str, Any]:
        """With the parameters, these are the arguments from which the graphs are generated."""
        fields: dict[str, Any] = {}
        for role in ("host", "pattern"):
            if "family" in (recipe := self.recipe.get("pair") or self.recipe.get(role, {})):
                fields |= {f"{role}_family": recipe["family"], f"{role}_seed": recipe["seed"]}
        if "family" in (recipe := self.recipe.get("pattern", {})):  # it may have taken some from the host
            fields["pattern_parameters"] = {
                name: recipe[name] for name in recipe if name not in ("family", "seed", "shuffle")
            }
        return fields


def question_text(question: Mapping[str, Any]) -> str:
    return question["problem"] + ("" if question.get("k") is None else f" k={question['k']}")


def _content(path: Path) -> bytes:
    note_input(path)
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(str(error.strerror).lower(), str(path)) from None
