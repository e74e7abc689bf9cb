"""The one place for import paths of earlier releases that stored pickles and copied peer scripts still name."""

import importlib
import sys
from types import ModuleType

_MOVED = {
    "alignment": "calls.align",
    "classification": "calls.classify",
    "comparison": "calls.compare",
    "edges": "graph.edges",
    "enumeration": "calls.count",
    "restrictions": "runtime.link_kinds",
}


class _Moved(ModuleType):
    """Stands under the old path, and imports the new module when one of its names is asked for."""

    def __getattr__(self, name: str) -> object:
        if name.startswith("__"):
            raise AttributeError(name)
        return getattr(importlib.import_module(f"cpsolve.{_MOVED[self.__name__.removeprefix('cpsolve.')]}"), name)


def keep_old_paths() -> None:
    for old in _MOVED:
        module = sys.modules[f"cpsolve.{old}"] = _Moved(f"cpsolve.{old}")
        setattr(sys.modules["cpsolve"], old, module)
