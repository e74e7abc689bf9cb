"""Experiments from a config file; docs/experiments.md describes the format and the output."""

from cpsolve.experiment.machine import peak_memory_mb
from cpsolve.experiment.results import load_results
from cpsolve.experiment.runner import run_experiment

__all__ = ["load_results", "peak_memory_mb", "run_experiment"]
