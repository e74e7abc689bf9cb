"""The table of stages and the planner; cross-checking an answer, and replaying a disagreement."""
