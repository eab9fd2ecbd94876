"""Continuing columns of soil downwards, with layers that no log shows. The joining rules are our own."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from microzone.arrays import Floats, Integers, offsets_of, ranks_within
from microzone.columns import SAME_DEPTH, Columns
from microzone.ground.below_logs.generic import VS30_DEPTH, generic_vs, vs30_from_mean
from microzone.soils.defaults import default_damping, default_density
from microzone.soils.provenance import ASSUMED, CORRELATED

# A function that gives Vs in m/s in some columns, by their numbers, at depths in m.
VelocityProfile = Callable[[Integers, Floats], Floats]

# The base of each filled layer is at most this many times as deep as its top.
_LAYER_RATIO = 1.25
# The soil continues from the mean Vs of this lowest fraction of a column.
_BASE_FRACTION = 0.2
# Between this depth in m and 30 m, the relation for Vs30 hands over to the Vs at the base of the column.
_HANDOVER_DEPTH = 25.0
# The generic profile's travel time to 30 m is summed over this many steps.
_INTEGRATION_STEPS = 8
# This keeps bare rock from dividing by zero.
_TINY = 1e-30
# The properties of a filled layer. `filled` is the share of a layer that no log shows.
_FILL_PROPERTIES = {
    "filled": 1.0,
    "vs_source": ASSUMED,
    "density_source": CORRELATED,
    "damping_source": CORRELATED,
}


def continue_soil(
    soil: Columns, depth: Floats, exponent: float | None, vs30: Floats | None = None
) -> Columns:
    """Continue each column down to its `depth` in m, if it has soil and ends above that.

    With an `exponent`, Vs grows from that of the last layer as depth to that power, and 0 continues the last
    layer as it is. Otherwise Vs follows `generic_profile`, which takes `vs30` where that is not NaN.
    """
    if exponent is None:
        return fill_below(soil, depth, generic_profile(soil, vs30))
    if exponent == 0:
        return _with_last_layer_continued(soil, depth)
    last_vs = np.append(soil.vs, np.nan)[soil.offsets[1:] - 1]
    return fill_below(soil, depth, power_profile(soil, last_vs, exponent))


def fill_below(soil: Columns, depth: Floats, profile: VelocityProfile) -> Columns:
    """Add layers under each column that has soil, down to its `depth` in m.

    The new layers have no name and no tests. Their density and damping follow from their own Vs.
    """
    owner, top, base = _layers_between(soil, depth)
    if len(owner) == 0:
        return soil
    vs = profile(owner, (top + base) / 2)
    unnamed = np.full(len(vs), -1, np.int32)
    fill = replace(
        soil,
        offsets=offsets_of(np.bincount(owner, minlength=len(soil))),
        thickness=base - top,
        vs=vs,
        density=default_density(vs),
        damping=default_damping(vs),
        soil=unnamed,
        unit=unnamed,
        properties={name: np.full(len(vs), float(value)) for name, value in _FILL_PROPERTIES.items()},
    )
    return soil.stacked_on(fill)


def fill_from(soil: Columns, deeper: Columns) -> Columns:
    """Continue each column with the layers that its counterpart in `deeper` has below its base."""
    base = deeper.top + deeper.thickness
    start = soil.depth[deeper.owner]
    kept = np.flatnonzero(base > start + SAME_DEPTH)
    thickness = base - np.maximum(deeper.top, start)
    counts = np.bincount(deeper.owner[kept], minlength=len(soil))
    rest = deeper.with_layers(kept, counts, thickness=thickness[kept])
    properties = {**rest.properties, "filled": np.ones(len(kept))}
    return soil.stacked_on(replace(rest, properties=properties))


def power_profile(soil: Columns, starting_vs: Floats, exponent: float) -> VelocityProfile:
    """Return Vs = starting_vs·(z/d)^exponent, where d is the depth of the column's base.

    Vs stops growing at that of bedrock, and soil that is already faster keeps its own.
    """
    ceiling = np.maximum(soil.bedrock_vs, starting_vs)

    def vs_at(column: Integers, depth: Floats) -> Floats:
        vs = starting_vs[column] * (depth / soil.depth[column]) ** exponent
        return np.minimum(vs, ceiling[column])

    return vs_at


def generic_profile(soil: Columns, vs30: Floats | None = None) -> VelocityProfile:
    """Return the generic profile G for each column's Vs30, joined to the column.

        Vs = G(z)·r^min(1, a/z),    a = max(d, 30 m)

    d is the depth of the column's base. Under a column that ends above 30 m, the ratio r makes Vs30 what
    `estimated_vs30` gives, or `vs30` where that is not NaN. Under a deeper one it makes Vs continuous. So
    ground that is softer than the profile stays so at first, and nears it with depth.

    Vs is never less than at the base of the column, and stops growing at that of bedrock.
    """
    estimate = estimated_vs30(soil)
    vs30 = estimate if vs30 is None else np.where(np.isnan(vs30), estimate, vs30)
    starting_vs = base_vs(soil)
    middle_of_base = (1 - _BASE_FRACTION / 2) * soil.depth
    ratio_at_base = starting_vs / generic_vs(vs30, middle_of_base)
    weight_of_vs30 = np.interp(soil.depth, (_HANDOVER_DEPTH, VS30_DEPTH), (1, 0))
    ratio = _ratio_for_vs30(soil, vs30) ** weight_of_vs30 * ratio_at_base ** (1 - weight_of_vs30)
    anchor_depth = np.maximum(soil.depth, VS30_DEPTH)

    def vs_at(column: Integers, depth: Floats) -> Floats:
        persistence = np.minimum(anchor_depth[column] / depth, 1)
        vs = generic_vs(vs30[column], depth) * ratio[column] ** persistence
        return np.maximum(np.minimum(vs, soil.bedrock_vs[column]), starting_vs[column])

    return vs_at


def estimated_vs30(soil: Columns) -> Floats:
    """Return each column's own Vs30, or if it ends above 30 m, that of the published relation."""
    depth = np.minimum(soil.depth, VS30_DEPTH)
    mean_vs = depth / np.maximum(soil.travel_time(depth), _TINY)
    return vs30_from_mean(np.where(depth > 0, mean_vs, soil.bedrock_vs), depth)


