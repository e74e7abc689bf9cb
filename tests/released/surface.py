"""A description of everything public, as plain data. Run this file to print the pin of a new release."""

import enum
import importlib
import inspect
import json
from dataclasses import fields, is_dataclass
from pathlib import Path

from click.testing import CliRunner

import cpsolve
from cpsolve.cli.app import app

WHOLE_MODULES = ("cpsolve", "cpsolve.generate", "cpsolve.experiment")
# What docs/algorithms.md lists of `specialized`, and what it takes to make the arguments of those functions.
PLAIN_ARRAY_NAMES = """graphs.from_edges shift.shift inclusion.mcois inclusion.oisi pathwidth.solve vertex_cover.solve
inclusion_reference.mcois_reference cover.minimum_cover twins.twin_classes types.stop_flag types.Rules types.Answer
types.Graph types.OverBudget nested.mcos"""
STORED = Path(__file__).with_name("0.2.0")
STRUCTURE = str(STORED / "structures/a.pdb")
JSON_COMMANDS = {
    "solve": ["solve", "mcos", "0-1 1-2", "0-1", "--json"],
    "compare": ["compare", "mcos", "0-1 1-2", "0-1", "--methods", "search,shift", "--json"],
    "find": ["find", "0-1 1-2", "0-1", "--json"],
    "find --count": ["find", "0-1 1-2", "0-1", "--count", "--json"],
    "classify": ["classify", "0-2 1-2", "--json"],
    "solve structures": ["solve", "osi", STRUCTURE, STRUCTURE, "--cross-check", "--json"],
    "solve motif": ["solve", "osi", str(STORED / "log.csv"), "motif:a>b b>c", "--json"],
    "find motif": ["find", str(STORED / "log.csv"), "motif:a>b b>c", "--json"],
    "nearest": ["nearest", STRUCTURE, str(STORED / "structures"), "--json"],
    "nearest, cut short": ["nearest", STRUCTURE, str(STORED / "structures"), "--time-limit", "0", "--json"],
    "check": ["check", "0-2 1-3 3-4", "0-3 1-2 3-4", str(STORED / "plain.cert"), "--json"],
}


def describe():
    return {"names": public_names(), "commands": commands(), "json": json_fields(), "families": families()}


def public_names():
    names = [f"{module}.{name}" for module in WHOLE_MODULES for name in importlib.import_module(module).__all__]
    names += [f"specialized.{name}" for name in PLAIN_ARRAY_NAMES.split()]
    described = {}
    for name in names:
        module, _, attribute = name.rpartition(".")
        value = getattr(importlib.import_module(module), attribute)
        described[name] = _entry(value)
        if inspect.isclass(value):
            described |= {f"{name}.{member}": entry for member, entry in _members(value).items()}
    return described


def commands():
    return {name: _command(command) for name, command in {"": app, **app.commands}.items()}


def json_fields():
    outputs = {name: json.loads(CliRunner().invoke(app, words).stdout) for name, words in JSON_COMMANDS.items()}
    return {name: dict(_leaves(output, "")) for name, output in outputs.items()}


def families():
    rows = [line.split() for line in CliRunner().invoke(app, ["generate"]).stdout.splitlines()]
    return {row[0]: {word: True for word in row[1:] if "=" in word} for row in rows}


def breaks(old, new, where=""):
    """What a program written against `old` would miss in `new`."""
    if not isinstance(old, dict) or not isinstance(new, dict):
        widened = (old, new) == ("Int", "Number")  # a flag that also takes fractions now
        return [] if old == new or old is None or widened else [f"{where} was {old!r} and is {new!r}"]
    if _is_required(old):  # making it optional breaks nothing
        old = {key: value for key, value in old.items() if key not in ("required", "default")}
    faults = [f"{where} {key} is gone" for key in old if key not in new]
    faults += [f"{where} {key} is new and required" for key in new if key not in old and _is_required(new[key])]
    for key in old.keys() & new.keys():
        faults += breaks(old[key], new[key], f"{where} {key}")
    return faults


def _is_required(entry):
    return isinstance(entry, dict) and entry.get("required") is True


def _entry(value):
    if inspect.ismodule(value) or not callable(value):
        return {}
    if not inspect.isclass(value):
        return {"parameters": _parameters(value)}
    bases = [base for base in value.__mro__[1:] if base.__module__ == "builtins" or base.__name__ in cpsolve.__all__]
    entry = {"bases": {base.__name__: True for base in bases}}
    own_constructor = any(inspect.isfunction(getattr(value, name)) for name in ("__init__", "__new__"))
    if own_constructor and not (inspect.isabstract(value) or issubclass(value, enum.Enum)):
        entry["parameters"] = _parameters(value)
    return entry


def _members(owner):
    if issubclass(owner, enum.Enum):
        return {member.name: {"value": member.value} for member in owner}
    ours = [base for base in owner.__mro__ if base.__module__.startswith(("cpsolve", "specialized"))]
    members = {name: _entry(getattr(owner, name)) for base in ours for name in vars(base) if name[0] != "_"}
    annotated = [name for base in ours for name in inspect.get_annotations(base) if name[0] != "_"]
    stored = [field.name for field in fields(owner)] if is_dataclass(owner) else []
    return {name: {} for name in (*annotated, *stored)} | members


def _parameters(function):
    described = {}
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.kind is parameter.VAR_KEYWORD:
            described["**"] = {}
            continue
        entry = {"required": True} if parameter.default is parameter.empty else {"default": repr(parameter.default)}
        described[parameter.name] = entry | ({} if parameter.kind is parameter.KEYWORD_ONLY else {"place": place})
    return described


def _command(command):
    described, place = {}, 0
    for parameter in command.params:
        facts = parameter.to_info_dict()
        entry = {
            "required": facts["required"],
            "default": repr(facts["default"]),
            "type": facts["type"]["param_type"],
            "choices": dict.fromkeys(facts["type"].get("choices", ()), True),
            **{key: facts.get(key, False) for key in ("is_flag", "multiple", "nargs")},
        }
        if facts["param_type_name"] == "argument":
            place += 1
            described[f"argument {place}"] = entry
        else:
            described |= dict.fromkeys(facts["opts"] + facts["secondary_opts"], entry)
    return described


def _leaves(data, path):
    """Each field's path with the type of its value; None where the value is null."""
    if isinstance(data, dict):
        for key, value in data.items():
            yield from _leaves(value, f"{path}.{key}")
    elif isinstance(data, list) and data:
        yield from _leaves(data[0], f"{path}[]")
    else:
        yield path, None if data is None else type(data).__name__


if __name__ == "__main__":
    sections = (
        f'"{section}": {{\n' + ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in entries.items()) + "\n}"
        for section, entries in describe().items()
    )
    print("{\n" + ",\n".join(sections) + "\n}")
