"""A thickness that wedges out at an outline, such as that of the soil at the edge of an outcrop."""

from typing import NamedTuple

import numpy as np
from scipy.special import boxcox1p, inv_boxcox1p

from microzone.arrays import Floats, Integers
from microzone.ground.geostatistics.fitting import FEWEST_FOR_FIT, LeaveOneOut
from microzone.ground.geostatistics.neighbours import DataPoints
from microzone.ground.geostatistics.surface import (
    ASSUMED_THICKNESS_SCATTER,
    KrigedSurface,
    MappedPoints,
    SurfaceContext,
)
from microzone.ground.outline import Outline

# The candidates for the Box-Cox power, from a linear scale to a logarithmic one.
_POWERS = (1.0, 0.5, 0.0)
# The covariance with which the candidates are compared is fitted at this power.
_MIDDLE_POWER = 0.5
# Thicknesses that differ by more than this ratio take that power even if they are too few for a fit. On a
# linear scale the greatest would swamp the rest.
_WIDE_RATIO = 10
# The candidates for the width of the taper, in m.
_WIDTHS = 25 * 2.0 ** np.arange(9)
# Without a fit, the width is this percentile of the points' distances from the outline, up to a limit in m.
_DEFAULT_WIDTH_PERCENTILE = 10
_WIDEST_DEFAULT = 500
# A mapped contact may lie this far from the true one, in m.
_CONTACT_ERROR = 10.0
# A smooth covariance carries a gradient on beyond the last point. The thickness stays between these multiples
# of the least and the greatest that were observed.
_LEAST_MULTIPLE = 0.5
GREATEST_MULTIPLE = 1.25
# A thickness of zero everywhere still needs a sill above zero.
LEAST_SILL = 1e-12


class ThicknessTransform(NamedTuple):
    """The change from a thickness t, at a distance d from the outline, to the value z that is kriged.

        taper = 1 − (1 − d / width)²  within `width` of the outline, and 1 beyond
        T     = t / taper,  the thickness that there would be with no outline near
        z     = ((1 + T)^power − 1) / power,  or ln(1 + T) if the power is 0

    All lengths are in m. The last step is that of Box and Cox (1964), An analysis of transformations, Journal
    of the Royal Statistical Society B 26. The taper is our own.
    """

    width: float
    power: float

    def taper(self, distance: Floats) -> Floats:
        """Return the fraction of the full thickness that is present at each distance from the outline."""
        return 1 - np.maximum(1 - distance / self.width, 0) ** 2

    def apply(self, thickness: Floats, scatter: Floats | float, distance: Floats) -> tuple[Floats, Floats]:
        """Return z for observed thicknesses, and the variance of its error.

        `scatter` is the standard deviation of ln thickness. Close to the outline, a misplaced contact adds
        to it. Both are carried to z to first order, by dz / d(ln T) = T · (1 + T)^(power − 1).
        """
        distance = np.maximum(distance, _CONTACT_ERROR)
        taper = self.taper(distance)
        full_thickness = thickness / taper
        contact_scatter = (1 - taper) * (_CONTACT_ERROR / distance) ** 2
        derivative = full_thickness * (1 + full_thickness) ** (self.power - 1)
        error_variance = (scatter**2 + contact_scatter**2) * derivative**2
        return boxcox1p(full_thickness, self.power), error_variance

    def log_jacobian(self, thickness: Floats, distance: Floats) -> Floats:
        """Return ln(dz / dt), which turns a log-likelihood of z into one of the thickness itself."""
        taper = self.taper(np.maximum(distance, _CONTACT_ERROR))
        return (self.power - 1) * np.log1p(thickness / taper) - np.log(taper)


