"""Settlement by layer summation (5.6.31)."""

import numpy as np

from microzone.arrays import Flags, Floats
from microzone.checks import ROUNDING, Check, Statements
from microzone.foundations.case import OVERTURNS, SHORT_LOG, FootingCase
from microzone.foundations.compressible_zone import CompressibleZone
from microzone.foundations.limits import NO_CHIMNEY_HEIGHT, limit_settlement, settlement_needs_height
from microzone.foundations.neighbours import STRIP_HALF_LENGTH
from microzone.foundations.structures import UNCONFIRMED_LIMIT
from microzone.soils.provenance import MEASURED
from microzone.working import Working

# β of (5.16).
_BETA = 0.8
# Without a test, the reloading modulus is this many times the modulus (5.6.31).
_RELOADING_RATIO = 5
# From this depth of the pit, in m, the recompression of its floor may not be left out (5.6.34).
_DEEP_PIT = 5


def check_settlement(case: FootingCase, zone: CompressibleZone, resistance: Floats) -> Check:
    """Check the settlement against the limit for the structure: s ≤ s_u.

        s = β·Σ(σ_zp − σ_zγ)·h/E + β·Σσ_zγ·h/E_e    (5.16)

    The sums run over the sublayers of the compressible zone, each h thick. σ_zp is the added stress, and σ_zγ
    the stress of the soil that was dug out. E and E_e are the moduli of first loading and of reloading. The
    formula holds while the pressure is within the design resistance `resistance`, in kPa.
    """
    footings = case.footings
    soils = case.soils
    working = zone.working
    settlement = _layer_summation(case, zone, working)
    limit = limit_settlement(footings, working)

    reloading_untested = zone.sublayers.any(np.isnan(case.strata["reloading_modulus"]) & ~soils.rock)
    needs_reloading_test = (footings["responsibility"] == 1) & (case.depth >= _DEEP_PIT)
    limit_from_table = ~footings.has("settlement_limit")
    stratum_below_zone = case.strata.at(case.site, case.depth + zone.depth)
    check = Check(
        name="settlement",
        title="Settlement",
        clause="SP 22 5.6.31",
        unit="m",
        demand=settlement,
        capacity=limit,
        working=working,
        gaps={
            **deformation_gaps(case, zone, resistance),
            "At responsibility level I, a pit of 5 m or more needs a tested reloading modulus.": (
                reloading_untested & needs_reloading_test
            ),
            NO_CHIMNEY_HEIGHT: settlement_needs_height(footings, settlement),
            "A footing nearer than the compressible depth has no load or size; give them.": (
                _has_unknown_neighbour(case, zone) & (settlement <= limit)
            ),
        },
        remarks={
            UNCONFIRMED_LIMIT: limit_from_table,
            "No structure is given, so the strictest limit for buildings is taken.": (
                limit_from_table & ~footings.has("structure")
            ),
            "The modulus was not tested directly.": zone.sublayers.any(soils.source("modulus") != MEASURED),
            "Rock with no modulus is taken not to compress.": np.isinf(soils.modulus[stratum_below_zone]),
            "It holds only if the pressure is within the design resistance.": (
                np.isnan(resistance) & ~case.on_rock
            ),
        },
    )
    return case.with_blocking_gaps(check)


def deformation_gaps(case: FootingCase, zone: CompressibleZone, resistance: Floats) -> Statements:
    """Say where neither the settlement nor the tilt can be found from the theory of elasticity."""
    no_modulus = zone.sublayers.any(np.isnan(case.soils.modulus) & ~case.strata.unlogged)
    not_linear = case.loads.pressure > resistance * (1 + ROUNDING)
    return {
        SHORT_LOG: zone.log_too_short,
        "The deformation modulus is not given throughout the compressible depth.": no_modulus,
        "The pressure exceeds the design resistance, so the ground is not linear (5.6.6).": not_linear,
        OVERTURNS: case.overturns,
    }


