"""Where the evidence places bedrock closely enough for it to count as reached."""

import numpy as np
from scipy.spatial import KDTree

from microzone.arrays import Flags, Floats
from microzone.ground.depth.points import DepthPoints
from microzone.ground.depth.surface import DepthSurface
from microzone.ground.geostatistics.covariance import assumed_covariance
from microzone.ground.geostatistics.kriging import krige
from microzone.ground.geostatistics.neighbours import DataPoints

# Bedrock is placed under a short log only if one of this many nearest points found bedrock as deep, and the
# 84th percentile of the kriged depth is at most this many times the depth.
_NEAREST_POINTS = 12
_GREATEST_P84_RATIO = 1.6
# As the weight of the points where bedrock is placed grows from the first of these to the second, it comes to
# be placed between them too.
_WEIGHTS_OF_PLACED = (0.3, 0.6)


def placed_by_neighbours(proven_surface: DepthSurface, points: DepthPoints) -> Flags:
    """Return the points near which bedrock was found at least as deep, and is interpolated closely."""
    # The nearest point of all is the point itself.
    count = min(_NEAREST_POINTS + 1, len(points.xy))
    _, nearest = KDTree(points.xy).query(points.xy, k=range(1, count + 1))
    found_as_deep = points.proven[nearest] & (points.depth[nearest] >= points.depth[:, None])

    best, _, p84 = proven_surface.at(points.xy, points.units)
    is_close = p84 <= _GREATEST_P84_RATIO * np.maximum(best, points.depth)
    return found_as_deep.any(axis=1) & is_close


class Placement:
    """How far bedrock is placed between points, by indicator kriging of whether it is `placed` at each."""

    def __init__(self, xy: Floats, placed: Flags) -> None:
        self._points = DataPoints(xy)
        self._placed = placed

    def at(self, xy: Floats) -> Floats:
        """Return 1 where bedrock is placed, 0 where it is not, and a fraction in between."""
        if self._placed.all() or not self._placed.any():
            return np.full(len(xy), float(self._placed.all()))
        points = self._points
        kriging = krige(points, points.around(xy), assumed_covariance(points)).without_negative_weights()
        return np.interp(kriging.mean(self._placed.astype(float)), _WEIGHTS_OF_PLACED, (0, 1))
