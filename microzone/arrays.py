"""Array types, and index arithmetic for ragged batches.

A ragged batch keeps groups of unequal size, such as the layers of many soil columns, end to end in one array.
"""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating]
Integers = NDArray[np.integer]
Flags = NDArray[np.bool_]


def offsets_of(counts: Integers) -> Integers:
    """Find where each group of `counts` items starts, and where the last one ends.

    >>> offsets_of(np.array([2, 0, 3])).tolist()
    [0, 2, 2, 5]
    """
    return np.concatenate(([0], np.cumsum(counts))).astype(np.int64)


def ranks_within(counts: Integers) -> Integers:
    """Number the items of each group from 0, for groups of `counts` items.

    >>> ranks_within(np.array([2, 0, 3])).tolist()
    [0, 1, 0, 1, 2]
    """
    offsets = offsets_of(counts)
    item_count = offsets[-1]
    group_starts = offsets[:-1]
    return np.arange(item_count) - np.repeat(group_starts, counts)


def sum_by(group: Integers, values: np.ndarray, count: int) -> Floats:
    """Sum the values of each of `count` groups.

    >>> sum_by(np.array([0, 0, 2]), np.array([1, 2, 4]), 3).tolist()
    [3.0, 0.0, 4.0]
    """
    return np.bincount(group, values, count).astype(float)
