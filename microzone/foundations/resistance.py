"""Design resistance (5.6.7), also of ground that has not yet consolidated."""

import numpy as np

from microzone.arrays import Flags, Floats
from microzone.checks import Check
from microzone.foundations.capacity_factors import BearingTerms
from microzone.foundations.capacity_tables import GREATEST_PHI
from microzone.foundations.case import SHORT_LOG, FootingCase
from microzone.foundations.consolidation import pore_pressure_ratio
from microzone.foundations.depth_range import DepthRange
from microzone.foundations.design_strata import WATER_UNIT_WEIGHT
from microzone.foundations.soils import MAY_BE_LOOSE, NO_STRENGTH, UNCLASSED
from microzone.working import Working

# 5.4.8 calls ground waterlogged if water stands within this depth, in m.
SHALLOW_WATER = 3.0

# γ_cf of (5.8) for a concrete floor, in kN/m³.
FLOOR_UNIT_WEIGHT = 22.0
# A basement counts down to this depth, in m (5.6.7).
_DEEPEST_BASEMENT = 2
# It does not count at all if it is wider than this, in m (the guide, 3.4.5).
_WIDE_BASEMENT = 20
# The two ratios L/H for which table 5.4 gives γ_c2.
_LONG_STRUCTURE = 4
_SHORT_STRUCTURE = 1.5


def check_resistance(case: FootingCase) -> Check:
    """Check the mean pressure against the design resistance: p ≤ R (5.6.7). It does not apply on rock."""
    soils = case.soils
    working = case.new_working()
    resistance, ground = resistance_under(case, working)

    log_too_short = ground.any(case.strata.unlogged)
    no_strength = ground.any(np.isnan(soils.phi + soils.cohesion)) & ~log_too_short
    has_ratio = case.footings.has("pore_pressure_ratio")
    no_consolidation_data = soils.undrained & np.isnan(case.strata["consolidation_coefficient"])
    check = Check(
        name="resistance",
        title="Design resistance",
        clause="SP 22 5.6.7",
        unit="kPa",
        demand=case.loads.pressure,
        capacity=resistance,
        working=working,
        applies=~case.on_rock,
        gaps={SHORT_LOG: log_too_short, NO_STRENGTH: no_strength},
        remarks={
            UNCLASSED: ground.any(soils.unclassed),
            "The strength was not tested directly, so k is 1.1.": ground.any(~soils.strength_tested),
            "No water table is given, so the ground is taken as dry.": np.isnan(case.water_depth),
            "Groundwater stands within 3 m of the surface (5.4.8).": case.water_depth < SHALLOW_WATER,
            "Saturated fine soil is taken as consolidated.": ground.any(no_consolidation_data) & ~has_ratio,
            "The pore-pressure ratio is not applied to sand or gravel.": (
                has_ratio & ~ground.any(soils.fine_grained)
            ),
            "The strength given for collapsible soil must be that when soaked.": (
                ground.any(soils.collapsible)
            ),
            "The resistance of loose sand must be confirmed by plate tests (5.6.8).": (
                ground.any(soils.loose_sand)
            ),
            MAY_BE_LOOSE: ground.any(soils.may_be_loose),
        },
        scope="soil under the base",
    )
    return case.with_blocking_gaps(check)


def resistance_under(case: FootingCase, working: Working) -> tuple[Floats, DepthRange]:
    """Compute R at the base in kPa, which is NaN on rock, and return it with the ground that it is from."""
    soils = case.soils
    width = case.footings.design_width
    thickness = averaging_depth(width)
    working.step("z_R", "Depth of averaging", "min({b}/2, 4 + 0.1·{b})", thickness, "m", "5.6.10")

    ground = case.bearing_ground(thickness)
    columns = {
        "Top, m": ground.top,
        "h, m": ground.thickness,
        "Soil": soils.name(ground.stratum),
        "φ_II, °": soils.phi[ground.stratum],
        "c_II, kPa": soils.cohesion[ground.stratum],
        "γ, kN/m³": case.strata.effective_unit_weight[ground.stratum],
        "γ_c1": soils.service_factors.soil[ground.stratum],
    }
    working.table("Soil within z_R under the base", ground.item, columns)

    resistance = design_resistance(case, ground, width, case.depth, "{b}", "{d}", working)
    return np.where(case.on_rock, np.nan, resistance), ground


def averaging_depth(width: Floats) -> Floats:
    """Compute the depth z_R under the base over which the soil's properties are averaged, in m.

    It is b/2 up to a width of 10 m, and 4 + 0.1·b beyond (5.6.10).
    """
    return np.minimum(width / 2, 4 + 0.1 * width)


