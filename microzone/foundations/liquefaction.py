"""The check of liquefaction, with the factor of safety by depth in its working."""

from typing import NamedTuple

import numpy as np

from microzone.arrays import Flags, Floats, Integers
from microzone.checks import Check
from microzone.foundations.liquefiable import BY_CPT, BY_SPT, BY_VS, SAFE_GRAVEL_VS, Liquefaction
from microzone.foundations.shaking import NO_SHAKING
from microzone.foundations.soils import Soils
from microzone.working import Working


class _TestHeadings(NamedTuple):
    """What the sheet prints over one test's sublayers: two column headers, and a title with the formulas."""

    reading: str
    normalised: str
    title: str


_HEADINGS = {
    BY_CPT: _TestHeadings(
        reading="q_c, kPa",
        normalised="Q",
        title=(
            "By CPT, stresses in kPa. "
            "Q = q_c1Ncs = q_1 + (11.9 + q_1/14.6)·exp(1.63 − 9.7/(FC + 2) − (15.7/(FC + 2))^2), "
            "with q_1 = q_c/101.3·min(1.7, (101.3/σ′_v)^m) and m = 1.338 − 0.249·Q^0.264; "
            "CRR_7,5 = exp(Q/113 + (Q/1000)^2 − (Q/140)^3 + (Q/137)^4 − 2.8), at most 2, with Q at most 211; "
            "MSF = 1 + (min(2.2, 1.09 + (Q/180)^3) − 1)·(8.64·exp(−M/4) − 1.325); "
            "K_σ = min(1.1, 1 − ln(σ′_v/101.3)/max(3.33, 37.3 − 8.27·Q^0.264))"
        ),
    ),
    BY_SPT: _TestHeadings(
        reading="N_60",
        normalised="N",
        title=(
            "By SPT, stresses in kPa. "
            "N_60 is N_SPT times 0.75, 0.8, 0.85, 0.95 or 1 above z = 2, 3, 5, 9 m or below; "
            "N = (N_1)_60cs = N_60·min(1.7, (101.3/σ′_v)^m) + "
            "exp(1.63 + 9.7/(FC + 0.01) − (15.7/(FC + 0.01))^2), with m = 0.784 − 0.0768·√N; "
            "CRR_7,5 = exp(N/14.1 + (N/126)^2 − (N/23.6)^3 + (N/25.4)^4 − 2.8), with N at most 37.5; "
            "MSF = 1 + (min(2.2, 1.09 + (N/31.5)^2) − 1)·(8.64·exp(−M/4) − 1.325); "
            "K_σ = min(1.1, 1 − ln(σ′_v/101.3)/max(3.33, 18.9 − 2.55·√N))"
        ),
    ),
    BY_VS: _TestHeadings(
        reading="V_s, m/s",
        normalised="V_s1",
        title=(
            "By Vs, stresses in kPa. V_s1 = V_s·min(1.5, (101.3/σ′_v)^0.25); "
            "CRR_7,5 = exp(((0.0073·V_s1)^2.8011 + 0.0028·FC − 5.8167)/1.946), at most 2; "
            "MSF = (7.5/M)^1.345; K_σ = (101.3/σ′_v)^0.0051"
        ),
    ),
}


