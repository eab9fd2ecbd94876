"""Bearing capacity of saturated, slowly consolidating soil under fast loading (5.7.14)."""

from typing import NamedTuple

import numpy as np

from microzone.arrays import Flags, Floats, Integers
from microzone.checks import Check, Statements
from microzone.foundations.bearing_stratum import weakest_stratum
from microzone.foundations.capacity_terms import (
    design_load,
    reduced_sides,
    responsibility_factor,
    surcharge_beside,
)
from microzone.foundations.case import OVERTURNS, PER_METRE, FootingCase
from microzone.foundations.saturated_soil import (
    BEYOND_PRESUMED_STRENGTH,
    NO_UNDRAINED_STRENGTH,
    PRESUMED_STRENGTH,
)
from microzone.foundations.soils import UNSTABILISED_FACTOR
from microzone.working import Working

# The formulas need uniform soil to this many widths under the base (5.7.14).
_UNIFORM_WIDTHS = 0.75
# The formula for a rectangle holds up to this ratio of its sides (5.7.14 b).
_LONGEST_RECTANGLE = 3


class FastLoading(NamedTuple):
    """The design loads that soil must bear undrained: the static ones, or those of the earthquake.

    Attributes
    ----------
    working
        The steps that give the symbols F, T_d, b′, l′, γ_c and γ_n.
    vertical, shear
        F and T_d, in kN.
    width, length
        The reduced sides b′ and l′, in m. The width is NaN where the footing overturns.
    factor
        γ_c/γ_n.
    overturns
        Where the resultant lies outside the footing.
    """

    working: Working
    vertical: Floats
    shear: Floats
    width: Floats
    length: Floats
    factor: Floats
    overturns: Flags


def static_loading(case: FootingCase) -> FastLoading:
    """Gather the static design loads, with γ_c = 0.85 of soil that has not stabilised (5.7.2)."""
    footings = case.footings
    working = case.new_working()
    vertical = design_load(case, working)
    shear = footings["load_factor"] * np.abs(footings["shear"])
    working.step("T_d", "Design shear", "{γ_f}·abs({T})", shear, "kN")
    working.given("γ_c", "Factor for the ground", UNSTABILISED_FACTOR, "", "5.7.2")
    factor = UNSTABILISED_FACTOR / responsibility_factor(case, working)
    width, length = reduced_sides(case, working)
    return FastLoading(working, vertical, shear, width, length, factor, case.overturns)


def check_undrained(case: FootingCase, loading: FastLoading) -> Check:
    """Check the design load against the undrained capacity: F ≤ γ_c·N_u/γ_n (5.27).

    A rectangle with l ≤ 3b and no shear has its own formula for N_u. Any other footing is taken as a strip.
    The check applies wherever saturated fine-grained soil lies within 0.75b of the base.
    """
    footings = case.footings
    soils = case.soils
    saturated = soils.saturated
    working = loading.working.followed_by(Working())

    # Soil that needs a strength and has none ranks as the weakest, and soil that needs none as the strongest.
    has_given_strength = soils.fine_grained & ~np.isnan(case.strata["undrained_strength"])
    ranked_strength = np.where(saturated.undrained | has_given_strength, saturated.strength, np.inf)
    thickness = _UNIFORM_WIDTHS * footings.design_width
    ground = case.bearing_ground(thickness)
    weakest = weakest_stratum(case, ground, thickness, ranked_strength[ground.stratum])
    strength = saturated.strength[weakest.stratum]
    working.given("c_u", "Undrained strength", strength, "kPa", "the least within 0.75b under the base")

    width = loading.width
    length = loading.length
    surcharge = surcharge_beside(case, working)
    shear_ratio = np.where(loading.shear == 0, 0, loading.shear / (width * length * strength))
    as_rectangle = (footings.aspect_ratio <= _LONGEST_RECTANGLE) & (loading.shear == 0)
    of_strip = _ultimate_of_strip(width, length, surcharge, strength, shear_ratio, ~as_rectangle, working)
    of_rectangle = _ultimate_of_rectangle(width, length, surcharge, strength, as_rectangle, working)
    # The base slides where the shear exceeds its strength, and then it carries nothing.
    slides = shear_ratio > 1
    capacity = np.where(slides, 0, loading.factor * np.where(as_rectangle, of_rectangle, of_strip))
    working.step("F_u", "Capacity", "{γ_c}·{N_u}/{γ_n}", capacity, "kN", "(5.27)", where=~slides)

    carried = loading.vertical <= capacity
    is_presumed = saturated.is_presumed[weakest.stratum]
    check = Check(
        name="undrained_bearing",
        title="Undrained bearing capacity",
        clause="SP 22 5.7.14",
        unit="kN",
        demand=loading.vertical,
        capacity=capacity,
        working=working,
        applies=ground.any(saturated.undrained) & ~case.blocked,
        gaps={
            **weakest.gaps(~carried & ~np.isnan(strength)),
            **strength_gaps(case, weakest.stratum, carried),
        },
        faults={
            OVERTURNS: loading.overturns,
            "The shear exceeds the undrained strength of the base (5.39).": slides & ~is_presumed,
        },
        remarks={
            PER_METRE: footings.is_strip,
            PRESUMED_STRENGTH: is_presumed,
            **weakest.remarks(carried),
            "The footing is taken as a strip, which is on the safe side.": ~as_rectangle & ~footings.is_strip,
        },
        scope="saturated fine soil within 0.75b under the base",
    )
    return case.with_blocking_gaps(check)


