"""The quantities that the checks of capacity share. Each is recorded in the working as it is found."""

import numpy as np

from microzone.arrays import Floats, Integers
from microzone.foundations.capacity_factors import BearingTerms
from microzone.foundations.capacity_tables import GREATEST_PHI
from microzone.foundations.case import FootingCase
from microzone.foundations.depth_range import DepthRange
from microzone.working import Working

NO_ROCK_STRENGTH = "The uniaxial strength of the rock is not given; give rock_strength."
NO_GUIDE_FACTORS = "The guide has no factors for unconsolidated soil with a friction angle under 5°."
NOT_CONSOLIDATED = "The ground is taken as not yet consolidated."
WEAKEST_SOIL = "the weakest soil within b under the base"

# Above this ratio of its sides, a footing has the shape factors of a strip (5.7.11).
_LONG_ASPECT_RATIO = 5


def drained_strength(case: FootingCase, stratum: Integers, working: Working) -> tuple[Floats, Floats]:
    """Look up φ_I in degrees and c_I in kPa of each footing's weakest stratum.

    The friction angle counts up to 45°, where the code's tables end.
    """
    on_soil = ~case.on_rock
    phi = np.minimum(case.soils.phi_1[stratum], GREATEST_PHI)
    cohesion = case.soils.cohesion_1[stratum]
    working.given("φ_I", "Friction angle, at most 45°", phi, "°", WEAKEST_SOIL, where=on_soil)
    working.given("c_I", "Cohesion", cohesion, "kPa", WEAKEST_SOIL, where=on_soil)
    return phi, cohesion


def rock_strength(case: FootingCase, ground: DepthRange, working: Working) -> Floats:
    """Find the least uniaxial strength R_c of the rock in some ground, in kPa.

    A stratum that gives none takes that of the site table.
    """
    logged = case.strata["rock_strength"][ground.stratum]
    stated = case.footings["rock_strength"][ground.item]
    strength = np.where(np.isnan(logged), stated, logged)
    strength = np.where(case.soils.rock[ground.stratum], strength, np.inf)
    least = np.minimum.reduceat(strength, ground.first)
    source = "layers, else the site table"
    return working.given("R_c", "Uniaxial strength", least, "kPa", source, where=case.on_rock)


def surcharge_beside(case: FootingCase, working: Working) -> Floats:
    """Compute the surcharge q = γ′_I·d at the level of the base, on the less loaded side, in kPa (5.7.11).

    That is the basement's side if there is one, but a raft has the ground outside on all its sides.
    """
    footings = case.footings
    top_of_soil = np.where(footings.is_raft, 0, footings["basement_depth"])
    surcharge = case.overburden(case.depth) - case.overburden(top_of_soil)
    source = "effective weight of the soil above the base; under a basement floor, if any"
    return working.given("q", "Surcharge γ′_I·d", surcharge, "kPa", source, where=~case.on_rock)


def reduced_sides(case: FootingCase, working: Working) -> tuple[Floats, Floats]:
    """Compute the reduced width b′ and length l′, in m: b − 2·e_b and l − 2·e_l (5.29).

    The ground fails across the shorter of the two, so that one is b′ unless the footing is a strip. The width
    is NaN where the footing overturns.
    """
    footings = case.footings
    strip = footings.is_strip
    across = np.maximum(footings.design_width - 2 * case.loads.eccentricity_across, 0)
    along = np.maximum(footings.length - 2 * case.loads.eccentricity_along, 0)
    width = np.where(strip, across, np.minimum(across, along))
    length = np.where(strip, along, np.maximum(across, along))

    stands = ~case.overturns
    working.step("b′", "Reduced width", "{b} − 2·{e_b}", width, "m", "(5.29)", where=stands & strip)
    working.step("l′", "Reduced length", "{l}", length, "m", "(5.29)", where=stands & strip)
    sides = "{b} − 2·{e_b}, {l} − 2·{e_l}"
    working.step("b′", "Reduced width", f"min({sides})", width, "m", "(5.29)", where=stands & ~strip)
    working.step("l′", "Reduced length", f"max({sides})", length, "m", "(5.29)", where=stands & ~strip)
    return np.where(stands, width, np.nan), length


def shape_factors(
    case: FootingCase, aspect_ratio: Floats, ratio_formula: str, working: Working
) -> BearingTerms:
    """Compute the shape factors ξ_γ = 1 − 0.25/η, ξ_q = 1 + 1.5/η and ξ_c = 1 + 0.3/η (5.33).

    All three are 1 for a strip, and where the ratio of the sides η exceeds 5. `ratio_formula` is what the
    sheet prints for η.
    """
    strip = case.footings.is_strip
    on_soil = ~case.on_rock
    long = strip | (aspect_ratio > _LONG_ASPECT_RATIO)
    working.step("η", "Ratio of the sides", ratio_formula, aspect_ratio, where=on_soil & ~strip)

    def shape_factor(symbol: str, formula: str, unless_long: Floats) -> Floats:
        working.step(symbol, "Shape factor", formula, unless_long, "", "(5.33)", where=on_soil & ~long)
        working.given(symbol, "Shape factor", 1.0, "", "5.7.11: a strip, or η > 5", where=on_soil & long)
        return np.where(long, 1, unless_long)

    return BearingTerms(
        weight=shape_factor("ξ_γ", "1 − 0.25/{η}", 1 - 0.25 / aspect_ratio),
        surcharge=shape_factor("ξ_q", "1 + 1.5/{η}", 1 + 1.5 / aspect_ratio),
        cohesion=shape_factor("ξ_c", "1 + 0.3/{η}", 1 + 0.3 / aspect_ratio),
    )


def responsibility_factor(case: FootingCase, working: Working) -> Floats:
    """Find the factor γ_n of 5.7.2, which is 1.2, 1.15 and 1.1 at responsibility levels I, II and III."""
    level = case.footings.record(working, "responsibility", "", "Responsibility level", "")
    factor = 1.25 - 0.05 * np.rint(level)
    return working.given("γ_n", "Factor for responsibility", factor, "", "5.7.2")


def load_factor(case: FootingCase, working: Working) -> Floats:
    """Look up the factor γ_f, which turns the site table's loads into those of the strength limit state."""
    return case.footings.record(working, "load_factor", "γ_f", "Load factor", "")


def design_load(case: FootingCase, working: Working) -> Floats:
    """Compute the vertical load of the strength limit state, F = γ_f·(V + q_s·A), in kN."""
    load = load_factor(case, working) * (case.loads.vertical + case.loads.surcharge_force)
    return working.step("F", "Design load", "{γ_f}·({V} + {q_s}·{A})", load, "kN")
