"""A quantity over the whole map: the effects of the mapped units, and kriging of what they leave."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from microzone.arrays import Flags, Floats, Integers
from microzone.ground.geostatistics.covariance import Covariance, assumed_covariance, honouring_covariance
from microzone.ground.geostatistics.fitting import FEWEST_FOR_FIT, LeaveOneOut
from microzone.ground.geostatistics.kriging import KrigingSolution, krige
from microzone.ground.geostatistics.neighbours import DataPoints, Neighbourhoods
from microzone.ground.geostatistics.unit_effects import fit_unit_effects
from microzone.ground.units import UnitMap

# The coefficient of variation of a thickness that has too few points for a fit. It is our own guess.
ASSUMED_THICKNESS_SCATTER = 0.4
# This many points are too few for a fit, but they can show that an assumed sill is too low.
_FEWEST_FOR_SILL = 3


@dataclass(frozen=True)
class SurfaceContext:
    """What all the surfaces of one ground model share.

    `fits` records what was fitted, by the name of the surface. A surface that finds its name there fits
    nothing, so a model of nearly the same logs can be built quickly and with the same covariances.
    """

    unit_map: UnitMap
    fits: dict[str, Any] = field(default_factory=dict)


class MappedPoints(NamedTuple):
    """Data points, and the mapped unit in which each lies."""

    points: DataPoints
    units: Integers

    def only(self, chosen: Flags) -> "MappedPoints":
        """Return the chosen points, with a search of their own."""
        return MappedPoints(DataPoints(self.points.xy[chosen]), self.units[chosen])


class KrigedSurface:
    """One or more quantities that are kriged with one covariance, about the effects of the mapped units.

        value at a position = effect of its unit + Σ weight · (value at a point − effect of that point's unit)

    Parameters
    ----------
    name
        The key of the covariance in the `fits` of `context`.
    values
        The quantities, shape (points, quantities). A point with any NaN is left out.
    error_variance
        The variance of each point's own measurement.
    covariance
        The covariance, if it is known. Otherwise one is fitted, or with too few points assumed.
    assumed_sill
        The least sill of an assumed covariance.

    Attributes
    ----------
    fitted
        Whether there are enough points to fit a covariance.
    unit_effects
        What each mapped unit adds, shape (units, quantities). The last row is for off the map.
    """

    def __init__(
        self,
        name: str,
        context: SurfaceContext,
        mapped_points: MappedPoints,
        values: Floats,
        error_variance: Floats | float = 0.0,
        covariance: Covariance | None = None,
        assumed_sill: float = 1.0,
    ) -> None:
        self.points, units = mapped_points
        self.error_variance = np.where(np.isnan(values).any(axis=1), np.inf, error_variance)
        left_out = LeaveOneOut(self.points, np.isfinite(self.error_variance))
        self.is_fitted = len(left_out.targets) >= FEWEST_FOR_FIT

        known_covariance = covariance or context.fits.get(name)
        if known_covariance:
            self.covariance: Covariance = known_covariance
        elif self.is_fitted:
            self.covariance = left_out.fit(values, self.error_variance)
        else:
            self.covariance = assumed_covariance(self.points, assumed_sill)
            if len(left_out.targets) >= _FEWEST_FOR_SILL:
                tried = left_out.score(self.covariance, values, self.error_variance).covariance
                self.covariance = max(self.covariance, tried, key=lambda covariance: covariance.sill)

        # With a handful of points, a surface runs on under a contact. The exception is the soil's Vs, which
        # brings its covariance with it and may step there.
        unit_count = context.unit_map.unit_count
        if self.is_fitted or covariance is not None:
            self.unit_effects = fit_unit_effects(
                left_out, self.covariance, values, self.error_variance, units, unit_count
            )
        else:
            self.unit_effects = np.zeros((unit_count, values.shape[1]))
        self._residuals = values - self.unit_effects[units]

        if not known_covariance and self.unit_effects.any():
            # The first fit took the steps between units for part of the covariance.
            self.covariance = left_out.fit(self._residuals, self.error_variance)
        context.fits[name] = self.covariance
        self._greatest_variance = _greatest_variance(values, self.error_variance, assumed_sill)

    def at(self, neighbourhoods: Neighbourhoods, units: Integers) -> tuple[Floats, Floats]:
        """Return the values, shape (positions, quantities), and the standard deviation at each position."""
        return self._estimate(self._krige(neighbourhoods), units)

    def without_overshoot_at(self, neighbourhoods: Neighbourhoods, units: Integers) -> tuple[Floats, Floats]:
        """Return values and standard deviations from weights that are never negative.

        No gradient is then carried on beyond the points.
        """
        return self._estimate(self._krige(neighbourhoods).without_negative_weights(), units)

    def _krige(self, neighbourhoods: Neighbourhoods) -> KrigingSolution:
        covariance = honouring_covariance(self.covariance, self.points)
        return krige(self.points, neighbourhoods, covariance, self.error_variance)

    def _estimate(self, kriging: KrigingSolution, units: Integers) -> tuple[Floats, Floats]:
        values = kriging.mean(self._residuals) + self.unit_effects[units]
        variance = np.minimum(kriging.variance, self._greatest_variance)
        return values, np.sqrt(variance)


def _greatest_variance(values: Floats, error_variance: Floats, assumed_sill: float) -> float:
    """Return the limit of the kriging variance: that of the difference between two unrelated points.

    A fit within one cluster says nothing of the sill, and would let the variance grow without limit.
    """
    has_value = np.isfinite(error_variance)
    if not has_value.any():
        return 2 * assumed_sill
    observed_variance = values[has_value].var(axis=0).max() + error_variance[has_value].min()
    return 2 * max(observed_variance, assumed_sill)
