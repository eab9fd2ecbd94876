"""The compressible depth (5.6.41), its sublayers, and the stresses in them."""

from dataclasses import dataclass

import numpy as np

from microzone.arrays import Flags, Floats, Integers
from microzone.foundations.case import FootingCase
from microzone.foundations.depth_range import DepthRange
from microzone.foundations.soils import Soils
from microzone.working import Working

# The depth ends where σ_zp falls to the first fraction of σ_zg, or to the second in soft soil (5.6.41).
_STRESS_RATIO = 0.5
_STRESS_RATIO_IN_SOFT_SOIL = 0.2
# Soil is soft up to the first modulus and stiff above the second, in MPa (5.6.41).
_SOFT_MODULUS = 7
_STIFF_MODULUS = 100
# The bisection searches this far under the base, in m, and its halvings bring it within 0.06 mm.
_SEARCH_DEPTH = 256.0
_HALVINGS = 22
# A depth that ends on a boundary is looked up this much higher, in m, to find the stratum that it ends in.
_JUST_ABOVE = 1e-4
# Very weak soil matters to this many compressible depths, about where σ_zp falls to 0.2·σ_zg.
_REACH = 1.5


@dataclass(frozen=True, eq=False)
class CompressibleZone:
    """The ground that compresses under each footing.

    Attributes
    ----------
    working
        The steps that found the depth, which the check of settlement continues.
    depth
        The compressible depth H_c below the base, in m.
    reach
        How far below the base peat, fill and soft layers are looked for, in m. It is at least the width.
    log_too_short
        Where the log ends within the compressible depth.
    sublayers
        The zone, cut into sublayers for summing.
    added_stress
        The mean σ_zp in each sublayer, in kPa.
    top_factor, bottom_factor
        The stress factor α at the top and the bottom of each sublayer.
    """

    working: Working
    depth: Floats
    reach: Floats
    log_too_short: Flags
    sublayers: DepthRange
    added_stress: Floats
    top_factor: Floats
    bottom_factor: Floats


def compressible_zone(case: FootingCase) -> CompressibleZone:
    """Find the compressible depth under each footing, and the added stress in its sublayers."""
    working = case.new_working()
    depth = _compressible_depth(case, working)
    ground = case.ground_below_base(depth)
    sublayers = ground.split(_thickest_sublayer(case)[ground.item])
    added_stress, top_factor, bottom_factor = _stresses(case, sublayers)
    return CompressibleZone(
        working=working,
        depth=depth,
        reach=np.nan_to_num(np.fmax(_REACH * depth, case.footings.design_width)),
        log_too_short=ground.any(case.strata.unlogged),
        sublayers=sublayers,
        added_stress=added_stress,
        top_factor=top_factor,
        bottom_factor=bottom_factor,
    )


def mean_added_stress(case: FootingCase, sublayers: DepthRange) -> Floats:
    """Compute σ_zp in each sublayer, in kPa, as the mean of its values at the top and the bottom (5.6.31)."""
    return _stresses(case, sublayers)[0]


def _stresses(case: FootingCase, sublayers: DepthRange) -> tuple[Floats, Floats, Floats]:
    """The mean σ_zp of sublayers that start at the base, and α at the top and the bottom of each."""
    footing = sublayers.item
    bottom = sublayers.bottom - case.depth[footing]
    bottom_factor = case.stress_factor(footing, bottom)
    at_bottom = case.added_stress(footing, bottom, bottom_factor)
    # A sublayer's top is the bottom of the one above, except for the first under each footing.
    top_factor = np.roll(bottom_factor, 1)
    top_factor[sublayers.first] = 1
    at_top = np.roll(at_bottom, 1)
    at_top[sublayers.first] = case.added_stress(np.arange(len(case)), np.zeros(len(case)))
    return (at_top + at_bottom) / 2, top_factor, bottom_factor


def _thickest_sublayer(case: FootingCase) -> Floats:
    """0.2·b, and at most 2 m. The code allows 0.4·b, but that can understate the settlement by 3%."""
    return np.minimum(0.2 * case.footings.width, 2)


