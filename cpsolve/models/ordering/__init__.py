"""The CP-SAT model of an order of the vertices."""
