"""Settlement of collapsible soil, such as loess, when it is soaked (6.1)."""

import numpy as np

from microzone.arrays import Floats, sum_by
from microzone.checks import Check
from microzone.foundations.case import FootingCase
from microzone.foundations.design_strata import WATER_UNIT_WEIGHT
from microzone.foundations.problem_soils.deposit import (
    ProblemDeposit,
    add_to_settlement,
    deposit_under,
    list_sublayers,
)
from microzone.working import Working

# From 6.1.13: formula (6.3) holds up to the first width, and k_sl is 1 from the second, in m.
_NARROW_FOOTING = 3
_WIDE_FOOTING = 12
# p_0 of (6.3), in kPa.
_REFERENCE_PRESSURE = 100
# From 6.1.13: k_sl under the soil's own weight, at two thicknesses of the deposit in m.
_DEPOSIT_THICKNESSES = (15, 20)
_OWN_WEIGHT_FACTORS = (1, 1.25)


def check_collapse(case: FootingCase, settlement: Check) -> Check:
    """Check the settlement under load plus the collapse against the limit settlement.

    The collapse is s_sl = Σε_sl·h·k_sl (6.1), in m. The sum takes the sublayers, each h thick, in which
    σ_zp + σ_zg exceeds the initial collapse pressure p_sl. The whole deposit is taken to be soaked.
    """
    working = case.new_working()
    deposit = deposit_under(case, case.soils.collapsible)
    deposit = deposit._replace(stress=deposit.stress + _forecast_buoyancy(case, deposit))
    sublayers = deposit.sublayers
    stratum = sublayers.stratum

    collapse_pressure = case.strata["collapse_pressure"][stratum]
    holds = deposit.stress <= collapse_pressure
    collapses = case.soils.collapsible[stratum] & ~holds
    strain = np.where(collapses, case.strata["collapse_strain"][stratum], 0)
    factor = _collapse_factor(case, deposit, collapse_pressure, working)
    by_sublayer = np.where(collapses, strain * sublayers.thickness * factor, 0)

    title = (
        "Sublayers where σ_zp + σ_zg exceeds p_sl. Down to the least stress "
        "k_sl = 0.5 + 1.5·(p − p_sl)/100 for b ≤ 3 m and 1 for b ≥ 12 m (6.3); below it, 1 to 1.25 by H_sl"
    )
    columns = {
        "σ_zp + σ_zg, kPa": deposit.stress,
        "p_sl, kPa": collapse_pressure,
        "ε_sl": strain,
        "k_sl": factor,
    }
    list_sublayers(title, sublayers, columns, by_sublayer, collapses, working)
    collapse = working.step("s_sl", "Collapse", "Σε_sl·h·k_sl", sublayers.total(by_sublayer), "m", "(6.1)")

    summed = add_to_settlement(case, settlement, collapse, "{s_sl}", deposit.log_ends_within, working)
    untested = case.lies_under(case.soils.collapse_untested)
    check = Check(
        name="collapse",
        title="Settlement with collapse",
        clause="SP 22 6.1.11",
        unit="m",
        demand=summed.total,
        capacity=summed.limit,
        working=working,
        applies=deposit.present | untested,
        gaps={
            "The log has loess or collapsible soil under the base; give its collapse_strain and "
            "collapse_pressure.": untested & ~(summed.total > summed.limit),
            "The initial collapse pressure is not given.": np.isnan(collapse),
            **summed.gaps,
        },
        remarks={"The whole deposit is taken to be soaked.": True, **summed.remarks},
        scope="collapsible soil or loess under the base",
    )
    return case.with_blocking_gaps(check)


def _forecast_buoyancy(case: FootingCase, deposit: ProblemDeposit) -> Floats:
    """The stress in kPa that a forecast rise of the water takes off each sublayer.

    Rising water soaks the soil before it buoys it up, so the collapse is under today's weight.
    """
    sublayers = deposit.sublayers
    columns = case.strata.columns
    column = case.site[sublayers.item]
    under_water = (sublayers.top + sublayers.bottom) / 2 - columns.water_depth[column]
    return WATER_UNIT_WEIGHT * np.nan_to_num(np.clip(under_water, 0, columns.water_rise[column]))


def own_weight_factor(thickness: Floats) -> Floats:
    """k_sl under the soil's own weight, for collapsible soil of this thickness in m (6.1.13)."""
    return np.interp(thickness, _DEPOSIT_THICKNESSES, _OWN_WEIGHT_FACTORS)


def _collapse_factor(
    case: FootingCase, deposit: ProblemDeposit, collapse_pressure: Floats, working: Working
) -> Floats:
    """k_sl by sublayer (6.1.13).

    The footing's load governs down to the least total stress (6.1.15). There k_sl = 0.5 + 1.5·(p − p_sl)/p_0
    under a narrow footing (6.3), and 1 under a wide one. The soil's own weight governs below.
    """
    strata = case.strata
    sublayers = deposit.sublayers
    footing = sublayers.item

    excess_pressure = np.maximum(case.loads.pressure[footing] - collapse_pressure, 0)
    if_narrow = 0.5 + 1.5 * excess_pressure / _REFERENCE_PRESSURE
    towards_wide = (case.footings.width - _NARROW_FOOTING) / (_WIDE_FOOTING - _NARROW_FOOTING)
    towards_wide = np.clip(towards_wide, 0, 1)[footing]
    interpolated = if_narrow + (1 - if_narrow) * towards_wide
    # A wide footing's factor is known even where the collapse pressure is not.
    under_load = np.where(towards_wide == 1, 1, interpolated)

    collapsible_thickness = np.where(case.soils.collapsible, strata.bottom - strata.top, 0)
    thickness = sum_by(strata.column, collapsible_thickness, len(strata.columns))[case.site]
    working.given("H_sl", "Thickness of collapsible soil", thickness, "m", "the log")
    under_own_weight = own_weight_factor(thickness)[footing]

    least_stressed = sublayers.piece_with_least(deposit.stress)[footing]
    load_governs = np.arange(len(footing)) <= least_stressed
    return np.where(load_governs, under_load, under_own_weight)
