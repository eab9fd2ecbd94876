"""A footing's stability as a body: lift-off (5.6.27), overturning (5.7.1), flotation and uplift."""

import numpy as np

from microzone.arrays import Floats
from microzone.checks import Check, only_where
from microzone.foundations.building import is_tower
from microzone.foundations.capacity_terms import load_factor, responsibility_factor
from microzone.foundations.case import OVERTURNS, PER_METRE, FootingCase
from microzone.foundations.design_strata import WATER_UNIT_WEIGHT
from microzone.foundations.resistance import FLOOR_UNIT_WEIGHT
from microzone.working import Working

_UNCONFIRMED_FACTOR = "The factor on the weight that holds the footing is not confirmed against the code."

# Under towers, and with R under this value in kPa, 5.6.27 asks for p_min/p_max ≥ 0.25.
_WEAK_GROUND = 150
# That holds up to the first of these kern ratios. The second is e = l/4, the most that the clause allows.
_STRICT_KERN_RATIO = 0.6
_GREATEST_KERN_RATIO = 1.5


def check_lift_off(case: FootingCase, resistance: Floats) -> Check:
    """Check the shape of the pressure diagram (5.6.27), with the design resistance R in kPa.

    The kern ratio κ is the eccentricity over that at which the base starts to lift off: 6·e_b/b + 6·e_l/l,
    or 8·e/D under a circle. Then p_min/p_max = (1 − κ)/(1 + κ). The clause recommends a quarter for towers
    and on weak ground, and we require it. On rock, which has no check of edge pressure, e is at most l/4.
    """
    footings = case.footings
    loads = case.loads
    circle = footings.is_circle
    working = case.new_working()

    of_rectangle = 6 * (
        loads.eccentricity_across / footings.design_width + loads.eccentricity_along / footings.length
    )
    of_circle = 8 * np.hypot(loads.eccentricity_across, loads.eccentricity_along) / footings.width
    kern_ratio = np.where(circle, of_circle, of_rectangle)
    formulas = {
        "6·{e_b}/{b}": footings.is_strip,
        "6·{e_b}/{b} + 6·{e_l}/{l}": ~footings.is_strip & ~circle,
        "8·√({e_b}^2 + {e_l}^2)/{D_0}": circle,
    }
    for formula, where in formulas.items():
        working.step("κ", "Kern ratio", formula, kern_ratio, "", "(5.11)", where)

    tower = is_tower(footings)
    on_weak_ground = resistance < _WEAK_GROUND
    is_strict = tower | on_weak_ground
    limit = np.where(is_strict, _STRICT_KERN_RATIO, _GREATEST_KERN_RATIO)
    working.given("κ_u", "Limit", limit, "", "5.6.27: least pressure a quarter of the greatest", is_strict)
    working.given("κ_u", "Limit", limit, "", "5.6.27: eccentricity a quarter of the side", ~is_strict)
    check = Check(
        name="lift_off",
        title="Lift-off of the base",
        clause="SP 22 5.6.27",
        unit="",
        demand=kern_ratio,
        capacity=limit,
        working=working,
        applies=(kern_ratio > 0) & (is_strict | case.on_rock),
        remarks={
            "Under a tower, the least edge pressure must be a quarter of the greatest.": tower,
            "With R under 150 kPa, 5.6.27 advises a least edge pressure of a quarter of the greatest.": (
                on_weak_ground
            ),
        },
        scope="a moment under a tower, on rock, or with R under 150 kPa",
    )
    return case.with_blocking_gaps(check)


