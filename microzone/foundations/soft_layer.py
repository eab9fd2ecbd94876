"""The bearing capacity of saturated fine soil under a crust.

The code asks for slip surfaces to be tried in layered ground (5.7.7). Spreading the load at two down to one
across, and giving the layer's top (5.37), is our own rule. It leaves out the strength of the crust, so a
footing can pass by it but cannot fail.
"""

import numpy as np

from microzone.arrays import Floats, Integers
from microzone.checks import Check
from microzone.foundations.capacity_terms import surcharge_beside
from microzone.foundations.case import FootingCase
from microzone.foundations.compressible_zone import CompressibleZone
from microzone.foundations.saturated_soil import PRESUMED_STRENGTH
from microzone.foundations.undrained import FastLoading, cohesion_factor, strength_gaps
from microzone.working import Working


def check_soft_layer(case: FootingCase, zone: CompressibleZone, loading: FastLoading) -> Check:
    """Check the stress that the footing adds on each saturated fine layer. The worst layer governs.

        (F − q·A)/A_z ≤ γ_c·(1 + π − α + cos α)·c_u/γ_n, with sin α = T_d/(A_z·c_u)

    At z m under the base the load acts on A_z = (b′ + z)·(l′ + z), or on b′ + z under a strip, in m².
    """
    footings = case.footings
    strip = footings.is_strip
    saturated = case.soils.saturated
    working = loading.working.followed_by(Working())

    surcharge = surcharge_beside(case, Working())
    working.given("q", "Surcharge γ′_I·d", surcharge, "kPa", "effective weight of the soil above the base")
    net_load = np.maximum(loading.vertical - surcharge * footings.design_width * footings.length, 0)

    def spread_to(footing: Integers, below_base: Floats, strength: Floats) -> tuple[Floats, Floats, Floats]:
        """The area A_z, sin α, and the stress that the layer can take."""
        length = loading.length[footing] + np.where(strip[footing], 0, below_base)
        area = (loading.width[footing] + below_base) * length
        shear_ratio = np.minimum(loading.shear[footing] / (area * strength), 1)
        return area, shear_ratio, loading.factor[footing] * cohesion_factor(shear_ratio) * strength

    ground = case.ground_below_base(zone.reach)
    footing = ground.item
    depth = ground.top - case.depth[footing]
    is_buried = saturated.undrained[ground.stratum] & (ground.stratum != case.base_stratum[footing])
    areas, _, capacities = spread_to(footing, depth, saturated.strength[ground.stratum])
    utilisation = np.where(is_buried, net_load[footing] / areas / capacities, -1)
    # A layer that has no strength governs before all others.
    governing = ground.piece_with_least(-utilisation)
    stratum = ground.stratum[governing]

    below_base = working.given("z", "Depth of the layer under the base", depth[governing], "m", "the log")
    strength = saturated.strength[stratum]
    working.given("c_u", "Its undrained strength", strength, "kPa", saturated.source(stratum))
    area, shear_ratio, capacity = spread_to(np.arange(len(case)), below_base, strength)
    working.step("A_z", "Loaded area on it", "({b′} + {z})·{l′}", area, "m²", "spread at 2:1", strip)
    working.step("A_z", "Loaded area on it", "({b′} + {z})·({l′} + {z})", area, "m²", "spread at 2:1", ~strip)
    stress = working.step("σ", "Added stress", "max({F} − {q}·{A}, 0)/{A_z}", net_load / area, "kPa")
    formula = "asin(min({T_d}/({A_z}·{c_u}), 1))"
    working.step("α", "Angle for the shear", formula, np.arcsin(shear_ratio), "rad", "(5.38)")
    working.step("σ_u", "Capacity", "{γ_c}·(1 + π − {α} + cos({α}))·{c_u}/{γ_n}", capacity, "kPa", "(5.37)")

    exceeded = stress > capacity
    is_presumed = saturated.is_presumed[stratum]
    return Check(
        name="soft_layer",
        title="Bearing capacity of a buried soft layer",
        clause="SP 22 5.7.7",
        unit="kPa",
        demand=stress,
        capacity=capacity,
        working=working,
        applies=is_buried[governing] & ~case.blocked & ~loading.overturns,
        gaps={
            **strength_gaps(case, stratum, ~exceeded),
            "A soft layer under the base may not carry the load; calculate it by slip surfaces (5.7.7).": (
                exceeded & ~is_presumed
            ),
        },
        remarks={PRESUMED_STRENGTH: is_presumed & ~exceeded},
        indicative=exceeded,
        scope="saturated fine soil under the base's own stratum",
    )
