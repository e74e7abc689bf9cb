"""The config file's schema, and errors that point at its lines."""

import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import tomli_w
from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError, create_model, model_validator

from cpsolve.calls.solve import solve
from cpsolve.dispatch.stages import NAMES, backend_named, parameters_of
from cpsolve.errors import InputError, unknown
from cpsolve.formats.text.source import load_text
from cpsolve.graph import OrderedGraph
from cpsolve.graph.kinds import Kind
from cpsolve.graph.restrictions import KINDS
from cpsolve.problem import parse_problem

FORMAT_VERSION = 1
_DEEPEST = 32  # no key needs more than five levels
Problems = Annotated[list[Annotated[str, AfterValidator(lambda name: str(parse_problem(name)))]], Field(min_length=1)]
Methods = Annotated[list[str], Field(min_length=1)]
Natural = Annotated[int, Field(ge=0)]
Finite = Annotated[float, Field(allow_inf_nan=False)]
Seconds = Annotated[float, Field(gt=0, allow_inf_nan=False)]
GivenAs = Literal["file", "dict", "flags"]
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


class Variant(_Section):
    """A method under a name of its own, with settings that replace the config's."""

    method: str
    solver: str | None = None
    workers: Annotated[int, Field(ge=1)] | None = None
    seed: Natural | None = None
    solver_parameters: dict[str, Any] | None = None


class Reference(_Section):
    """A curve for the scaling plots: x^power, or base^(x^power)."""

    label: str
    base: Annotated[float, Field(gt=0)] | None = None
    power: float = 1


def _key_of(kind: Kind[Any]) -> tuple[Any, Any]:
    """A restriction's value is checked further once the graphs are there."""

    def loadable(data: Any) -> Any:
        kind.load(data)
        return data

    return (bool, False) if kind.absent is False else (Annotated[Any, AfterValidator(loadable)], None)


_keys: dict[str, Any] = {keyword: _key_of(kind) for keyword, kind in KINDS.items()}
_Restrictions: Any = create_model("Restrictions", __base__=_Section, **_keys)


class Group(_Restrictions, _Section):  # type: ignore[misc]
    name: str | None = None
    problems: Problems | None = None
    methods: Methods | None = None
    time_limit: Seconds | None = None
    cross_check: bool | None = None
    k: Natural | Finite | Annotated[list[Natural | Finite], Field(min_length=1)] | None = None
    start: str | dict[str, str | int] | None = None
    host_ordering: str | None = None
    pattern_ordering: str | None = None
    expect: str | int | Finite | None = None
    reference: list[Reference] = []
    family: str | None = None
    parameters: dict[str, Any] = {}
    pattern_family: str | None = None
    pattern_parameters: dict[str, Any] = {}
    seeds: Annotated[int, Field(ge=1, le=10**6)] | Annotated[list[Natural], Field(min_length=1)] = 1
    shuffle: bool | Annotated[list[bool], Field(min_length=1)] = False
    host: str | None = None
    pattern: str | None = None
    folder: str | None = None
    glob: str = "*"
    nearest: Annotated[int, Field(ge=1)] | None = None
    read: dict[str, Any] = {}
    host_read: dict[str, Any] = {}
    pattern_read: dict[str, Any] = {}

    @property
    def restrictions(self) -> dict[str, Any]:
        """Those that are set, as plain data."""
        given = {keyword: getattr(self, keyword) for keyword in KINDS}
        return {keyword: data for keyword, data in given.items() if data is not None and data is not False}

    @property
    def each_k(self) -> list[float | None]:
        return list(dict.fromkeys(self.k)) if isinstance(self.k, list) else [self.k]

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        sources = [key for key in _KEYS_OF_SOURCE if getattr(self, key) is not None]
        if len(sources) != 1 or (self.host is None) != (self.pattern is None):
            raise InputError("give either family, or host and pattern, or folder")
        if stray := (self.model_fields_set & set().union(*_KEYS_OF_SOURCE.values())) - _KEYS_OF_SOURCE[sources[0]]:
            raise InputError(f"{min(stray)} does not go with {sources[0]}")
        if isinstance(self.expect, str) and self.expect not in ("yes", "no"):
            raise InputError("expect must be 'yes', 'no' or the optimum")
        for key, values in (("k", self.each_k), ("expect", [self.expect])):
            if self.scoring is None and any(isinstance(one, float) for one in values):
                raise InputError(f"{key} must be a whole number, 0 or more, unless there is a scoring")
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
    seed: Natural = 0
    repeats: Annotated[int, Field(ge=1)] = 1
    isolate: bool = False
    checkpoint: str | None = None
    scheduler: str | None = None
    peers: dict[str, Peer] = {}
    variants: dict[str, Variant] = {}
    instances: Annotated[list[Group], Field(min_length=1)]

    def variant(self, name: str) -> Variant:
        """The settings of a method, a peer or a variant."""
        return self.variants.get(name) or Variant(method=name)


