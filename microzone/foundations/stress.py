"""Vertical stress under a uniformly loaded area of an elastic half-space: table 5.8 in closed form."""

import numpy as np

from microzone.arrays import Flags, Floats

# From this ratio of its sides, table 5.8 takes a rectangle for a strip.
_STRIP_ASPECT_RATIO = 10
# A depth in m that stands in for zero, which the formula of a corner divides by.
_JUST_BELOW_BASE = 1e-9


def centre_factor(depth: Floats, width: Floats, aspect_ratio: Floats, is_circle: Flags) -> Floats:
    """Compute the stress factor α = σ_z/p under the centre of a rectangle, a strip or a circle.

    With z the depth below the loaded area and r half its width or diameter, both in m, Boussinesq's solution
    gives:

    - a rectangle: four times the factor under the corner of a quarter of it;
    - a strip: α = 2/π·[atan(r/z) + r·z/(r² + z²)];
    - a circle: α = 1 − (z/√(r² + z²))³.

    These reproduce table 5.8 within 0.0015.

    >>> centre_factor(np.array(1.0), np.array(1.0), np.array([1, 1, np.inf]), np.array([1, 0, 0])).round(2)
    array([0.28, 0.34, 0.55])
    """
    depth, width, aspect_ratio, is_circle = np.broadcast_arrays(depth, width, aspect_ratio, is_circle)
    is_circle = is_circle.astype(bool)
    is_strip = (aspect_ratio >= _STRIP_ASPECT_RATIO) & ~is_circle
    is_rectangle = ~is_strip & ~is_circle
    # Most of the time of the checks is spent here, so each formula is given only its own footings.
    factor = np.empty(depth.shape)

    z = depth[is_rectangle]
    r = width[is_rectangle] / 2
    factor[is_rectangle] = 4 * corner_factor(r, r * aspect_ratio[is_rectangle], z)

    z = depth[is_strip]
    r = width[is_strip] / 2
    factor[is_strip] = 2 / np.pi * (np.arctan2(r, z) + r * z / (r * r + z * z))

    z = depth[is_circle]
    factor[is_circle] = 1 - (z / np.hypot(width[is_circle] / 2, z)) ** 3
    return factor


def corner_factor(x: Floats, y: Floats, depth: Floats) -> Floats:
    """Compute σ_z/p under one corner of a rectangle with the sides x and y, in m.

    Boussinesq's solution, integrated over the rectangle, gives at the depth z

        σ_z/p = [atan(x·y/(z·R)) + x·y·z/R·(1/(x² + z²) + 1/(y² + z²))]/(2π), with R = √(x² + y² + z²).

    It is negative if one side is, so that the rectangles of the corner-point method (5.21) can be summed.
    """
    depth = np.maximum(depth, _JUST_BELOW_BASE)
    x_squared = x * x
    y_squared = y * y
    z_squared = depth * depth
    area_over_diagonal = x * y / np.sqrt(x_squared + y_squared + z_squared)
    angle = np.arctan(area_over_diagonal / depth)
    reciprocals = 1 / (x_squared + z_squared) + 1 / (y_squared + z_squared)
    return (angle + area_over_diagonal * depth * reciprocals) / (2 * np.pi)
