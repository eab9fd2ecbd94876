"""A screen of slopes: an infinite slope of the local angle and soil, and its sliding in the earthquake."""

from typing import NamedTuple

import numpy as np

from microzone.arrays import Flags, Floats, sum_by
from microzone.columns import Columns
from microzone.foundations.design_strata import WATER_UNIT_WEIGHT, DesignStrata
from microzone.foundations.soils import Soils

# A factor of safety above this is given as this.
GREATEST_SAFETY = 10.0
# On ground flatter than this, in degrees, a block has no way to ratchet. It is our own limit.
LEAST_SLIDING_SLOPE = 5.0
# Jibson's relation grows without bound as the yield acceleration falls to 0, so its ratio stops here.
_LEAST_RATIO = 0.01
_CENTIMETRES_A_METRE = 100


class Stability(NamedTuple):
    """The least factor of safety and yield acceleration in g, and whether all the data were there for them.

    The numbers are NaN on rock, and where no stratum has a strength.
    """

    safety: Floats
    yield_acceleration: Floats
    is_complete: Flags


@np.errstate(all="ignore")
def slope_stability(columns: Columns, slope: Floats, deepest: float) -> Stability:
    """Try a slip surface at the base of each stratum, down to `deepest` in m, on slopes in degrees.

    At the depth z under a slope of angle α, with W = σ_v·cos α and u = γ_w·(z − z_w)·cos²α,

        resistance = (cos α − u/W)·tan φ + c/W,
        F          = resistance / sin α,
        a_c        = (resistance − sin α) / (cos α + sin α·tan φ).

    The strengths are φ_I and c_I. In the earthquake, the undrained strength counts where it gives less.
    """
    soils = Soils(DesignStrata(columns.above_bedrock(), deepest))
    strata = soils.strata
    soil = np.flatnonzero(~strata.unlogged & ~strata.in_bedrock & ~soils.rock)
    column = strata.column[soil]
    depth = strata.bottom[soil]
    water_pressure = WATER_UNIT_WEIGHT * np.fmax(depth - columns.water_depth[column], 0)
    angle = np.radians(slope[column])
    weight = (strata.overburden(column, depth) + water_pressure) * np.cos(angle)
    normal_share = np.cos(angle) - water_pressure * np.cos(angle) ** 2 / weight

    def limits(phi: Floats, cohesion: Floats) -> tuple[Floats, Floats]:
        friction = np.tan(np.radians(phi))
        resistance = normal_share * friction + cohesion / weight
        at_yield = (resistance - np.sin(angle)) / (np.cos(angle) + np.sin(angle) * friction)
        return resistance / np.sin(angle), at_yield

    drained_safety, drained_yield = limits(soils.phi_1[soil], soils.cohesion_1[soil])
    undrained_strength = np.where(soils.granular, np.nan, strata["undrained_strength"])[soil]
    undrained_safety, undrained_yield = limits(np.zeros(len(soil)), undrained_strength)
    by_stratum = np.where(np.isnan(drained_safety), undrained_safety, drained_safety)

    safety = np.full(len(columns), np.nan)
    np.fmin.at(safety, column, by_stratum)
    yield_acceleration = np.full(len(columns), np.nan)
    np.fmin.at(yield_acceleration, column, np.fmin(drained_yield, undrained_yield))
    lacks_strength = sum_by(column, np.isnan(by_stratum), len(columns)) > 0
    is_complete = ~lacks_strength & ~np.isnan(columns.water_depth) & columns.is_logged_to(deepest)
    return Stability(
        safety=np.minimum(safety, GREATEST_SAFETY),
        yield_acceleration=np.maximum(yield_acceleration, 0),
        is_complete=is_complete | (columns.bedrock_depth == 0),
    )


def newmark_displacement(yield_acceleration: Floats, pga: Floats, slope: Floats) -> Floats:
    """The sliding in m by Jibson's (2007) equation 6: lg D = 0.215 + lg[(1 − r)^2.341·r^−1.438], D in cm.

    r is the yield acceleration over the peak acceleration. Nothing slides from r = 1.

    >>> newmark_displacement(np.array([0.1, 0.4]), np.full(2, 0.3), np.full(2, 20)).round(4).tolist()
    [0.0308, 0.0]
    """
    ratio = np.clip(yield_acceleration / pga, _LEAST_RATIO, 1)
    displacement = 10**0.215 * (1 - ratio) ** 2.341 * ratio**-1.438 / _CENTIMETRES_A_METRE
    is_level = (slope < LEAST_SLIDING_SLOPE) & (yield_acceleration > 0)
    return np.where(is_level, 0, displacement)
