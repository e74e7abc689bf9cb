"""A long solve as a list of parts. Each part is the same question with further candidates."""
