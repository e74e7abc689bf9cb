"""Reading and writing graphs; docs/formats.md describes each format."""

from cpsolve.formats.read_graph import read, read_sharing
from cpsolve.formats.write_graph import write

__all__ = ["read", "read_sharing", "write"]
