"""Tilt under an eccentric load (5.6.44)."""

import numpy as np

from microzone.arrays import Flags, Floats
from microzone.checks import Check
from microzone.foundations.building import building_height, carries_whole_structure
from microzone.foundations.case import FootingCase
from microzone.foundations.compressible_zone import CompressibleZone
from microzone.foundations.limits import NO_CHIMNEY_HEIGHT, lacks_limit_tilt, limit_tilt, tilt_needs_height
from microzone.foundations.settlement import deformation_gaps
from microzone.foundations.structures import UNCONFIRMED_LIMIT
from microzone.working import Working

# Table 5.9: the factor k_e by the ratio of the sides η, for a moment along the long and the short side.
_ASPECT_RATIOS = (1, 1.2, 1.5, 2, 3, 5, 10)
_FACTORS_ALONG = (0.50, 0.57, 0.68, 0.82, 1.17, 1.42, 2.00)
_FACTORS_ACROSS = (0.50, 0.43, 0.36, 0.28, 0.20, 0.12, 0.07)
_FACTOR_OF_CIRCLE = 0.75
_LONGEST_TABULATED = _ASPECT_RATIOS[-1]
# k_e·η at the end of the table, which a longer footing keeps because it tilts as a strip does.
_FACTOR_OF_STRIP = 0.7
# A sublayer counts as at least this thick, in m, so that a zone of no depth still has a compliance.
_THINNEST = 1e-9


def check_tilt(case: FootingCase, zone: CompressibleZone, resistance: Floats) -> Check:
    """Check the tilt from the moments against the limit for the structure: i ≤ i_u.

        i = D·k_e·V·e/(a/2)³    (5.24)

    D is the ground's compliance in 1/kPa, V the vertical load in kN, and e its eccentricity in m. The side
    along the moment, or the diameter, is a in m. The tilts across and along are added as vectors. The formula
    holds while the pressure is within the design resistance `resistance`, in kPa.
    """
    footings = case.footings
    working = case.new_working()
    has_moment_across = case.loads.eccentricity_across > 0
    has_moment_along = case.loads.eccentricity_along > 0

    compliance = _mean_compliance(case, zone, working)
    across, flexibility = _tilt_across(case, compliance, working)
    along = _tilt_along(case, compliance, working)
    tilt = np.hypot(across, along)
    working.step("i", "Tilt", "√({i_b}^2 + {i_l}^2)", tilt, where=has_moment_along)
    working.step("i", "Tilt", "{i_b}", tilt, where=~has_moment_along & carries_whole_structure(footings))
    tilt, topples = _with_leaning_weight(case, tilt, flexibility, working)
    limit = limit_tilt(footings, working)

    check = Check(
        name="tilt",
        title="Tilt",
        clause="SP 22 5.6.44",
        unit="",
        demand=tilt,
        capacity=limit,
        working=working,
        applies=has_moment_across | has_moment_along | topples,
        gaps={
            **deformation_gaps(case, zone, resistance),
            "Table 5.9 has no factor for a moment along a footing over ten times as long as wide.": (
                has_moment_along & (footings.aspect_ratio > _LONGEST_TABULATED)
            ),
            NO_CHIMNEY_HEIGHT: tilt_needs_height(footings, tilt),
        },
        faults={"The ground is too soft to hold so tall a structure upright.": topples},
        remarks={
            UNCONFIRMED_LIMIT: ~footings.has("tilt_limit"),
            "This kind of structure has no limit tilt, so that of a rigid one is taken.": (
                lacks_limit_tilt(footings)
            ),
        },
        scope="a moment",
    )
    return case.with_blocking_gaps(check)


def _mean_compliance(case: FootingCase, zone: CompressibleZone, working: Working) -> Floats:
    """D = (1 − ν²)/E in 1/kPa (5.25), weighted by each sublayer's area of the stress diagram (5.26)."""
    sublayers = zone.sublayers
    poisson_ratio = case.soils.poisson_ratio[sublayers.stratum]
    modulus_in_kpa = 1000 * case.soils.modulus[sublayers.stratum]
    area = zone.added_stress * np.maximum(sublayers.thickness, _THINNEST)
    columns = {
        "h, m": sublayers.thickness,
        "A_i = σ_zp·h, kN/m": area,
        "ν": poisson_ratio,
        "E, kPa": modulus_in_kpa,
    }
    working.table("The sublayers of the settlement, with ν from table 5.10", sublayers.item, columns)
    compliance = sublayers.total(area * (1 - poisson_ratio**2) / modulus_in_kpa) / sublayers.total(area)
    return working.step("D", "Compliance", "Σ[A_i·(1 − ν^2)/E]/ΣA_i", compliance, "1/kPa", "(5.26)")


