"""A weaker layer within the compressible depth (5.6.25)."""

import numpy as np

from microzone.arrays import Flags, Floats, Integers
from microzone.checks import Check
from microzone.foundations.case import SHORT_LOG, FootingCase
from microzone.foundations.compressible_zone import CompressibleZone
from microzone.foundations.depth_range import DepthRange
from microzone.foundations.resistance import design_resistance
from microzone.foundations.soils import MAY_BE_LOOSE, NO_STRENGTH, UNCLASSED, Soils
from microzone.working import Working


def check_weak_layer(case: FootingCase, zone: CompressibleZone) -> Check:
    """Check the stress on each weaker layer against its design resistance, σ_z ≤ R_z. The worst governs."""
    working = case.new_working()
    ground, weaker = weaker_pieces(case, zone.depth)
    footing = ground.item[weaker]
    stresses, resistances = stress_and_resistance(case.take(footing), ground.top[weaker], Working())
    columns = {
        "Top, m": ground.top[weaker],
        "Soil": case.soils.name(ground.stratum[weaker]),
        "σ_z, kPa": stresses,
        "R_z, kPa": resistances,
    }
    working.table("Layers within H_c that may be weaker than the one above", footing, columns)

    utilisation = np.zeros(len(ground.item))
    utilisation[weaker] = stresses / resistances
    # A layer that fails governs before one that has no data, and that before one that passes.
    severity = np.nan_to_num(utilisation, nan=1)
    governing = ground.piece_with_least(-severity)
    # The governing layer is computed again, to record its steps.
    stress, resistance = stress_and_resistance(case, ground.top[governing], working)

    has_weaker_layer = np.bincount(footing, minlength=len(case)) > 0
    exceeded = stress > resistance
    check = Check(
        name="weak_layer",
        title="Weaker underlying layer",
        clause="SP 22 5.6.25",
        unit="kPa",
        demand=stress,
        capacity=resistance,
        working=working,
        applies=has_weaker_layer & ~case.blocked,
        gaps={NO_STRENGTH: np.isnan(resistance), SHORT_LOG: zone.log_too_short & ~exceeded},
        remarks={
            UNCLASSED: case.soils.unclassed[ground.stratum[governing]],
            MAY_BE_LOOSE: case.soils.may_be_loose[ground.stratum[governing]],
        },
        scope="a weaker layer within the compressible depth",
    )
    return case.with_blocking_gaps(check)


def weaker_pieces(case: FootingCase, thickness: Floats) -> tuple[DepthRange, Integers]:
    """Cut out the ground within a thickness under the base, and list its pieces that may be weak layers.

    Those are the pieces, other than the one at the base, that are in any way weaker than the one above.
    """
    ground = case.ground_below_base(thickness)
    at_base = ground.stratum == case.base_stratum[ground.item]
    weaker = _weaker_than_above(case.soils)[ground.stratum]
    return ground, np.flatnonzero(weaker & ~at_base)


def stress_and_resistance(case: FootingCase, layer_top: Floats, working: Working) -> tuple[Floats, Floats]:
    """Compute the stress σ_z on a layer and its design resistance R_z, both in kPa.

    σ_z = σ_zp − σ_zγ + σ_zg (5.9): the added stress, less that of the soil dug out, plus the overburden. R_z
    is (5.7) for a notional footing that stands on the layer's top, which is given in m below the surface.
    """
    every_footing = np.arange(len(case))
    working.given("d_z", "Depth of the top of the layer", layer_top, "m", "the layer that governs")
    below_base = working.step("z", "Its depth below the base", "{d_z} − {d}", layer_top - case.depth, "m")

    stress_factor = case.stress_factor(every_footing, below_base)
    working.given("α", "Stress factor", stress_factor, "", "table 5.8")
    from_footing = stress_factor * case.loads.pressure
    working.step("σ_zp", "Stress from the footing", "{α}·{p}", from_footing, "kPa", "(5.17)")
    from_neighbours = case.added_stress(every_footing, below_base, stress_factor) - from_footing
    working.given("σ_zp,a", "From neighbours and surcharge", from_neighbours, "kPa", "(5.22), 5.6.39")
    added_stress = from_footing + from_neighbours

    pit_factor = case.pit_stress_factor(every_footing, below_base, stress_factor)
    working.given("α_γ", "Stress factor of what is not backfilled", pit_factor, "", "table 5.8")
    overburden_at_base = case.overburden(case.depth)
    working.given("σ_zg,0", "Effective overburden at the base", overburden_at_base, "kPa", "the log")
    dug_out = np.minimum(pit_factor * overburden_at_base, added_stress)
    formula = "min({α_γ}·{σ_zg,0}, {σ_zp} + {σ_zp,a})"
    working.step("σ_zγ", "Stress of the soil dug out", formula, dug_out, "kPa", "(5.18)")

    width = _notional_width(case, stress_factor, working)
    layer = case.strata.between(case.site, layer_top, layer_top)
    resistance = design_resistance(case, layer, width, layer_top, "{b_z}", "{d_z}", working)

    stress = added_stress - dug_out + case.overburden(layer_top)
    working.step("σ_z", "Total stress", "{σ_zp} + {σ_zp,a} − {σ_zγ} + {σ_zg}", stress, "kPa", "(5.9)")
    return stress, resistance


def _weaker_than_above(soils: Soils) -> Flags:
    """The strata of logged soil that are, or for lack of data may be, weaker than the one above."""
    strata = soils.strata
    under_rock = strata.of_stratum_above(soils.rock)
    # Soil that drains more slowly counts as weaker, because it holds the pore pressure.
    first_fine_grained = soils.fine_grained & ~strata.of_stratum_above(soils.fine_grained)
    consolidation_coefficient = np.where(soils.undrained, strata["consolidation_coefficient"], np.nan)
    first_soft = soils.may_be_unconsolidated & ~strata.of_stratum_above(soils.may_be_unconsolidated)

    weaker = under_rock | first_fine_grained | first_soft
    for values in (soils.phi, soils.cohesion, soils.service_factors.soil, consolidation_coefficient):
        above = strata.of_stratum_above(values)
        known_for_only_one = np.isnan(values) != np.isnan(above)
        weaker |= (values < above) | known_for_only_one
    return weaker & ~soils.rock & ~strata.unlogged


def _notional_width(case: FootingCase, stress_factor: Floats, working: Working) -> Floats:
    """The width in m of the footing that would spread the load evenly at the stress σ_zp.

    b_z = √(A_z + a²) − a (5.10), with its area A_z = V/σ_zp = A/α, and a = (l − b)/2.
    """
    footings = case.footings
    strip = footings.is_strip
    area = footings.design_width * footings.length / stress_factor
    working.step("A_z", "Area of the notional footing", "{A}/{α}", area, "m²")

    half_difference = (footings.length - footings.design_width) / 2
    of_rectangle = np.sqrt(area + half_difference**2) - half_difference
    width = np.where(strip, area, of_rectangle)
    formula = "√({A_z} + ({l} − {b})^2/4) − ({l} − {b})/2"
    working.step("b_z", "Its width", formula, width, "m", "(5.10)", where=~strip)
    working.step("b_z", "Its width", "{A_z}/{l}", width, "m", "(5.10)", where=strip)
    return width