def design_resistance(
    case: FootingCase,
    ground: DepthRange,
    width: Floats,
    depth: Floats,
    width_symbol: str,
    depth_symbol: str,
    working: Working,
) -> Floats:
    """Compute the design resistance in kPa of some ground, under a footing of a width and a depth in m.

        R = γ_c1·γ_c2/k·[M_γ·k_z·b·γ_II + M_q·d_1·γ′_II + (M_q − 1)·d_b·γ′_II + M_c·c_II]    (5.7)

    The unit weights γ_II below the base and γ′_II above it are in kN/m³, and the cohesion c_II is in kPa. The
    reduced depth d_1 and the basement's depth d_b are in m. The factor k_z is 1 up to a width of 10 m, and
    8/b + 0.2 beyond.

    The two symbols, in braces, are those that the working already has for the width and the depth.
    """
    phi = np.minimum(ground.mean(case.soils.phi), GREATEST_PHI)
    working.given("φ_II", "Friction angle, at most 45°", phi, "°", "weighted by thickness")
    cohesion = ground.mean(case.soils.cohesion)
    working.given("c_II", "Cohesion", cohesion, "kPa", "weighted by thickness")
    weight_below = _unit_weight_below(case, ground, width, depth, working)
    weight_above = _unit_weight_above(case, depth, depth_symbol, weight_below, working)
    ratio = pore_pressure_ratio(case, ground, working)
    reduced_depth, basement_depth = _reduced_depths(
        case, depth, depth_symbol, weight_above, ratio > 0, working
    )

    service_factor = _combined_service_factor(case, ground, working)
    size_factor = np.minimum(1, 8 / width + 0.2)
    working.step("k_z", "Factor for size", f"min(1, 8/{width_symbol} + 0.2)", size_factor)
    factors = resistance_factors(phi, ratio, working)

    from_width = factors.weight * size_factor * width * weight_below
    from_depth = (factors.surcharge * reduced_depth + (factors.surcharge - 1) * basement_depth) * weight_above
    from_cohesion = factors.cohesion * cohesion
    resistance = service_factor * (from_width + from_depth + from_cohesion)
    formula = (
        "{γ_c1}·{γ_c2}/{k}·[{M_γ}·{k_z}·" + width_symbol + "·{γ_II} + {M_q}·{d_1}·{γ′_II}"
        " + ({M_q} − 1)·{d_b}·{γ′_II} + {M_c}·{c_II}]"
    )
    return working.step("R", "Design resistance", formula, resistance, "kPa", "(5.7)")


def resistance_factors(phi: Floats, pore_pressure_ratio: Floats, working: Working) -> BearingTerms:
    """Compute the factors M_γ, M_q and M_c for a friction angle φ in degrees and a pore-pressure ratio f.

        M_γ = ψ·sin φ/4, M_q = 1 + ψ·sin φ, M_c = ψ·cos φ,
        with ψ = π/[sin a − (1 − f)·a·sin φ] and a = acos[(1 − f)·sin φ].

    These are the formulas of the guide's 3.4.3, rearranged to stay finite at φ = 0. At f = 0 they give
    table 5.5.

    >>> np.round(resistance_factors(np.array(20.0), np.array(0.0), Working()), 2)
    array([0.51, 3.06, 5.66])
    """
    sin_phi = np.sin(np.radians(phi))
    cos_phi = np.cos(np.radians(phi))
    consolidated = pore_pressure_ratio == 0
    guide = "the guide, 3.4.3"

    angle = np.arccos((1 - pore_pressure_ratio) * sin_phi)
    working.step("a", "Auxiliary angle", "acos(sin({φ_II}))", angle, "rad", where=consolidated)
    working.step("a", "Auxiliary angle", "acos((1 − {f})·sin({φ_II}))", angle, "rad", guide, ~consolidated)

    psi = np.pi / (np.sin(angle) - (1 - pore_pressure_ratio) * angle * sin_phi)
    formula = "π/(cos({φ_II}) − {a}·sin({φ_II}))"
    working.step("ψ", "Auxiliary factor", formula, psi, "", "table 5.5 in closed form", consolidated)
    formula = "π/(sin({a}) − (1 − {f})·{a}·sin({φ_II}))"
    working.step("ψ", "Auxiliary factor", formula, psi, "", guide, ~consolidated)

    return BearingTerms(
        weight=working.step("M_γ", "Factor for width", "{ψ}·sin({φ_II})/4", psi * sin_phi / 4),
        surcharge=working.step("M_q", "Factor for depth", "1 + {ψ}·sin({φ_II})", 1 + psi * sin_phi),
        cohesion=working.step("M_c", "Factor for cohesion", "{ψ}·cos({φ_II})", psi * cos_phi),
    )


def _unit_weight_below(
    case: FootingCase, ground: DepthRange, width: Floats, depth: Floats, working: Working
) -> Floats:
    """γ_II in kN/m³, buoyant over the part of the averaging depth that lies under water.

    That part is measured here, and not taken from `ground`, which for a weak layer is only the layer's top.
    """
    top_of_rock = case.soils.next_rock_boundary[ground.stratum[ground.first]]
    thickness = np.minimum(averaging_depth(width), top_of_rock - depth)
    under_water = depth + thickness - case.water_depth
    # Ground with no water depth is dry.
    submerged_fraction = np.nan_to_num(np.clip(under_water / thickness, 0, 1))
    buoyancy = WATER_UNIT_WEIGHT * submerged_fraction
    unit_weight = np.maximum(ground.mean(case.strata.unit_weight) - buoyancy, 0)
    source = "weighted by thickness; buoyant under water"
    return working.given("γ_II", "Unit weight below", unit_weight, "kN/m³", source)