class ConfigFile:
    """A validated config with its text. Paths in it are relative to `folder`.

    `given_as` says how the user stated it. Errors name a line only if that was a file.
    """

    def __init__(self, text: str, name: str, folder: Path, given_as: GivenAs = "file") -> None:
        self.text, self.name, self.folder, self._given_as = text, name, folder, given_as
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
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"a config is the name of a TOML file or a dict, not a {type(path).__name__}")
        try:
            text = load_text(Path(path)).content
        except InputError as error:
            raise InputError(error.cause, os.fspath(path), error.line) from None
        return cls(text, os.fspath(path), Path(path).parent)

    @classmethod
    def of(cls, data: Mapping[str, Any], name: str, given_as: GivenAs = "dict") -> "ConfigFile":
        """It is written as TOML, which the results folder keeps and `cpsolve run` takes."""
        try:
            text = tomli_w.dumps({"version": FORMAT_VERSION} | _as_toml_values(data))
        except RecursionError:
            raise InputError("the config's lists or dicts are nested too deeply") from None
        return cls(text, name, Path(), given_as)

    def try_solvers(self) -> None:
        """Solve a tiny instance with each variant's solver, since some check their parameters only once they run."""
        for name, variant in self.settings.variants.items():
            if variant.solver or variant.solver_parameters:
                with self._blaming_variant(name):
                    method, settings = (
                        f"{backend_named(variant.method)}:alone",
                        variant.model_dump(exclude={"method", "seed"}),
                    )
                    solve("osi", OrderedGraph(2), OrderedGraph(1), method, **settings)

    def path(self, given: str) -> Path:
        return self.folder / Path(expand(given)).expanduser()

    def reworded(self, message: str) -> str:
        """A reader's advice names flags, which `run` does not have; a config sets those options under `read`."""
        if self._given_as == "flags":
            return message
        message = _SPELLED_OUT.sub(lambda found: _KEYWORD.sub(_as_setting, found[1]), message)
        return re.sub(r"(\w+) \((--[^()]*)\)", _as_key, message)

    def error(self, cause: str, key: str | None = None, group: int | None = None) -> InputError:
        """An error at the line that sets the key, within the group if one is given."""
        if self._given_as != "file":
            return InputError(
                f"instances[{group}]: {cause}" if group is not None and self._given_as == "dict" else cause
            )
        lines = self.text.split("\n")
        starts = [number for number, line in enumerate(lines) if re.match(r"\s*\[\[\s*instances\s*\]\]", line)]
        start = starts[group] if group is not None and group < len(starts) else 0
        stop = next((number for number in starts if number > start), len(lines)) if start else len(lines)
        # A name in a list of methods ends in a quote and a bracket too, so only a table's title may end in a bracket.
        name = rf"""["']?{re.escape(key or "")}["']?\s*"""
        setting = re.compile(rf"(^|[\s{{,.\[]){name}[=.]|^\s*\[(.*[.\[])?{name}\]")
        found = next((number for number in range(start, stop) if key and setting.search(lines[number])), start)
        return InputError(cause, self.name, found + 1)

    def _explain(self, fault: Any) -> InputError:
        place = fault["loc"]
        group = place[1] if place[0] == "instances" and len(place) > 1 else None
        keys = [part for part in place if isinstance(part, str)]
        if fault["type"] == "extra_forbidden":
            section = {"instances": Group, "peers": Peer, "variants": Variant, "reference": Reference}
            owner = next((section[key] for key in reversed(keys[:-1]) if key in section), Config)
            cause = unknown("key", keys[-1], owner.model_fields)  # type: ignore[attr-defined]
            if owner is not Variant and keys[-1] in ("solver", "solver_parameters"):
                cause = f"{keys[-1]} cannot be set here; set it under [variants.NAME], and list NAME among the methods"
            return (
                self.error(f"variants.{keys[1]}: {cause}", keys[1])
                if owner is Variant
                else self.error(cause, keys[-1], group)
            )
        key = keys[1] if group is not None and len(keys) > 1 else keys[0]
        cause = "is missing" if fault["type"] == "missing" else fault["msg"].removeprefix("Value error, ")
        if key in ("k", "seeds") and fault["type"] == "int_type":
            cause = "must be a whole number, or a list of at least one"
        if key == "variants" and len(keys) > 1:
            return self.error(f"{'.'.join(keys)}: {cause}", keys[1])
        return self.error(f"{keys[-1] if fault['type'] == 'missing' else key}: {cause}", key, group)

    def _check_methods(self) -> None:
        settings = self.settings
        if clash := settings.peers.keys() & set(NAMES):
            raise self.error(f"the peer {min(clash)} has the name of a method", min(clash))
        for name, variant in settings.variants.items():
            with self._blaming_variant(name):
                if name in (*NAMES, *settings.peers):
                    raise InputError("a variant needs a name of its own, and this is that of a method or a peer")
                if variant.method not in NAMES:
                    raise InputError(unknown("method", variant.method, NAMES))
                parameters_of(variant.method, variant.solver, variant.solver_parameters)
        known = [*NAMES, *settings.peers, *settings.variants]
        named: list[tuple[list[str], str, int | None]] = [(settings.methods, "methods", None)]
        named += [(group.methods or [], "methods", index) for index, group in enumerate(settings.instances)]
        for names, key, index in [*named, ([settings.baseline] if settings.baseline else [], "baseline", None)]:
            if stray := [name for name in names if name not in known]:
                raise self.error(unknown("method", stray[0], known), key, index)

    @contextmanager
    def _blaming_variant(self, name: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise self.error(f"variants.{name}: {error.cause}", name) from None


def _as_toml_values(value: Any, key: str = "the config") -> Any:
    """Paths become text, and ranges, tuples and arrays lists. An entry that is None is left out."""
    if isinstance(value, Mapping):
        return {str(name): _as_toml_values(inner, str(name)) for name, inner in value.items() if inner is not None}
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple | range):
        return [_as_toml_values(inner, key) for inner in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if not isinstance(value, str | int | float):
        raise InputError(
            f"{key} holds a {type(value).__name__}, but a config holds only text, numbers, lists and dicts"
        )
    return value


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
