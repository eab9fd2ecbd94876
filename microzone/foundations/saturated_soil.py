"""The soil that holds pore pressure under a load (5.7.5), and the undrained strength that it can be given."""

from typing import NamedTuple

import numpy as np

from microzone.arrays import Flags, Floats
from microzone.foundations.design_strata import DesignStrata
from microzone.soils.names import is_soil

NO_UNDRAINED_STRENGTH = (
    "Saturated fine soil that is not known to be firm needs undrained_strength, or a liquidity_index up to "
    "0.5 (5.7.5)."
)
PRESUMED_STRENGTH = "The undrained strength is the least that goes with the soil's consistency, unconfirmed."
BEYOND_PRESUMED_STRENGTH = (
    "The least undrained strength that goes with the soil's consistency is not enough; give "
    "undrained_strength."
)

# Soil consolidates slowly from this degree of saturation, and up to this c_v in m²/year (5.7.5).
_SATURATED = 0.85
_FASTEST_SLOW_CONSOLIDATION = 1000
# Clayey soil is firm up to this liquidity index.
_FIRM_LIQUIDITY_INDEX = 0.5
# The `typical_blows` of the words "firm" and "stiff", and the least c_u in kPa that BS 5930 means by each.
# No soil is presumed to be stronger than the second.
_TYPICAL_BLOWS = (6, 12)
_LEAST_STRENGTHS = (40, 75)
# Fine soil with a modulus under this, in MPa, may be too wet to drain even above the water table.
_SOFT_MODULUS = 10


class SaturatedSoil(NamedTuple):
    """What is known of each stratum's behaviour under a fast load.

    Attributes
    ----------
    undrained
        The saturated fine-grained strata that are not known to consolidate quickly.
    firm
        The fine-grained strata that are known to be firm or stiffer.
    strength
        c_u in kPa: as given, else the least that a firm soil of that consistency has, else NaN.
    is_presumed
        Where that strength is not given, but comes from the consistency.
    """

    undrained: Flags
    firm: Flags
    strength: Floats
    is_presumed: Flags


def saturated_soil(strata: DesignStrata, fine_grained: Flags, organic: Flags) -> SaturatedSoil:
    """Class the strata. Whatever is not known of a stratum counts against it. These rules are our own.

    Firm soil with no test is at least as strong as when remoulded, which Wroth and Wood (1978) put at
    c_u = 170·exp(−4.6·I_L) kPa. That relation and the strengths of BS 5930 are from memory.
    """
    liquidity_index = strata["liquidity_index"]
    blows = strata["typical_blows"]
    called_soft = blows < _TYPICAL_BLOWS[0]
    called_firm = (blows >= _TYPICAL_BLOWS[0]) & is_soil(strata.soil, "clay", "loam")
    has_index = ~np.isnan(liquidity_index)
    firm = np.where(has_index, liquidity_index <= _FIRM_LIQUIDITY_INDEX, called_firm)
    firm &= fine_grained & ~called_soft & ~organic

    # Soft soil is all but saturated wherever the water table stands.
    saturation = strata["saturation"]
    looks_soft = called_soft | (~firm & (strata["modulus"] < _SOFT_MODULUS))
    saturated = strata.submerged | (saturation >= _SATURATED) | (looks_soft & np.isnan(saturation))
    consolidates_quickly = strata["consolidation_coefficient"] > _FASTEST_SLOW_CONSOLIDATION
    undrained = fine_grained & saturated & ~consolidates_quickly

    by_index = np.minimum(170 * np.exp(-4.6 * liquidity_index), _LEAST_STRENGTHS[-1])
    by_name = np.interp(blows, _TYPICAL_BLOWS, _LEAST_STRENGTHS)
    given = strata["undrained_strength"]
    is_presumed = firm & np.isnan(given)
    strength = np.where(is_presumed, np.where(has_index, by_index, by_name), given)
    return SaturatedSoil(undrained, firm, strength, is_presumed)