def check_liquefaction(soils: Soils, liquefaction: Liquefaction, least_safety: float) -> Check:
    """Check each column's sublayer with the least factor of safety: CSR ≤ CRR/`least_safety`."""
    strata = soils.strata
    earthquake = liquefaction.earthquake
    resistance = liquefaction.resistance
    assessed = liquefaction.assessed
    working = Working()
    working.given("M", "Magnitude", earthquake.magnitude, "", "the project's hazard", where=assessed)
    working.given("a_s", "Peak acceleration at the site", earthquake.pga, "g", "the microzonation", assessed)
    _list_sublayers(liquefaction, working)

    governing_sublayer = _governing_sublayers(liquefaction)

    def governing(by_sublayer: np.ndarray, if_none: float = np.nan) -> np.ndarray:
        """Each column's value in its governing sublayer. The -1 of a column that has none picks `if_none`."""
        return np.append(by_sublayer, if_none)[governing_sublayer]

    def record_governing(symbol: str, title: str, by_sublayer: Floats, unit: str = "") -> None:
        working.given(symbol, title, governing(by_sublayer), unit, "the governing sublayer", where=assessed)

    by_vs = governing(liquefaction.test) == BY_VS
    record_governing("z", "Depth", liquefaction.depth, "m")
    record_governing("σ_v", "Total stress", liquefaction.total_stress, "kPa")
    record_governing("σ′_v", "Effective stress", liquefaction.effective_stress, "kPa")
    is_simplified = np.zeros_like(assessed) if earthquake.is_simplified is None else earthquake.is_simplified
    stress_from_response = ~is_simplified & (earthquake.stress is not None)
    source = np.where(by_vs, np.array("Cetin et al. 2004", object), np.array("Idriss 1999", object))
    source[is_simplified] += ", or the site response if that is more"
    source[stress_from_response] = "peak shear stress of the site response"
    working.given("r_d", "Stress reduction", governing(liquefaction.stress_reduction), "", source, assessed)
    demand = governing(liquefaction.stress_ratio, if_none=0)
    working.step("CSR", "Cyclic stress ratio", "0.65·{a_s}·{r_d}·{σ_v}/{σ′_v}", demand, where=assessed)

    record_governing("CRR_7,5", "Resistance at magnitude 7.5", resistance.standard)
    record_governing("MSF", "Factor for magnitude", resistance.magnitude_factor)
    record_governing("K_σ", "Factor for overburden", resistance.overburden_factor)
    capacity = governing(resistance.ratio, if_none=np.inf) / least_safety
    formula = "{CRR_7,5}·{MSF}·{K_σ}/" + f"{least_safety:g}"
    title = "Resistance over the least safety"
    working.step("CRR", title, formula, capacity, "", "liquefaction_safety", where=assessed)

    formula = "Σmax(1 − FS, 0)·(10 − z/2)·h"
    working.step("LPI", "Potential index", formula, liquefaction.index, "", "Iwasaki", where=assessed)
    source_of_strain = "strain by Idriss and Boulanger 2008"
    working.step(
        "s_v", "Settlement", "Σε_v·h", liquefaction.settlement, "m", source_of_strain, where=assessed
    )

    # Soil that is known to liquefy fails the site, whatever is not known of the rest.
    liquefies = demand > capacity
    no_behaviour_index = np.isnan(strata["behaviour_index"])
    clause_for_vs = np.array("Kayen et al. 2013", object)
    clause_for_penetration = np.array("Boulanger and Idriss 2014", object)
    return Check(
        name="liquefaction",
        title="Liquefaction",
        clause=np.where(by_vs, clause_for_vs, clause_for_penetration),
        unit="",
        demand=np.where(assessed | liquefaction.complete, demand, np.nan),
        capacity=capacity,
        working=working,
        gaps={
            NO_SHAKING: np.isnan(demand + capacity),
            "The depth of the water table is not given.": liquefaction.no_water_table,
            "Soil that may liquefy has no CPT or SPT, nor a soil name with a measured Vs.": (
                liquefaction.untested & ~liquefies
            ),
            "Vs alone cannot clear this soil of liquefaction; give spt_n or cone_resistance.": (
                cleared_by_vs_alone(soils, liquefaction) & ~liquefies
            ),
            "The log ends above 20 m without reaching bedrock.": liquefaction.log_too_short & ~liquefies,
        },
        remarks={
            "No saturated soil that can liquefy lies within 20 m.": ~assessed,
            "Part of the top 20 m could not be assessed, so the index is a lower bound.": (
                ~liquefaction.complete
            ),
            "Soil with no fines content is taken as clean sand.": (
                _any_assessed(liquefaction, np.isnan(strata["fines"]) & no_behaviour_index)
            ),
            "Soil with no name is taken as able to liquefy.": (
                _any_assessed(liquefaction, soils.unnamed & no_behaviour_index)
            ),
            "The stress ratio comes from the site response.": assessed & stress_from_response,
            "The response is beyond its method, so the demand is by the simplified procedure.": (
                assessed & is_simplified
            ),
            "The log does not reach bedrock, so the shaking is provisional.": (
                assessed & ~strata.columns.reaches_bedrock
            ),
        },
        scope="an intensity of 7 or more",
    )


def _governing_sublayers(liquefaction: Liquefaction) -> Integers:
    """Each column's sublayer with the least factor of safety, or -1 where none was assessed."""
    safest_first = np.lexsort((liquefaction.safety_factor, liquefaction.column))[::-1]
    governing = np.full(len(liquefaction.assessed), -1)
    # Each less safe sublayer overwrites the safer ones of the same column.
    governing[liquefaction.column[safest_first]] = safest_first
    return governing


def cleared_by_vs_alone(soils: Soils, liquefaction: Liquefaction) -> Flags:
    """The columns in which soil that can liquefy has only its Vs, unless it is a fast gravel.

    A little cementing makes a loose sand fast, but no safer. Gravel may be too coarse for any other test.
    """
    is_fast_gravel = soils.gravel[liquefaction.stratum] & (
        liquefaction.resistance.normalised >= SAFE_GRAVEL_VS
    )
    in_doubt = (liquefaction.test == BY_VS) & ~is_fast_gravel
    return np.bincount(liquefaction.column[in_doubt], minlength=len(liquefaction.assessed)) > 0


def _any_assessed(liquefaction: Liquefaction, by_stratum: Flags) -> Flags:
    """The columns in which one of the marked strata was assessed."""
    marked_columns = liquefaction.column[by_stratum[liquefaction.stratum]]
    return np.bincount(marked_columns, minlength=len(liquefaction.assessed)) > 0


def _list_sublayers(liquefaction: Liquefaction, working: Working) -> None:
    """Record a table of sublayers for each kind of test."""
    resistance = liquefaction.resistance
    scaling = resistance.magnitude_factor * resistance.overburden_factor
    strain_in_percent = 100 * liquefaction.strain
    for test, headings in _HEADINGS.items():
        columns = {
            "z, m": liquefaction.depth,
            "h, m": liquefaction.thickness,
            "σ_v": liquefaction.total_stress,
            "σ′_v": liquefaction.effective_stress,
            "r_d": liquefaction.stress_reduction,
            "CSR": liquefaction.stress_ratio,
            headings.reading: liquefaction.reading,
            "FC, %": liquefaction.fines,
            headings.normalised: resistance.normalised,
            "CRR_7,5": resistance.standard,
            "MSF·K_σ": scaling,
            "FS": liquefaction.safety_factor,
            "ε_v, %": strain_in_percent,
        }
        owner = np.where(liquefaction.test == test, liquefaction.column, -1)
        working.table(headings.title, owner, columns)
