"""Layering by depth, for logs that do not name their strata."""

import numpy as np

from microzone.arrays import Floats, Integers
from microzone.columns import SAME_DEPTH, Columns
from microzone.ground.geostatistics.neighbours import Neighbourhoods

# The base of a deep slice is this many times as deep as its top.
_GROWTH = 1.15
# The usual boundaries, in m: every metre to 12 m, every second metre to 30 m, and then ever farther apart.
_USUAL_BOUNDARIES = np.concatenate((np.arange(12.0), np.arange(12.0, 30, 2), 30 * _GROWTH ** np.arange(43)))


class DepthLayering:
    """Levels that lie at the same depths everywhere: the usual slices, or the logs' own layers if fewer.

    They go down to `greatest_depth`, in m.

    Attributes
    ----------
    boundaries
        The depths in m that bound the levels in each log, shape (logs, levels + 1).
    continues_above
        Whether each level is taken for the same soil as the level above it. All but the first are.
    level_units
        None, as a slice belongs to no one stratigraphic unit.
    """

    level_units: Integers | None = None

    def __init__(self, soil: Columns, greatest_depth: float) -> None:
        self._depths = _slice_boundaries(soil, greatest_depth)
        self.boundaries = np.tile(self._depths, (len(soil), 1))
        self.continues_above = np.arange(len(self._depths) - 1) > 0

    def thickness_at(
        self, xy: Floats, neighbourhoods: Neighbourhoods, units: Integers, depth: Floats
    ) -> Floats:
        """Return the thickness in m of each level down to `depth`, shape (positions, levels).

        Levels below the greatest depth are left off. The other arguments serve `BedLayering` alone.
        """
        level_count = np.searchsorted(self._depths, depth.max(initial=0))
        boundaries = self._depths[: level_count + 1]
        return np.clip(depth[:, None] - boundaries[:-1], 0, np.diff(boundaries))


def _slice_boundaries(soil: Columns, greatest_depth: float) -> Floats:
    """Return the depths at which the logs' layers meet, unless the usual slices are fewer."""
    bases = soil.top + soil.thickness
    logged = np.unique(np.append(0, bases).round(6))
    usual_count = np.searchsorted(_USUAL_BOUNDARIES, logged[-1])
    boundaries = logged if 1 < len(logged) <= usual_count else _USUAL_BOUNDARIES[: max(usual_count, 1) + 1]
    if greatest_depth > boundaries[-1] + SAME_DEPTH:
        return np.append(boundaries, greatest_depth)
    return boundaries
