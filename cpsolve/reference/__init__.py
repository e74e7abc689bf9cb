"""Short, plain second implementations for the cross-check. They share no code with any method.

Each module states one algorithm. Its `prepare(instance)` returns a `Solver`, or raises NotApplicable with the cause.
"""
