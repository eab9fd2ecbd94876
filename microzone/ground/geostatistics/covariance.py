"""How alike two values are, as a function of the distance between them."""

from typing import NamedTuple

import numpy as np

from microzone.arrays import Floats
from microzone.ground.geostatistics.neighbours import DataPoints

# An assumed covariance has at least this range, in m.
_SHORTEST_ASSUMED_RANGE = 1000.0
# Its nugget is just enough for coincident points to be averaged.
_ASSUMED_NUGGET = 1e-9
# This share of a fitted nugget is taken as real variation of the ground, over this fraction of the spacing.
_LOCAL_SHARE = 0.95
_LOCAL_RANGE_IN_SPACINGS = 0.5


class Covariance(NamedTuple):
    """Matérn's covariance of order 1/2 or 3/2, with a nugget.

        C(h) = sill · (1 + smoothness · h / range) · exp(−h / range)    between two points h metres apart
        C    = sill · (1 + nugget)                                      of a point with itself

    Source: Rasmussen and Williams (2006), Gaussian Processes for Machine Learning, chapter 4. Their length
    scale for order 3/2 is √3 times this range.

    Attributes
    ----------
    smoothness
        0 for order 1/2, which is the exponential model; 1 for order 3/2, whose surfaces have no kinks.
    range
        The scale of distance, in m. The correlation falls to 5% at 3 ranges, or at 4.7 for order 3/2.
    nugget
        The variance that a point shares with no neighbour, as a fraction of the sill.
    sill
        The variance of the correlated part, in the squared unit of the values.
    local_variance, local_range
        A further variance, as a fraction of the sill, that only points within `local_range` m of each other
        share. It falls off as the spherical model, 1 − 1.5·u + 0.5·u³ with u = h / local_range.
    """

    smoothness: float
    range: float
    nugget: float
    sill: float = 1.0
    local_variance: float = 0.0
    local_range: float = 0.0

    def correlation(self, distance: Floats | float) -> Floats:
        """Return C(h) / sill at distances in m, without the nugget and the local variance."""
        in_ranges = np.asarray(distance) / self.range
        return (1 + self.smoothness * in_ranges) * np.exp(-in_ranges)


def assumed_covariance(points: DataPoints, sill: float = 1.0) -> Covariance:
    """Return the covariance for exact interpolation, or for values that are too few to fit one to.

    It is exponential, with no nugget to speak of and a range as long as the points extend. So the surface
    passes through every point, and runs almost straight from one to the next.
    """
    assumed_range = max(points.extent, _SHORTEST_ASSUMED_RANGE)
    return Covariance(smoothness=0, range=assumed_range, nugget=_ASSUMED_NUGGET, sill=sill)


def honouring_covariance(fitted: Covariance, points: DataPoints) -> Covariance:
    """Return a covariance with which the surface passes all but through each point. The rule is our own.

    A nugget is mostly ground that varies over less than the spacing of the points, and not an error of the
    logs. So next to a point the surface follows it, and between the points it is as smooth as it was fitted.
    """
    return fitted._replace(
        nugget=(1 - _LOCAL_SHARE) * fitted.nugget,
        local_variance=_LOCAL_SHARE * fitted.nugget,
        local_range=_LOCAL_RANGE_IN_SPACINGS * points.spacing,
    )