def strength_gaps(case: FootingCase, stratum: Integers, carried: Flags) -> Statements:
    """Say where a stratum needs a tested undrained strength. A presumed one can pass, but cannot fail."""
    saturated = case.soils.saturated
    return {
        NO_UNDRAINED_STRENGTH: np.isnan(saturated.strength[stratum]),
        BEYOND_PRESUMED_STRENGTH: saturated.is_presumed[stratum] & ~carried,
    }


def cohesion_factor(shear_ratio: Floats) -> Floats:
    """Compute 1 + π − α + cos α of (5.37), from sin α = T/(A·c_u) (5.38). It is 5.14 with no shear.

    The term π − α is damaged in the available copy of the code, and is restored from plasticity theory.
    """
    angle = np.arcsin(shear_ratio)
    return 1 + np.pi - angle + np.cos(angle)


def _ultimate_of_strip(
    width: Floats,
    length: Floats,
    surcharge: Floats,
    strength: Floats,
    shear_ratio: Floats,
    shown: Flags,
    working: Working,
) -> Floats:
    """N_u = b′·l′·[q + (1 + π − α + cos α)·c_u] in kN (5.37)."""
    formula = "asin({T_d}/({b′}·{l′}·{c_u}))"
    working.step("α", "Angle for the shear", formula, np.arcsin(shear_ratio), "rad", "(5.38)", shown)
    ultimate = width * length * (surcharge + cohesion_factor(shear_ratio) * strength)
    formula = "{b′}·{l′}·[{q} + (1 + π − {α} + cos({α}))·{c_u}]"
    return working.step("N_u", "Ultimate load, as a strip", formula, ultimate, "kN", "(5.37)", shown)


def _ultimate_of_rectangle(
    width: Floats, length: Floats, surcharge: Floats, strength: Floats, shown: Flags, working: Working
) -> Floats:
    """N_u in kN by (5.32) with φ = 0, so N_q = 1 and N_c = 5.14, and with ξ_c = 1 + 0.11/η (5.7.14 b)."""
    from_surcharge = (length + 1.5 * width) * surcharge
    from_strength = 5.14 * (length + 0.11 * width) * strength
    ultimate = width * (from_surcharge + from_strength)
    formula = "{b′}·{l′}·[(1 + 1.5·{b′}/{l′})·{q} + 5.14·(1 + 0.11·{b′}/{l′})·{c_u}]"
    return working.step("N_u", "Ultimate load", formula, ultimate, "kN", "5.7.14 b", shown)
