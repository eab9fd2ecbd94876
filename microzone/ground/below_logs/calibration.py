"""Correcting Vs by the periods that were measured over bedrock of a known depth. The method is our own.

    ln(corrected Vs / Vs) = φ·[a + b·ln((1 + z) / 31) + r]

z is the depth in m. The coefficients a and b are the same over the whole map, and make the columns follow
the project's depth-period law. The residual r is what each station needs beyond that, and is kriged between
them. The freedom φ, from 0 to 1, puts the correction where Vs is least known.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from microzone.arrays import Floats, ranks_within
from microzone.columns import SAME_DEPTH, Columns
from microzone.soils.defaults import default_damping, default_density
from microzone.soils.provenance import MEASURED

# The factor at this depth, in m, is exp(a).
_REFERENCE_DEPTH = 30.0
# For a factor that changes with depth, layers are cut until 1 + z grows by at most this ratio in each.
_LAYER_RATIO = 1.5
# The soil within this fraction of the depth of bedrock is corrected as little as if it were logged.
_TOP_SHARE = 0.1
# A measured Vs holds up to the first of these distances from a borehole, in m. Beyond the second it is
# only interpolated.
_REMOTE_DISTANCES = (100.0, 400.0)


@dataclass(frozen=True)
class Calibration:
    """The terms of the equation at the head of this module.

    Attributes
    ----------
    law
        a and b, if the stations show a law that the logs do not already follow.
    xy, residual, error
        The position of each station, its r, and the standard deviation of r.
    """

    law: tuple[float, float] | None = None
    xy: Floats = field(default_factory=lambda: np.empty((0, 2)))
    residual: Floats = field(default_factory=lambda: np.empty(0))
    error: Floats = field(default_factory=lambda: np.empty(0))

    def log_factor_at(self, depth: Floats) -> Floats:
        """Return the law's term at depths in m: a + b·ln((1 + z) / 31), or 0 if there is no law."""
        at_reference_depth, gradient = self.law or (0, 0)
        return at_reference_depth + gradient * np.log((1 + depth) / (1 + _REFERENCE_DEPTH))

    def freedom(self, columns: Columns) -> Floats:
        """Return φ for each layer, given the logged depth d and the depth of bedrock H.

            φ = max(1 − d/z, d/H)

        So the correction takes hold gradually below the logs, and it moves the logged soil only as far as
        that makes up the column. d is at least H/10, as the period of a deep basin says next to nothing of
        its top soil. Unless there is a law, a Vs that was measured has the second term only as far as it is
        `remote` from the boreholes.
        """
        owner = columns.owner
        middle = columns.top + columns.thickness / 2
        bedrock_depth = np.maximum(columns.bedrock_depth, SAME_DEPTH)[owner]
        logged_depth = np.clip(columns.log_depth[owner], _TOP_SHARE * bedrock_depth, bedrock_depth)
        is_doubted = (columns.source_of("vs") != MEASURED) | (self.law is not None)
        may_move = np.where(is_doubted, 1, np.nan_to_num(columns.layer_property("remote")))
        freedom = np.maximum(1 - logged_depth / middle, may_move * logged_depth / bedrock_depth)
        return np.where(middle < bedrock_depth, freedom, 0)

    def apply(self, columns: Columns, residual: Floats) -> Columns:
        """Return the columns with Vs corrected, given r for each. Vs is not raised above that of bedrock.

        A density or a damping that was estimated from Vs follows it.
        """
        if self.law is None and not residual.any():
            return columns
        if self.law is not None:
            columns = _in_thin_layers(columns)
        by_law = self.log_factor_at(columns.top + columns.thickness / 2)
        log_factor = self.freedom(columns) * (by_law + residual[columns.owner])
        ceiling = np.maximum(columns.bedrock_vs[columns.owner], columns.vs)
        vs = np.minimum(columns.vs * np.exp(log_factor), ceiling)

        density_factor = default_density(vs) / default_density(columns.vs)
        damping_factor = default_damping(vs) / default_damping(columns.vs)
        return replace(
            columns,
            vs=vs,
            density=columns.density * np.where(columns.source_of("density") == MEASURED, 1, density_factor),
            damping=columns.damping * np.where(columns.source_of("damping") == MEASURED, 1, damping_factor),
        )


def with_remoteness(columns: Columns, distance: Floats) -> Columns:
    """Give the layers the property `remote`, from 0 to 1, by each column's distance in m from a borehole."""
    remote = np.interp(distance, _REMOTE_DISTANCES, (0, 1))
    return replace(columns, properties={**columns.properties, "remote": remote[columns.owner]})


def _in_thin_layers(columns: Columns) -> Columns:
    """Cut each layer into parts over which 1 + z grows by one ratio, of at most `_LAYER_RATIO`."""
    depth_ratio = 1 + columns.thickness / (1 + columns.top)
    part_counts = np.ceil(np.log(depth_ratio) / np.log(_LAYER_RATIO)).astype(np.int64).clip(1)
    layer = np.repeat(np.arange(len(part_counts)), part_counts)
    part_ratio = depth_ratio[layer] ** (1 / part_counts[layer])
    thickness = (1 + columns.top[layer]) * part_ratio ** ranks_within(part_counts) * (part_ratio - 1)
    return columns.with_layers(layer, columns.total(part_counts).astype(np.int64), thickness=thickness)