def check_overturning(case: FootingCase) -> Check:
    """Check the moment about an edge against that of the weight: γ_f·M ≤ γ_c·(γ_h·V − U)·a/(2·γ_n).

    The code asks for the check (5.7.1) and gives no formula but (5.27). U is the uplift of the water in kN,
    a the side along the moment in m, and γ_h the factor on a weight that holds. The worse direction governs.
    """
    footings = case.footings
    circle = footings.is_circle
    working = case.new_working()

    across = np.abs(footings["moment"])
    along = np.where(footings.is_strip, 0, np.abs(footings["moment_long"]))
    along_governs = along / footings.length > across / footings.width
    moment = np.where(circle, np.hypot(across, along), np.where(along_governs, along, across))
    side = np.where(along_governs & ~circle, footings.length, footings.width)
    working.given("M", "Moment that governs", moment, "kN·m", "the greater for its side")
    working.given("a", "Side along it, or diameter", side, "m", "site table")
    demand = working.step(
        "M_o", "Overturning moment", "{γ_f}·{M}", load_factor(case, working) * moment, "kN·m"
    )

    weight = _holding_factor(case, working) * case.loads.vertical
    holding_moment = np.maximum(weight - water_uplift(case, working), 0) * side / 2
    working.step("M_h", "Holding moment", "max({γ_h}·{V} − {U}, 0)·{a}/2", holding_moment, "kN·m")
    service_factor = case.soils.capacity_service_factor[case.base_stratum]
    working.given("γ_c", "Factor for the ground", service_factor, "", "5.7.2")
    capacity = service_factor * holding_moment / responsibility_factor(case, working)
    working.step("M_u", "Capacity", "{γ_c}·{M_h}/{γ_n}", capacity, "kN·m", "(5.27)")

    along_strip = footings.is_strip & (footings["moment_long"] != 0)
    check = Check(
        name="overturning",
        title="Overturning",
        clause="SP 22 5.7.1",
        unit="kN·m",
        demand=demand,
        capacity=capacity,
        working=working,
        applies=(moment > 0) | along_strip,
        gaps={
            "A strip cannot take a moment along its length; give its length.": (
                along_strip & (demand <= capacity)
            )
        },
        faults={OVERTURNS: case.overturns},
        remarks={PER_METRE: footings.is_strip, _UNCONFIRMED_FACTOR: True},
        scope="a moment",
    )
    return case.with_blocking_gaps(check)


def check_uplift(case: FootingCase) -> Check:
    """Check the water's uplift U and any upward load against the weight G that holds the footing down.

        U + γ_f·max(−N, 0) ≤ γ_h·G/γ_n

    All are in kN. Friction on the sides and anchors are left out.
    """
    footings = case.footings
    has_basement = footings["basement_depth"] > 0
    working = case.new_working()

    pull = np.maximum(-footings["load"], 0)
    uplift = water_uplift(case, working)
    demand = uplift + load_factor(case, working) * pull
    working.step("F", "Upward force", "{U} + {γ_f}·max(−{N}, 0)", demand, "kN")
    weight = working.step("G", "Weight", "{V} + max(−{N}, 0)", case.loads.vertical + pull, "kN")
    capacity = _holding_factor(case, working) * weight / responsibility_factor(case, working)
    working.step("F_u", "Capacity", "{γ_h}·{G}/{γ_n}", capacity, "kN")

    # The floor between strips or pads is no part of any footing, and has only its own weight to hold it.
    floor_thickness = footings["floor_thickness"]
    water_pressure = WATER_UNIT_WEIGHT * (footings["basement_depth"] + floor_thickness - case.water_depth)
    floor_weight = case.settings.holding_factor * FLOOR_UNIT_WEIGHT * floor_thickness
    floor_floats = footings.beside_basement & (water_pressure > floor_weight)
    water_above_base = case.water_depth < case.depth
    return Check(
        name="uplift",
        title="Flotation and uplift",
        clause="SP 22 5.1.2",
        unit="kN",
        demand=demand,
        capacity=capacity,
        working=working,
        applies=(pull > 0) | (has_basement & water_above_base),
        gaps={
            **only_where(case.blocking_gaps, ~case.pulled_out),
            "The water lifts the basement floor; check the floor and the whole building against flotation.": (
                floor_floats & (demand <= capacity)
            ),
        },
        remarks={
            PER_METRE: footings.is_strip,
            _UNCONFIRMED_FACTOR: True,
            "All of the load is taken as permanent, and the water table as the highest.": water_above_base,
            "Anchors and friction on the sides are left out.": True,
        },
        scope="an upward load, or a basement with water above the base",
    )


def water_uplift(case: FootingCase, working: Working) -> Floats:
    """Compute U = γ_w·h_w·A in kN, for water that stands h_w above the base."""
    footings = case.footings
    head = np.fmax(case.depth - case.water_depth, 0)
    working.given("h_w", "Water above the base", head, "m", "the log")
    uplift = WATER_UNIT_WEIGHT * head * footings.design_width * footings.length
    return working.step("U", "Uplift of the water", "9.8067·{h_w}·{A}", uplift, "kN")


def _holding_factor(case: FootingCase, working: Working) -> Floats:
    factor = case.settings.holding_factor
    return working.given("γ_h", "Factor on a weight that holds", factor, "", "holding_factor, unconfirmed")
