"""Bearing capacity (annex F) and sliding (5.4.1.1) in an earthquake, by EN 1998-5:2004.

The clauses, formulas and tables named here are that code's. None is confirmed against its printed text.
"""

from dataclasses import replace

import numpy as np

from microzone.arrays import Floats
from microzone.checks import Check, any_of, only_where
from microzone.foundations.bearing_stratum import BearingStratum, weakest_stratum
from microzone.foundations.capacity_terms import NO_ROCK_STRENGTH, responsibility_factor, rock_strength
from microzone.foundations.case import FootingCase
from microzone.foundations.consolidation import pore_pressure_ratio
from microzone.foundations.failure_surface import (
    FRICTION_FACTOR,
    STRENGTH_FACTOR,
    SoilTerms,
    cohesionless_terms,
    cohesive_terms,
    failure_surface,
)
from microzone.foundations.seismic_loads import (
    SeismicLoads,
    lifts_too_far,
    needs_seismic_checks,
    reduced_length,
    seismic_loads,
    stated_without_shear,
)
from microzone.foundations.shaking import (
    LIQUEFIES,
    NO_SHAKING,
    SEISMIC_SCOPE,
    UNCONFIRMED_METHOD,
    SiteShaking,
)
from microzone.foundations.sliding import base_contact, sliding_remarks
from microzone.foundations.soils import NO_STRENGTH
from microzone.working import Working

_NO_UNDRAINED_STRENGTH = (
    "Fine or saturated soil needs an undrained strength for this method; give undrained_strength, "
    "or set seismic_method to sp-22."
)

# The greatest inertia F of cohesive soil for which the annex is used.
_GREATEST_INERTIA = 2


def check_eurocode_bearing(case: FootingCase, weakest_drained: BearingStratum, shaking: SiteShaking) -> Check:
    """Check the seismic loads against the failure surface (F.1) of a strip on the surface.

    The demand is the left side of (F.1), or the fraction of the vertical capacity that is used if that is
    greater. The capacity is 1. Dry sand and gravel are cohesionless, and any other soil is taken as cohesive.
    The annex has nothing for rock, which is checked by (5.28) of SP 22.
    """
    width = case.footings.design_width
    on_rock = case.on_rock
    ground = weakest_drained.ground
    working = case.new_working()
    pga = shaking.pga[case.site]
    working.given("a_s", "Peak acceleration at the site", pga, "g", "the microzonation")
    loads = seismic_loads(case, shaking, working)

    length = reduced_length(case, working)
    cohesive = ground.any(~case.soils.granular | case.strata.submerged)
    weakest_undrained = weakest_stratum(
        case, ground, width, case.strata["undrained_strength"][ground.stratum]
    )
    unit_weight = ground.mean(case.strata.unit_weight)
    working.given("γ", "Unit weight", unit_weight, "kN/m³", "mean within b")
    clay = cohesive_terms(case, weakest_undrained, unit_weight, length, pga, cohesive & ~on_rock, working)
    sand = cohesionless_terms(case, weakest_drained, unit_weight, length, pga, ~cohesive & ~on_rock, working)
    soil = SoilTerms(
        static_capacity=np.where(cohesive, clay.static_capacity, sand.static_capacity),
        inertia=np.where(cohesive, clay.inertia, sand.inertia),
    )
    of_soil, vertical_exceeded = failure_surface(case, loads, soil, cohesive, working)
    of_rock = _demand_on_rock(case, weakest_drained, loads, length, working)
    demand = np.where(on_rock, of_rock, of_soil)

    carried = demand <= 1
    weakest = replace(
        weakest_drained,
        weaker_below=np.where(
            cohesive & ~on_rock, weakest_undrained.weaker_below, weakest_drained.weaker_below
        ),
        stronger_below=np.where(
            cohesive & ~on_rock, weakest_undrained.stronger_below, weakest_drained.stronger_below
        ),
    )
    layering_gaps = weakest.gaps(~carried & ~np.isnan(demand))
    no_soil_terms = np.isnan(soil.static_capacity + soil.inertia)
    no_strength = no_soil_terms & ~np.isnan(pga) & ~weakest.log_too_short & ~on_rock
    beyond_annex = cohesive & (soil.inertia > _GREATEST_INERTIA)
    check = Check(
        name="seismic_bearing",
        title="Seismic bearing capacity",
        clause="EN 1998-5 annex F",
        unit="",
        demand=demand,
        capacity=np.ones(len(case)),
        working=working,
        applies=needs_seismic_checks(case, shaking),
        gaps={
            NO_SHAKING: np.isnan(pga),
            **layering_gaps,
            NO_ROCK_STRENGTH: on_rock & np.isnan(of_rock),
            NO_STRENGTH: no_strength & ~cohesive,
            _NO_UNDRAINED_STRENGTH: no_strength & cohesive,
            "The soil's inertia is beyond the range of annex F.": beyond_annex,
            LIQUEFIES: shaking.liquefies[case.site] & carried,
        },
        faults={
            **loads.faults,
            **only_where(lifts_too_far(case, loads), on_rock),
            "The vertical load alone exceeds the capacity of the shaken soil.": (
                vertical_exceeded & ~beyond_annex & ~any_of(layering_gaps, len(case))
            ),
        },
        remarks={
            **loads.remarks,
            UNCONFIRMED_METHOD: True,
            **weakest.remarks(carried),
            "Annex F is for a strip on the surface, so shape and depth add nothing.": ~on_rock,
            "Annex F is for soil, so the rock is checked by formula (5.28) of SP 22.": on_rock,
        },
        scope=SEISMIC_SCOPE,
    )
    return case.with_blocking_gaps(check)


