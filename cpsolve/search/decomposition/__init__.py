"""Counting and deciding embeddings by the shape of the pattern, with enumeration only where its edges cross."""
