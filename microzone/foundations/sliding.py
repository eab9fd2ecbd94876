"""Sliding on the base (5.7.12)."""

from typing import NamedTuple

import numpy as np

from microzone.arrays import Flags, Floats
from microzone.checks import Check, Statements
from microzone.foundations.capacity_terms import load_factor, responsibility_factor
from microzone.foundations.case import OVERTURNS, PER_METRE, FootingCase
from microzone.foundations.consolidation import pore_pressure_ratio
from microzone.foundations.saturated_soil import (
    BEYOND_PRESUMED_STRENGTH,
    NO_UNDRAINED_STRENGTH,
    PRESUMED_STRENGTH,
)
from microzone.foundations.soils import NO_STRENGTH, UNSTABILISED_FACTOR
from microzone.foundations.stability import water_uplift
from microzone.working import Working

NO_EARTH_PRESSURE = "Earth pressure on the sides of the footing is left out."


class BaseContact(NamedTuple):
    """The contact between each footing's base and the ground.

    Attributes
    ----------
    phi, cohesion
        The friction angle φ_I in degrees and the cohesion c_I in kPa of the contact.
    area
        A_c, the part of the base that does not lift off, in m².
    normal_force
        V′, the vertical load less the uplift of the groundwater, in kN.
    gaps
        Where the strength of the contact is not known.
    """

    phi: Floats
    cohesion: Floats
    area: Floats
    normal_force: Floats
    gaps: Statements


def base_contact(
    case: FootingCase,
    vertical: Floats,
    eccentricity: Floats,
    force_symbol: str,
    eccentricity_symbol: str,
    working: Working,
) -> BaseContact:
    """Find the contact under a vertical force in kN, which acts at an eccentricity in m across the width.

    A triangular pressure leaves min(b, 3·(b/2 − e)) of the width in contact, and the length likewise. The
    water's uplift leaves V′ = V − U. A given coefficient of friction μ replaces the soil's φ_I and c_I.

    The two symbols, in braces, are those that the working already has for the force and its eccentricity.
    """
    footings = case.footings
    width = footings.design_width

    has_friction = footings.has("base_friction")
    friction = footings.record(working, "base_friction", "μ", "Coefficient of friction", "", has_friction)
    phi = np.where(has_friction, np.degrees(np.arctan(friction)), case.soils.phi_1[case.base_stratum])
    working.step("φ_I", "Friction angle", "atan({μ})", phi, "°", where=has_friction)
    working.given("φ_I", "Friction angle", phi, "°", "the ground at the base", where=~has_friction)
    cohesion = np.where(has_friction | case.on_rock, 0, case.soils.cohesion_1[case.base_stratum])
    working.given("c_I", "Cohesion", cohesion, "kPa", "the soil at the base; 0 on rock or with μ")

    width_in_contact = np.clip(3 * (width / 2 - eccentricity), 0, width)
    length_in_contact = np.clip(3 * (footings.length / 2 - case.loads.eccentricity_along), 0, footings.length)
    working.step("l_c", "Length in contact", "{l}", length_in_contact, "m", where=footings.is_strip)
    formula = "max(min({l}, 3·({l}/2 − {e_l})), 0)"
    working.step("l_c", "Length in contact", formula, length_in_contact, "m", where=~footings.is_strip)
    area = length_in_contact * width_in_contact
    formula = "{l_c}·max(min({b}, 3·({b}/2 − " + eccentricity_symbol + ")), 0)"
    working.step("A_c", "Area in contact", formula, area, "m²")

    normal_force = np.maximum(vertical - water_uplift(case, working), 0)
    working.step("V′", "Load less uplift", "max(" + force_symbol + " − {U}, 0)", normal_force, "kN")

    strength_unknown = np.isnan(phi + cohesion)
    gaps = {
        NO_STRENGTH: strength_unknown & ~case.on_rock,
        "The friction of the base on the rock is not given.": strength_unknown & case.on_rock,
    }
    return BaseContact(phi, cohesion, area, normal_force, gaps)


