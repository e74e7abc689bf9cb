"""MCOIS: Russian dolls, tabu search, and parts of the smaller graph."""
