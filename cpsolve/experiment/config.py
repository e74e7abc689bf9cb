"""The config file's schema, and errors that point at its lines."""

import os
import re
import tomllib
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError, model_validator

from cpsolve.dispatch.stages import NAMES
from cpsolve.errors import InputError, unknown
from cpsolve.formats.text.source import load_text
from cpsolve.problem import parse_problem

FORMAT_VERSION = 1
_DEEPEST = 32  # no key needs more than five levels
Problems = Annotated[list[Annotated[str, AfterValidator(lambda name: str(parse_problem(name)))]], Field(min_length=1)]
Methods = Annotated[list[str], Field(min_length=1)]
Seconds = Annotated[float, Field(gt=0, allow_inf_nan=False)]
_KEYWORD = re.compile(r'(\w+)=(True|False|"(?:[^"\\]|\\.)*")')
_SPELLED_OUT = re.compile(rf"((?:{_KEYWORD.pattern}(?:, )?)+) \(--(?:'[^']*'|[^()'])*\)")  # keywords, then their flags
_KEYS_OF_SOURCE = {
    "family": {"parameters", "pattern_family", "pattern_parameters", "seeds", "shuffle"},
    "host": {"pattern", "read", "host_read", "pattern_read"},
    "folder": {"glob", "read", "nearest"},
}


class _Section(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)


class Peer(_Section):
    file: str
    settings: dict[str, str] = {}


class Reference(_Section):
    """A curve for the scaling plots: x^power, or base^(x^power)."""

    label: str
    base: Annotated[float, Field(gt=0)] | None = None
    power: float = 1


class Group(_Section):
    name: str | None = None
    problems: Problems | None = None
    methods: Methods | None = None
    time_limit: Seconds | None = None
    cross_check: bool | None = None
    k: Annotated[int, Field(ge=0)] | None = None
    match_labels: bool = False
    match_edge_labels: bool = False
    host_ordering: str | None = None
    pattern_ordering: str | None = None
    expect: str | int | None = None
    reference: list[Reference] = []
    family: str | None = None
    parameters: dict[str, Any] = {}
    pattern_family: str | None = None
    pattern_parameters: dict[str, Any] = {}
    seeds: Annotated[int, Field(ge=1, le=10**6)] | Annotated[list[Annotated[int, Field(ge=0)]], Field(min_length=1)] = 1
    shuffle: bool | Annotated[list[bool], Field(min_length=1)] = False
    host: str | None = None
    pattern: str | None = None
    folder: str | None = None
    glob: str = "*"
    nearest: Annotated[int, Field(ge=1)] | None = None
    read: dict[str, Any] = {}
    host_read: dict[str, Any] = {}
    pattern_read: dict[str, Any] = {}

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        sources = [key for key in _KEYS_OF_SOURCE if getattr(self, key) is not None]
        if len(sources) != 1 or (self.host is None) != (self.pattern is None):
            raise InputError("give either family, or host and pattern, or folder")
        if stray := (self.model_fields_set & set().union(*_KEYS_OF_SOURCE.values())) - _KEYS_OF_SOURCE[sources[0]]:
            raise InputError(f"{min(stray)} does not go with {sources[0]}")
        if isinstance(self.expect, str) and self.expect not in ("yes", "no"):
            raise InputError("expect must be 'yes', 'no' or the optimum")
        return self


class Config(_Section):
    version: int = FORMAT_VERSION
    title: str | None = None
    problems: Problems | None = None
    methods: Methods = ["auto"]
    baseline: str | None = None
    time_limit: Seconds = 60
    cross_check: bool = False
    check_time_limit: Seconds | None = None
    memory_limit_mb: Annotated[int, Field(gt=0)] = 4096
    workers: Annotated[int, Field(ge=1)] = 1
    seed: Annotated[int, Field(ge=0)] = 0
    repeats: Annotated[int, Field(ge=1)] = 1
    isolate: bool = False
    peers: dict[str, Peer] = {}
    instances: Annotated[list[Group], Field(min_length=1)]


