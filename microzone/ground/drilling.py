"""Where new boreholes would tell most.

The boreholes are chosen one at a time, each to take most from the kriging variance summed over the map. With
C the covariance of the errors between positions, and n the nugget variance, a borehole at j leaves

    C'ᵢₖ = Cᵢₖ − Cᵢⱼ·Cⱼₖ / (Cⱼⱼ + nⱼ),    and so takes    Σᵢ Cᵢⱼ² / (Cⱼⱼ + nⱼ)    from the sum.

That is the conditioning of a normal distribution on one value: Rasmussen and Williams (2006), Gaussian
Processes for Machine Learning, chapter 2. Which variances are summed is our own choice.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import solve
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from microzone.arrays import Floats, Integers
from microzone.ground.geostatistics.covariance import Covariance
from microzone.ground.geostatistics.neighbours import DataPoints
from microzone.ground.geostatistics.surface import KrigedSurface
from microzone.ground.model import GroundModel

# The present errors follow from this many nearest boreholes of each position, and at most this many in all.
_NEAREST_POINTS = 8
_MOST_POINTS = 2000
# The variance of the unknown mean, in sills. A value this large makes the errors those of ordinary kriging.
_MEAN_VARIANCE = 10.0
# This is added to the diagonal, in sills, so that coincident boreholes leave the matrix regular.
_JITTER = 1e-8
# Depths in m are taken as at least this, so that thin soil does not have a huge relative error.
_LEAST_DEPTH = 1.0
# Bedrock that nothing reaches is taken to be smooth, with this nugget and this many ranges across the area.
_BASIN_NUGGET = 0.01
_BASIN_RANGES_ACROSS = 8
# This keeps a position with no error from dividing by zero.
_TINY = 1e-30


class ErrorField(NamedTuple):
    """The errors of one quantity at the candidate positions.

    Attributes
    ----------
    covariance
        The covariance of the errors between each two positions.
    nugget_variance
        The variance that a new log at each position would share with no other position.
    """

    covariance: Floats
    nugget_variance: Floats

    @property
    def variance_of_new_log(self) -> Floats:
        """The variance of what a new log at each position would show."""
        return np.diag(self.covariance) + self.nugget_variance

    def scaled(self, factor: Floats) -> "ErrorField":
        """Return the errors multiplied by a factor at each position."""
        return ErrorField(self.covariance * np.outer(factor, factor), self.nugget_variance * factor**2)

    def variance_taken(self) -> Floats:
        """Return what a borehole at each position would take from the variance summed over all positions."""
        return (self.covariance**2).sum(axis=0) / (self.variance_of_new_log + _TINY)

    def add_borehole(self, position: int) -> None:
        """Change the covariance, in place, to what a borehole at this position would leave."""
        with_borehole = self.covariance[position]
        variance = self.variance_of_new_log[position] + _TINY
        self.covariance[...] -= np.outer(with_borehole, with_borehole / variance)


def best_positions(model: GroundModel, xy: Floats, count: int) -> tuple[Integers, Floats]:
    """Return which positions to drill, in order, and the fraction of the variance that is left after each.

    `xy` are positions spread evenly over the soil. The variance is that of ln Vs plus that of ln depth to
    bedrock, summed over them all. The new boreholes are taken to reach bedrock.
    """
    return choose_greedily(_error_fields(model, xy), min(count, len(xy)))


def choose_greedily(fields: list[ErrorField], count: int) -> tuple[Integers, Floats]:
    """Return the positions that in turn take most variance from `fields`, and the fraction left after each.

    The fields are changed in place.
    """
    chosen: list[int] = []
    variances = [sum(np.trace(field.covariance) for field in fields)]
    for _ in range(count):
        taken = np.sum([field.variance_taken() for field in fields], axis=0)
        # No position is drilled twice.
        taken[chosen] = -1
        best = int(taken.argmax())
        for field in fields:
            field.add_borehole(best)
        chosen.append(best)
        variances.append(variances[-1] - taken[best])
    return np.array(chosen), np.array(variances[1:]) / variances[0]


def kriging_errors(surface: KrigedSurface, xy: Floats) -> ErrorField:
    """Return the errors that kriging leaves in a surface at these positions.

        C = sill · (R₀₀ − R₁₀ᵀ·(R₁₁ + N)⁻¹·R₁₀)

    R is the correlation plus the variance of the mean, between positions (0) and data points (1). The
    diagonal matrix N holds the nugget and the points' error variances over the sill.
    """
    covariance = surface.covariance
    has_value = np.isfinite(surface.error_variance)
    if not has_value.any():
        return _errors_without_data(covariance, xy)
    points = surface.points.xy[has_value]
    used = _nearest_points(points, xy)
    points = points[used]
    error_variance = surface.error_variance[has_value][used]

    among_points = covariance.correlation(cdist(points, points)) + _MEAN_VARIANCE
    among_points += np.diag(covariance.nugget + error_variance / covariance.sill + _JITTER)
    to_positions = covariance.correlation(cdist(points, xy)) + _MEAN_VARIANCE
    in_sills = covariance.correlation(cdist(xy, xy)) + _MEAN_VARIANCE
    in_sills -= to_positions.T @ solve(among_points, to_positions, assume_a="pos")
    return ErrorField(covariance.sill * in_sills, np.full(len(xy), covariance.sill * covariance.nugget))


def _error_fields(model: GroundModel, xy: Floats) -> list[ErrorField]:
    """Return the errors of ln Vs, of ln depth where it is kriged, and of ln depth where it is unknown."""
    fields = [kriging_errors(model.soil.top_slowness, xy)]
    estimate, _ = model.estimate_at(xy)
    depth = np.maximum(estimate.columns.bedrock_depth, _LEAST_DEPTH)

    if model.bedrock.proven_surface:
        # The depth is kriged on another scale, so its errors are rescaled to those of ln(1 + depth).
        errors = kriging_errors(model.bedrock.proven_surface.kriged, xy)
        whole_deviation = np.log((estimate.depth_p84 + 1) / (depth + 1)).clip(0)
        log_deviation = np.sqrt(np.maximum(whole_deviation**2 - estimate.unknown**2, 0))
        fields.append(errors.scaled(log_deviation / np.sqrt(errors.variance_of_new_log)))

    if estimate.unknown.any():
        # The added metre gives a single position a range above zero.
        basin_range = DataPoints(xy).extent / _BASIN_RANGES_ACROSS + 1
        basin = Covariance(smoothness=1, range=basin_range, nugget=_BASIN_NUGGET)
        fields.append(_errors_without_data(basin, xy).scaled(estimate.unknown))
    return fields


def _errors_without_data(covariance: Covariance, xy: Floats) -> ErrorField:
    between_positions = covariance.sill * covariance.correlation(cdist(xy, xy))
    return ErrorField(between_positions, np.full(len(xy), covariance.sill * covariance.nugget))


def _nearest_points(points: Floats, xy: Floats) -> list[int]:
    """Return the points nearest to any position, then the second nearest and so on, each once."""
    count = min(_NEAREST_POINTS, len(points))
    _, nearest = KDTree(points).query(xy, k=range(1, count + 1))
    without_repeats = list(dict.fromkeys(nearest.T.ravel()))
    return without_repeats[:_MOST_POINTS]
