"""How well matched points fit in space."""