def _with_leaning_weight(
    case: FootingCase, tilt: Floats, flexibility: Floats, working: Working
) -> tuple[Floats, Flags]:
    """The tilt once a tower's own weight has leant with it (5.6.43), and the towers that cannot stand.

    It is i/(1 − ī·N·h), where ī is the tilt for a moment of 1 kN·m. We put the load's centre h at half the
    height above the ground.
    """
    footings = case.footings
    height = building_height(footings)
    leans = carries_whole_structure(footings) & ~np.isnan(height) & ~footings.is_strip
    working.given("H", "Height of the structure", height, "m", "site table; 3 m a storey", where=leans)
    share = flexibility * footings["load"] * (case.depth + height / 2)
    title = "Tilt that a tilt of 1 adds"
    for side, where in {"{b}": ~footings.is_circle, "{D_0}": footings.is_circle}.items():
        formula = "{D}·{k_b}·{N}·({d} + {H}/2)/(" + side + "/2)^3"
        working.step("λ", title, formula, share, "", "5.6.43", leans & where)
    topples = leans & (share >= 1)
    total = np.where(leans, tilt / np.where(topples, np.nan, 1 - share), tilt)
    working.step("i", "Tilt with the leaning weight", "{i}/(1 − {λ})", total, where=leans)
    return total, topples


def _tilt_across(case: FootingCase, compliance: Floats, working: Working) -> tuple[Floats, Floats]:
    """The tilt i_b from the moment across the width, and that from a moment of 1 kN·m."""
    footings = case.footings
    loads = case.loads
    circle = footings.is_circle
    strip = footings.is_strip

    tabulated = np.interp(footings.aspect_ratio, _ASPECT_RATIOS, _FACTORS_ACROSS)
    of_rectangle = tabulated * np.minimum(1, _LONGEST_TABULATED / footings.aspect_ratio)
    # A strip's loads are for a length of 1 m, so its η is 1/b.
    of_strip = _FACTOR_OF_STRIP * footings.width
    factor = np.select([circle, strip], [_FACTOR_OF_CIRCLE, of_strip], of_rectangle)
    working.given("k_b", "Factor k_e across", factor, "", "table 5.9", where=~strip)
    source = "table 5.9, for a length of 10b"
    working.step("k_b", "Factor k_e across", "0.07·10·{b}/{l}", factor, "", source, where=strip)

    flexibility = compliance * factor / (footings.width / 2) ** 3
    tilt = flexibility * loads.vertical * loads.eccentricity_across
    working.step("i_b", "Tilt across", "{D}·{k_b}·{V}·{e_b}/({b}/2)^3", tilt, "", "(5.24)", where=~circle)
    working.step("i_b", "Tilt across", "{D}·{k_b}·{V}·{e_b}/({D_0}/2)^3", tilt, "", "(5.24)", where=circle)
    return tilt, flexibility


def _tilt_along(case: FootingCase, compliance: Floats, working: Working) -> Floats:
    """The tilt i_l from the moment along the length."""
    footings = case.footings
    loads = case.loads
    circle = footings.is_circle
    shown = loads.eccentricity_along > 0

    of_rectangle = np.interp(footings.aspect_ratio, _ASPECT_RATIOS, _FACTORS_ALONG)
    factor = np.where(circle, _FACTOR_OF_CIRCLE, of_rectangle)
    working.given("k_e", "Factor along", factor, "", "table 5.9", where=shown)

    side = np.where(circle, footings.width, footings.length)
    tilt = compliance * factor * loads.vertical * loads.eccentricity_along / (side / 2) ** 3
    working.step("i_l", "Tilt along", "{D}·{k_e}·{V}·{e_l}/({l}/2)^3", tilt, "", "(5.24)", shown & ~circle)
    working.step("i_l", "Tilt along", "{D}·{k_e}·{V}·{e_l}/({D_0}/2)^3", tilt, "", "(5.24)", shown & circle)
    return tilt