class ConfigFile:
    """A validated config with its text. Paths in it are relative to `folder`."""

    def __init__(self, text: str, name: str, folder: Path, from_flags: bool = False) -> None:
        self.text, self.name, self.folder, self._from_flags = text, name, folder, from_flags
        try:
            data = tomllib.loads(text)
        except tomllib.TOMLDecodeError as error:
            cause, _, place = str(error).partition(" (at ")
            line = re.match("line ([0-9]+)", place)
            raise InputError(cause, name, int(line[1]) if line else len(text.splitlines())) from None
        except RecursionError:
            raise InputError("its arrays or tables are nested too deeply", name) from None
        except ValueError:  # Python's own limit on digits
            raise InputError("a number is too long", name) from None
        if _depth(data) > _DEEPEST:
            raise InputError("its arrays or tables are nested too deeply", name)
        version = data.get("version", FORMAT_VERSION)
        if type(version) is int and version > FORMAT_VERSION:
            raise self.error(f"version {version} needs a newer cpsolve", "version")
        if version != FORMAT_VERSION:
            raise self.error(f"version must be the number {FORMAT_VERSION}, not {version!r}", "version")
        try:
            self.settings = Config.model_validate(data)
        except ValidationError as faults:
            raise self._explain(min(faults.errors(), key=lambda fault: fault["type"] != "extra_forbidden")) from None
        self._check_methods()

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "ConfigFile":
        try:
            text = load_text(Path(path)).content
        except InputError as error:
            raise InputError(error.cause, os.fspath(path), error.line) from None
        return cls(text, os.fspath(path), Path(path).parent)

    def path(self, given: str) -> Path:
        return self.folder / Path(expand(given)).expanduser()

    def reworded(self, message: str) -> str:
        """A reader's advice names flags, which `run` does not have; a config sets those options under `read`."""
        if self._from_flags:
            return message
        message = _SPELLED_OUT.sub(lambda found: _KEYWORD.sub(_as_setting, found[1]), message)
        return re.sub(r"(\w+) \((--[^()]*)\)", _as_key, message)

    def error(self, cause: str, key: str | None = None, group: int | None = None) -> InputError:
        """An error at the line that sets the key, within the group if one is given."""
        lines = self.text.split("\n")
        starts = [number for number, line in enumerate(lines) if re.match(r"\s*\[\[\s*instances\s*\]\]", line)]
        start = starts[group] if group is not None and group < len(starts) else 0
        stop = next((number for number in starts if number > start), len(lines)) if start else len(lines)
        setting = re.compile(rf"""(^|[\s{{,.\[])["']?{re.escape(key or "")}["']?\s*[=\].]""")
        found = next((number for number in range(start, stop) if key and setting.search(lines[number])), start)
        return InputError(cause, self.name, found + 1)

    def _explain(self, fault: Any) -> InputError:
        place = fault["loc"]
        group = place[1] if place[0] == "instances" and len(place) > 1 else None
        keys = [part for part in place if isinstance(part, str)]
        if fault["type"] == "extra_forbidden":
            section = {"instances": Group, "peers": Peer, "reference": Reference}
            owner = next((section[key] for key in reversed(keys[:-1]) if key in section), Config)
            return self.error(unknown("key", keys[-1], owner.model_fields), keys[-1], group)  # type: ignore[attr-defined]
        key = keys[1] if group is not None and len(keys) > 1 else keys[0]
        cause = "is missing" if fault["type"] == "missing" else fault["msg"].removeprefix("Value error, ")
        return self.error(f"{keys[-1] if fault['type'] == 'missing' else key}: {cause}", key, group)

    def _check_methods(self) -> None:
        settings = self.settings
        if clash := settings.peers.keys() & set(NAMES):
            raise self.error(f"the peer {min(clash)} has the name of a method", min(clash))
        known = [*NAMES, *settings.peers]
        named: list[tuple[list[str], str, int | None]] = [(settings.methods, "methods", None)]
        named += [(group.methods or [], "methods", index) for index, group in enumerate(settings.instances)]
        for names, key, index in [*named, ([settings.baseline] if settings.baseline else [], "baseline", None)]:
            if stray := [name for name in names if name not in known]:
                raise self.error(unknown("method", stray[0], known), key, index)


def _as_setting(keyword: re.Match[str]) -> str:
    name, value = keyword.groups()
    return f"read.{name} = {value.lower() if value.isalpha() else value}"


def _as_key(advice: re.Match[str]) -> str:
    word, (flag, *rest) = advice[1], advice[2].split()
    key, value = (
        "read." + flag.removeprefix("--").removeprefix("no-").replace("-", "_"),
        rest[0] if len(rest) == 1 else None,
    )
    if key == f"read.{word}":
        return key
    return f'{word} ({key} = "{value}")' if value else f"{word} ({key})"


def _depth(data: Any) -> int:
    """Dotted keys nest without limit, and what handles the values later recurses."""
    depth, level = 0, [data]
    while level := [item for item in level if isinstance(item, dict | list)]:
        depth += 1
        level = [inner for item in level for inner in (item.values() if isinstance(item, dict) else item)]
    return depth


def expand(text: str) -> str:
    """Fill in ${NAME} and ${NAME:-default} from the environment."""

    def value(found: re.Match[str]) -> str:
        if (given := os.environ.get(found[1]) or found[2]) is None:
            raise InputError(f"the environment variable {found[1]} is not set")
        return given

    return re.sub(r"\$\{(\w+)(?::-([^}]*))?\}", value, text)
