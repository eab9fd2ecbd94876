"""The step in depth between neighbouring footings (5.5.10)."""

import numpy as np

from microzone.arrays import Floats
from microzone.checks import Check
from microzone.foundations.capacity_terms import load_factor
from microzone.foundations.case import SHORT_LOG, FootingCase
from microzone.foundations.soils import NO_STRENGTH


def check_step(case: FootingCase) -> Check:
    """Check the upper of two footings on level ground: Δh ≤ a·(tan φ_I + c_I/(γ_f·p)) (5.5).

    The step down Δh and the clear distance a are in m. The cohesion c_I and the upper footing's pressure p
    are in kPa. Of several lower neighbours, the one with the steepest step is checked, on the weakest soil
    within that step.
    """
    soils = case.soils
    working = case.new_working()
    step, distance = _steepest_step(case)
    working.given("Δh", "Step down to the neighbour", step, "m", "site table")
    working.given("a", "Clear distance", distance, "m", "between the footings, on the line of their centres")
    pressure = load_factor(case, working) * case.loads.pressure

    ground = case.ground_below_base(step)
    slopes = np.tan(np.radians(soils.phi_1[ground.stratum]))
    slopes += soils.cohesion_1[ground.stratum] / pressure[ground.item]
    weakest = ground.piece_with_least(np.where(soils.rock[ground.stratum], np.inf, slopes))
    stratum = ground.stratum[weakest]
    source = "the weakest soil within the step"
    phi = working.given("φ_I", "Friction angle", soils.phi_1[stratum], "°", source)
    cohesion = working.given("c_I", "Cohesion", soils.cohesion_1[stratum], "kPa", source)
    greatest_step = distance * slopes[weakest]
    formula = "{a}·(tan({φ_I}) + {c_I}/({γ_f}·{p}))"
    working.step("Δh_u", "Greatest step", formula, greatest_step, "m", "(5.5)")

    below_log = case.strata.unlogged[stratum]
    check = Check(
        name="footing_step",
        title="Step to a neighbouring footing",
        clause="SP 22 5.5.10",
        unit="m",
        demand=step,
        capacity=greatest_step,
        working=working,
        applies=(step > 0) & ~soils.rock[stratum],
        gaps={SHORT_LOG: below_log, NO_STRENGTH: np.isnan(phi + cohesion) & ~below_log},
        remarks={"The ground between the footings is taken as level.": True},
        scope="a deeper footing within 50 m, in soil",
    )
    return case.with_blocking_gaps(check)


def _steepest_step(case: FootingCase) -> tuple[Floats, Floats]:
    """The height and the clear distance in m of each footing's steepest step down; 0 where it has none."""
    steepest_step = np.zeros(len(case))
    its_distance = np.zeros(len(case))
    if case.neighbours is None:
        return steepest_step, its_distance

    footing, row = case.neighbours.of(case.site)
    step = case.neighbours.depth[row] - case.depth[footing]
    distance = case.neighbours.clear_distance[row]
    flattest_first = np.argsort(np.arctan2(step, distance), kind="stable")
    order = flattest_first[step[flattest_first] > 0]
    # Each steeper step overwrites the flatter ones of the same footing.
    steepest_step[footing[order]] = step[order]
    its_distance[footing[order]] = distance[order]
    return steepest_step, its_distance
