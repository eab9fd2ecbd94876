"""Pressure under the edge and the corner of an eccentrically loaded footing (5.6.26 to 5.6.29)."""

import numpy as np

from microzone.arrays import Floats
from microzone.checks import Check
from microzone.foundations.case import OVERTURNS, FootingCase
from microzone.working import Working

_NO_RESISTANCE = "The design resistance is not known."

# The pressure may reach these multiples of R at an edge and at a corner (5.6.26).
EDGE_LIMIT = 1.2
_CORNER_LIMIT = 1.5
# The most that 5.6.27 allows e/l to be, for any kind of building.
_GREATEST_RELATIVE_ECCENTRICITY = 0.25


def check_edge_pressure(case: FootingCase, resistance: Floats) -> Check:
    """Check the greatest edge pressure against 1.2·R (5.6.26), with the design resistance R in kPa.

    Each of a rectangle's two moments is taken alone. Under a circle of diameter D, (5.11) comes to
    p_max = p·(1 + 8·e/D), with e the resultant of the two eccentricities.
    """
    footings = case.footings
    loads = case.loads
    circle = footings.is_circle
    stands = ~case.overturns
    working = case.new_working()

    relative_across = loads.eccentricity_across / footings.design_width
    relative_along = loads.eccentricity_along / footings.length
    greater_relative = np.maximum(relative_across, relative_along)
    across = _under_straight_edge(case, relative_across, "{e_b}/{b}", working)
    along = _under_straight_edge(case, relative_along, "{e_l}/{l}", working)

    relative_radial = np.hypot(loads.eccentricity_across, loads.eccentricity_along) / footings.width
    under_circle = _with_surcharge(case, 1 + 8 * relative_radial)
    formula = "{V}/{A}·(1 + 8·√({e_b}^2 + {e_l}^2)/{D_0}) + {q_s}"
    working.step("p_max", "Edge pressure", formula, under_circle, "kPa", "(5.11)", where=circle)

    pressure = np.where(circle, under_circle, np.maximum(across, along))
    limit = _limit(resistance, EDGE_LIMIT, working)
    # The kern ratio is the eccentricity over that at which the far edge starts to lift off.
    kern_ratio = np.where(circle, 8 * relative_radial, 6 * greater_relative)
    lifts_off = kern_ratio > 1
    check = Check(
        name="edge_pressure",
        title="Edge pressure",
        clause="SP 22 5.6.26",
        unit="kPa",
        demand=np.where(stands, pressure, np.nan),
        capacity=limit,
        working=working,
        applies=(kern_ratio > 0) & ~case.on_rock,
        gaps={
            _NO_RESISTANCE: np.isnan(resistance),
            "Part of the circular base lifts off, for which the code has no formula.": circle & lifts_off,
        },
        faults={
            OVERTURNS: case.overturns,
            "The eccentricity exceeds a quarter of the side, the most that 5.6.27 allows.": (
                (greater_relative > _GREATEST_RELATIVE_ECCENTRICITY) & stands
            ),
        },
        remarks={
            "Part of the base lifts off, which 5.6.27 does not allow under cranes or towers.": (
                lifts_off & stands
            ),
        },
        scope="a moment, on soil",
    )
    return case.with_blocking_gaps(check)


def check_corner_pressure(case: FootingCase, resistance: Floats) -> Check:
    """Check the corner pressure under two moments against 1.5·R, with the design resistance R in kPa.

    p_max = p·(1 + 6·e_b/b + 6·e_l/l) (5.15), which holds while the whole base is in contact.
    """
    footings = case.footings
    loads = case.loads
    working = case.new_working()

    kern_ratio_across = 6 * loads.eccentricity_across / footings.design_width
    kern_ratio_along = 6 * loads.eccentricity_along / footings.length
    kern_ratio = kern_ratio_across + kern_ratio_along
    pressure = _with_surcharge(case, 1 + kern_ratio)
    formula = "{V}/{A}·(1 + 6·{e_b}/{b} + 6·{e_l}/{l}) + {q_s}"
    working.step("p_max", "Corner pressure", formula, pressure, "kPa", "(5.15)")
    limit = _limit(resistance, _CORNER_LIMIT, working)

    two_moments = (loads.eccentricity_across > 0) & (loads.eccentricity_along > 0)
    check = Check(
        name="corner_pressure",
        title="Corner pressure",
        clause="SP 22 5.6.29",
        unit="kPa",
        demand=pressure,
        capacity=limit,
        working=working,
        applies=two_moments & ~footings.is_circle & ~case.on_rock,
        gaps={
            _NO_RESISTANCE: np.isnan(resistance),
            # A pressure that is understated and still too high is a sure failure.
            "A corner lifts off, so that formula (5.15) understates the pressure.": (
                (kern_ratio > 1) & (pressure <= limit)
            ),
        },
        faults={OVERTURNS: case.overturns},
        scope="two moments on a rectangle, on soil",
    )
    return case.with_blocking_gaps(check)


def _under_straight_edge(
    case: FootingCase, relative_eccentricity: Floats, symbols: str, working: Working
) -> Floats:
    """The greatest pressure in kPa under one moment. `symbols` is what the sheet prints for e/l.

    It is p·(1 + 6·e/l) up to e = l/6 (5.11). Beyond that part of the base lifts off, and it is
    4·p/(3 − 6·e/l) (5.12).
    """
    full_contact = relative_eccentricity <= 1 / 6
    trapezoid = 1 + 6 * relative_eccentricity
    triangle = 4 / (3 - 6 * relative_eccentricity)
    pressure = _with_surcharge(case, np.where(full_contact, trapezoid, triangle))

    shown = (relative_eccentricity > 0) & ~case.footings.is_circle & ~case.overturns
    formula = "{V}/{A}·(1 + 6·" + symbols + ") + {q_s}"
    working.step("p_max", "Edge pressure", formula, pressure, "kPa", "(5.11)", where=shown & full_contact)
    formula = "4·{V}/{A}/(3 − 6·" + symbols + ") + {q_s}"
    working.step("p_max", "Edge pressure", formula, pressure, "kPa", "(5.12)", where=shown & ~full_contact)
    return pressure


def _with_surcharge(case: FootingCase, peak_over_mean: Floats) -> Floats:
    """The greatest pressure in kPa. The surcharge adds evenly to the diagram of the loads (5.6.30)."""
    return (case.loads.pressure - case.surcharge) * peak_over_mean + case.surcharge


def _limit(resistance: Floats, multiple: float, working: Working) -> Floats:
    """A multiple of the design resistance, in kPa."""
    working.given("R", "Design resistance", resistance, "kPa", "the check of design resistance")
    return working.step("p_u", "Limit", f"{multiple}·{{R}}", multiple * resistance, "kPa", "5.6.26")
