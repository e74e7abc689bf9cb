"""Exact models of the four problems for CP-SAT and for ILP solvers. No solver is imported here."""