def base_vs(soil: Columns) -> Floats:
    """Return the mean Vs of the lowest part of each column, or 0 for bare rock.

    Unlike the Vs of the last layer, it does not change in steps from one position to the next.
    """
    top_of_base = (1 - _BASE_FRACTION) * soil.depth
    travel_time = soil.travel_time(soil.depth) - soil.travel_time(top_of_base)
    return _BASE_FRACTION * soil.depth / np.maximum(travel_time, _TINY)


def _ratio_for_vs30(soil: Columns, vs30: Floats) -> Floats:
    """Return the multiple of the generic profile that gives each column this Vs30; 1 if it reaches 30 m."""
    gap = np.maximum(VS30_DEPTH - soil.depth, 0)
    steps = (np.arange(_INTEGRATION_STEPS) + 0.5) / _INTEGRATION_STEPS
    depths = soil.depth[:, None] + gap[:, None] * steps
    generic_time = gap * (1 / generic_vs(vs30[:, None], depths)).mean(axis=1)
    time_left = VS30_DEPTH / vs30 - soil.travel_time(soil.depth)
    # A Vs30 from the slope can be more than the logged soil leaves room for.
    time_left = np.maximum(time_left, gap / soil.bedrock_vs)
    return np.divide(generic_time, time_left, out=np.ones(len(soil)), where=gap > SAME_DEPTH)


def _layers_between(soil: Columns, depth: Floats) -> tuple[Integers, Floats, Floats]:
    """Return the column, top and base of layers that go from each base to `depth` in a geometric series."""
    has_gap = (soil.counts > 0) & (depth > soil.depth + SAME_DEPTH)
    depth_ratio = np.divide(depth, soil.depth, out=np.ones(len(soil)), where=has_gap)
    counts = np.ceil(np.log(depth_ratio) / np.log(_LAYER_RATIO)).astype(np.int64)
    owner = np.repeat(np.arange(len(soil)), counts)
    layer_ratio = depth_ratio[owner] ** (1 / counts[owner])
    top = soil.depth[owner] * layer_ratio ** ranks_within(counts)
    return owner, top, top * layer_ratio


def _with_last_layer_continued(soil: Columns, depth: Floats) -> Columns:
    """Add a copy of each column's last layer that goes down to `depth`."""
    has_gap = (soil.counts > 0) & (depth > soil.depth + SAME_DEPTH)
    last_layers = soil.offsets[1:][has_gap] - 1
    return fill_from(soil, soil.with_layers(last_layers, has_gap.astype(np.int64), thickness=depth[has_gap]))
