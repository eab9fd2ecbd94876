"""The diagram of the limit pressure under a footing in an earthquake, by section 6.12 of SP 22.

None of the formulas or coefficients here is confirmed against the printed code.
"""

from typing import NamedTuple

import numpy as np

from microzone.arrays import Flags, Floats
from microzone.foundations.bearing_stratum import BearingStratum
from microzone.foundations.capacity_factors import BearingTerms, bearing_factors, unconsolidated_factors
from microzone.foundations.capacity_terms import drained_strength, shape_factors, surcharge_beside
from microzone.foundations.case import FootingCase
from microzone.foundations.consolidation import pore_pressure_ratio
from microzone.working import Working

# The intensities that the section covers. The settings give k_eq and Δφ for each.
INTENSITIES = (7, 8, 9)


class LimitPressure(NamedTuple):
    """The diagram of the limit pressure under the base.

    Attributes
    ----------
    near_edge, far_edge
        Its ordinates p_0 and p_b, in kPa.
    contact_width
        b_c, the width that does not lift off, in m.
    charted
        Where the settings have the chart's factors F2 and F3 for the soil's friction angle.
    unconsolidated
        Where the ground still holds pore pressure from its static load.
    """

    near_edge: Floats
    far_edge: Floats
    contact_width: Floats
    charted: Flags
    unconsolidated: Flags


def limit_pressure(
    case: FootingCase, weakest: BearingStratum, eccentricity: Floats, intensity: Floats, working: Working
) -> LimitPressure:
    """Compute the two edge ordinates of the limit pressure, in kPa.

        p_0 = ξ_q·F_1·q + ξ_c·(F_1 − 1)·c_I/tan φ_I
        p_b = p_0 + ξ_γ·γ_I·b_c·max(F_2 − k_eq·F_3, 0)

    F_1 is N_q at δ = 0, and the shape factors are those of the whole base. Without F_2 and F_3, p_b is p_0,
    which is the method's own lower bound. On ground that has not consolidated, F_1 and N_c are at most the
    guide's, and p_b is p_0.
    """
    footings = case.footings
    on_soil = ~case.on_rock
    width = footings.design_width
    phi, cohesion = drained_strength(case, weakest.stratum, working)
    surcharge = surcharge_beside(case, working)
    shape = shape_factors(case, footings.aspect_ratio, "{l}/{b}", working)

    vertical = np.zeros(len(case))
    factors = bearing_factors(phi, vertical)
    ratio = np.where(on_soil, pore_pressure_ratio(case, weakest.ground, working), 0)
    unconsolidated = ratio > 0
    source = "table 5.12 at δ = 0, or the guide's if that applies and is less"
    if unconsolidated.any():
        of_guide = np.minimum(factors, unconsolidated_factors(phi, vertical, ratio))
        factors = BearingTerms(*np.where(unconsolidated, of_guide, factors))
    working.given("F_1", "Capacity factor N_q", factors.surcharge, "", source, on_soil)
    working.given("N_c", "(F_1 − 1)/tan φ_I", factors.cohesion, "", source, on_soil)
    near_edge = shape.surcharge * factors.surcharge * surcharge + shape.cohesion * factors.cohesion * cohesion
    formula = "{ξ_q}·{F_1}·{q} + {ξ_c}·{N_c}·{c_I}"
    working.step("p_0", "Limit pressure, near edge", formula, near_edge, "kPa", where=on_soil)

    contact_width = np.clip(1.5 * (width - 2 * eccentricity), 0, width)
    formula = "max(min({b}, 1.5·({b} − 2·{e_a})), 0)"
    working.step("b_c", "Width in contact", formula, contact_width, "m", where=on_soil)

    f2, f3 = _read_chart(case.settings.seismic_chart, phi)
    charted = ~np.isnan(f2) & on_soil & ~unconsolidated
    coefficient = np.interp(intensity, INTENSITIES, case.settings.seismic_coefficients)
    unit_weight = weakest.ground.mean(case.strata.effective_unit_weight)
    working.given("F_2", "Capacity factor", f2, "", "seismic_chart", where=charted)
    working.given("F_3", "Capacity factor", f3, "", "seismic_chart", where=charted)
    working.given("k_eq", "Seismic coefficient", coefficient, "", "by intensity, unconfirmed", where=charted)
    source = "mean within b; buoyant under water"
    working.given("γ_I", "Unit weight below", unit_weight, "kN/m³", source, where=charted)

    weight_factor = np.where(charted, np.fmax(f2 - coefficient * f3, 0), 0)
    far_edge = near_edge + shape.weight * unit_weight * contact_width * weight_factor
    title = "Limit pressure, far edge"
    formula = "{p_0} + {ξ_γ}·{γ_I}·{b_c}·max({F_2} − {k_eq}·{F_3}, 0)"
    working.step("p_b", title, formula, far_edge, "kPa", where=charted)
    working.step("p_b", title, "{p_0}", far_edge, "kPa", "no F2 and F3", where=on_soil & ~charted)
    return LimitPressure(near_edge, far_edge, contact_width, charted, unconsolidated)


