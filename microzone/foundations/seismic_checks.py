"""The checks of a footing in the earthquake, and what a screening estimate of its loads may show."""

from dataclasses import replace

import numpy as np

from microzone.arrays import Flags
from microzone.checks import Check, only_where
from microzone.foundations.bearing_stratum import BearingStratum
from microzone.foundations.capacity_terms import responsibility_factor
from microzone.foundations.case import FootingCase
from microzone.foundations.compressible_zone import CompressibleZone
from microzone.foundations.failure_surface import STRENGTH_FACTOR
from microzone.foundations.seismic_eurocode import check_eurocode_bearing, check_eurocode_sliding
from microzone.foundations.seismic_loads import (
    is_screened,
    needs_seismic_checks,
    reduced_length,
    seismic_loads,
)
from microzone.foundations.seismic_sp22 import check_seismic_bearing, check_seismic_sliding, seismic_factor
from microzone.foundations.shaking import SEISMIC_SCOPE, UNCONFIRMED_METHOD, SiteShaking
from microzone.foundations.soft_layer import check_soft_layer
from microzone.foundations.soils import UNSTABILISED_FACTOR
from microzone.foundations.undrained import FastLoading, check_undrained
from microzone.working import Working

_SCREEN_IN_DOUBT = "The footing does not pass the screening estimate, which leaves out the soil at its sides."
_GIVE_LOADS = "Give seismic_shear and seismic_moment, and seismic_load if it is not the static one."


def seismic_checks(
    case: FootingCase, weakest: BearingStratum, zone: CompressibleZone, shaking: SiteShaking
) -> list[Check]:
    """Make the seismic checks. A footing that lacks its seismic loads can fail them, but cannot pass.

    It fails only by the loads that are known. With `shaking.screen` its rows show the screening estimate.
    """
    by_known_loads = _by_method(case, weakest, zone, replace(shaking, screen=False))
    screened = is_screened(case.footings) & ~case.blocked
    if not (shaking.screen and is_screened(case.footings).any()):
        return by_known_loads
    by_estimate = _by_method(case, weakest, zone, shaking)
    checks = []
    for estimated, known in zip(by_estimate, by_known_loads, strict=True):
        # The bearing capacity of SP 22 takes no account of the shear, so a given moment is all that it needs.
        ignores_shear = known.name == "seismic_bearing" and case.settings.seismic_method != "eurocode-8"
        has_all_loads = ignores_shear & case.footings.has("seismic_moment")
        checks.append(_as_screen(estimated, known, screened & ~has_all_loads))
    return checks


def screen_raises_doubt(checks: list[Check]) -> Flags:
    """Find the footings that would not pass these seismic checks, even if the estimated loads were true."""
    doubts = []
    for check in checks:
        lacks_figures = check.open & ~np.asarray(check.indicative)
        doubts.append(check.fails | lacks_figures | check.gaps.get(_SCREEN_IN_DOUBT, False))
    return np.any(doubts, axis=0)


def _by_method(
    case: FootingCase, weakest: BearingStratum, zone: CompressibleZone, shaking: SiteShaking
) -> list[Check]:
    """Bearing and sliding by the method that the settings choose, and the soil that cannot drain."""
    loading, remarks = _seismic_loading(case, shaking)
    needed = needs_seismic_checks(case, shaking)

    def in_earthquake(check: Check, name: str, title: str) -> Check:
        return replace(
            check,
            name=name,
            title=title,
            applies=check.applies & needed & ~np.isnan(loading.factor + loading.shear),
            remarks={**remarks, **check.remarks},
            scope=f"{SEISMIC_SCOPE}, and {check.scope}",
        )

    title = "Seismic bearing capacity of a buried soft layer"
    soft_layer = in_earthquake(check_soft_layer(case, zone, loading), "seismic_soft_layer", title)
    if case.settings.seismic_method == "eurocode-8":
        # Annex F itself goes by the undrained strength.
        return [
            check_eurocode_bearing(case, weakest, shaking),
            soft_layer,
            check_eurocode_sliding(case, shaking),
        ]
    title = "Seismic undrained bearing capacity"
    undrained = in_earthquake(check_undrained(case, loading), "seismic_undrained", title)
    bearing = check_seismic_bearing(case, weakest, shaking)
    return [bearing, undrained, soft_layer, check_seismic_sliding(case, shaking)]


def _seismic_loading(case: FootingCase, shaking: SiteShaking) -> tuple[FastLoading, dict[str, Flags | bool]]:
    """The seismic loads on soil that cannot drain, and what is said of them."""
    footings = case.footings
    working = case.new_working()
    loads = seismic_loads(case, shaking, working)
    working.step("T_d", "Design shear", "{T_a}", loads.shear, "kN")

    across = np.where(loads.overturns, np.nan, footings.design_width - 2 * loads.eccentricity)
    along = reduced_length(case, working)
    width = np.where(footings.is_strip, across, np.minimum(across, along))
    length = np.where(footings.is_strip, along, np.maximum(across, along))
    working.step("b′", "Reduced width", "{b} − 2·{e_a}", width, "m", "(5.29)", where=footings.is_strip)
    sides = "{b} − 2·{e_a}, {l′}"
    working.step("b′", "Shorter reduced side", f"min({sides})", width, "m", "(5.29)", ~footings.is_strip)
    working.step("l′", "Longer reduced side", f"max({sides})", length, "m", "(5.29)", ~footings.is_strip)

    if case.settings.seismic_method == "eurocode-8":
        service_factor = np.full(len(case), 1 / STRENGTH_FACTOR)
        source = "1/1.4, for the undrained strength"
    else:
        service_factor = np.minimum(seismic_factor(case, shaking, Working()), UNSTABILISED_FACTOR)
        source = "the seismic factor, and at most 0.85 (5.7.2)"
    working.given("γ_c", "Factor for the ground", service_factor, "", source)
    factor = service_factor / responsibility_factor(case, working)
    loading = FastLoading(working, loads.bearing_load, loads.shear, width, length, factor, loads.overturns)
    return loading, {**loads.remarks, UNCONFIRMED_METHOD: True}


def _as_screen(by_estimate: Check, by_known_loads: Check, screened: Flags) -> Check:
    """The check by estimated loads, left open for each `screened` footing that passes the known ones."""
    is_open = screened & ~by_known_loads.fails
    in_doubt = is_open & (by_estimate.fails | by_estimate.exceeded)
    gaps = {
        **only_where(by_estimate.gaps, ~by_known_loads.fails),
        _SCREEN_IN_DOUBT: in_doubt,
        "A screening estimate cannot pass a footing.": is_open & ~in_doubt,
        _GIVE_LOADS: is_open,
    }
    return replace(
        by_estimate,
        applies=by_estimate.applies | by_known_loads.fails,
        gaps=gaps,
        faults={
            **only_where(by_estimate.faults, ~is_open),
            "It fails under the loads that are given.": screened & by_known_loads.fails,
        },
        indicative=by_estimate.indicative | (is_open & (~by_estimate.unchecked | in_doubt)),
    )