def _unit_weight_above(
    case: FootingCase, depth: Floats, depth_symbol: str, weight_below: Floats, working: Working
) -> Floats:
    """γ′_II = σ_zg/d in kN/m³. A footing on the surface has no soil above it, and takes γ_II."""
    overburden = working.given("σ_zg", "Effective overburden", case.overburden(depth), "kPa", "the log")
    unit_weight = np.where(depth > 0, overburden / depth, weight_below)
    title = "Unit weight above"
    working.step("γ′_II", title, "{σ_zg}/" + depth_symbol, unit_weight, "kN/m³", where=depth > 0)
    working.step("γ′_II", title, "{γ_II}", unit_weight, "kN/m³", where=depth == 0)
    return unit_weight


def _reduced_depths(
    case: FootingCase,
    depth: Floats,
    depth_symbol: str,
    weight_above: Floats,
    unconsolidated: Flags,
    working: Working,
) -> tuple[Floats, Floats]:
    """The reduced depth d_1 and the basement depth d_b, in m.

    Beside a basement, d_1 = h_s + h_cf·γ_cf/γ′_II (5.8), where h_s is the soil between the base and the floor
    and h_cf is the floor's thickness. Elsewhere d_1 = d and d_b = 0, which by 5.6.7 goes for a raft too.

    The guide (3.4.5) makes no exception for rafts, and has d_b = 0 for a basement over 20 m wide. On ground
    that has not consolidated, a basement of unknown width is taken as that wide.
    """
    footings = case.footings
    floor_depth = footings["basement_depth"]
    floor_thickness = footings["floor_thickness"]
    soil_under_floor = np.maximum(depth - floor_depth - floor_thickness, 0)
    depth_inside = soil_under_floor + floor_thickness * FLOOR_UNIT_WEIGHT / weight_above
    # By note 5 to 5.6.7, the basement is ignored where its floor would make d_1 exceed d.
    has_basement = footings.beside_basement | ((floor_depth > 0) & unconsolidated)
    basement_counts = has_basement & (depth_inside <= depth)

    title = "Thickness of the basement floor"
    footings.record(working, "floor_thickness", "h_cf", title, "m", where=basement_counts)
    formula = "max(" + depth_symbol + " − {d_B} − {h_cf}, 0) + {h_cf}·22/{γ′_II}"
    working.step("d_1", "Reduced depth", formula, depth_inside, "m", "(5.8)", where=basement_counts)
    working.step("d_1", "Reduced depth", depth_symbol, depth, "m", "5.6.7", where=~basement_counts)
    reduced_depth = np.where(basement_counts, depth_inside, depth)

    basement_width = np.fmax(footings["basement_width"], np.where(footings.is_raft, footings.width, np.nan))
    is_wide = (basement_width > _WIDE_BASEMENT) | (np.isnan(basement_width) & unconsolidated)
    basement_depth = np.where(basement_counts & ~is_wide, np.minimum(floor_depth, _DEEPEST_BASEMENT), 0)
    title = "Basement depth that counts"
    too_wide = basement_counts & is_wide
    working.given("d_b", title, basement_depth, "m", "5.6.7: at most 2 m", where=~too_wide)
    source = "the guide, 3.4.5: basement_width is over 20 m or not given"
    working.given("d_b", title, basement_depth, "m", source, where=too_wide)
    return reduced_depth, basement_depth


def _combined_service_factor(case: FootingCase, ground: DepthRange, working: Working) -> Floats:
    """γ_c1·γ_c2/k of (5.7). A structure is rigid if the site table gives its ratio of length to height."""
    footings = case.footings
    table = case.soils.service_factors
    for_soil = working.given("γ_c1", "Factor for the soil", ground.mean(table.soil), "", "table 5.4")

    for_structure: Floats = np.ones(len(footings))
    rigid = footings.has("length_to_height")
    if rigid.any():
        length_to_height = footings.record(working, "length_to_height", "L/H", "Rigid structure", "", rigid)
        if_long = ground.mean(table.long_structure)
        if_short = ground.mean(table.short_structure)
        towards_short = (_LONG_STRUCTURE - length_to_height) / (_LONG_STRUCTURE - _SHORT_STRUCTURE)
        interpolated = if_long + (if_short - if_long) * np.clip(towards_short, 0, 1)
        for_structure = np.where(rigid, interpolated, 1)
    working.given("γ_c2", "Factor for the structure", for_structure, "", "table 5.4; 1 if flexible")

    for_data = np.where(ground.any(~case.soils.strength_tested), 1.1, 1)
    working.given("k", "Factor for the data", for_data, "", "5.6.7: 1 if tested, else 1.1")
    return for_soil * for_structure / for_data
