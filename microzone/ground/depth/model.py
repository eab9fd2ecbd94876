"""The depth of bedrock at any position."""

from functools import partial
from typing import NamedTuple

import numpy as np

from microzone.arrays import Flags, Floats, Integers
from microzone.basis import DepthBasis
from microzone.columns import Columns
from microzone.ground.bedrock import GivenBedrock
from microzone.ground.depth.placement import Placement, placed_by_neighbours
from microzone.ground.depth.points import DepthPoints, depth_points
from microzone.ground.depth.priors import generic_prior, with_unit_priors
from microzone.ground.depth.short_logs import deepen_by_short_logs
from microzone.ground.depth.surface import DepthSurface
from microzone.ground.geostatistics.covariance import assumed_covariance
from microzone.ground.geostatistics.kriging import krige
from microzone.ground.geostatistics.neighbours import DataPoints
from microzone.ground.geostatistics.surface import SurfaceContext
from microzone.ground.terrain import Height

# Estimated bedrock lies at least this far below a log's end, in m, or the log would count as having met it.
LEAST_GAP = 0.1
# The 16th percentile of a depth is at least this fraction of it.
SHALLOWEST_FRACTION = 0.05


class BedrockDepth(NamedTuple):
    """The depth of bedrock at positions.

    Attributes
    ----------
    best, p16, p84
        The best estimate and its 16th and 84th percentiles, in m.
    placement
        1 where bedrock counts as reached. It falls to 0 towards the logs under which nothing places it.
    basis
        The `DepthBasis` that has most weight.
    unknown
        The part of the standard deviation of ln depth that is due to short logs, and not to interpolation.
    period_weight
        The weight of the depths that were inferred from measured periods.
    """

    best: Floats
    p16: Floats
    p84: Floats
    placement: Floats
    basis: Integers
    unknown: Floats
    period_weight: Floats

    @classmethod
    def exactly(cls, depth: Floats, basis: DepthBasis = DepthBasis.GIVEN_DEPTH) -> "BedrockDepth":
        """Return depths that have no error."""
        count = len(depth)
        return cls(
            best=depth.copy(),
            p16=depth.copy(),
            p84=depth.copy(),
            placement=np.ones(count),
            basis=np.full(count, basis),
            unknown=np.zeros(count),
            period_weight=np.zeros(count),
        )

    @property
    def reaches_bedrock(self) -> Flags:
        """Where the logs or the project place bedrock."""
        return self.placement == 1

    def take(self, index: Integers | Flags) -> "BedrockDepth":
        """Return the depths at some of the positions."""
        return BedrockDepth._make(values[index] for values in self)

    def put(self, index: Integers | Flags, depths: "BedrockDepth") -> None:
        """Overwrite the depths at some of the positions."""
        for own_values, new_values in zip(self, depths, strict=True):
            own_values[index] = new_values


