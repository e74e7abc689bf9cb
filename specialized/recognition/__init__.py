"""The tests of the paper's orderings, and the measures by which an algorithm is chosen."""
