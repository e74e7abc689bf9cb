"""Experiments from a config file; docs/experiments.md describes the format and the output."""

from cpsolve.experiment.runner import run_experiment
from cpsolve.experiment.store import load_results

__all__ = ["load_results", "run_experiment"]