class BedrockModel:
    """The depth of bedrock: kriged from where it is proven, and deepened by the logs that stop short.

    Parameters
    ----------
    logs, xy
        The boreholes and their positions.
    outcrop, typical_depth
        By mapped unit, whether it is bare rock, and the depth in m in its typical column or NaN.
    elevation
        The terrain model, if there is one.

    Attributes
    ----------
    proven_surface
        The surface through the proven depths alone, or None if there are none.
    placed
        Whether bedrock is placed under each log, by the log itself or by the evidence around it.
    under_logs, basis_under_logs
        The best estimate of the depth under each log, in m, and its `DepthBasis`.
    """

    def __init__(
        self,
        context: SurfaceContext,
        logs: Columns,
        xy: Floats,
        given: GivenBedrock,
        outcrop: Flags,
        typical_depth: Floats,
        elevation: Height | None,
    ) -> None:
        self._raster = given.raster
        self._outcrop = outcrop
        outline = context.unit_map.outline_of(outcrop)
        surface_through = partial(DepthSurface, context, outcrop=outline, elevation=elevation)
        points = depth_points(logs, xy, given, context.unit_map, outcrop)
        placed = np.concatenate((logs.reaches_bedrock, np.ones(len(given.xy), bool)))

        self.proven_surface: DepthSurface | None = None
        proven_on_soil = points.proven & points.on_soil
        if proven_on_soil.any():
            self.proven_surface = surface_through(points.take(proven_on_soil))
            placed |= placed_by_neighbours(self.proven_surface, points)
        else:
            placed &= ~points.on_soil
        if not (self.proven_surface and self.proven_surface.trial):
            # Depths that are only estimated cannot show whether bedrock follows the terrain.
            surface_through = partial(surface_through, elevation=None)
        self._placement = Placement(points.xy[points.on_soil], placed[points.on_soil])
        self.placed = placed[: len(logs)]

        generic = generic_prior(logs.logged_soil(), given.unknown_bedrock)
        prior = with_unit_priors(generic, points, typical_depth)
        # What the user says of a unit or of the whole area counts, unless a depth is proven in the unit.
        user_describes = np.isfinite(typical_depth[points.units]) | (given.unknown_bedrock is not None)
        follows_prior = user_describes & ~np.isin(points.units, points.units[points.proven])
        self._deepened = deepen_by_short_logs(
            points, prior, placed, follows_prior, self.proven_surface, surface_through
        )
        self._surface_points = DataPoints(self._deepened.points.xy)
        self.under_logs, self.basis_under_logs = self._under(points.take(np.arange(len(logs))))

    def at(self, xy: Floats, units: Integers) -> BedrockDepth:
        """Return the depth at positions: 0 on outcrop, else from the raster, else by interpolation."""
        mapped = self._raster(xy) if self._raster else np.full(len(xy), np.nan)
        on_outcrop = self._outcrop[units]
        mapped[on_outcrop] = 0
        depth = BedrockDepth.exactly(mapped)
        depth.basis[on_outcrop] = DepthBasis.GEOLOGICAL_UNIT
        unmapped = np.isnan(mapped)
        depth.put(unmapped, self._interpolated(xy[unmapped], units[unmapped]))
        return depth

    def _under(self, logs: DepthPoints) -> tuple[Floats, Integers]:
        """Return the depth under each log and its basis. A short log on mapped outcrop ends on the rock."""
        depth = logs.depth.copy()
        basis = np.where(logs.proven, logs.basis, DepthBasis.GEOLOGICAL_UNIT)
        short = ~logs.proven & logs.on_soil
        estimate = self._interpolated(logs.xy[short], logs.units[short])
        depth[short] = np.maximum(estimate.best, depth[short] + LEAST_GAP)
        basis[short] = estimate.basis
        return depth, basis

    def _interpolated(self, xy: Floats, units: Integers) -> BedrockDepth:
        """Krige the depth, and widen its range by the doubts of the points that it is kriged from."""
        best, p16, p84 = self._deepened.surface.at(xy, units)
        placement = self._placement.at(xy)
        basis_weights, deviations = self._weights_and_deviations(xy)
        # Where bedrock is placed, the depth has evidence, whatever lies farther off.
        basis_weights[placement == 1, DepthBasis.GENERIC_PROFILE] = -1

        has_soil = best > 0
        ratio_below = np.divide(p16, best, out=np.ones(len(xy)), where=has_soil).clip(SHALLOWEST_FRACTION)
        ratio_above = np.divide(p84, best, out=np.ones(len(xy)), where=has_soil)
        return BedrockDepth(
            best=best,
            p16=best * np.exp(-np.hypot(np.log(ratio_below), deviations[:, 0])),
            p84=best * np.exp(np.hypot(np.log(ratio_above), deviations[:, 1])),
            placement=placement,
            basis=basis_weights.argmax(axis=1),
            unknown=deviations.mean(axis=1),
            period_weight=basis_weights[:, DepthBasis.MEASURED_PERIOD],
        )

    def _weights_and_deviations(self, xy: Floats) -> tuple[Floats, Floats]:
        """Return the weight of each `DepthBasis` at positions, and the mean deviations of the points."""
        has_basis = self._deepened.points.basis[:, None] == np.arange(len(DepthBasis))
        by_point = np.column_stack((has_basis, self._deepened.deviations))
        if (by_point == by_point[0]).all():
            means = np.tile(by_point[0], (len(xy), 1))
        else:
            points = self._surface_points
            kriging = krige(points, points.around(xy), assumed_covariance(points))
            means = kriging.without_negative_weights().mean(by_point)
        return means[:, : len(DepthBasis)], means[:, len(DepthBasis) :]
