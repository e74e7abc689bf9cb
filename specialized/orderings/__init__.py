"""Algorithms that find an ordering of an undirected graph, whose given order plays no part. Loops are ignored.

Each returns the vertices in their new order, or None if the graph has no such ordering. Each raises Stopped soon
after its `stop` flag is set.
"""
