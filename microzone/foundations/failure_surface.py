"""The failure surface of annex F of EN 1998-5:2004, which is not confirmed against the printed text."""

from typing import NamedTuple

import numpy as np

from microzone.arrays import Flags, Floats
from microzone.foundations.bearing_stratum import BearingStratum
from microzone.foundations.capacity_factors import bearing_factors
from microzone.foundations.capacity_terms import WEAKEST_SOIL
from microzone.foundations.case import FootingCase
from microzone.foundations.seismic_loads import SeismicLoads
from microzone.project.foundations import EurocodeParameter
from microzone.working import Working

# Table F.1, by each parameter's name in the settings: its symbol on the sheet, its value for cohesive soil,
# and its value for cohesionless soil.
_TABLE_F_1: dict[EurocodeParameter, tuple[str, float, float]] = {
    "a": ("a_F", 0.70, 0.92),
    "b": ("b_F", 1.29, 1.25),
    "c": ("c_F", 2.14, 0.92),
    "d": ("d_F", 1.81, 1.25),
    "e": ("e_F", 0.21, 0.41),
    "f": ("f_F", 0.44, 0.32),
    "m": ("m", 0.21, 0.96),
    "k": ("k", 1.22, 1.00),
    "k1": ("k′", 1.00, 0.39),
    "cT": ("c_T", 2.00, 1.14),
    "cM": ("c_M", 2.00, 1.01),
    "cM1": ("c′_M", 1.00, 1.01),
    "beta": ("β_F", 2.57, 2.90),
    "gamma": ("γ_F", 1.85, 2.80),
}
# The partial factors γ_M on the undrained strength and on tan φ.
STRENGTH_FACTOR = 1.4
FRICTION_FACTOR = 1.25
# The model factor γ_Rd of loose saturated sand, and of loose dry sand or sensitive clay. Density and
# sensitivity are not known, so the worst of each kind of soil is taken.
_MODEL_FACTOR_OF_WET_SAND = 1.5
_MODEL_FACTOR = 1.15


class SoilTerms(NamedTuple):
    """The static capacity N_max under a central load, in kN, and the soil's dimensionless inertia F."""

    static_capacity: Floats
    inertia: Floats


def cohesive_terms(
    case: FootingCase,
    weakest: BearingStratum,
    unit_weight: Floats,
    length: Floats,
    pga: Floats,
    shown: Flags,
    working: Working,
) -> SoilTerms:
    """Compute N_max = (π + 2)·c_u·b·l′/γ_M and F = γ·a_s·b/c_u, with the peak acceleration a_s in g."""
    width = case.footings.design_width
    area = width * length
    strength = case.strata["undrained_strength"][weakest.stratum]
    working.given("c_u", "Undrained strength", strength, "kPa", WEAKEST_SOIL, where=shown)

    capacity = (np.pi + 2) * strength * area / STRENGTH_FACTOR
    working.step("N_max", "Static capacity", "(π + 2)·{c_u}·{b}·{l′}/1.4", capacity, "kN", where=shown)
    inertia = unit_weight * pga * width / strength
    working.step("F_i", "Inertia of the soil", "{γ}·{a_s}·{b}/{c_u}", inertia, where=shown)
    return SoilTerms(capacity, inertia)


def cohesionless_terms(
    case: FootingCase,
    weakest: BearingStratum,
    unit_weight: Floats,
    length: Floats,
    pga: Floats,
    shown: Flags,
    working: Working,
) -> SoilTerms:
    """Compute N_max = 0.5·γ·(1 − a_v)·b²·l′·N_γ and F = a_s/tan φ_d, with the accelerations in g.

    The vertical acceleration a_v is half of a_s, tan φ_d = tan φ_I/γ_M, and N_γ = 2·(N_q − 1)·tan φ_d.
    """
    width = case.footings.design_width
    area = width * length
    phi = case.soils.phi_1[weakest.stratum]
    working.given("φ_I", "Friction angle", phi, "°", WEAKEST_SOIL, where=shown)
    tan_design_phi = np.tan(np.radians(phi)) / FRICTION_FACTOR
    design_phi = np.degrees(np.arctan(tan_design_phi))
    working.step("φ_d", "Design angle", "atan(tan({φ_I})/1.25)", design_phi, "°", where=shown)

    n_q = bearing_factors(design_phi, delta=np.zeros(len(case))).surcharge
    formula = "exp(π·tan({φ_d}))·(1 + sin({φ_d}))/(1 − sin({φ_d}))"
    working.step("N_q", "Capacity factor", formula, n_q, where=shown)
    n_gamma = 2 * (n_q - 1) * tan_design_phi
    working.step("N_γ", "Capacity factor", "2·({N_q} − 1)·tan({φ_d})", n_gamma, where=shown)

    vertical_acceleration = pga / 2
    capacity = unit_weight * (1 - vertical_acceleration) * width * area * n_gamma / 2
    formula = "0.5·{γ}·(1 − 0.5·{a_s})·{b}^2·{l′}·{N_γ}"
    working.step("N_max", "Static capacity", formula, capacity, "kN", where=shown)
    inertia = pga / tan_design_phi
    working.step("F_i", "Inertia of the soil", "{a_s}/tan({φ_d})", inertia, where=shown)
    return SoilTerms(capacity, inertia)


