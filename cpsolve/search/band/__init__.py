"""MCOS and MCOIS on a band of cells, in memory to match: for similar graphs, and for any that are too large."""
