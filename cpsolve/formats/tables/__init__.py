"""Formats with rows and columns: edge lists, matrices, intervals and events."""
