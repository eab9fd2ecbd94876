"""The scale of depth on which a short log stays readable above deep filled soil."""

import math

# The logged soil gets a scale of its own if the whole column is more than this many times as deep.
_DEEP_FILL_RATIO = 3
# That scale ends on a multiple of this depth, in m.
_ROUND_DEPTH = 10


def enlarged_depth(log_depth: float, column_depth: float) -> float | None:
    """The depth in m above which a column is drawn enlarged, or None if one scale serves for all of it.

    >>> enlarged_depth(17, 320), enlarged_depth(17, 45)
    (20, None)
    """
    depth = _ROUND_DEPTH * max(math.ceil(log_depth / _ROUND_DEPTH), 1)
    return depth if column_depth > _DEEP_FILL_RATIO * depth else None