def _compressible_depth(case: FootingCase, working: Working) -> Floats:
    """H_c in m below the base, by the three rules of 5.6.41."""
    width = case.footings.width
    by_stress = _depth_of_stress_ratio(case, np.arange(len(case)), _STRESS_RATIO)
    working.given("z_0", "Depth below the base where σ_zp = 0.5σ_zg", by_stress, "m", "5.6.41, by bisection")
    least = np.minimum(np.minimum(width / 2, 4 + 0.1 * width), 10)
    working.given("H_min", "Least compressible depth", least, "m", "5.6.41: b/2, 4 + 0.1b or 10 m")
    depth = np.maximum(by_stress, least)

    modulus = _modulus_continued_below_log(case.soils)
    depth, meets_soft_soil = _extend_through_soft_soil(case, depth, soft=modulus <= _SOFT_MODULUS)
    depth, ends_on_stiff_ground = _end_on_stiff_ground(case, depth, stiff=modulus > _STIFF_MODULUS)

    rule = np.full(len(case), "the greater of the two", object)
    rule[meets_soft_soil] = "taken on through soil with E ≤ 7 MPa, at most to σ_zp = 0.2σ_zg"
    rule[ends_on_stiff_ground] = "ends on rock, or soil with E > 100 MPa"
    return working.given("H_c", "Compressible depth", depth, "m", rule)


def _modulus_continued_below_log(soils: Soils) -> Floats:
    """E by stratum, with what lies under the log taken to be like the last of it."""
    strata = soils.strata
    modulus = soils.modulus
    # The water table can cut what lies under the log into two strata.
    for _ in range(2):
        modulus = np.where(strata.unlogged, strata.of_stratum_above(modulus), modulus)
    return modulus


def _extend_through_soft_soil(case: FootingCase, depth: Floats, soft: Flags) -> tuple[Floats, Flags]:
    """The depth, taken on through soft soil that it ends in or directly above, and where it met such soil.

    It goes to the bottom of that soil, or to σ_zp = 0.2·σ_zg if that is higher. We take "directly above" to
    mean within one sublayer.
    """
    strata = case.strata
    end = case.depth + depth
    just_below = strata.between(case.site, end, end + _thickest_sublayer(case))
    meets_soft_soil = just_below.any(soft)
    footing = np.flatnonzero(meets_soft_soil)

    uppermost_soft_piece = just_below.piece_with_least(np.where(soft[just_below.stratum], 0.0, 1.0))
    uppermost_soft_stratum = just_below.stratum[uppermost_soft_piece[footing]]
    _, last_of_run = strata.unbroken_run(soft)
    bottom_of_soft = strata.bottom[last_of_run[uppermost_soft_stratum]] - case.depth[footing]
    by_stress = _depth_of_stress_ratio(case, footing, _STRESS_RATIO_IN_SOFT_SOIL)

    extended = depth.copy()
    extended[footing] = np.maximum(depth[footing], np.minimum(bottom_of_soft, by_stress))
    return extended, meets_soft_soil


def _end_on_stiff_ground(case: FootingCase, depth: Floats, stiff: Flags) -> tuple[Floats, Flags]:
    """The depth, cut back to the top of stiff ground that it ends in, and where it did end in such ground.

    A stiff layer with softer soil under it within the depth does not cut it back.
    """
    strata = case.strata
    last_stratum = strata.at(case.site, case.depth + depth - _JUST_ABOVE)
    ends_in_stiff = stiff[last_stratum]
    first_of_run, _ = strata.unbroken_run(stiff)
    top_of_stiff = np.maximum(strata.top[first_of_run[last_stratum]] - case.depth, 0)
    return np.where(ends_in_stiff, np.minimum(top_of_stiff, depth), depth), ends_in_stiff


def _depth_of_stress_ratio(case: FootingCase, footing: Integers, ratio: float) -> Floats:
    """The depth in m under the base of these footings at which σ_zp falls to `ratio`·σ_zg, by bisection."""
    depth = np.zeros(len(footing))
    step = _SEARCH_DEPTH
    for _ in range(_HALVINGS):
        step /= 2
        overburden = case.strata.overburden(case.site[footing], case.depth[footing] + depth + step)
        lies_deeper = case.added_stress(footing, depth + step) > ratio * overburden
        depth[lies_deeper] += step
    return np.where(case.blocked[footing], np.nan, depth)
