"""Kriging known depths of bedrock: as depths, or as elevations where that predicts them better."""

from typing import NamedTuple

import numpy as np

from microzone.arrays import Floats, Integers
from microzone.ground.depth.points import DepthPoints
from microzone.ground.geostatistics.fitting import FEWEST_FOR_FIT, LeaveOneOut
from microzone.ground.geostatistics.neighbours import DataPoints
from microzone.ground.geostatistics.surface import KrigedSurface, MappedPoints, SurfaceContext
from microzone.ground.geostatistics.thickness import LEAST_SILL, TaperedThickness
from microzone.ground.geostatistics.truncation import RANGE_PROBABILITIES, truncated_quantile
from microzone.ground.outline import Outline
from microzone.ground.terrain import Height

# Elevations are kriged if their error is below this fraction of that of depths, which is more than chance.
_BETTER_BY = 0.9
# With at least this many points, the elevations are kriged about a plane: the regional dip.
_FEWEST_FOR_DIP = 15
# The plane is level along an axis over which the points spread less than this fraction of their length.
_NARROWEST_SPREAD = 0.1
# Under a hill, bedrock lies no deeper than this multiple of the greatest depth that is known.
_GREATEST_MULTIPLE = 1.5
# This depth, in m, is added before errors are compared by their logarithms, so that no depth is 0.
_DEPTH_OFFSET = 1.0
# This keeps a surface with no error from dividing by zero.
_TINY = 1e-9


class ElevationTrial(NamedTuple):
    """The root-mean-square error of ln depth at left-out points, by kriging depths and elevations."""

    by_depth: float
    by_elevation: float

    @property
    def prefers_elevation(self) -> bool:
        """Whether the elevations predict the depths clearly better."""
        return self.by_elevation < _BETTER_BY * self.by_depth


class DepthSurface:
    """The depth of bedrock between points. It thins to nothing at `outcrop`.

    With a terrain model, `elevation`, cross-validation chooses between the two ways of kriging. The choice
    is kept in the `fits` of `context`, as the covariances are.

    Attributes
    ----------
    by_depth
        The kriged depth. It serves wherever the elevation is not kriged, as beyond the terrain model.
    trial
        The outcome of that cross-validation; None if too few points have an elevation.
    """

    def __init__(
        self, context: SurfaceContext, points: DepthPoints, outcrop: Outline, elevation: Height | None
    ) -> None:
        mapped_points = MappedPoints(DataPoints(points.xy), points.units)
        self.by_depth = TaperedThickness(
            "depth", context, mapped_points, points.depth, outcrop, points.scatter
        )
        self._by_elevation: _BedrockElevation | None = None
        self.trial: ElevationTrial | None = context.fits.get("elevation trial")
        if elevation is None or (self.trial and not self.trial.prefers_elevation):
            return
        on_terrain = np.flatnonzero(np.isfinite(elevation(points.xy)))
        if len(on_terrain) < FEWEST_FOR_FIT:
            return
        by_elevation = _BedrockElevation(context, points.take(on_terrain), elevation, self.by_depth)
        if self.trial is None:
            self.trial = self._try(by_elevation, points, on_terrain)
            context.fits["elevation trial"] = self.trial
        if self.trial.prefers_elevation:
            self._by_elevation = by_elevation

    @property
    def kriged(self) -> KrigedSurface:
        """The surface that is kriged, with its covariance."""
        return (self._by_elevation or self.by_depth).surface

    def at(self, xy: Floats, units: Integers) -> Floats:
        """Return the median depth in m and its 16th and 84th percentiles, shape (3, positions)."""
        depths = np.full((3, len(xy)), np.nan)
        if self._by_elevation:
            depths = self._by_elevation.at(xy, units)
        rest = np.isnan(depths[0])
        depths[:, rest] = self.by_depth.at(xy[rest], units[rest])
        return depths

    def _try(
        self, by_elevation: "_BedrockElevation", points: DepthPoints, on_terrain: Integers
    ) -> ElevationTrial:
        """Predict the points that have an elevation in both ways, each without itself."""
        left_out = LeaveOneOut(by_elevation.surface.points, np.ones(len(on_terrain), bool)).targets
        targets = points.take(on_terrain[left_out])

        def error(predicted: Floats) -> float:
            log_ratio = np.log((predicted + _DEPTH_OFFSET) / (targets.depth + _DEPTH_OFFSET))
            return float(np.sqrt(np.mean(log_ratio**2)))

        from_depths = self.by_depth.at(targets.xy, targets.units, without=on_terrain[left_out])
        from_elevations = by_elevation.at(targets.xy, targets.units, without=left_out)
        return ElevationTrial(error(from_depths[0]), error(from_elevations[0]))


class _BedrockElevation:
    """The elevation of bedrock, kriged about a plane, and the depth that it leaves under the terrain.

    Near outcrop the depth has the taper of `by_depth`.
    """

    def __init__(
        self, context: SurfaceContext, points: DepthPoints, elevation: Height, by_depth: TaperedThickness
    ) -> None:
        self._elevation = elevation
        self._by_depth = by_depth
        full_depth = by_depth.without_taper(points.xy, points.depth)
        self._greatest_depth = _GREATEST_MULTIPLE * full_depth.max()
        rock_elevation = elevation(points.xy) - full_depth

        self._centre = points.xy.mean(axis=0)
        self._dip = np.zeros(2)
        if len(points.xy) >= _FEWEST_FOR_DIP:
            about_mean = rock_elevation - rock_elevation.mean()
            self._dip, *_ = np.linalg.lstsq(points.xy - self._centre, about_mean, rcond=_NARROWEST_SPREAD)
        above_plane = rock_elevation - self._plane(points.xy)
        self.surface = KrigedSurface(
            "bedrock elevation",
            context,
            MappedPoints(DataPoints(points.xy), points.units),
            above_plane[:, None],
            error_variance=(points.scatter * full_depth) ** 2,
            assumed_sill=max(above_plane.var(), LEAST_SILL),
        )

    def at(self, xy: Floats, units: Integers, without: Integers | None = None) -> Floats:
        """Return the depths that `DepthSurface.at` does, or NaN beyond the terrain model.

        The error of the elevation is normal, but cut off at the ground: the map shows soil there.
        """
        above_plane, deviation = self.surface.at(self.surface.points.around(xy, without), units)
        deviation = deviation + _TINY
        mean_depth = np.minimum(
            self._elevation(xy) - self._plane(xy) - above_plane[:, 0], self._greatest_depth
        )
        depths = mean_depth + deviation * truncated_quantile(-mean_depth / deviation, RANGE_PROBABILITIES)
        return self._by_depth.taper(xy) * np.maximum(depths, 0)

    def _plane(self, xy: Floats) -> Floats:
        east, north = (xy - self._centre).T
        return self._dip[0] * east + self._dip[1] * north
