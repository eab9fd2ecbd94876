"""All the checks that depend on the size of a footing."""

import numpy as np

from microzone.checks import Check
from microzone.foundations.bearing import check_bearing
from microzone.foundations.bearing_stratum import weakest_drained_stratum
from microzone.foundations.case import FootingCase
from microzone.foundations.compressible_zone import CompressibleZone, compressible_zone
from microzone.foundations.edge_pressure import EDGE_LIMIT, check_corner_pressure, check_edge_pressure
from microzone.foundations.problem_soils.collapse import check_collapse
from microzone.foundations.problem_soils.described import check_organic_soil, check_special_ground
from microzone.foundations.problem_soils.saline import check_suffusion
from microzone.foundations.problem_soils.swelling import check_shrinkage, check_swelling
from microzone.foundations.resistance import check_resistance
from microzone.foundations.seismic_checks import seismic_checks
from microzone.foundations.settlement import check_settlement
from microzone.foundations.shaking import SiteShaking
from microzone.foundations.sliding import check_sliding
from microzone.foundations.soft_layer import check_soft_layer
from microzone.foundations.soil_data import check_consolidation, check_soil_data, check_unit_weight
from microzone.foundations.stability import check_lift_off, check_overturning, check_uplift
from microzone.foundations.tilt import check_tilt
from microzone.foundations.undrained import check_undrained, static_loading
from microzone.foundations.weak_layer import check_weak_layer

# The capacities of these checks depend on the weight of the soil.
_BY_UNIT_WEIGHT = (
    "resistance",
    "edge_pressure",
    "corner_pressure",
    "weak_layer",
    "settlement",
    "bearing",
    "undrained_bearing",
    "seismic_bearing",
)


def footing_checks(case: FootingCase, shaking: SiteShaking) -> tuple[list[Check], CompressibleZone]:
    """Make every check that depends on a footing's size, in the order in which they are printed."""
    resistance_check = check_resistance(case)
    resistance = resistance_check.capacity
    edge_check = check_edge_pressure(case, resistance)
    zone = compressible_zone(case)
    weakest = weakest_drained_stratum(case)
    settlement_check = check_settlement(case, zone, resistance)
    loading = static_loading(case)
    checks = [
        resistance_check,
        edge_check,
        check_corner_pressure(case, resistance),
        check_lift_off(case, resistance),
        check_weak_layer(case, zone),
        check_consolidation(case, zone, np.fmax(case.loads.pressure, edge_check.demand / EDGE_LIMIT)),
        settlement_check,
        check_tilt(case, zone, resistance),
        check_collapse(case, settlement_check),
        check_swelling(case),
        check_shrinkage(case, settlement_check),
        check_suffusion(case, zone, settlement_check),
        check_organic_soil(case, zone),
        check_special_ground(case, zone),
        check_bearing(case, weakest, resistance),
        check_undrained(case, loading),
        check_soft_layer(case, zone, loading),
        check_sliding(case),
        check_overturning(case),
        check_uplift(case),
        *seismic_checks(case, weakest, zone, shaking),
        check_soil_data(case, zone),
    ]
    checks.append(check_unit_weight(case, [check for check in checks if check.name in _BY_UNIT_WEIGHT]))
    return checks, zone
