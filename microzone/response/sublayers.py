"""Columns with their layers divided, or carried on down to a given depth."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from microzone.arrays import Floats, ranks_within
from microzone.columns import SAME_DEPTH, Columns
from microzone.soils.names import SOILS

# A half-space with this Vs, in m/s, moves as the motion that it is given, whatever stands on it.
_RIGID_VS = 1e9


def split_layers(columns: Columns, thickest: Floats | float) -> Columns:
    """Divide each layer evenly into parts no thicker than `thickest`: one number, or one for each layer."""
    # A layer for which `thickest` is 0 or NaN stays whole.
    parts_needed = np.nan_to_num((columns.thickness - SAME_DEPTH) / thickest, posinf=1)
    parts = np.maximum(np.ceil(parts_needed), 1).astype(np.int64)
    parent_layers = np.repeat(np.arange(len(parts)), parts)
    counts = np.bincount(columns.owner[parent_layers], minlength=len(columns))
    return columns.with_layers(parent_layers, counts, thickness=(columns.thickness / parts)[parent_layers])


def down_to(columns: Columns, depth: Floats) -> Columns:
    """All the ground above each column's `depth` as soil, with bedrock at that depth.

    Every column gains a last layer, which may have no thickness, of what lies under its own layers. That is
    its half-space, or its last layer if the log goes on into rock. Only the elastic properties are kept.
    """
    cut = columns.cut(depth)
    ends = cut.offsets[1:]
    logged_into_rock = np.flatnonzero(columns.depth > columns.bedrock_depth + SAME_DEPTH)
    last_logged_layers = columns.offsets[logged_into_rock + 1] - 1

    layers = {"thickness": np.insert(cut.thickness, ends, np.maximum(depth - cut.depth, 0))}
    for name in ("vs", "density", "damping"):
        beneath = getattr(columns, f"bedrock_{name}").copy()
        beneath[logged_into_rock] = getattr(columns, name)[last_logged_layers]
        layers[name] = np.insert(getattr(cut, name), ends, beneath)

    counts = cut.counts + 1
    unknown = np.full(counts.sum(), -1, np.int32)
    elastic = replace(cut, properties={}, bedrock_depth=depth)
    # Every value by layer is given anew, so it does not matter which layers are picked.
    return elastic.with_layers(ranks_within(counts), counts, soil=unknown, unit=unknown, **layers)


def checked_depth(columns: Columns, within: ArrayLike) -> Floats:
    """The depth in m that a caller gave, for each column."""
    depth = np.broadcast_to(np.asarray(within, float), len(columns))
    if not (np.isfinite(depth) & (depth >= 0)).all():
        raise ValueError("within must be a depth in metres, not negative")
    return depth


def on_rigid_base(columns: Columns, within: ArrayLike) -> Columns:
    """The ground above a depth on a rigid half-space, whose "outcrop" moves as that depth does.

    The layers keep their names and properties. What is added below them is rock.
    """
    depth = checked_depth(columns, within)
    elastic = down_to(columns, depth)
    added = elastic.offsets[1:] - 1
    is_needed = elastic.thickness[added] > SAME_DEPTH
    rock = elastic.with_layers(
        added[is_needed],
        is_needed.astype(np.int64),
        soil=np.full(is_needed.sum(), SOILS.index("rock"), np.int32),
    )
    rigid = np.full(len(columns), _RIGID_VS)
    return replace(columns.cut(depth).stacked_on(rock), bedrock_depth=depth, bedrock_vs=rigid)
