"""The loads on a footing in an earthquake: the engineer's own, or a screening estimate."""

from typing import NamedTuple

import numpy as np

from microzone.arrays import Flags, Floats
from microzone.checks import Statements
from microzone.foundations.building import building_height, building_period, carries_whole_structure
from microzone.foundations.case import OVERTURNS, FootingCase
from microzone.foundations.footings import Footings
from microzone.foundations.shaking import SCREENING_PERIODS, SiteShaking, calls_for_checks
from microzone.foundations.stability import water_uplift
from microzone.working import Working

# The screen puts the shear of a whole structure at this share of its height, as in a straight first mode.
_HEIGHT_OF_SHEAR = 2 / 3


class SeismicLoads(NamedTuple):
    """The seismic combination at the base, in the plane of the width.

    Attributes
    ----------
    vertical, shear
        N_a with the footing's weight, and T_a, in kN.
    bearing_load
        F, which is N_a with the surcharge, in kN.
    moment
        M_a, in kN·m.
    eccentricity
        e_a = M_a/N_a, in m.
    overturns
        Where the footing is lifted, or the resultant lies outside it.
    faults
        Why a footing fails under these loads on any ground.
    remarks
        Where the loads are only a screening estimate, or in part the static ones.
    """

    vertical: Floats
    shear: Floats
    bearing_load: Floats
    moment: Floats
    eccentricity: Floats
    overturns: Flags
    faults: Statements
    remarks: Statements


def has_seismic_loads(footings: Footings) -> Flags:
    """Find the footings for which the site table gives at least one of the three seismic loads."""
    return footings.has("seismic_load") | footings.has("seismic_moment") | footings.has("seismic_shear")


def is_screened(footings: Footings) -> Flags:
    """Find the footings that lack a seismic load which the earthquake is sure to bring.

    That is the shear, and under a raft or a tower the moment too.
    """
    return ~footings.has("seismic_shear") | _lacks_overturning_moment(footings)


def needs_seismic_checks(case: FootingCase, shaking: SiteShaking) -> Flags:
    """Find the footings that have seismic loads, or whose shaking calls for them."""
    return calls_for_checks(shaking.intensity[case.site]) | has_seismic_loads(case.footings)


def seismic_loads(case: FootingCase, shaking: SiteShaking, working: Working) -> SeismicLoads:
    """Take the seismic loads from the site table, with the static value for any that is left empty.

    Where `is_screened`, an estimate of our own adds the shear H_s = S_a·N/q to the static loads. S_a is the
    site's spectral acceleration in g, N the static load in kN, and q the behaviour factor. That shear acts at
    ground level, or at two thirds of the height of a structure that stands on one footing.
    """
    footings = case.footings
    static_load = footings["load"]
    screened = is_screened(footings) & shaking.screen
    has_load = footings.has("seismic_load")
    has_shear = footings.has("seismic_shear")
    has_moment = footings.has("seismic_moment")
    as_static = "as without earthquake"

    stated = footings.record(working, "seismic_load", "N_s", "Seismic load", "kN", where=has_load)
    working.step("N_s", "Seismic load", "{N}", static_load, "kN", as_static, where=~has_load)
    load = np.where(has_load, stated, static_load)
    weight = case.loads.vertical - static_load
    vertical = working.step("N_a", "With the footing", "{N_s} + {V} − {N}", load + weight, "kN")
    bearing_load = vertical + case.loads.surcharge_force
    working.step("F", "With the surcharge", "{N_a} + {q_s}·{A}", bearing_load, "kN")

    added_shear, lever = _screening_shear(case, shaking, screened, working)
    stated = np.abs(footings["seismic_shear"])
    shear = np.where(has_shear, stated, np.abs(footings["shear"]) + added_shear)
    title = "Seismic shear"
    working.given("T_a", title, stated, "kN", footings.source("seismic_shear"), where=has_shear)
    working.step("T_a", title, "abs({T})", shear, "kN", as_static, where=~has_shear & ~screened)
    working.step("T_a", title, "abs({T}) + {H_s}", shear, "kN", "screening", where=~has_shear & screened)

    static_moment = np.abs(footings["moment"])
    stated = footings.record(working, "seismic_moment", "M_s", "Seismic moment", "kN·m", where=has_moment)
    moment = np.where(
        has_moment, np.maximum(np.abs(stated), static_moment), static_moment + added_shear * lever
    )
    title = "Moment in the earthquake"
    working.step("M_a", title, "max(abs({M_s}), abs({M_b}))", moment, "kN·m", where=has_moment)
    working.step("M_a", title, "abs({M_b})", moment, "kN·m", as_static, where=~has_moment & ~screened)
    working.step("M_a", title, "abs({M_b}) + {H_s}·{h}", moment, "kN·m", "screening", ~has_moment & screened)
    eccentricity = np.where(moment == 0, 0, moment / np.maximum(vertical, 0))
    working.step("e_a", "Eccentricity", "{M_a}/{N_a}", eccentricity, "m")

    uplift = water_uplift(case, Working())
    is_lifted = case.settings.holding_factor * (weight + np.maximum(load, 0)) + np.minimum(load, 0) < uplift
    tips = (moment > 0) & (2 * moment >= (vertical - uplift) * footings.design_width) & ~is_lifted
    faults = {
        "The seismic load and the water lift the footing.": is_lifted,
        OVERTURNS: tips,
    }
    remarks = {
        "This is a screening estimate of the seismic loads.": screened,
        "No seismic_moment is given, so the static moment is taken.": ~has_moment & ~is_screened(footings),
    }
    return SeismicLoads(
        vertical, shear, bearing_load, moment, eccentricity, is_lifted | tips, faults, remarks
    )


