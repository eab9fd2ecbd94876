"""Stiff ground under the cones that met refusal. The rule is our own.

Cones go on where the ground is soft. So a cone that stopped must not borrow the soil of those that did not.
"""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from microzone.arrays import Flags, Floats, Integers
from microzone.columns import Columns
from microzone.ground.below_logs.filling import base_vs, fill_below
from microzone.ground.below_logs.generic import VS30_DEPTH

# A cone that stops above this depth, in m, may have met a stone or rubble.
_SHALLOWEST_REFUSAL = 2.0
# The stiff ground goes down to 30 m, but is at least this thick, in m.
_LEAST_THICKNESS = 5.0
# Within this distance, in m, a drilled log or a velocity profile shows what lies below a refusal.
_DEEP_LOG_DISTANCE = 1000.0


def stands_on_stiff_ground(logs: Columns, xy: Floats) -> Flags:
    """Return the cones that met refusal above bedrock, with no deep log of another kind near them."""
    met_refusal = logs.total(logs.layer_property("refusal") == 1) > 0
    refused = met_refusal & ~logs.ends_on_bedrock & (logs.log_depth >= _SHALLOWEST_REFUSAL)
    is_cone = logs.total(np.isfinite(logs.layer_property("cone_resistance"))) > 0
    is_deep = logs.is_logged_to(VS30_DEPTH)
    distance, _ = KDTree(xy[is_deep & ~is_cone]).query(xy, distance_upper_bound=_DEEP_LOG_DISTANCE)
    return refused & np.isinf(distance)


def with_stiff_ground(soil: Columns, refused: Flags, bedrock_depth: Floats, stiff_vs: float) -> Columns:
    """Add stiff ground under the `refused` columns, no deeper than `bedrock_depth` in m.

    Its Vs is `stiff_vs` in m/s, unless the cone already ended in faster ground. Every layer gets the
    properties `filled` and `below_refusal`, which are 1 in the new layers and 0 in the logged ones.
    """
    vs = np.maximum(base_vs(soil), stiff_vs)

    def vs_at(column: Integers, depth: Floats) -> Floats:
        return vs[column]

    stiff_base = np.minimum(np.maximum(soil.depth + _LEAST_THICKNESS, VS30_DEPTH), bedrock_depth)
    soil = fill_below(soil, np.where(refused, stiff_base, 0), vs_at)
    properties = {name: values for name, values in soil.properties.items() if name != "refusal"}
    properties["filled"] = np.nan_to_num(soil.layer_property("filled"))
    if refused.any():
        properties["below_refusal"] = properties["filled"]
    return replace(soil, properties=properties)
