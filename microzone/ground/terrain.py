"""Where the shape of the ground, or of bedrock, makes one-dimensional analysis doubtful.

The default limit of 15° for slopes is that between the topographic categories of the Italian code, and is
unconfirmed. The heights, the distances and the limit for bedrock are our own.
"""

from collections.abc import Callable

import numpy as np

from microzone.arrays import Flags, Floats
from microzone.project.terrain import TerrainSettings

# The classes of the field `terrain`, from best to worst.
TERRAIN = ("no doubt", "not checked", "basin edge", "steep slope", "ridge")

# A function that gives an elevation or a depth in m at any positions, or NaN.
Height = Callable[[Floats], Floats]

# Slopes are measured this far to either side, in m, so that banks and buildings do not count.
_SLOPE_DISTANCE = 30.0
# A ridge stands more than this high, in m, over both its sides at one of these distances in m.
RIDGE_HEIGHT = 30.0
RIDGE_DISTANCES = (45.0, 90.0, 180.0, 360.0)
# A ridge is looked for across each of these directions, anticlockwise from east.
_RIDGE_DIRECTIONS = np.radians([0, 45, 90, 135])
# The factors of NTC 2018, table 3.2.V. The second is for a ridge steeper than this angle in degrees.
_SLOPE_FACTOR = 1.2
_STEEP_RIDGE_FACTOR = 1.4
_STEEP_RIDGE = 30.0


def terrain_at(xy: Floats, elevation: Height, bedrock_depth: Height, settings: TerrainSettings) -> dict:
    """Return the fields of the terrain. Slopes are in degrees, and `terrain` is an index into `TERRAIN`."""
    ground_gradient = _gradient(xy, elevation)
    depth_gradient = _gradient(xy, bedrock_depth)
    slope = _slope_angle(ground_gradient)
    bedrock_slope = _slope_angle(ground_gradient - depth_gradient)
    soil_thickness_changes = depth_gradient.any(axis=0)
    # The first of these that applies gives the class.
    findings = {
        "ridge": _is_ridge(xy, elevation, settings.steep_slope),
        "steep slope": slope > settings.steep_slope,
        "basin edge": (bedrock_slope > settings.steep_bedrock) & soil_thickness_changes,
        "not checked": np.isnan(bedrock_slope),
    }
    classes = [TERRAIN.index(name) for name in findings]
    terrain = np.select(list(findings.values()), classes, default=TERRAIN.index("no doubt"))
    factor = np.where(findings["ridge"] | findings["steep slope"], _SLOPE_FACTOR, 1.0)
    ridges = np.flatnonzero(findings["ridge"])
    factor[ridges[_is_ridge(xy[ridges], elevation, _STEEP_RIDGE)]] = _STEEP_RIDGE_FACTOR
    return {
        "slope": slope,
        "bedrock_slope": bedrock_slope,
        "terrain": terrain,
        "topographic_factor": np.where(np.isnan(slope), np.nan, factor),
    }


def ground_slope(xy: Floats, elevation: Height, distance: float = _SLOPE_DISTANCE) -> Floats:
    """Return the angle of the ground in degrees, measured to `distance` m on either side."""
    return _slope_angle(_gradient(xy, elevation, distance))


def _gradient(xy: Floats, height: Height, distance: float = _SLOPE_DISTANCE) -> Floats:
    """Return the rise per metre to the east and to the north, shape (2, positions).

    It is a central difference, or a one-sided difference where the other side has no data.
    """
    here = height(xy)
    gradient = []
    for step in distance * np.eye(2):
        ahead = (height(xy + step) - here) / distance
        behind = (here - height(xy - step)) / distance
        # Where one side is NaN, fmin and fmax both give the other.
        gradient.append((np.fmin(ahead, behind) + np.fmax(ahead, behind)) / 2)
    return np.array(gradient)


def _slope_angle(gradient: Floats) -> Floats:
    """Return the angle of the steepest slope, in degrees."""
    east, north = gradient
    return np.degrees(np.arctan(np.hypot(east, north)))


def _is_ridge(xy: Floats, elevation: Height, steep_slope: float) -> Flags:
    """Return the positions from which the ground falls away in two opposite directions, at one distance."""
    here = elevation(xy)
    is_ridge = np.zeros(len(xy), bool)
    for direction in np.column_stack((np.cos(_RIDGE_DIRECTIONS), np.sin(_RIDGE_DIRECTIONS))):
        one_flank = _falls_away(xy, here, elevation, direction, steep_slope)
        other_flank = _falls_away(xy, here, elevation, -direction, steep_slope)
        is_ridge |= (one_flank & other_flank).any(axis=0)
    return is_ridge


def _falls_away(xy: Floats, here: Floats, elevation: Height, direction: Floats, steep_slope: float) -> Flags:
    """Return whether a flank is high and steep up to each of `RIDGE_DISTANCES`, shape (distances, positions).

    Steepness counts anywhere on the way there, as a rounded crest is itself level.
    """
    on_flank = [elevation(xy + distance * direction) for distance in RIDGE_DISTANCES]
    heights = np.array([here, *on_flank])
    stretch_lengths = np.diff([0, *RIDGE_DISTANCES])[:, None]
    fall_per_metre = -np.diff(heights, axis=0) / stretch_lengths
    is_steep = fall_per_metre > np.tan(np.radians(steep_slope))
    steep_on_the_way = np.logical_or.accumulate(is_steep)
    is_high = here - heights[1:] > RIDGE_HEIGHT
    return steep_on_the_way & is_high
