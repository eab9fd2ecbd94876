"""Bearing capacity and sliding in an earthquake, by section 6.12 of SP 22.

None of the formulas or coefficients here is confirmed against the printed code.
"""

from typing import NamedTuple

import numpy as np

from microzone.arrays import Flags, Floats
from microzone.checks import Check, Statements, any_of, only_where
from microzone.foundations.bearing_stratum import BearingStratum
from microzone.foundations.capacity_tables import ANGLE_STEP
from microzone.foundations.capacity_terms import (
    NO_GUIDE_FACTORS,
    NO_ROCK_STRENGTH,
    NOT_CONSOLIDATED,
    responsibility_factor,
    rock_strength,
)
from microzone.foundations.case import PER_METRE, FootingCase
from microzone.foundations.limit_pressure import INTENSITIES, limit_pressure, ultimate_on_soil
from microzone.foundations.saturated_soil import PRESUMED_STRENGTH
from microzone.foundations.seismic_loads import (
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
from microzone.foundations.sliding import base_contact, holding_force, sliding_remarks
from microzone.foundations.soils import NO_STRENGTH, UNSTABILISED_FACTOR
from microzone.working import Working

_CLAUSE = "SP 22 6.12"
_TOO_STRONG = "The intensity exceeds 9, where the section does not apply."

# γ_c,eq by the soil category of SP 14.13330. None is known for category IV.
_SEISMIC_FACTORS = {"I": 1.0, "II": 0.8, "III": 0.6, "IV": np.nan}


class _SeismicConditions(NamedTuple):
    """The whole degree, γ_c,eq, where the degree is above the section's, and where either is not known."""

    intensity: Floats
    service_factor: Floats
    too_strong: Flags
    gaps: Statements


def check_seismic_bearing(case: FootingCase, weakest: BearingStratum, shaking: SiteShaking) -> Check:
    """Check the vertical seismic load against the bearing capacity: F ≤ γ_c,eq·N_u,eq/γ_n.

    On rock, N_u,eq = R_c·(b − 2·e_a)·l′ in kN, as in (5.28). On soil it comes from the diagram of the limit
    pressure. Part of the base may lift off, up to an eccentricity e_a of b/3.
    """
    footings = case.footings
    soils = case.soils
    on_rock = case.on_rock
    width = footings.design_width
    working = case.new_working()
    conditions = _seismic_conditions(case, shaking, working)
    loads = seismic_loads(case, shaking, working)

    length = reduced_length(case, working)
    uniaxial_strength = rock_strength(case, weakest.ground, working)
    ultimate_on_rock = uniaxial_strength * np.maximum(width - 2 * loads.eccentricity, 0) * length
    formula = "{R_c}·max({b} − 2·{e_a}, 0)·{l′}"
    working.step("N_u,eq", "Ultimate load", formula, ultimate_on_rock, "kN", "(5.28)", where=on_rock)
    pressure = limit_pressure(case, weakest, loads.eccentricity, conditions.intensity, working)
    on_soil = ultimate_on_soil(case, pressure, loads.eccentricity, length, working)
    ultimate = np.where(on_rock, ultimate_on_rock, on_soil)
    capacity = conditions.service_factor * ultimate / responsibility_factor(case, working)
    working.step("F_u", "Capacity", "{γ_c,eq}·{N_u,eq}/{γ_n}", capacity, "kN")

    carried = loads.bearing_load <= capacity
    within_section = ~any_of(conditions.gaps, len(case))
    no_strength = np.isnan(soils.phi_1 + soils.cohesion_1)[weakest.stratum]
    check = Check(
        name="seismic_bearing",
        title="Seismic bearing capacity",
        clause=_CLAUSE,
        unit="kN",
        demand=loads.bearing_load,
        capacity=capacity,
        working=working,
        applies=needs_seismic_checks(case, shaking),
        gaps={
            **conditions.gaps,
            **only_where(weakest.gaps(~carried), within_section),
            NO_STRENGTH: ~on_rock & no_strength & ~weakest.log_too_short,
            NO_ROCK_STRENGTH: on_rock & np.isnan(uniaxial_strength),
            LIQUEFIES: shaking.liquefies[case.site] & carried,
            _TOO_STRONG: conditions.too_strong & carried,
            NO_GUIDE_FACTORS: pressure.unconsolidated & (soils.phi_1[weakest.stratum] < ANGLE_STEP),
        },
        faults={**loads.faults, **lifts_too_far(case, loads)},
        remarks={
            **loads.remarks,
            UNCONFIRMED_METHOD: True,
            PER_METRE: footings.is_strip,
            **weakest.remarks(carried),
            "Without F2 and F3 from the code's chart, the capacity is a lower bound.": (
                ~pressure.charted & ~on_rock
            ),
            NOT_CONSOLIDATED: pressure.unconsolidated,
        },
        scope=SEISMIC_SCOPE,
    )
    return case.with_blocking_gaps(check)


def check_seismic_sliding(case: FootingCase, shaking: SiteShaking) -> Check:
    """Check the seismic shear against the force that holds the base, with less friction than at rest.

        T_a ≤ γ_c,eq·F_s,r/γ_n

    The holding force F_s,r is that of the static check, with φ_I − Δφ in place of φ_I. The loss of friction
    Δφ, in degrees, depends on the intensity. On soil that holds pore pressure, γ_c,eq is at most 0.85.
    """
    working = case.new_working()
    conditions = _seismic_conditions(case, shaking, working)
    loads = seismic_loads(case, shaking, working)
    contact = base_contact(case, loads.vertical, loads.eccentricity, "{N_a}", "{e_a}", working)

    friction_loss = np.interp(conditions.intensity, INTENSITIES, case.settings.friction_reductions)
    working.given("Δφ", "Loss of friction", friction_loss, "°", "by intensity, unconfirmed")
    reduced_phi = np.maximum(contact.phi - friction_loss, 0)
    holding = holding_force(case, contact, reduced_phi, "max({φ_I} − {Δφ}, 0)", working)
    greatest_factor = np.where(holding.unstabilised, UNSTABILISED_FACTOR, np.inf)
    service_factor = np.minimum(conditions.service_factor, greatest_factor)
    is_capped = service_factor < conditions.service_factor
    working.given("γ_c,eq", "Factor for soil that has not stabilised", service_factor, "", "5.7.2", is_capped)
    factor = service_factor / responsibility_factor(case, working)
    capacity = working.step("F_u", "Capacity", "{γ_c,eq}·{F_s,r}/{γ_n}", factor * holding.force, "kN")

    check = Check(
        name="seismic_sliding",
        title="Seismic sliding",
        clause=_CLAUSE,
        unit="kN",
        demand=loads.shear,
        capacity=capacity,
        working=working,
        applies=needs_seismic_checks(case, shaking) & ~stated_without_shear(case.footings),
        gaps={
            **conditions.gaps,
            **contact.gaps,
            **holding.gaps(loads.shear / factor),
            LIQUEFIES: shaking.liquefies[case.site] & (loads.shear <= capacity),
            _TOO_STRONG: conditions.too_strong & (loads.shear <= capacity),
        },
        remarks={
            **loads.remarks,
            UNCONFIRMED_METHOD: True,
            **sliding_remarks(case),
            PRESUMED_STRENGTH: holding.is_presumed,
        },
        scope=f"{SEISMIC_SCOPE}, and a shear",
    )
    return case.with_blocking_gaps(check)


def seismic_factor(case: FootingCase, shaking: SiteShaking, working: Working) -> Floats:
    """Find γ_c,eq: as set, else by the soil category. One that is not known is taken as IV, and has none."""
    categories = list(_SEISMIC_FACTORS)
    category = np.nan_to_num(shaking.category[case.site], nan=categories.index("IV")).astype(int)
    source = "SP 14.13330 table 4.1, by Vs and density"
    working.given("", "Soil category", np.array(categories, object)[category], "", source)

    if case.settings.seismic_factor is None:
        factor = np.array(list(_SEISMIC_FACTORS.values()))[category]
        source = "by category, unconfirmed"
    else:
        factor = np.full(len(case), case.settings.seismic_factor)
        source = "seismic_factor"
    return working.given("γ_c,eq", "Seismic factor", factor, "", source)


def _seismic_conditions(case: FootingCase, shaking: SiteShaking, working: Working) -> _SeismicConditions:
    """The conditions at each site.

    Seismic loads at an intensity under 7 are checked as at 7. Above 9 they are checked as at 9, by which a
    footing can fail but not pass.
    """
    source = "the microzonation: by its increments or its shaking, whichever is more"
    working.given("I_s", "Intensity at the site", shaking.intensity[case.site], "", source)
    intensity = shaking.degree[case.site]
    intensity_known = ~np.isnan(intensity)
    too_strong = intensity > INTENSITIES[-1]
    factor = seismic_factor(case, shaking, working)
    gaps = {
        NO_SHAKING: ~intensity_known,
        "No factor is known for soil of category IV; give seismic_factor.": np.isnan(factor)
        & intensity_known,
    }
    return _SeismicConditions(intensity, factor, too_strong, gaps)
