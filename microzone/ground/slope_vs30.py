"""Vs30 from the slope of the terrain: the last resort, where no log says anything of the ground.

Steep ground holds coarse, stiff sediment or rock, and level ground holds fine, soft sediment. The tables, the
limits and the scatter are those of the USGS global Vs30 map (the program earthquake-global_vs30).
"""

from typing import NamedTuple

import numpy as np

from microzone.arrays import Floats
from microzone.ground.terrain import Height
from microzone.project.terrain import Crust


class SlopeRelation(NamedTuple):
    """Who published a relation, and the slope in m/m at which it gives each of `_TABLE_VS30`."""

    source: str
    slopes: tuple[float, ...]


_TABLE_VS30 = (180, 240, 300, 360, 490, 620, 760)
SLOPE_RELATIONS: dict[Crust, SlopeRelation] = {
    "active": SlopeRelation("Allen & Wald (2009)", (3e-4, 0.0035, 0.010, 0.018, 0.05, 0.10, 0.14)),
    "stable": SlopeRelation("Wald & Allen (2007)", (2e-5, 0.002, 0.004, 0.0072, 0.013, 0.018, 0.025)),
}
# The last interval of a table is continued up to this Vs30, in m/s.
_GREATEST_VS30 = 900

# The standard deviation of ln Vs30 on ground that is flatter than this slope in m/m, and on all other ground.
# The USGS takes them from Seyhan et al. (2014).
_PLAIN_SLOPE = 0.0022
_SCATTER_ON_PLAINS = 0.2
_SCATTER_ON_SLOPES = 0.43

# The USGS takes the slope between the cells on either side, in a grid of 30 arc seconds. This is that
# distance to either side, in m.
COARSE_SLOPE_DISTANCE = 900.0
# The elevation is read at this many points along each side of the square that the distance spans.
_POINTS_ACROSS = 9


def vs30_from_slope(elevation: Height, xy: Floats, crust: Crust) -> Floats:
    """Return Vs30 in m/s at each position, or NaN where the terrain has no value."""
    return vs30_at_slope(coarse_slope(elevation, xy), crust)


def vs30_at_slope(slope: Floats, crust: Crust) -> Floats:
    """Return Vs30 in m/s for slopes in m/m. Between the rows of the table, ln Vs30 is linear in ln slope.

    >>> vs30_at_slope(np.array([0, 0.018, 1]), "active").round().tolist()
    [180.0, 360.0, 900.0]
    """
    slopes = SLOPE_RELATIONS[crust].slopes
    last_exponent = np.log(_TABLE_VS30[-1] / _TABLE_VS30[-2]) / np.log(slopes[-1] / slopes[-2])
    steepest = slopes[-1] * (_GREATEST_VS30 / _TABLE_VS30[-1]) ** (1 / last_exponent)
    log_slope = np.log(np.maximum(slope, slopes[0]))
    log_vs30 = np.interp(log_slope, np.log([*slopes, steepest]), np.log([*_TABLE_VS30, _GREATEST_VS30]))
    return np.exp(log_vs30)


def vs30_scatter_at_slope(slope: Floats) -> Floats:
    """Return the standard deviation of ln Vs30 about the relation, for slopes in m/m."""
    return np.where(slope < _PLAIN_SLOPE, _SCATTER_ON_PLAINS, _SCATTER_ON_SLOPES)


def coarse_slope(elevation: Height, xy: Floats) -> Floats:
    """Return the slope in m/m of the plane that fits the terrain around each position by least squares.

    A plane averages out banks and buildings, as a coarse grid does, and can still be fitted at the edge of
    the elevation model. The slope is NaN where the position has no elevation, or too few points around have.
    """
    steps = np.linspace(-1, 1, _POINTS_ACROSS)
    offsets = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    around = xy[:, None] + COARSE_SLOPE_DISTANCE * offsets
    heights = elevation(around.reshape(-1, 2)).reshape(len(xy), len(offsets))
    rise = heights - elevation(xy)[:, None]
    has_height = np.isfinite(rise)

    # These are the normal equations of rise = a + b·east + c·north, over the points that have a height.
    terms = np.column_stack((np.ones(len(offsets)), offsets))
    normal_matrix = np.einsum("pk,kij->pij", has_height, terms[:, :, None] * terms[:, None, :])
    right_side = np.einsum("pk,ki->pi", np.where(has_height, rise, 0), terms)
    spans_a_plane = np.linalg.matrix_rank(normal_matrix, hermitian=True) == terms.shape[1]
    plane = np.linalg.solve(normal_matrix[spans_a_plane], right_side[spans_a_plane, :, None])[:, :, 0]

    slope = np.full(len(xy), np.nan)
    slope[spans_a_plane] = np.hypot(plane[:, 1], plane[:, 2]) / COARSE_SLOPE_DISTANCE
    return slope
