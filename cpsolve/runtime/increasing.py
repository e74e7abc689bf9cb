"""The longest increasing subsequence, by patience sorting in O(n log n)."""

from bisect import bisect_left

import numpy as np

from specialized.types import Array


def longest_increasing(values: Array) -> Array:
    """The positions of a longest strictly increasing subsequence.

    >>> longest_increasing(np.array([3, 1, 4, 2, 5])).tolist()
    [1, 3, 4]
    """
    lowest: list[int] = []  # the value in which a subsequence of each length can end
    lengths = []
    for value in values.tolist():
        lengths.append(bisect_left(lowest, value))
        lowest[lengths[-1] : lengths[-1] + 1] = [value]
    places: list[int] = []
    for place in reversed(range(len(lengths))):
        if lengths[place] == len(lowest) - 1 - len(places):
            places.append(place)
    return np.array(places[::-1], np.int64)
