"""Heave of swelling soil when it is soaked, and its shrinkage when it dries (6.2)."""

import numpy as np

from microzone.checks import Check
from microzone.foundations.case import FootingCase
from microzone.foundations.limits import limit_settlement
from microzone.foundations.problem_soils.deposit import (
    LOG_ENDS_IN_DEPOSIT,
    add_to_settlement,
    deposit_under,
    list_sublayers,
)
from microzone.foundations.structures import UNCONFIRMED_LIMIT

# The swelling zone ends this far above the water table, in m (6.2.14).
_ABOVE_WATER = 3
# Untested swelling soil is looked for this far under the base, in m, where about 300 kPa holds it down.
_UNTESTED_DEPTH = 15.0
# From 6.2.12: k_sw at two total stresses in kPa.
_TOTAL_STRESSES = (50, 300)
_SWELLING_FACTORS = (0.8, 0.6)
# The limit heave over the limit settlement, from appendix D. It is not confirmed against the printed code.
_LIMIT_HEAVE_RATIO = 0.25
# Without tests, soil dries to this depth in m (6.2.17). Its shrinkage is multiplied by k_sh (6.2.15).
_SHRINKAGE_DEPTH = 5.0
_SHRINKAGE_FACTOR = 1.3


def check_swelling(case: FootingCase) -> Check:
    """Check the heave against a quarter of the limit settlement.

    The heave is h_sw = Σε_sw·h·k_sw (6.6), in m. The sum takes the sublayers, each h thick, in which
    σ_zp + σ_zg is under the swelling pressure p_sw. A wide area is taken to be soaked, which leaves out the
    weight σ_z,ad of the dry soil around it.
    """
    strata = case.strata
    working = case.new_working()
    swelling_soil = strata["swelling_strain"] > 0
    deposit = deposit_under(case, swelling_soil, deepest=case.water_depth - _ABOVE_WATER)
    sublayers = deposit.sublayers
    stratum = sublayers.stratum

    # Soil whose swelling pressure is not given is taken to swell under any stress.
    swelling_pressure = strata["swelling_pressure"][stratum]
    held_down = deposit.stress >= swelling_pressure
    swells = swelling_soil[stratum] & ~held_down
    strain = np.where(swells, strata["swelling_strain"][stratum], 0)
    factor = np.interp(deposit.stress, _TOTAL_STRESSES, _SWELLING_FACTORS)
    by_sublayer = strain * sublayers.thickness * factor

    title = (
        "Sublayers where σ_zp + σ_zg is under p_sw; k_sw falls from 0.8 at 50 kPa to 0.6 at 300 kPa (6.2.12)"
    )
    columns = {
        "σ_zp + σ_zg, kPa": deposit.stress,
        "p_sw, kPa": swelling_pressure,
        "ε_sw": strain,
        "k_sw": factor,
    }
    list_sublayers(title, sublayers, columns, by_sublayer, by_sublayer > 0, working)
    heave = working.step("h_sw", "Heave", "Σε_sw·h·k_sw", sublayers.total(by_sublayer), "m", "(6.6)")
    limit = _LIMIT_HEAVE_RATIO * limit_settlement(case.footings, working)
    working.step("h_u", "Limit heave", "0.25·{s_u}", limit, "m", "appendix D, unconfirmed")

    is_suspected = case.soils.described("swelling") | (strata["swelling_pressure"] > 0)
    is_suspected |= strata["shrinkage_strain"] > 0
    untested = case.lies_under(is_suspected & np.isnan(strata["swelling_strain"]), _UNTESTED_DEPTH)
    may_swell_below_log = deposit.log_ends_within & swells[sublayers.last]
    check = Check(
        name="swelling",
        title="Heave of swelling soil",
        clause="SP 22 6.2.9",
        unit="m",
        demand=heave,
        capacity=limit,
        working=working,
        applies=deposit.present | untested,
        gaps={
            "The log has swelling soil under the base; give its swelling_strain and swelling_pressure.": (
                untested & ~(heave > limit)
            ),
            LOG_ENDS_IN_DEPOSIT: may_swell_below_log & (heave <= limit),
        },
        remarks={
            UNCONFIRMED_LIMIT: True,
            "A wide area is taken to be soaked, so no dry soil holds it down.": True,
        },
        scope="swelling soil under the base",
    )
    return case.with_blocking_gaps(check)


def check_shrinkage(case: FootingCase, settlement: Check) -> Check:
    """Check the settlement under load plus the shrinkage against the limit settlement.

    The shrinkage is s_sh = Σε_sh·h·k_sh (6.12), in m, over the strata within 5 m under the base.
    """
    working = case.new_working()
    ground = case.ground_below_base(_SHRINKAGE_DEPTH)
    strain = np.nan_to_num(case.strata["shrinkage_strain"][ground.stratum])
    by_piece = _SHRINKAGE_FACTOR * strain * ground.thickness
    list_sublayers("Soil within 5 m under the base", ground, {"ε_sh": strain}, by_piece, strain > 0, working)
    shrinkage = working.step("s_sh", "Shrinkage", "1.3·Σε_sh·h", ground.total(by_piece), "m", "(6.12)")

    log_too_short = ground.any(case.strata.unlogged)
    summed = add_to_settlement(case, settlement, shrinkage, "{s_sh}", log_too_short, working)
    check = Check(
        name="shrinkage",
        title="Settlement with shrinkage",
        clause="SP 22 6.2.15",
        unit="m",
        demand=summed.total,
        capacity=summed.limit,
        working=working,
        applies=ground.total(strain) > 0,
        gaps=summed.gaps,
        remarks=summed.remarks,
        scope="soil with a shrinkage_strain within 5 m under the base",
    )
    return case.with_blocking_gaps(check)