class TaperedThickness:
    """A thickness in m that is kriged between points and thins to nothing at an outline.

    `name` is the key of its fits in `context`, and `scatter` is the standard deviation of ln thickness at
    each point. The attribute `surface` holds the kriged values of its `ThicknessTransform`.
    """

    def __init__(
        self,
        name: str,
        context: SurfaceContext,
        mapped_points: MappedPoints,
        thickness: Floats,
        outline: Outline,
        scatter: Floats | float = 0.0,
    ) -> None:
        self._outline = outline
        distance = outline.distance(mapped_points.points.xy)
        key = f"{name} transform"
        if key not in context.fits:
            context.fits[key] = fit_transform(mapped_points.points, thickness, scatter, distance)
        self._transform: ThicknessTransform = context.fits[key]
        power = self._transform.power

        values, error_variance = self._transform.apply(thickness, scatter, distance)
        full_thickness = inv_boxcox1p(values, power)
        mean_thickness = full_thickness.mean()
        assumed_deviation = ASSUMED_THICKNESS_SCATTER * mean_thickness * (1 + mean_thickness) ** (power - 1)
        sill = max(values.var(), assumed_deviation**2, LEAST_SILL)
        self.surface = KrigedSurface(
            name, context, mapped_points, values[:, None], error_variance, assumed_sill=sill
        )
        self._least_value = boxcox1p(full_thickness.min() * _LEAST_MULTIPLE, power)
        self._greatest_value = boxcox1p(full_thickness.max() * GREATEST_MULTIPLE, power)

    def at(
        self, xy: Floats, units: Integers, without: Integers | None = None
    ) -> tuple[Floats, Floats, Floats]:
        """Return the median thickness at each position, and its 16th and 84th percentiles.

        `without` names one data point for each position to ignore.
        """
        values, deviation = self.surface.at(self.surface.points.around(xy, without), units)
        median = np.clip(values[:, 0], self._least_value, self._greatest_value)
        taper = self.taper(xy)

        def thickness(values: Floats) -> Floats:
            return taper * inv_boxcox1p(np.maximum(values, 0), self._transform.power)

        return thickness(median), thickness(median - deviation), thickness(median + deviation)

    def taper(self, xy: Floats) -> Floats:
        """Return the fraction of the full thickness that is present at each position."""
        distance = self._outline.distance(xy, within=self._transform.width)
        return self._transform.taper(distance)

    def without_taper(self, xy: Floats, thickness: Floats) -> Floats:
        """Return the thickness that there would be at these positions with no outline near."""
        return thickness / self._transform.taper(np.maximum(self._outline.distance(xy), _CONTACT_ERROR))


def fit_transform(
    points: DataPoints, thickness: Floats, scatter: Floats | float, distance: Floats
) -> ThicknessTransform:
    """Return the width and the power under which the thicknesses that are left out are likeliest.

    `distance` is that of each point from the outline, in m. With too few points for a fit, the taper ends
    before most of the points, and the scale is linear unless the thicknesses differ widely.
    """
    near_distance = np.percentile(np.minimum(distance, _WIDEST_DEFAULT), _DEFAULT_WIDTH_PERCENTILE)
    default_width = float(max(near_distance, _WIDTHS[0]))
    left_out = LeaveOneOut(points, np.ones(len(points), bool))
    if len(left_out.targets) < FEWEST_FOR_FIT:
        differ_widely = thickness.max() > _WIDE_RATIO * thickness[thickness > 0].min(initial=np.inf)
        return ThicknessTransform(default_width, _MIDDLE_POWER if differ_widely else 1.0)

    middle = ThicknessTransform(default_width, _MIDDLE_POWER)
    values, error_variance = middle.apply(thickness, scatter, distance)
    covariance = left_out.fit(values[:, None], error_variance)

    def misfit(transform: ThicknessTransform) -> float:
        values, error_variance = transform.apply(thickness, scatter, distance)
        misfit_of_values = left_out.score(covariance, values[:, None], error_variance).misfit
        log_jacobian = transform.log_jacobian(thickness, distance)
        return misfit_of_values - 2 * log_jacobian[left_out.targets].mean()

    # The points can tell nothing of a taper that holds none of them, or that goes far beyond them all.
    testable = (distance.min() < _WIDTHS) & (2 * distance.max() > _WIDTHS)
    widths = [default_width, *_WIDTHS[testable]]
    return min((ThicknessTransform(width, power) for width in widths for power in _POWERS), key=misfit)
