"""Regional shaking from one earthquake, by the relations that Khachiyan (2001) gathers."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from microzone.arrays import Floats


class _Attenuation(NamedTuple):
    """The coefficients of one region's relation for peak acceleration, as in `Scenario.pga`."""

    constant: float  # α
    per_magnitude: float  # β
    per_kilometre: float  # b
    depth_term: float  # h₀, in km
    standard_deviation: float  # σ, of lg a


# The coefficients are those of Khachiyan's table 2.7.
_ATTENUATION = {
    "europe": _Attenuation(-1.09, 0.238, -0.00050, 6.0, 0.278),  # Ambraseys and Bommer (1991)
    "western-usa": _Attenuation(-1.03, 0.248, -0.00196, 6.6, 0.249),  # after Joyner and Boore (1981)
}
# The relations for acceleration hold for foci down to this depth, in km.
DEEPEST_FOCUS = 25.0
# The MSK-64 scale runs between these degrees.
_LOWEST_DEGREE = 1
_HIGHEST_DEGREE = 12

# Peak acceleration is multiplied by each factor within its distance, in m, of an active fault.
_INNER_DISTANCE = 5000
_INNER_FACTOR = 1.5
_OUTER_DISTANCE = 10_000
_OUTER_FACTOR = 1.2


@dataclass(frozen=True)
class Scenario:
    """An earthquake, taken as a point. Its methods take places as map coordinates in m, shape (places, 2).

    Attributes
    ----------
    magnitude
        The surface-wave magnitude M.
    xy
        The epicentre, in map coordinates.
    depth
        The focal depth h, in km.
    attenuation
        The region whose relation gives the acceleration: "europe" or "western-usa".
    percentile
        50 for the median acceleration, or 84 for one standard deviation above it.
    """

    magnitude: float
    xy: tuple[float, float]
    depth: float
    attenuation: str
    percentile: int

    def distance(self, xy: Floats) -> Floats:
        """The epicentral distance D of each place, in km."""
        east, north = (xy - self.xy).T
        return np.hypot(east, north) / 1000

    def intensity(self, xy: Floats) -> Floats:
        """The intensity of each place in MSK-64 degrees, by Gutenberg, Richter and Shebalin.

        I = 1.5·M − 3.5·lg R + 3, with R = √(D² + h²) in km: Khachiyan's equation 1.99.
        """
        hypocentral_distance = np.hypot(self.distance(xy), self.depth)
        intensity = 1.5 * self.magnitude - 3.5 * np.log10(hypocentral_distance) + 3
        return np.clip(intensity, _LOWEST_DEGREE, _HIGHEST_DEGREE)

    def pga(self, xy: Floats) -> Floats:
        """The peak horizontal acceleration a of each place, in g, which is taken to be that of rock.

        lg a = α + β·M − lg r + b·r + σ·P, with r = √(D² + h₀²) in km: Khachiyan's section 2.10. P is 0 for
        the median and 1 for the 84th percentile. The fitted h₀ stands in for the focal depth.
        """
        relation = _ATTENUATION[self.attenuation]
        distance = np.hypot(self.distance(xy), relation.depth_term)
        source_term = relation.constant + relation.per_magnitude * self.magnitude
        exponent = source_term + relation.per_kilometre * distance
        if self.percentile == 84:
            exponent = exponent + relation.standard_deviation
        return 10**exponent / distance


def equivalent_distance(magnitude: float, pga: Floats) -> Floats:
    """The distance in km at which an earthquake gives each acceleration in g, by the relation for the USA."""
    distances = np.geomspace(300, 0.5, 200)
    scenario = Scenario(magnitude, (0, 0), depth=0, attenuation="western-usa", percentile=50)
    accelerations = scenario.pga(np.column_stack((1000 * distances, np.zeros(len(distances)))))
    return np.interp(pga, accelerations, distances)


def near_fault_factor(faults: np.ndarray, xy: Floats) -> Floats:
    """The factor on each place's peak acceleration: 1.5 within 5 km of a fault, 1.2 within 10 km, else 1.

    Khachiyan (2001) takes it from practice in the United States. The faults are lines in map coordinates.
    """
    pairs, distance = shapely.STRtree(faults).query_nearest(
        shapely.points(xy), max_distance=_OUTER_DISTANCE, return_distance=True, all_matches=False
    )
    near_places = pairs[0]
    factor = np.ones(len(xy))
    factor[near_places] = np.where(distance <= _INNER_DISTANCE, _INNER_FACTOR, _OUTER_FACTOR)
    return factor