class HoldingForce(NamedTuple):
    """The force that holds each base against sliding.

    Attributes
    ----------
    force, drained_force
        F_s,r in kN, and the same without the limit that the undrained strength sets.
    unstabilised
        Where the soil at the base holds pore pressure.
    lacks_strength, is_presumed
        Where that soil has no undrained strength, and where a presumed one governs.
    """

    force: Floats
    drained_force: Floats
    unstabilised: Flags
    lacks_strength: Flags
    is_presumed: Flags

    def gaps(self, needed: Floats) -> Statements:
        """Say where it takes a tested undrained strength to tell whether a force in kN is held."""
        held_if_drained = needed <= self.drained_force
        return {
            NO_UNDRAINED_STRENGTH: self.lacks_strength & held_if_drained,
            BEYOND_PRESUMED_STRENGTH: self.is_presumed & held_if_drained & (needed > self.force),
        }


def holding_force(
    case: FootingCase, contact: BaseContact, phi: Floats, phi_formula: str, working: Working
) -> HoldingForce:
    """Compute F_s,r = (1 − f)·V′·tan φ + A_c·c_I in kN, with the friction angle φ in degrees.

    f is the pore-pressure ratio. The code gives no formula for this sum, so it is marked as unconfirmed. On
    saturated fine-grained soil it is at most A_c·c_u (5.7.14). `phi_formula` is what the sheet prints for φ.
    """
    ratio = pore_pressure_ratio(case, case.bearing_ground(thickness=0), working)
    friction = contact.normal_force * (1 - ratio) * np.tan(np.radians(phi))
    drained_force = friction + contact.area * contact.cohesion
    formula = "{V′}·tan(" + phi_formula + ") + {A_c}·{c_I}"
    for prefix, where in {"": ratio == 0, "(1 − {f})·": ratio > 0}.items():
        working.step("F_s,r", "Holding force", prefix + formula, drained_force, "kN", "unconfirmed", where)

    saturated = case.soils.saturated
    undrained = saturated.undrained[case.base_stratum]
    strength = saturated.strength[case.base_stratum]
    undrained_force = contact.area * strength
    undrained_governs = undrained & (undrained_force < drained_force)
    working.given("c_u", "Undrained strength", strength, "kPa", "the soil at the base", undrained_governs)
    title = "Holding force, undrained"
    working.step("F_s,r", title, "{A_c}·{c_u}", undrained_force, "kN", "5.7.14", undrained_governs)
    return HoldingForce(
        force=np.where(undrained_governs, undrained_force, drained_force),
        drained_force=drained_force,
        unstabilised=(ratio > 0) | undrained,
        lacks_strength=undrained & np.isnan(strength),
        is_presumed=undrained_governs & saturated.is_presumed[case.base_stratum],
    )


def sliding_remarks(case: FootingCase) -> Statements:
    """What is said of every check of sliding, static or seismic."""
    return {PER_METRE: case.footings.is_strip, NO_EARTH_PRESSURE: True}


def check_sliding(case: FootingCase) -> Check:
    """Check the shear against the force that holds the base: γ_f·|T| ≤ γ_c·F_s,r/γ_n (5.36)."""
    footings = case.footings
    soils = case.soils
    working = case.new_working()

    demand = load_factor(case, working) * np.abs(footings["shear"])
    working.step("F_s,a", "Sliding force", "{γ_f}·abs({T})", demand, "kN")
    contact = base_contact(case, case.loads.vertical, case.loads.eccentricity_across, "{V}", "{e_b}", working)

    holding = holding_force(case, contact, contact.phi, "{φ_I}", working)

    stabilised_factor = soils.capacity_service_factor[case.base_stratum]
    service_factor = np.where(holding.unstabilised, UNSTABILISED_FACTOR, stabilised_factor)
    working.given("γ_c", "Factor for the ground", service_factor, "", "5.7.2")
    factor = service_factor / responsibility_factor(case, working)
    capacity = factor * holding.force
    working.step("F_u", "Capacity", "{γ_c}·{F_s,r}/{γ_n}", capacity, "kN", "(5.36)")

    check = Check(
        name="sliding",
        title="Sliding",
        clause="SP 22 5.7.12",
        unit="kN",
        demand=demand,
        capacity=capacity,
        working=working,
        applies=demand > 0,
        gaps={**contact.gaps, **holding.gaps(demand / factor)},
        faults={OVERTURNS: case.overturns},
        remarks={**sliding_remarks(case), PRESUMED_STRENGTH: holding.is_presumed},
        scope="a shear",
    )
    return case.with_blocking_gaps(check)
