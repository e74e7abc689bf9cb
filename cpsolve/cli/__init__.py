"""The `cpsolve` command. Only the command line is public here, not the Python names."""

from cpsolve.cli.app import main

__all__ = ["main"]
