"""Choosing a method, racing two, cross-checking an answer and replaying a disagreement."""
