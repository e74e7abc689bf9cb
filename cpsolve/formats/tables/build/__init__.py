"""From columns and their schema to a graph or a log."""
