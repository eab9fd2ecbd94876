"""The equivalent subgrade modulus of layered ground (8.4.2)."""

from typing import NamedTuple

import numpy as np

from microzone.arrays import Flags, Floats, Integers
from microzone.columns import Columns
from microzone.drains.lines import Drains
from microzone.drains.tables import AIRFIELDS, ROADS, look_up
from microzone.working import Working

# The diameter of the loaded circle, in m, for a line with no load category: that of minor roads.
_SMALLEST_CIRCLE = 2.9
# The ground counts down to this many diameters of that circle (14).
_DEPTH_IN_DIAMETERS = 1.6


class WeakestGround(NamedTuple):
    """The soil column at the weakest place along each drain.

    `lines` are the numbers of the drains, without those that leave the ground model. The place is `distance`
    m from the line's start.
    """

    lines: Integers
    distance: Floats
    columns: Columns


def counted_depth(drains: Drains) -> Floats:
    """Find the depth in m down to which the ground counts: 1.6 diameters of the loaded circle."""
    _, diameter = look_up(ROADS | AIRFIELDS, drains.lines["load_category"])
    return _DEPTH_IN_DIAMETERS * np.nan_to_num(diameter, nan=_SMALLEST_CIRCLE)


def equivalent_modulus(columns: Columns, depth: Floats) -> Floats:
    """Average the subgrade modulus of each column down to its own `depth`, in MN/m³.

    Kse = Σ s·Ks, where Ks is a layer's modulus and s its weight. This is (14) for any number of layers. The
    result is NaN where a layer that counts has no modulus or nothing is logged, and infinite on bare rock.
    """
    upper = columns.without_filled_soil().cut(depth)
    weights = _layer_weights(upper, depth)
    modulus = upper.total(weights * upper.layer_property("subgrade_modulus"))
    without_layers = np.where(columns.ends_on_bedrock, np.inf, np.nan)
    return np.where(upper.counts > 0, modulus, without_layers)


def record_modulus(drains: Drains, ground: WeakestGround, inputs: Working) -> tuple[Floats, Flags]:
    """Work out the equivalent subgrade modulus of each line, and put its layers on the sheet.

    Returns
    -------
    The modulus in MN/m³, NaN if the line has none, and whether it rests on ground below the logs.
    """
    depth = inputs.given("z_c", "Depth of ground that counts", counted_depth(drains), "m", "8.4.2: 1.6 D")
    column_depth = depth[ground.lines]
    upper = ground.columns.without_filled_soil().cut(column_depth)

    modulus = np.full(len(depth), np.nan)
    modulus[ground.lines] = equivalent_modulus(upper, column_depth)
    found = np.isfinite(modulus)
    extrapolated = np.zeros(len(depth), bool)
    extrapolated[ground.lines] = ~upper.is_logged_to(column_depth)

    distance = np.full(len(depth), np.nan)
    distance[ground.lines] = ground.distance
    inputs.given("", "Weakest place, from the start of the line", distance, "m", "ground model", found)
    layers = {
        "Top, m": upper.top,
        "Bottom, m": upper.top + upper.thickness,
        "K_s, MN/m³": upper.layer_property("subgrade_modulus"),
        "Share s": _layer_weights(upper, column_depth),
    }
    inputs.table("Layers, weighted by 1 − z/z_c", ground.lines[upper.owner], layers)
    modulus = np.where(found, modulus, np.nan)
    inputs.step("K_se", "Equivalent subgrade modulus", "Σ s·K_s", modulus, "MN/m³", "(14)")
    return modulus, extrapolated


def _layer_weights(columns: Columns, depth: Floats) -> Floats:
    """Weigh each layer by an influence that falls linearly to zero at `depth`. A column's weights sum to 1.

    All the ground below a level z weighs (1 − z/depth)². As in (14), the last layer goes on downwards.
    """
    below_top = (1 - columns.top / depth[columns.owner]) ** 2
    last_layer_of_column = columns.offsets[columns.owner + 1] - 1
    is_last = np.arange(len(below_top)) == last_layer_of_column
    below_next_top = np.roll(below_top, -1)
    below_bottom = np.where(is_last, 0, below_next_top)
    return below_top - below_bottom
