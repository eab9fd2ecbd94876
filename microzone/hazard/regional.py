"""The regional intensity and the rock acceleration at any position."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from microzone.arrays import Floats
from microzone.hazard.scenario import near_fault_factor

# One value for the whole study, or a function of positions, such as a raster or a scenario.
NumberOrMap = float | Callable[[Floats], Floats]


@dataclass(frozen=True)
class RegionalHazard:
    """The intensity of average soil and the acceleration of rock, of which at least one is given.

    The link between them is that of the MSK-64 scale, in which acceleration doubles with each degree:

        a_soil = a₇ · 2^(I − 7),    a_rock = a_soil / r

    where a₇ is `intensity_7_acceleration`, in g, and r is `soil_over_rock`. A `scenario_intensity` is only
    shown for comparison.
    """

    given_intensity: NumberOrMap | None
    given_pga: NumberOrMap | None
    faults: np.ndarray | None
    soil_over_rock: float
    intensity_7_acceleration: float
    scenario_intensity: NumberOrMap | None = None

    @property
    def has_intensity(self) -> bool:
        """Whether the user gives the regional intensity. Increments are added to no other."""
        return self.given_intensity is not None

    def intensity(self, xy: Floats) -> Floats:
        """The intensity of average soil that the user or the scenario gives, in degrees of MSK-64."""
        return value_at(self.given_intensity or self.scenario_intensity or np.nan, xy)

    def degree_acceleration(self, intensity: Floats) -> Floats:
        """The acceleration that goes with an intensity, in g."""
        return self.intensity_7_acceleration * 2.0 ** (intensity - 7)

    def acceleration_degree(self, acceleration: Floats) -> Floats:
        """The intensity that goes with an acceleration in g."""
        return 7 + np.log2(acceleration / self.intensity_7_acceleration)

    def soil_acceleration(self, xy: Floats) -> Floats:
        """The acceleration of average soil, in g."""
        if self.has_intensity:
            return self.degree_acceleration(self.intensity(xy))
        return self.pga(xy) * self.soil_over_rock

    def pga(self, xy: Floats) -> Floats:
        """The peak acceleration of a rock outcrop, in g, raised near active faults."""
        if self.given_pga is None:
            far_from_faults = self.soil_acceleration(xy) / self.soil_over_rock
        else:
            far_from_faults = value_at(self.given_pga, xy)
        return far_from_faults * self.near_fault(xy)

    def near_fault(self, xy: Floats) -> Floats:
        """The factor on the rock acceleration for the nearness of an active fault."""
        if self.faults is None:
            return np.ones(len(xy))
        return near_fault_factor(self.faults, xy)


def value_at(given: NumberOrMap, xy: Floats) -> Floats:
    """The value at each position."""
    if callable(given):
        return given(xy)
    return np.full(len(xy), float(given))
