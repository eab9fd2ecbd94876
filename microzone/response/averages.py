"""Mean properties of the top of each column, such as Vs30."""

import numpy as np

from microzone.arrays import Flags, Floats
from microzone.columns import SAME_DEPTH, Columns


def has_bedrock_depth(columns: Columns) -> Flags:
    """Where bedrock is reached, or estimated to lie below the log, and not merely put at the log's end."""
    is_estimated = columns.bedrock_depth > columns.log_depth + SAME_DEPTH
    return columns.reaches_bedrock | is_estimated


def depth_mean(columns: Columns, values: Floats, in_bedrock: Floats | float, depth: Floats | float) -> Floats:
    """The thickness-weighted mean Σ(hᵢ·xᵢ)/H of a value x of each layer, from the surface to a depth H in m.

    Under its layers a column goes on as its half-space, where the value is `in_bedrock`, if that is known or
    estimated to start there. Otherwise its last layer continues: the mere end of a log must not make the
    ground look stiffer.
    """
    depths = np.broadcast_to(depth, len(columns))
    thickness_inside = np.clip(depths[columns.owner] - columns.top, 0, columns.thickness)
    thickness_beneath = np.maximum(depths - columns.depth, 0)

    value_beneath = np.array(np.broadcast_to(in_bedrock, len(columns)), float)
    on_half_space = has_bedrock_depth(columns) & (np.abs(columns.depth - columns.bedrock_depth) <= SAME_DEPTH)
    continued = np.flatnonzero(~on_half_space & (columns.counts > 0))
    last_layers = columns.offsets[continued + 1] - 1
    value_beneath[continued] = values[last_layers]

    return (columns.total(thickness_inside * values) + thickness_beneath * value_beneath) / depths


def mean_vs(columns: Columns, depth: Floats | float) -> Floats:
    """The travel-time mean velocity H/Σ(hᵢ/Vsᵢ) to a depth H, in m/s. For 30 m it is Vs30."""
    return 1 / depth_mean(columns, 1 / columns.vs, 1 / columns.bedrock_vs, depth)


def mean_density(columns: Columns, depth: Floats | float) -> Floats:
    """The thickness-weighted mean density to a depth, in kg/m³."""
    return depth_mean(columns, columns.density, columns.bedrock_density, depth)