def failure_surface(
    case: FootingCase, loads: SeismicLoads, soil: SoilTerms, cohesive: Flags, working: Working
) -> tuple[Floats, Flags]:
    """Compute the demand, and where the vertical load alone is too much. The ground holds while

        [(1 − e·F)·β·T′]^c_T/(N′^a·Q^b) + (1 − f·F)^c′_M·(γ·M′)^c_M/(N′^c·Q^d) ≤ 1    (F.1)

    and the reserve Q = (1 − m·F^k)^k′ − N′ is positive. N′, T′ and M′ are N_a, T_a and M_a/b, each times
    γ_Rd/N_max. The other letters are the parameters of table F.1.
    """
    table = _parameters(case, cohesive, working)
    inertia = soil.inertia

    scale = _model_factor(case, cohesive, working) / soil.static_capacity
    vertical = working.step("N′", "Relative load", "{γ_Rd}·{F}/{N_max}", scale * loads.bearing_load)
    shear = working.step("T′", "Relative shear", "{γ_Rd}·{T_a}/{N_max}", scale * loads.shear)
    moment = scale * loads.moment / case.footings.design_width
    working.step("M′", "Relative moment", "{γ_Rd}·{M_a}/({b}·{N_max})", moment)

    vertical_capacity = np.maximum(1 - table["m"] * inertia ** table["k"], 0) ** table["k1"]
    working.step("N′_u", "Relative capacity", "max(1 − {m}·{F_i}^{k}, 0)^{k′}", vertical_capacity)
    vertical_exceeded = vertical >= vertical_capacity
    reserve = np.where(vertical_exceeded, np.nan, vertical_capacity - vertical)
    working.step("Q", "Reserve", "{N′_u} − {N′}", reserve)

    numerator = ((1 - table["e"] * inertia) * table["beta"] * shear) ** table["cT"]
    shear_term = numerator / (vertical ** table["a"] * reserve ** table["b"])
    formula = "[(1 − {e_F}·{F_i})·{β_F}·{T′}]^{c_T}/({N′}^{a_F}·{Q}^{b_F})"
    working.step("U_T", "Term of the shear", formula, shear_term)

    numerator = (1 - table["f"] * inertia) ** table["cM1"] * (table["gamma"] * moment) ** table["cM"]
    moment_term = numerator / (vertical ** table["c"] * reserve ** table["d"])
    formula = "(1 − {f_F}·{F_i})^{c′_M}·({γ_F}·{M′})^{c_M}/({N′}^{c_F}·{Q}^{d_F})"
    working.step("U_M", "Term of the moment", formula, moment_term)

    vertical_utilisation = vertical / vertical_capacity
    demand = np.maximum(shear_term + moment_term, vertical_utilisation)
    working.step("U", "Demand", "max({U_T} + {U_M}, {N′}/{N′_u})", demand, "", "(F.1)")
    return np.where(vertical_exceeded, vertical_utilisation, demand), vertical_exceeded


def _parameters(case: FootingCase, cohesive: Flags, working: Working) -> dict[str, Floats]:
    """The parameters of table F.1 for each footing's soil, with any that the settings replace."""
    parameters: dict[str, Floats] = {}
    for name, (symbol, tabulated_cohesive, tabulated_cohesionless) in _TABLE_F_1.items():
        if_cohesive = case.settings.eurocode_cohesive.get(name, tabulated_cohesive)
        if_cohesionless = case.settings.eurocode_cohesionless.get(name, tabulated_cohesionless)
        value = np.where(cohesive, if_cohesive, if_cohesionless)
        parameters[name] = working.given(
            symbol, "Parameter", value, "", "table F.1, unconfirmed", ~case.on_rock
        )
    return parameters


def _model_factor(case: FootingCase, cohesive: Flags, working: Working) -> Floats:
    """γ_Rd: as set, else by the soil. Sand at the base counts as wet unless all the ground is dry sand."""
    if case.settings.model_factor is None:
        wet_sand = case.soils.granular[case.base_stratum] & cohesive
        factor = np.where(wet_sand, _MODEL_FACTOR_OF_WET_SAND, _MODEL_FACTOR)
    else:
        factor = np.array(case.settings.model_factor)
    return working.given("γ_Rd", "Model factor", factor, "", "model_factor", where=~case.on_rock)