def stated_without_shear(footings: Footings) -> Flags:
    """Find the footings whose own seismic loads have no shear, so that they cannot slide."""
    return footings["seismic_shear"] == 0


def lifts_too_far(case: FootingCase, loads: SeismicLoads) -> Statements:
    """Say where more of the base lifts off than 6.12 allows, which is beyond e_a = b/3."""
    beyond_third = 3 * loads.eccentricity > case.footings.design_width
    return {"The eccentricity exceeds a third of the width.": beyond_third & ~loads.overturns}


def reduced_length(case: FootingCase, working: Working) -> Floats:
    """Compute l′ = l − 2·e_l in m (5.29). The static moment along the length acts in the earthquake too."""
    footings = case.footings
    length = np.maximum(footings.length - 2 * case.loads.eccentricity_along, 0)
    working.step("l′", "Reduced length", "{l}", length, "m", where=footings.is_strip)
    working.step("l′", "Reduced length", "max({l} − 2·{e_l}, 0)", length, "m", "(5.29)", ~footings.is_strip)
    return length


def _lacks_overturning_moment(footings: Footings) -> Flags:
    return carries_whole_structure(footings) & ~footings.has("seismic_moment")


def _screening_shear(
    case: FootingCase, shaking: SiteShaking, screened: Flags, working: Working
) -> tuple[Floats, Floats]:
    """H_s in kN, which is the stated shear if there is one, and its height h above the base in m."""
    footings = case.footings
    if not screened.any():
        return np.zeros(len(case)), np.zeros(len(case))
    has_shear = footings.has("seismic_shear")
    behaviour_factor = case.settings.behaviour_factor
    acceleration = _spectral_acceleration(case, shaking, screened & ~has_shear, working)
    estimate = acceleration / behaviour_factor * np.abs(footings["load"])
    formula = f"{{S_a}}/{behaviour_factor:g}·abs({{N}})"
    working.step("H_s", "Screening shear", formula, estimate, "kN", "behaviour_factor", screened & ~has_shear)
    stated = np.abs(footings["seismic_shear"])
    working.given("H_s", "Screening shear", stated, "kN", "seismic_shear", where=screened & has_shear)

    height = np.where(carries_whole_structure(footings), np.nan_to_num(building_height(footings)), 0)
    lever = case.depth + _HEIGHT_OF_SHEAR * height
    source = "d, plus 2/3 of the height of a structure on one footing"
    working.given(
        "h", "Its height above the base", lever, "m", source, screened & ~footings.has("seismic_moment")
    )
    return np.where(screened, np.where(has_shear, stated, estimate), 0), lever


def _spectral_acceleration(case: FootingCase, shaking: SiteShaking, shown: Flags, working: Working) -> Floats:
    """S_a in g at the building's period, or the spectrum's peak where that period is not known."""
    period = building_period(case.footings, case.settings, Working())
    period_known = ~np.isnan(period)
    source = "the check of resonance"
    working.given("T_b", "Period of the building", period, "s", source, where=shown & period_known)

    # The spectrum is read linearly in the logarithm of the period. Any period will do where none is known.
    count = len(SCREENING_PERIODS)
    log_period = np.log(np.where(period_known, period, 1))
    position = np.interp(log_period, np.log(SCREENING_PERIODS), np.arange(count))
    shorter = np.minimum(position.astype(int), count - 2)
    at_shorter = shaking.spectrum[case.site, shorter]
    at_longer = shaking.spectrum[case.site, shorter + 1]
    at_period = at_shorter + (at_longer - at_shorter) * (position - shorter)

    peak = shaking.spectrum[case.site].max(axis=1)
    acceleration = np.where(period_known, at_period, peak)
    source = "the site's spectrum at that period, else its peak"
    return working.given("S_a", "Spectral acceleration", acceleration, "g", source, where=shown)
