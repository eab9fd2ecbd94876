"""Lateral spread by Youd et al. (2002), as OpenQuake has it. Its units and its range are unconfirmed.

    lg D = b₀ + 1.532·M − 1.406·lg R* − 0.012·R + b₄·lg X + 0.540·lg T
           + 3.413·lg(100 − F) − 0.795·lg(D₅₀ + 0.1)

D is in m, the distance R in km, and R* = R + 10^(0.89·M − 5.64). T is the thickness in m of saturated
granular soil with (N₁)₆₀ < 15, F its fines in percent, and D₅₀ its median grain size in mm. X is in percent:
the slope of the ground, or the height of a free face over the distance to its foot.
"""

from typing import NamedTuple

import numpy as np
import shapely

from microzone.arrays import Flags, Floats, sum_by
from microzone.foundations.liquefiable import BY_SPT, Liquefaction
from microzone.foundations.soils import Soils

# These are b₀ and b₄.
_ON_SLOPE = (-16.213, 0.338)
_AT_FREE_FACE = (-16.713, 0.592)
_LOOSE_BLOWS = 15
_ATMOSPHERE = 101.3
_GREATEST_OVERBURDEN_FACTOR = 1.7
# The median grain size in mm that stands for each `sand_grade`, from gravelly to silty. These are our own.
_GRAIN_SIZE_OF_GRADE = (1.5, 0.7, 0.35, 0.17, 0.08)
# The ranges of the case histories.
_MAGNITUDES = (6, 8)
_SLOPES = (0.1, 6)
_FREE_FACE_RATIOS = (1, 20)
_THICKNESSES = (1, 15)
_MOST_FINES = 70
_GREATEST_DISPLACEMENT = 6


class FreeFaces(NamedTuple):
    """The lines along the foot of banks, and the height of each in m."""

    lines: np.ndarray
    heights: Floats


class SpreadingSoil(NamedTuple):
    """For each log: the factor on D of its soil, NaN if it lacks the data, and whether that is in range."""

    factor: Floats
    is_in_range: Flags


@np.errstate(all="ignore")
def spreading_soil(soils: Soils, found: Liquefaction) -> SpreadingSoil:
    """The terms of T, F and D₅₀. The factor is 0 where no loose soil liquefies.

    All that liquefies in a log needs an SPT, and its loose soil a grain size or a grade.
    """
    strata = soils.strata
    count = len(strata.columns)
    overburden_factor = np.minimum(np.sqrt(_ATMOSPHERE / found.effective_stress), _GREATEST_OVERBURDEN_FACTOR)
    is_loose = (found.test == BY_SPT) & (found.reading * overburden_factor < _LOOSE_BLOWS)
    of_grade = np.interp(strata["sand_grade"], np.arange(1, 6), _GRAIN_SIZE_OF_GRADE)
    grain_size = np.where(np.isnan(strata["grain_size"]), of_grade, strata["grain_size"])[found.stratum]

    def loose_total(by_sublayer: Floats | float) -> Floats:
        return sum_by(found.column, np.where(is_loose, by_sublayer * found.thickness, 0), count)

    thickness = loose_total(1.0)
    fines = loose_total(found.fines) / thickness
    factor = thickness**0.540 * (100 - fines) ** 3.413 * (loose_total(grain_size) / thickness + 0.1) ** -0.795
    spreads = (thickness > 0) & (found.index > 0)
    liquefies_without_spt = (
        sum_by(found.column, (found.test != BY_SPT) & (found.safety_factor < 1), count) > 0
    )
    is_known = np.isfinite(found.index) & ~liquefies_without_spt & (spreads | found.complete)
    is_in_range = _within(thickness, _THICKNESSES) & (fines <= _MOST_FINES)
    return SpreadingSoil(np.where(is_known, np.where(spreads, factor, 0), np.nan), is_in_range | ~spreads)


def lateral_spread(
    soil_factor: Floats, magnitude: float, distance: Floats, slope: Floats, free_face_ratio: Floats
) -> tuple[Floats, Flags]:
    """The greater displacement in m by the two equations, and whether it is within their range.

    `slope` and `free_face_ratio` are in percent, and NaN where they are not known.
    """
    modified_distance = distance + 10 ** (0.89 * magnitude - 5.64)
    shared = soil_factor * 10 ** (1.532 * magnitude - 0.012 * distance) * modified_distance**-1.406
    on_slope = shared * 10 ** _ON_SLOPE[0] * slope ** _ON_SLOPE[1]
    at_face = shared * 10 ** _AT_FREE_FACE[0] * free_face_ratio ** _AT_FREE_FACE[1]
    displacement = np.where(soil_factor == 0, 0, np.fmax(on_slope, at_face))
    face_governs = np.nan_to_num(at_face) > np.nan_to_num(on_slope)
    is_in_range = np.where(face_governs, _within(free_face_ratio, _FREE_FACE_RATIOS), _within(slope, _SLOPES))
    is_in_range &= _within(np.array(magnitude), _MAGNITUDES) & (displacement <= _GREATEST_DISPLACEMENT)
    return displacement, is_in_range | ~(displacement > 0)


def free_face_ratio(faces: FreeFaces, xy: Floats) -> Floats:
    """The greatest height over distance of any face, in percent; NaN beyond 100 heights from every face."""
    ratio = np.full(len(xy), np.nan)
    points = shapely.points(xy)
    ranges = 100 * faces.heights / _FREE_FACE_RATIOS[0]
    face, position = shapely.STRtree(points).query(faces.lines, "dwithin", ranges)
    height = faces.heights[face]
    distance = np.maximum(shapely.distance(faces.lines[face], points[position]), height)
    np.fmax.at(ratio, position, 100 * height / distance)
    return ratio


def _within(values: Floats, limits: tuple[float, float]) -> Flags:
    return (values >= limits[0]) & (values <= limits[1])
