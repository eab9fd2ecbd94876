"""Resonance of a building with the ground.

The rule is a screen of our own, and no code's, so it is advice and does not count towards a site's verdict.
It follows the account of the 1988 Spitak earthquake in E. Khachiyan, Applied Seismology (2001).
"""

import numpy as np

from microzone.arrays import Floats
from microzone.basis import DepthBasis
from microzone.checks import Check
from microzone.columns import Columns
from microzone.foundations.building import building_period
from microzone.foundations.case import NO_GROUND
from microzone.foundations.footings import Footings
from microzone.project.foundations import FoundationSettings
from microzone.response.averages import has_bedrock_depth
from microzone.response.periods import natural_periods
from microzone.working import Working


def check_resonance(
    footings: Footings,
    ground_periods: Floats,
    lengthened_period: Floats,
    columns: Columns,
    settings: FoundationSettings,
) -> Check:
    """Check that the building's period T_b stands clear of the ground's first three, by a ratio either way.

    The separation from a period T is max(T/T_b, T_b/T). The capacity is the least of the three separations,
    and the demand is `resonance_margin`. `ground_periods` has a row of three for each site, in s. In strong
    shaking the first period sweeps from its own value to `lengthened_period`, which may be NaN.

    Where bedrock is not reached the periods are estimates, on which no building passes. Deeper ground only
    lengthens them, so a building passes there if it is clear below the third period of the logged soil. It
    fails if it is close to an estimate that has evidence, and is otherwise not checked.
    """
    working = Working()
    period = building_period(footings, settings, working)
    first, second, third = ground_periods.T
    working.given("T_1", "Period of the ground, mode 1", first, "s", "the site's column")
    working.given("T_2", "Period of the ground, mode 2", second, "s", "the site's column")
    working.given("T_3", "Period of the ground, mode 3", third, "s", "the site's column")
    has_soil = first > 0
    softens = lengthened_period > first
    longest = np.fmax(lengthened_period, first)
    working.given("T_L", "First period in strong shaking", longest, "s", "the site response", where=softens)

    # A building within the range that the first period sweeps has a separation of 1, which is none.
    from_first = np.maximum(np.maximum(first / period, period / longest), 1)
    from_second = np.maximum(second / period, period / second)
    from_third = np.maximum(third / period, period / third)
    working.step("r_1", "Separation", "max({T_1}/{T_b}, {T_b}/{T_L}, 1)", from_first, where=softens)
    working.step("r_1", "Separation", "max({T_1}/{T_b}, {T_b}/{T_1})", from_first, where=~softens & has_soil)
    working.step("r_2", "Separation", "max({T_2}/{T_b}, {T_b}/{T_2})", from_second, where=has_soil)
    working.step("r_3", "Separation", "max({T_3}/{T_b}, {T_b}/{T_3})", from_third, where=has_soil)

    separations = np.array([from_first, from_second, from_third])
    least = separations.min(axis=0)
    working.step("r", "Least separation", "min({r_1}, {r_2}, {r_3})", least, where=has_soil)
    margin = settings.resonance_margin
    too_close = least < margin
    nearest_mode = separations.argmin(axis=0) + 1

    is_estimated = ~columns.reaches_bedrock & ~np.isnan(first)
    has_evidence = has_bedrock_depth(columns) & (columns.depth_basis != DepthBasis.GENERIC_PROFILE)
    logged_third = natural_periods(columns.logged_soil(), modes=3)[:, 2]
    title = "Mode 3 of the logged soil alone"
    working.given("T_3,log", title, logged_third, "s", "a lower bound of T_3", where=is_estimated)
    below_logged = logged_third / period
    is_cleared = is_estimated & (below_logged >= margin)
    working.step("r", "Separation that the log proves", "{T_3,log}/{T_b}", below_logged, where=is_cleared)
    is_undecided = is_estimated & ~is_cleared & ~(too_close & has_evidence)
    working.given("r_min", "Separation needed", margin, "", "resonance_margin, a rule of no code")
    return Check(
        name="resonance",
        title="Resonance with the ground",
        clause="After Khachiyan 2001",
        unit="",
        demand=np.full(len(footings), margin),
        capacity=np.where(is_cleared, below_logged, least),
        working=working,
        gaps={
            "Neither the building's period nor its storeys or height is given.": np.isnan(period),
            NO_GROUND: np.isnan(first),
            "Bedrock is not reached, and estimated periods cannot clear a building.": is_undecided,
        },
        advisory=True,
        indicative=is_undecided & ~np.isnan(period),
        remarks={
            "The building is close to the first mode of the ground.": too_close & (nearest_mode == 1),
            "The building is close to the second mode of the ground.": too_close & (nearest_mode == 2),
            "The building is close to the third mode of the ground.": too_close & (nearest_mode == 3),
            "The periods of the ground rest on a generic profile.": (
                is_estimated & ~is_cleared & (columns.depth_basis == DepthBasis.GENERIC_PROFILE)
            ),
            "The periods of the ground rest in part on soil that no log shows.": (
                has_evidence & ~columns.ends_on_bedrock & ~is_cleared
            ),
            "The building is clear of the logged soil's periods, which deeper ground only lengthens.": (
                is_cleared
            ),
            "The building's period is estimated from its storeys or height.": (
                ~footings.has("building_period")
            ),
            "The ground is bare rock.": ~has_soil,
            "Without a site response, the lengthening of the period is left out.": (
                np.isnan(lengthened_period) & has_soil
            ),
        },
    )
