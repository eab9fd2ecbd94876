"""The logs and the given points as one table of evidence of the depth of bedrock."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from microzone.arrays import Flags, Floats, Integers
from microzone.basis import DepthBasis
from microzone.columns import Columns
from microzone.ground.bedrock import GivenBedrock
from microzone.ground.units import UnitMap

# Evidence reaches this distance in m. If it is more, it reaches this multiple of this percentile of the
# distances from each point to its nearest neighbour.
LEAST_RANGE = 2000.0
_RANGE_IN_SPACINGS = 3
_SPACING_PERCENTILE = 90


class DepthPoints(NamedTuple):
    """Points with evidence of the depth of bedrock.

    Attributes
    ----------
    xy, units
        The position of each, and the mapped unit there.
    depth
        The depth of bedrock in m where it is `proven`, and elsewhere a lower bound of it.
    scatter
        The standard deviation of ln depth.
    basis
        The kind of evidence, as a `DepthBasis`.
    on_soil
        False on mapped outcrop. Those points are not interpolated.
    """

    xy: Floats
    units: Integers
    depth: Floats
    scatter: Floats
    basis: Integers
    proven: Flags
    on_soil: Flags

    def take(self, chosen: Flags | Integers) -> "DepthPoints":
        """Return some of the points."""
        return DepthPoints._make(values[chosen] for values in self)


def depth_points(
    logs: Columns, log_xy: Floats, given: GivenBedrock, unit_map: UnitMap, outcrop: Flags
) -> DepthPoints:
    """Return a point for each log, and after them one for each given point. `outcrop` is by unit."""
    # A log that was taken down to the given points says no more than they do, so it proves nothing.
    log_proves = logs.reaches_bedrock if given.is_everywhere else logs.ends_on_bedrock
    log_depth = np.where(log_proves, logs.bedrock_depth, logs.log_depth)
    point_basis = np.where(given.from_period, DepthBasis.MEASURED_PERIOD, DepthBasis.GIVEN_DEPTH)

    xy = np.vstack((log_xy, given.xy))
    units = unit_map.unit_at(xy)
    on_soil = ~outcrop[units]
    if not on_soil.any():
        # There is nothing else to interpolate from.
        on_soil[:] = True
    return DepthPoints(
        xy=xy,
        units=units,
        depth=np.concatenate((log_depth, given.depth)),
        scatter=np.concatenate((np.zeros(len(logs)), np.broadcast_to(given.scatter, len(given.xy)))),
        basis=np.concatenate((logs.depth_basis, point_basis)),
        proven=np.concatenate((log_proves, np.ones(len(given.xy), bool))),
        on_soil=on_soil,
    )


def range_of_evidence(xy: Floats) -> float:
    """Return the distance in m up to which points say anything of the ground: more if they are sparse."""
    xy = np.unique(xy, axis=0)
    if len(xy) < 2:
        return LEAST_RANGE
    # The nearest point of all is the point itself.
    to_nearest_other, _ = KDTree(xy).query(xy, k=[2])
    spacing = float(np.percentile(to_nearest_other, _SPACING_PERCENTILE))
    to_the_hundred = round(_RANGE_IN_SPACINGS * spacing, -2)
    return max(LEAST_RANGE, to_the_hundred)
