"""Soil columns as a foundation design takes them: uniform strata, with their weights and stresses."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from microzone.arrays import Flags, Floats, Integers, offsets_of, ranks_within
from microzone.columns import SAME_DEPTH, Columns
from microzone.foundations.depth_range import DepthRange
from microzone.soils.constants import GRAVITY, WATER_DENSITY
from microzone.soils.names import SOILS, UNKNOWN

# γ_w, in kN/m³.
WATER_UNIT_WEIGHT = WATER_DENSITY * GRAVITY / 1000

# The thickness given to whatever lies under the log, in m.
_ENDLESS = 10_000.0
# A half-space slower than this, in m/s, is not taken for rock. The limit is our own.
_SLOWEST_ROCK = 500.0
# These stand in for a layer's number, where a stratum starts at the end of the log or at the water table.
_BELOW_LOG = -1
_WATER_TABLE = -2
# A key's lowest 40 bits hold the depth, and the rest hold the column.
_DEPTH_BITS = 40


def depth_keys(column: Integers, depth: Floats) -> Integers:
    """Make whole numbers that sort by column and then by depth, for one search through all the columns.

    Whole numbers keep the rounding of a depth the same wherever its column stands in the batch.
    """
    depth_steps = np.rint(np.fmax(depth, 0) / SAME_DEPTH).astype(np.int64)
    return (column.astype(np.int64) << _DEPTH_BITS) + depth_steps


class DesignStrata:
    """The strata of a batch of columns, in which like layers are joined and the water table is a boundary.

    The strata of all the columns are in one array: column after column, each from the top down. What lies
    under the log is rock where the log reaches bedrock, and otherwise has no properties: soil that the ground
    model filled in by rule is not trusted under a footing. A column with no water depth is dry. The log is
    taken to end at `deepest`, in m, which saves time where nothing deeper matters.

    Attributes
    ----------
    columns
        The columns, without the soil that was filled in below their logs.
    column
        The column that each stratum belongs to.
    top, bottom
        Its depths below the surface, in m.
    soil
        Its kind, as a place in `SOILS`.
    in_bedrock, unlogged, submerged
        Whether it lies in bedrock, under the log where there is no rock, and under the water table.
    unit_weight, effective_unit_weight
        γ in kN/m³, and the same less γ_w under the water table.
    """

    def __init__(self, columns: Columns, deepest: float = np.inf) -> None:
        columns = columns.without_filled_soil()
        self.columns = columns
        self._properties: dict[str, Floats] = {}

        log_end = columns.depth
        self.column, self.top, self._layer = _boundaries(columns, np.minimum(log_end, deepest))
        last_of_column = np.append(self.column[1:] != self.column[:-1], True)
        next_top = np.roll(self.top, -1)
        self.bottom = np.where(last_of_column, self.top + _ENDLESS, next_top)
        self._keys = depth_keys(self.column, self.top)

        below_log = self._layer == _BELOW_LOG
        ends_on_rock = columns.ends_on_bedrock & (log_end <= deepest) & (columns.bedrock_vs >= _SLOWEST_ROCK)
        ends_on_rock &= ~_ends_in_fast_soil(columns)
        below_bedrock_depth = self.top >= columns.bedrock_depth[self.column] - SAME_DEPTH
        self.in_bedrock = ends_on_rock[self.column] & below_bedrock_depth
        self.unlogged = below_log & ~ends_on_rock[self.column]

        logged_soil = np.append(columns.soil, UNKNOWN)[self._layer]
        unnamed_bedrock = self.in_bedrock & (logged_soil == UNKNOWN)
        self.soil = np.where(unnamed_bedrock, SOILS.index("rock"), logged_soil)

        self.submerged = self.top >= columns.water_depth[self.column] - SAME_DEPTH
        density = np.where(below_log, _density_beneath(columns)[self.column], self.of_layers(columns.density))
        self.unit_weight = density * GRAVITY / 1000
        buoyancy = np.where(self.submerged, WATER_UNIT_WEIGHT, 0)
        self.effective_unit_weight = np.maximum(self.unit_weight - buoyancy, 0)

    def __getitem__(self, name: str) -> Floats:
        """Look up a property of the layers by stratum. It is NaN where it is not known."""
        if name not in self._properties:
            self._properties[name] = self.of_layers(self.columns.layer_property(name))
        return self._properties[name]

    def of_layers(self, values: np.ndarray) -> Floats:
        """Turn values by layer into values by stratum, with NaN under the log."""
        # The layer's number under the log is -1, which picks the NaN at the end.
        return np.append(values, np.nan)[self._layer]

    def at(self, column: Integers, depth: Floats) -> Integers:
        """Find the stratum at a depth in each of these columns. On a boundary it is the lower one."""
        just_below = depth_keys(column, depth + 2 * SAME_DEPTH)
        return np.searchsorted(self._keys, just_below, side="right") - 1

    def between(self, column: Integers, top: Floats, bottom: Floats) -> DepthRange:
        """Cut out the ground between two depths in each of these columns."""
        first = self.at(column, top)
        # A range that ends on a boundary does not take in the stratum under it.
        last = self.at(column, bottom - 4 * SAME_DEPTH)
        counts = np.maximum(last - first, 0) + 1
        stratum = np.repeat(first, counts) + ranks_within(counts)
        return DepthRange(
            counts=counts,
            stratum=stratum,
            top=np.maximum(self.top[stratum], np.repeat(top, counts)),
            bottom=np.minimum(self.bottom[stratum], np.repeat(bottom, counts)),
        )

    def overburden(self, column: Integers, depth: Floats) -> Floats:
        """Compute the effective vertical stress from the soil's own weight at a depth, in kPa.

        σ_zg = Σγ_i·h_i (5.23), with buoyant unit weights under the water table. The exception that 5.6.40
        makes for aquicludes is not used.
        """
        stratum = self.at(column, depth)
        within_stratum = self.effective_unit_weight[stratum] * (depth - self.top[stratum])
        return self._overburden_at_top[stratum] + within_stratum

    def unbroken_run(self, flags: Flags) -> tuple[Integers, Integers]:
        """Find, for each stratum, the first and the last of the adjoining strata that share its flag."""
        starts_run = (self.top == 0) | (flags != np.roll(flags, 1))
        run = np.cumsum(starts_run) - 1
        first = np.flatnonzero(starts_run)
        last = np.append(first[1:], len(flags)) - 1
        return first[run], last[run]

    def of_stratum_above(self, values: np.ndarray) -> np.ndarray:
        """Give each stratum the value of the one above it. The uppermost keeps its own."""
        return np.where(self.top == 0, values, np.roll(values, 1))

    @cached_property
    def _overburden_at_top(self) -> Floats:
        counts = np.bincount(self.column, minlength=len(self.columns))
        # With the strata's offsets in place of the layers', `Columns` sums down each column of strata.
        by_stratum = replace(self.columns, offsets=offsets_of(counts))
        return by_stratum.sum_above(self.effective_unit_weight * (self.bottom - self.top))


def _ends_in_fast_soil(columns: Columns) -> Flags:
    """The columns whose last layer counts as bedrock for its Vs, but is named as a soil."""
    found = np.zeros(len(columns), bool)
    goes_into_bedrock = np.flatnonzero(columns.depth > columns.bedrock_depth + SAME_DEPTH)
    last_soil = columns.soil[columns.offsets[goes_into_bedrock + 1] - 1]
    found[goes_into_bedrock] = (last_soil != UNKNOWN) & (last_soil != SOILS.index("rock"))
    return found


def _density_beneath(columns: Columns) -> Floats:
    """The density under each log: that of the bedrock that it met, or else that of its last layer."""
    density = columns.bedrock_density.copy()
    ends_in_soil = np.flatnonzero(~columns.ends_on_bedrock & (columns.counts > 0))
    density[ends_in_soil] = columns.density[columns.offsets[ends_in_soil + 1] - 1]
    return density


def _boundaries(columns: Columns, log_end: Floats) -> tuple[Integers, Floats, Integers]:
    """The column, the top and the layer of each stratum.

    A stratum starts at each layer unlike the one above, at the end of the log, and at the water table.
    """
    logged = np.flatnonzero(columns.top < log_end[columns.owner] - SAME_DEPTH)
    new_layers = logged[(columns.top[logged] == 0) | _differs_from_above(columns, logged)]
    every_column = np.arange(len(columns))
    log_end = np.where(log_end > SAME_DEPTH, log_end, 0)
    with_water = np.flatnonzero(columns.water_depth < _ENDLESS)

    column = np.concatenate([columns.owner[new_layers], every_column, with_water])
    top = np.concatenate([columns.top[new_layers], log_end, columns.water_depth[with_water]])
    layer = np.concatenate(
        [new_layers, np.full(len(every_column), _BELOW_LOG), np.full(len(with_water), _WATER_TABLE)]
    )

    # Of the boundaries at one depth the first is kept, so a water table on a layer's top adds no stratum.
    _, order = np.unique(depth_keys(column, top), return_index=True)
    layer = layer[order]
    # The stratum under the water table continues the layer above it.
    layer = np.where(layer == _WATER_TABLE, np.roll(layer, 1), layer)
    return column[order], top[order], layer


def _differs_from_above(columns: Columns, layers: Integers) -> Flags:
    """Whether each of these layers differs in any property from the one above it."""
    differs = np.zeros(len(layers), bool)
    # The share that is filled tells of the evidence, and not of the soil.
    properties = [values for name, values in columns.properties.items() if name != "filled"]
    for values in (columns.vs, columns.density, columns.soil, *properties):
        alike_so_far = np.flatnonzero(~differs)
        own = values[layers[alike_so_far]]
        above = values[layers[alike_so_far] - 1]
        differs[alike_so_far] = ~np.isclose(own, above, rtol=1e-9, atol=0, equal_nan=True)
    return differs
