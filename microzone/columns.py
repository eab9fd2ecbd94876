"""A batch of soil columns: what every analysis takes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from microzone.arrays import Flags, Floats, Integers, offsets_of, ranks_within

if TYPE_CHECKING:
    import pandas as pd

# Depths closer than this, in metres, are the same depth.
SAME_DEPTH = 1e-6
# A blended property keeps the name of its better source while the weaker one has less than this weight.
_NEGLIGIBLE_WEIGHT = 1e-6

# The arrays of `Columns` that hold a value for each layer, and those that hold one for each column.
_BY_LAYER = ("thickness", "vs", "density", "damping", "soil", "unit")
_BY_COLUMN = (
    "bedrock_vs",
    "bedrock_density",
    "bedrock_damping",
    "bedrock_depth",
    "reaches_bedrock",
    "log_depth",
    "water_depth",
    "water_rise",
    "depth_basis",
    "vs30_basis",
)
# This stands for an array that was not given, and is replaced by a 0 for each column. As a basis, 0 is that
# of logs which show everything.
_ZEROS: np.ndarray = np.zeros(0, np.int64)


class Medium(NamedTuple):
    """The elastic part of a batch, in the form that compiled kernels take.

    The attributes are those of `Columns`, in the same units.
    """

    offsets: Integers
    thickness: Floats
    vs: Floats
    density: Floats
    damping: Floats
    bedrock_vs: Floats
    bedrock_density: Floats
    bedrock_damping: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Columns:
    """An immutable ragged batch of soil columns, each on its own half-space.

    Column `i` owns the layers `offsets[i]:offsets[i + 1]`, from the surface down. Build a batch with
    `Columns.from_table`.

    Attributes
    ----------
    thickness, vs, density, damping
        One value a layer: m, m/s, kg/m³ and a fraction.
    soil, unit
        One code a layer, into `soils.names.SOILS` and `unit_names`; -1 where not known.
    properties
        Further numbers by layer, such as `plasticity_index`; NaN where not known.
    bedrock_vs, bedrock_density, bedrock_damping
        One value a column, for its half-space, in the units of the layers.
    bedrock_depth
        Where the half-space starts, in m. Layers below it are logged rock, which only depth averages see.
    reaches_bedrock
        False where neither the logs nor the project place bedrock. In the columns of a study,
        `bedrock_depth` is then a best estimate. In those of `from_table` it is the end of the log, and
        periods are lower bounds.
    log_depth
        How deep the evidence goes, in m. Any soil below it was filled in, and not logged.
    water_depth
        The depth of the water table in m; NaN where not known.
    water_rise
        How much of a forecast rise that depth includes, in m.
    depth_basis, vs30_basis
        What the depth of bedrock and Vs30 rest on in a study, as `DepthBasis` and `Vs30Basis`.
    """

    offsets: Integers
    thickness: Floats
    vs: Floats
    density: Floats
    damping: Floats
    soil: Integers
    unit: Integers
    properties: Mapping[str, Floats]
    unit_names: tuple[str, ...]
    bedrock_vs: Floats
    bedrock_density: Floats
    bedrock_damping: Floats
    bedrock_depth: Floats
    reaches_bedrock: Flags
    log_depth: Floats
    water_depth: Floats
    depth_basis: Integers = field(default_factory=lambda: _ZEROS)
    vs30_basis: Integers = field(default_factory=lambda: _ZEROS)
    water_rise: Floats = field(default_factory=lambda: _ZEROS)

    def __post_init__(self) -> None:
        """Make every array read-only, because batches share their arrays with one another."""
        for attribute in fields(self):
            value = getattr(self, attribute.name)
            if value is _ZEROS:
                value = np.zeros(len(self), np.int64)
            if isinstance(value, np.ndarray):
                object.__setattr__(self, attribute.name, _read_only(value))
        properties = {name: _read_only(values) for name, values in self.properties.items()}
        object.__setattr__(self, "properties", MappingProxyType(properties))

    @classmethod
    def from_table(cls, frame: "pd.DataFrame") -> "Columns":
        """Build columns from a layer table, in the order in which the boreholes first appear.

        Missing density and damping get the defaults of the manual's methods page.

        Raises
        ------
        InputError
            For gaps, overlaps and impossible values, naming each row by its position from 1.

        Examples
        --------
        >>> import pandas as pd
        >>> table = pd.DataFrame({"borehole": "A", "thickness": [30, None], "vs": [200, 1000]})
        >>> Columns.from_table(table).bedrock_depth
        array([30.])
        """
        # The readers are slow to import, and a worker that only solves columns never needs them.
        from microzone.logs.arrays import column_arrays
        from microzone.logs.complete import layers_from_frame
        from microzone.notes import Notes
        from microzone.project.ground import BedrockSettings

        layers = layers_from_frame(frame)
        arrays, _ = column_arrays(layers, BedrockSettings(), Notes())
        return cls(**arrays)

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __repr__(self) -> str:
        return f"<Columns: {len(self)} columns, {len(self.thickness)} layers>"

    def __reduce__(self) -> tuple[type, tuple]:
        """Pickle the fields alone, without the cached arrays."""
        values = {attribute.name: getattr(self, attribute.name) for attribute in fields(self)}
        # A read-only mapping cannot be pickled.
        values["properties"] = dict(self.properties)
        return type(self), tuple(values.values())

    @property
    def medium(self) -> Medium:
        """The elastic properties of the layers and the half-spaces, for a compiled kernel."""
        return Medium(
            offsets=self.offsets,
            thickness=self.thickness,
            vs=self.vs,
            density=self.density,
            damping=self.damping,
            bedrock_vs=self.bedrock_vs,
            bedrock_density=self.bedrock_density,
            bedrock_damping=self.bedrock_damping,
        )

    @cached_property
    def counts(self) -> Integers:
        """The number of layers in each column."""
        return np.diff(self.offsets)

    @cached_property
    def owner(self) -> Integers:
        """The number of the column to which each layer belongs."""
        return np.repeat(np.arange(len(self)), self.counts)

    @cached_property
    def top(self) -> Floats:
        """The depth of the top of each layer, in m."""
        return self.sum_above(self.thickness)

    @cached_property
    def depth(self) -> Floats:
        """The depth of the base of each column's last layer, in m."""
        return self.total(self.thickness)

    @cached_property
    def ends_on_bedrock(self) -> Flags:
        """Whether bedrock was met within the logged depth, rather than placed below it."""
        return self.reaches_bedrock & (self.bedrock_depth <= self.log_depth + SAME_DEPTH)

    def total(self, values: Floats) -> Floats:
        """Sum a value of the layers over each column."""
        return np.bincount(self.owner, weights=values, minlength=len(self)).astype(float)

    def sum_above(self, values: Floats) -> Floats:
        """For each layer, sum a value over the layers above it in its column."""
        # All columns go down together, a layer at a time, from their second layers. One running sum over the
        # whole batch would make a column's rounding errors depend on the columns before it.
        sums = np.zeros(len(values))
        layers = self.offsets[:-1] + 1
        ends = self.offsets[1:]
        unfinished = layers < ends
        while unfinished.any():
            layers = layers[unfinished]
            ends = ends[unfinished]
            sums[layers] = sums[layers - 1] + values[layers - 1]
            layers = layers + 1
            unfinished = layers < ends
        return sums

    def travel_time(self, depth: Floats) -> Floats:
        """Find the time in s that a vertical shear wave takes down to each column's own `depth`.

        t = Σ h/Vs, where h is the part of each layer's thickness that lies above that depth, in m. Ground
        below the last layer adds nothing.
        """
        thickness_above = np.clip(depth[self.owner] - self.top, 0, self.thickness)
        return self.total(thickness_above / self.vs)

    def layer_property(self, name: str) -> Floats:
        """Get one of `properties` for each layer; it is NaN where not known."""
        return self.properties.get(name, np.full(len(self.thickness), np.nan))

    def source_of(self, name: str) -> Integers:
        """Tell for each layer whether a property was measured (0), correlated (1) or assumed (2).

        A value that is blended from several sources counts as the weaker kind.
        """
        sources = np.nan_to_num(self.layer_property(f"{name}_source"))
        return np.ceil(sources - _NEGLIGIBLE_WEIGHT).astype(np.int64)

    def with_layers(self, layers: Integers, counts: Integers, **changes: Any) -> "Columns":
        """Make a batch from the layers at the positions `layers`, with `counts` of them to each column.

        `changes` replace attributes by name. They must already fit the new batch.
        """
        picked = {name: getattr(self, name)[layers] for name in _BY_LAYER if name not in changes}
        properties = {name: values[layers] for name, values in self.properties.items()}
        return replace(self, offsets=offsets_of(counts), properties=properties, **picked, **changes)

    def take(self, index: Integers) -> "Columns":
        """Pick the columns at these positions, in this order. A position may be repeated."""
        counts = self.counts[index]
        layers = np.repeat(self.offsets[index], counts) + ranks_within(counts)
        by_column = {name: getattr(self, name)[index] for name in _BY_COLUMN}
        return self.with_layers(layers, counts, **by_column)

    def cut(self, depth: Floats) -> "Columns":
        """Keep each column's layers down to its own `depth`, and shorten the layer that crosses it."""
        if (self.depth <= depth + SAME_DEPTH).all():
            return self
        top_to_cut = depth[self.owner] - self.top
        kept = np.flatnonzero(top_to_cut > SAME_DEPTH)
        counts = np.bincount(self.owner[kept], minlength=len(self))
        # A whole layer keeps its exact thickness, whether or not another column of the batch is cut.
        crosses_cut = top_to_cut < self.thickness - SAME_DEPTH
        thickness = np.where(crosses_cut, top_to_cut, self.thickness)
        return self.with_layers(kept, counts, thickness=thickness[kept])

    def stacked_on(self, lower: "Columns") -> "Columns":
        """Put the layers of each column of `lower` under those of the same column here."""
        both = concatenate([self, lower])
        order = np.argsort(np.concatenate((self.owner, lower.owner)), kind="stable")
        by_column = {name: getattr(self, name) for name in _BY_COLUMN}
        return both.with_layers(order, self.counts + lower.counts, **by_column)

    def above_bedrock(self) -> "Columns":
        """Keep the soil alone, which is what vibrates, and drop any logged rock below it."""
        return self.cut(self.bedrock_depth)

    def is_logged_to(self, depth: Floats | float) -> Flags:
        """Tell for each column whether its log shows all the soil above a `depth` in m."""
        return self.ends_on_bedrock | (self.log_depth >= depth - SAME_DEPTH)

    def without_filled_soil(self) -> "Columns":
        """Keep all that the logs show, logged rock included, and drop the soil that is filled in below."""
        return self.cut(np.where(self.ends_on_bedrock, np.inf, self.log_depth))

    def logged_soil(self) -> "Columns":
        """Keep the soil that the logs show, and drop both the filled soil and any logged rock."""
        return self.cut(np.minimum(self.bedrock_depth, self.log_depth))


def concatenate(batches: Sequence[Columns]) -> Columns:
    """Join several batches that share their `unit_names` into one.

    A property that only some of the batches have is NaN in the others.
    """
    arrays: dict[str, Any] = {}
    for name in (*_BY_LAYER, *_BY_COLUMN):
        arrays[name] = np.concatenate([getattr(batch, name) for batch in batches])

    property_names = dict.fromkeys(name for batch in batches for name in batch.properties)
    properties = {}
    for name in property_names:
        properties[name] = np.concatenate([batch.layer_property(name) for batch in batches])

    counts = np.concatenate([batch.counts for batch in batches])
    return replace(batches[0], offsets=offsets_of(counts), properties=properties, **arrays)


def _read_only(values: np.ndarray) -> np.ndarray:
    """Make a contiguous view that cannot be written to. The caller's own array stays writeable."""
    view = np.ascontiguousarray(values).view()
    view.flags.writeable = False
    return view
