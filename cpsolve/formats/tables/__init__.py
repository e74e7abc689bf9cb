"""Tables are read in three steps. `load` gives typed columns, `describe` a schema, and `build` the graph or log.

Only `describe` guesses, and it reports each guess that has a rival.
"""
