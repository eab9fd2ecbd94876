"""Bearing capacity on rock (5.7.3), on soil (5.7.11), and on soil that has not yet consolidated."""

import numpy as np

from microzone.arrays import Flags, Floats
from microzone.checks import Check
from microzone.foundations.bearing_stratum import BearingStratum
from microzone.foundations.capacity_factors import BearingTerms, bearing_factors, unconsolidated_factors
from microzone.foundations.capacity_tables import ANGLE_STEP
from microzone.foundations.capacity_terms import (
    NO_GUIDE_FACTORS,
    NO_ROCK_STRENGTH,
    NOT_CONSOLIDATED,
    design_load,
    drained_strength,
    reduced_sides,
    responsibility_factor,
    rock_strength,
    shape_factors,
    surcharge_beside,
)
from microzone.foundations.case import OVERTURNS, PER_METRE, FootingCase
from microzone.foundations.consolidation import pore_pressure_ratio
from microzone.foundations.resistance import averaging_depth
from microzone.foundations.soils import NO_STRENGTH
from microzone.working import Working

_CLAUSE_FOR_SOIL = np.array("SP 22 5.7.11", object)
_CLAUSE_FOR_ROCK = np.array("SP 22 5.7.3", object)


def check_bearing(case: FootingCase, weakest: BearingStratum, resistance: Floats) -> Check:
    """Check the design load against the bearing capacity: F ≤ γ_c·N_u/γ_n (5.27).

    The ultimate load in kN is

        N_u = R_c·b′·l′ on rock (5.28), and
        N_u = b′·l′·(N_γ·ξ_γ·b′·γ_I + N_q·ξ_q·q + N_c·ξ_c·c_I) on soil (5.32).

    The reduced sides b′ and l′ are in m, and the unit weight γ_I under the base is in kN/m³. The rock's
    strength R_c, the surcharge q and the cohesion c_I are in kPa.

    Ground that has not yet consolidated must also carry F ≤ N_u/γ_n with the guide's factors (its 3.5).
    `resistance` is R in kPa, which limits the surcharge outside a basement.
    """
    footings = case.footings
    on_rock = case.on_rock
    on_soil = ~on_rock
    working = case.new_working()

    demand = design_load(case, working)
    responsibility = responsibility_factor(case, working)
    width, length = reduced_sides(case, working)
    averaged_ground = case.bearing_ground(averaging_depth(footings.design_width))
    service_factor = averaged_ground.mean(case.soils.capacity_service_factor)
    working.given("γ_c", "Factor for the ground", service_factor, "", "5.7.2")

    uniaxial_strength = rock_strength(case, weakest.ground, working)
    ultimate_on_rock = uniaxial_strength * width * length
    working.step("N_u", "Ultimate load", "{R_c}·{b′}·{l′}", ultimate_on_rock, "kN", "(5.28)", where=on_rock)

    phi, cohesion = drained_strength(case, weakest.stratum, working)
    unit_weight = weakest.ground.mean(case.strata.effective_unit_weight)
    source = "mean within b; buoyant under water"
    working.given("γ_I", "Unit weight below", unit_weight, "kN/m³", source, where=on_soil)
    surcharge = surcharge_beside(case, working)
    delta = np.degrees(np.arctan(case.load_inclination))
    working.step("δ", "Lean of the load", "atan(abs({T})/{V})", delta, "°", "(5.34)", where=on_soil)
    too_inclined = _too_inclined(case, phi)
    shape = shape_factors(case, length / width, "{l′}/{b′}", working)
    # These are the three terms of (5.32) in kN, still without their capacity factors.
    terms = BearingTerms(
        weight=shape.weight * (width * unit_weight) * width * length,
        surcharge=shape.surcharge * surcharge * width * length,
        cohesion=shape.cohesion * cohesion * width * length,
    )

    def ultimate_load(factors: BearingTerms, symbol: str, table: str, where: Flags) -> Floats:
        """Sum (5.32) with one table's factors."""
        _record_factors(factors, table, where, working)
        load = (
            terms.weight * factors.weight
            + terms.surcharge * factors.surcharge
            + terms.cohesion * factors.cohesion
        )
        load = np.where(too_inclined, np.nan, load)
        formula = "{b′}·{l′}·({N_γ}·{ξ_γ}·{b′}·{γ_I} + {N_q}·{ξ_q}·{q} + {N_c}·{ξ_c}·{c_I})"
        return working.step(symbol, "Ultimate load", formula, load, "kN", "(5.32)", where)

    code_factors = bearing_factors(phi, delta)
    ultimate_on_soil = ultimate_load(code_factors, "N_u", "table 5.12", on_soil)
    ultimate = np.where(on_rock, ultimate_on_rock, ultimate_on_soil)
    stabilised_capacity = service_factor * ultimate / responsibility
    working.step("F_u", "Capacity", "{γ_c}·{N_u}/{γ_n}", stabilised_capacity, "kN", "(5.27)")

    ratio = np.where(on_rock, 0, pore_pressure_ratio(case, weakest.ground, working))
    unconsolidated = ratio > 0
    # The guide's tables are slow to read, and where no ground is unconsolidated its factors go unused.
    guide_factors = unconsolidated_factors(phi, delta, ratio) if unconsolidated.any() else code_factors
    ultimate_unconsolidated = ultimate_load(guide_factors, "N_u,f", "the guide, table 3.5.1", unconsolidated)
    # The guide's factors can exceed the code's, but ground is never stronger before it has consolidated.
    lesser_capacity = np.minimum(stabilised_capacity, ultimate_unconsolidated / responsibility)
    capacity = np.where(unconsolidated, lesser_capacity, stabilised_capacity)
    title = "Capacity before consolidation"
    formula = "min({F_u}, {N_u,f}/{γ_n})"
    working.step("F_u,f", title, formula, capacity, "kN", "the guide, 3.5", where=unconsolidated)

    # The stratum that is weakest when consolidated need not be the weakest before, so that is no lower bound.
    not_proved = ~(demand <= capacity) | (unconsolidated & weakest.weaker_below)
    beside_basement = footings.beside_basement & on_soil
    check = Check(
        name="bearing",
        title="Bearing capacity",
        clause=np.where(on_rock, _CLAUSE_FOR_ROCK, _CLAUSE_FOR_SOIL),
        unit="kN",
        demand=demand,
        capacity=capacity,
        working=working,
        gaps={
            **weakest.gaps(not_proved),
            NO_STRENGTH: on_soil & np.isnan(phi + cohesion) & ~weakest.log_too_short,
            NO_ROCK_STRENGTH: on_rock & np.isnan(uniaxial_strength),
            "The load leans too far for formula (5.32), so sliding governs (5.35).": too_inclined,
            NO_GUIDE_FACTORS: unconsolidated & (phi < ANGLE_STEP),
            "The surcharge outside the basement exceeds half the design resistance (5.7.11).": (
                beside_basement & (case.overburden(case.depth) + case.surcharge > resistance / 2)
            ),
            "The surcharge exceeds half the design resistance; calculate it by slip surfaces (5.7.11).": (
                (case.surcharge > resistance / 2) & (demand <= capacity)
            ),
        },
        faults={OVERTURNS: case.overturns},
        remarks={
            PER_METRE: footings.is_strip,
            "No load factor is given, so the loads are taken as design loads for strength too.": (
                ~footings.has("load_factor")
            ),
            NOT_CONSOLIDATED: unconsolidated,
            **weakest.remarks(~case.overturns),
            "The rock is taken as strongly weathered.": on_rock,
            "The shear must include the earth pressure on the basement wall.": beside_basement,
        },
    )
    return case.with_blocking_gaps(check)


def _too_inclined(case: FootingCase, phi: Floats) -> Flags:
    """Where an inclined load on soil breaks the condition of (5.32), which is tan δ < sin φ_I (5.35)."""
    tan_delta = case.load_inclination
    return (tan_delta > 0) & (tan_delta >= np.sin(np.radians(phi))) & ~case.on_rock


def _record_factors(factors: BearingTerms, table: str, where: Flags, working: Working) -> None:
    working.given("N_γ", "Capacity factor", factors.weight, "", table, where)
    working.given("N_q", "Capacity factor", factors.surcharge, "", table, where)
    working.given("N_c", "Capacity factor", factors.cohesion, "", table, where)
