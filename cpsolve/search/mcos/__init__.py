"""MCOS: branch and bound on a Lagrangian relaxation."""