def check_eurocode_sliding(case: FootingCase, shaking: SiteShaking) -> Check:
    """Check the seismic shear against the resistance of the base: T_a ≤ F_Rd (5.4.1.1).

    In kN, F_Rd = A_c·c_u/1.4 on saturated fine-grained soil, and V′·tan φ_I/1.25 on other ground. A_c is the
    area in contact in m², and V′ the vertical load less uplift in kN.
    """
    working = case.new_working()
    loads = seismic_loads(case, shaking, working)
    contact = base_contact(case, loads.vertical, loads.eccentricity, "{N_a}", "{e_a}", working)
    undrained = case.soils.undrained[case.base_stratum]

    ratio = pore_pressure_ratio(case, case.bearing_ground(thickness=0), working)
    friction = (1 - ratio) * contact.normal_force * np.tan(np.radians(contact.phi)) / FRICTION_FACTOR
    for prefix, where in {"": ratio == 0, "(1 − {f})·": ratio > 0}.items():
        working.step(
            "F_Rd", "Friction", prefix + "{V′}·tan({φ_I})/1.25", friction, "kN", where=where & ~undrained
        )
    strength = case.strata["undrained_strength"][case.base_stratum]
    working.given("c_u", "Undrained strength", strength, "kPa", "the soil at the base", where=undrained)
    adhesion = contact.area * strength / STRENGTH_FACTOR
    working.step("F_Rd", "Adhesion", "{A_c}·{c_u}/1.4", adhesion, "kN", where=undrained)
    capacity = np.where(undrained, adhesion, friction)

    # The cohesion is not used, so only a missing friction angle is a gap.
    no_friction = np.isnan(contact.phi) & ~undrained
    check = Check(
        name="seismic_sliding",
        title="Seismic sliding",
        clause="EN 1998-5 5.4.1.1",
        unit="kN",
        demand=loads.shear,
        capacity=capacity,
        working=working,
        applies=needs_seismic_checks(case, shaking) & ~stated_without_shear(case.footings),
        gaps={
            NO_SHAKING: np.isnan(loads.shear),
            **only_where(contact.gaps, no_friction),
            _NO_UNDRAINED_STRENGTH: undrained & np.isnan(strength),
            LIQUEFIES: shaking.liquefies[case.site] & (loads.shear <= capacity),
        },
        remarks={
            **loads.remarks,
            UNCONFIRMED_METHOD: True,
            **sliding_remarks(case),
        },
        scope=f"{SEISMIC_SCOPE}, and a shear",
    )
    return case.with_blocking_gaps(check)


def _demand_on_rock(
    case: FootingCase, weakest: BearingStratum, loads: SeismicLoads, length: Floats, working: Working
) -> Floats:
    """The load over 0.8·R_c·(b − 2·e_a)·l′/γ_n, where 0.8 is γ_c of strongly weathered rock."""
    strength = rock_strength(case, weakest.ground, working)
    area = np.maximum(case.footings.design_width - 2 * loads.eccentricity, 0) * length
    service_factor = case.soils.capacity_service_factor[case.base_stratum]
    responsibility = responsibility_factor(case, Working())
    working.given("γ_n", "Factor for responsibility", responsibility, "", "5.7.2", where=case.on_rock)
    demand = loads.bearing_load * responsibility / (service_factor * strength * area)
    formula = "{F}·{γ_n}/(0.8·{R_c}·({b} − 2·{e_a})·{l′})"
    return working.step("U", "Demand", formula, demand, "", "(5.28)", where=case.on_rock)
