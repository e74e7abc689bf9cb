"""The layers of pyproject.toml against the manual, and the imports of the peers."""

import re
import tomllib
from pathlib import Path

import pytest

from tests.released import surface

ROOT = Path(__file__).parents[1]
CONTRACTS = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"]["contracts"]
LAYERS = {
    contract["containers"][0]: [layer.split(" | ") for layer in contract["layers"]]
    for contract in CONTRACTS
    if "containers" in contract
}


@pytest.mark.parametrize("package", LAYERS)
def test_the_manual_shows_the_layers_and_folders_of_the_tree(package):
    table = (ROOT / "docs/architecture.md").read_text().split(f"| in `{package}/` |")[1].split("\n\n")[0]
    rows = [re.findall("`(.+?)`", row.split("|")[1]) for row in table.splitlines()[2:]]
    assert [[name.rstrip("/").removesuffix(".py") for name in row] for row in rows] == LAYERS[package]
    assert [name for row in rows for name in row if not (ROOT / package / name).exists()] == []
    inner_folders = [path.parent.name for path in (ROOT / package).glob("*/*/__init__.py")]
    assert [name for name in inner_folders if f"`{name}/`" not in table] == []


@pytest.mark.parametrize("peer", sorted(ROOT.glob("experiments/peers/*.py")), ids=lambda path: path.stem)
def test_peers_use_public_names_only(peer):
    """Users copy these files, so whatever they import has to keep working."""
    imports = re.findall(r"(?m)^from ((?:cpsolve|specialized)\S*) import (.*)", peer.read_text())
    used = {f"{module}.{name}" for module, names in imports for name in names.split(", ")}
    used |= set(re.findall(r"(?<!from )\bcpsolve\.\w+", peer.read_text()))
    assert set() < used <= surface.public_names().keys()
