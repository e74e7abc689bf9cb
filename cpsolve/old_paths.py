"""The one place for import paths of earlier releases that stored pickles and copied peer scripts still name."""

import importlib
import sys

_MOVED = {
    "alignment": "calls.align",
    "classification": "calls.classify",
    "comparison": "calls.compare",
    "edges": "graph.edges",
    "enumeration": "calls.count",
    "restrictions": "runtime.link_kinds",
}


def keep_old_paths() -> None:
    for old, new in _MOVED.items():
        module = sys.modules[f"cpsolve.{old}"] = importlib.import_module(f"cpsolve.{new}")
        setattr(sys.modules["cpsolve"], old, module)
