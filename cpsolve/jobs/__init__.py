"""Doing many jobs here or on a cluster, and storing their outcomes. Experiments and long solves both build on it."""
