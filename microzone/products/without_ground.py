"""What can still be said of a position that has no ground: its Vs30, from the slope of the terrain."""

from collections.abc import Callable
from functools import partial

import numpy as np

from microzone.arrays import Floats
from microzone.basis import Vs30Basis
from microzone.ground.slope_vs30 import coarse_slope, vs30_at_slope, vs30_scatter_at_slope
from microzone.ground.terrain import Height
from microzone.products.product import Values
from microzone.project.terrain import Crust
from microzone.territory.territory import Territory


def last_resort(territory: Territory) -> Callable[[Floats], Values] | None:
    """The function that gives fields at positions with no ground, if the project has an elevation model."""
    settings = territory.project.terrain
    elevation = territory.evidence.elevation
    if settings is None or elevation is None:
        return None
    return partial(_vs30_by_slope, elevation, settings.crust)


def _vs30_by_slope(elevation: Height, crust: Crust, xy: Floats) -> Values:
    """The range is Vs30·exp(±σ). Every field is NaN where the terrain has no value."""
    slope = coarse_slope(elevation, xy)
    vs30 = vs30_at_slope(slope, crust)
    factor = np.exp(vs30_scatter_at_slope(slope))
    has_slope = np.isfinite(slope)
    return {
        "vs30": vs30,
        "vs30_p16": vs30 / factor,
        "vs30_p84": vs30 * factor,
        "vs30_basis": np.where(has_slope, Vs30Basis.SLOPE, np.nan),
        "vs30_logged": np.where(has_slope, False, np.nan),
    }