def _read_chart(readings: list[tuple[float, float, float]], phi: Floats) -> tuple[Floats, Floats]:
    """F_2 and F_3 between the user's readings (φ, F_2, F_3) of the code's chart, and NaN outside them."""
    if not readings:
        unknown = np.full(len(phi), np.nan)
        return unknown, unknown
    angles, f2_readings, f3_readings = np.array(readings).T
    f2 = np.interp(phi, angles, f2_readings, left=np.nan, right=np.nan)
    f3 = np.interp(phi, angles, f3_readings, left=np.nan, right=np.nan)
    return f2, f3


def ultimate_on_soil(
    case: FootingCase, pressure: LimitPressure, eccentricity: Floats, length: Floats, working: Working
) -> Floats:
    """Compute N_u,eq in kN, by the load's eccentricity e_a against that of the limit pressure, e_u.

    - Up to e_u = b·(p_b − p_0)/[6·(p_b + p_0)], the whole diagram bears: N_u,eq = 0.5·b·l′·(p_0 + p_b).
    - From there to b/6, the far edge governs: N_u,eq = b·l′·p_b/(1 + 6·e_a/b).
    - Beyond b/6, part of the base lifts off: N_u,eq = 0.5·b_c·l′·p_b.
    """
    width = case.footings.design_width
    near = pressure.near_edge
    far = pressure.far_edge
    on_soil = ~case.on_rock
    lifts_off = eccentricity > width / 6

    limit_eccentricity = np.where(far > near, width * (far - near) / (6 * (far + near)), 0)
    title = "Eccentricity of the limit pressure"
    formula = "{b}·({p_b} − {p_0})/(6·({p_b} + {p_0}))"
    working.step("e_u", title, formula, limit_eccentricity, "m", where=pressure.charted & ~lifts_off)
    whole_diagram_bears = eccentricity <= limit_eccentricity
    far_edge_governs = ~lifts_off & (eccentricity > limit_eccentricity)

    if_lifted = pressure.contact_width * length * far / 2
    if_whole = width * length * (near + far) / 2
    if_far_edge = width * length * far / (1 + 6 * eccentricity / width)
    ultimate = np.select(
        [lifts_off, whole_diagram_bears, far_edge_governs], [if_lifted, if_whole, if_far_edge], np.nan
    )
    formulas = {
        "0.5·{b_c}·{l′}·{p_b}": lifts_off,
        "0.5·{b}·{l′}·({p_0} + {p_b})": whole_diagram_bears,
        "{b}·{l′}·{p_b}/(1 + 6·{e_a}/{b})": far_edge_governs,
    }
    for formula, where in formulas.items():
        working.step("N_u,eq", "Ultimate load", formula, ultimate, "kN", where=on_soil & where)
    return ultimate
