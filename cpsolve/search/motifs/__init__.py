"""Motifs in event logs, in memory linear in the log."""
