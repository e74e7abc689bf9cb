"""Many small hosts against a few patterns, without the cost of a solve for each."""
