"""Whether what is known of the soil is enough for a pass: its name, its tests, its weight and its drainage.

None of these checks can fail a footing. Each leaves it incomplete where better data could.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from microzone.arrays import Floats
from microzone.checks import Check, open_question
from microzone.foundations.case import FootingCase
from microzone.foundations.compressible_zone import CompressibleZone
from microzone.foundations.design_strata import WATER_UNIT_WEIGHT
from microzone.foundations.resistance import resistance_under
from microzone.foundations.weak_layer import stress_and_resistance, weaker_pieces
from microzone.soils.provenance import ASSUMED, CORRELATED
from microzone.working import Working

# We take mineral soil to weigh at least this much above and under the water table, in kN/m³.
_LIGHTEST_MOIST_SOIL = 15.0
_LIGHTEST_SATURATED_SOIL = 17.0
# Only at this level of responsibility may a final design take its soil's properties from tables (5.3.18).
_LOWEST_RESPONSIBILITY = 3


def check_soil_data(case: FootingCase, zone: CompressibleZone) -> Check:
    """Leave a site incomplete if the soil that bears it has no name, or properties from tables alone."""
    soils = case.soils
    ground = case.ground_below_base(np.fmax(zone.depth, case.footings.design_width))
    from_tables = (soils.source("phi") == ASSUMED) | (soils.source("modulus") == ASSUMED)
    needs_tests = case.footings["responsibility"] != _LOWEST_RESPONSIBILITY
    gaps = {
        "Soil under the base has no name that is recognised, so it may be peat, fill or loess; name it.": (
            ground.any(soils.unnamed & ~case.strata.unlogged) & ~case.blocked
        ),
        "Strength or stiffness from tables serves a final design only at responsibility level III (5.3.18); "
        "give tested phi, cohesion and modulus.": ground.any(from_tables) & needs_tests & ~case.blocked,
    }
    scope = "unnamed soil, or properties from tables"
    return open_question("soil_data", "Data on the soil", "SP 22 5.3", scope, gaps, len(case))


def check_unit_weight(case: FootingCase, checks: Sequence[Check]) -> Check:
    """Check that a footing would pass these checks on lighter soil, where the density comes from Vs alone.

    No capacity falls faster than the soil's weight, so it is enough that each check has that much in reserve.
    """
    strata = case.strata
    working = case.new_working()
    # Between boreholes the source is a mean over the logs, and most of them decide.
    is_estimated = (np.rint(strata["density_source"]) == CORRELATED) & ~case.soils.rock
    lightest = np.where(strata.submerged, _LIGHTEST_SATURATED_SOIL - WATER_UNIT_WEIGHT, _LIGHTEST_MOIST_SOIL)
    ratio = np.where(is_estimated, np.minimum(lightest / strata.effective_unit_weight, 1), 1)
    ground = strata.between(case.site, np.zeros(len(case)), case.depth + case.footings.design_width)
    least_ratio = np.minimum.reduceat(ratio[ground.stratum], ground.first)

    utilisation = np.fmax.reduce([check.utilisation for check in checks])
    source = "the checks of pressure, settlement and bearing"
    working.given("u", "Greatest utilisation", utilisation, "", source)
    source = "15 kN/m³, or 17 under water, over the estimate"
    working.given("r", "Lightest soil over that estimated", least_ratio, "", source)
    too_little_reserve = utilisation > least_ratio
    return Check(
        name="unit_weight",
        title="Reserve for an estimated density",
        clause="SP 22 5.3",
        unit="",
        demand=utilisation,
        capacity=least_ratio,
        working=working,
        applies=(least_ratio < 1) & ~np.isnan(utilisation) & ~case.on_rock,
        gaps={
            "The density is estimated from Vs, and lighter soil might fail; give density.": too_little_reserve
        },
        indicative=True,
        scope="a density that is estimated from Vs",
    )


def check_consolidation(case: FootingCase, zone: CompressibleZone, pressure: Floats) -> Check:
    """Check soft saturated soil whose rate of consolidation is not known, as if it were loaded at once.

    The guide takes f = 1 then. The demand is the greater of p/R and σ_z/R_z with that ratio, where `pressure`
    is the p in kPa that must not exceed R.
    """
    working = case.new_working()
    has_soft_soil = case.lies_under(case.soils.may_be_unconsolidated, zone.depth)
    applies = has_soft_soil & ~case.footings.has("pore_pressure_ratio") & ~case.blocked
    chosen = np.flatnonzero(applies)
    resistance = np.full(len(case), np.nan)
    of_layers = np.zeros(len(case))
    if len(chosen):
        at_once = replace(case.take(chosen), loaded_at_once=True)
        resistance[chosen], _ = resistance_under(at_once, Working())
        ground, weaker = weaker_pieces(at_once, zone.depth[chosen])
        footing = ground.item[weaker]
        stress, layer_resistance = stress_and_resistance(at_once.take(footing), ground.top[weaker], Working())
        np.fmax.at(of_layers, chosen[footing], stress / layer_resistance)

    working.given("p_d", "Pressure", pressure, "kPa", "the mean, or the edge's over 1.2")
    working.given("R_1", "Design resistance with f = 1", resistance, "kPa", "(5.7) and the guide, 3.4.3")
    working.given("u_z", "σ_z/R_z of a weaker layer with f = 1", of_layers, "", "(5.9) and the guide, 3.4.12")
    utilisation = np.fmax(pressure / resistance, of_layers)
    working.step("u", "Utilisation", "max({p_d}/{R_1}, {u_z})", utilisation, where=~np.isnan(resistance))
    return Check(
        name="consolidation",
        title="Soft soil loaded at once",
        clause="SP 22 5.7.5",
        unit="",
        demand=utilisation,
        capacity=np.ones(len(case)),
        working=working,
        applies=applies,
        gaps={
            "The soft soil would be overloaded before it consolidates; give consolidation_coefficient and "
            "construction_time, or pore_pressure_ratio.": utilisation > 1
        },
        indicative=True,
        scope="soft saturated soil whose rate of consolidation is not known",
    )