def _layer_summation(case: FootingCase, zone: CompressibleZone, working: Working) -> Floats:
    """The settlement of (5.16), in m."""
    footings = case.footings
    sublayers = zone.sublayers
    footing = sublayers.item
    top = sublayers.top - case.depth[footing]
    bottom = sublayers.bottom - case.depth[footing]

    footings.record(working, "pit_width", "B", "Width of the pit", "m", where=footings.has("pit_width"))
    footings.record(working, "pit_length", "L", "Length of the pit", "m", where=footings.has("pit_length"))
    overburden_at_base = case.overburden(case.depth)
    working.given("σ_zg,0", "Effective overburden at the base", overburden_at_base, "kPa", "the log")
    at_top = case.pit_stress_factor(footing, top, zone.top_factor)
    at_bottom = case.pit_stress_factor(footing, bottom, zone.bottom_factor)
    pit_factor = (at_top + at_bottom) / 2
    # The soil cannot be reloaded by more than the footing adds. This cap is our own, and it gives (5.19)
    # where the footing weighs less than the soil that it replaces.
    reloading_stress = np.minimum(overburden_at_base[footing] * pit_factor, zone.added_stress)
    new_stress = zone.added_stress - reloading_stress

    modulus = case.soils.modulus[sublayers.stratum]
    tested = case.strata["reloading_modulus"][sublayers.stratum]
    reloading_modulus = np.where(np.isnan(tested), _RELOADING_RATIO * modulus, tested)
    # With stresses in kPa, moduli in MPa and thicknesses in m, the compression comes out in mm.
    compression = _BETA * (new_stress / modulus + reloading_stress / reloading_modulus) * sublayers.thickness

    _list_neighbours(case, working)
    columns = {
        "z, m": bottom,
        "h, m": sublayers.thickness,
        "α at z": zone.bottom_factor,
        "σ_zg at z, kPa": case.strata.overburden(case.site[footing], sublayers.bottom),
        "Mean σ_zp, kPa": zone.added_stress,
        "Mean σ_zγ, kPa": reloading_stress,
        "E, MPa": modulus,
        "E_e, MPa": reloading_modulus,
        "s_i, mm": compression,
    }
    title = (
        "Sublayers, each down to z below the base. σ_zp = α·(p − q_s) + q_s, plus any neighbours (5.22); "
        "σ_zγ = α·σ_zg,0 for what is not backfilled, at most σ_zp (5.18); α is table 5.8 at 2z/b; "
        "s_i = 0.8·h·[(σ_zp − σ_zγ)/E + σ_zγ/E_e]"
    )
    working.table(title, footing, columns)
    settlement = sublayers.total(compression) / 1000
    return working.step("s", "Settlement", "Σs_i/1000", settlement, "m", "(5.16)")


def _has_unknown_neighbour(case: FootingCase, zone: CompressibleZone) -> Flags:
    """The footings that have a neighbour of unknown pressure nearer than their compressible depth."""
    neighbours = case.neighbours
    if neighbours is None:
        return np.zeros(len(case), bool)
    footing, row = neighbours.of(case.site)
    is_unknown = np.isnan(neighbours.pressure[row]) & (neighbours.clear_distance[row] < zone.depth[footing])
    return np.bincount(footing[is_unknown], minlength=len(case)) > 0


def _list_neighbours(case: FootingCase, working: Working) -> None:
    neighbours = case.neighbours
    if neighbours is None:
        return
    footing, row = neighbours.of(case.site)
    is_strip = neighbours.half_length[row] == STRIP_HALF_LENGTH
    columns = {
        "Centre across, m": neighbours.across[row],
        "Centre along, m": neighbours.along[row],
        "Width, m": 2 * neighbours.half_width[row],
        "Length, m": np.where(is_strip, np.inf, 2 * neighbours.half_length[row]),
        "Depth, m": neighbours.depth[row],
        "p, kPa": neighbours.pressure[row],
    }
    working.table("Neighbouring footings, added by corner points (5.21)", footing, columns)
