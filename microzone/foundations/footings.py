"""A batch of footings with their loads and buildings: the columns of the site table."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from microzone.arrays import Flags, Floats, Integers
from microzone.foundations.structures import STRUCTURES
from microzone.working import Working

SHAPES = ("strip", "rectangle", "square", "circle", "raft")
FLOORS = ("ground", "joists", "insulated")
# The site table's text columns, which a batch holds as places in these lists.
CHOICES = {"shape": SHAPES, "structure": tuple(STRUCTURES), "floor": FLOORS}

# What an empty cell of the site table means. In any other column it means "not known".
_DEFAULTS = {
    "moment": 0.0,
    "moment_long": 0.0,
    "shear": 0.0,
    "surcharge": 0.0,
    "load_factor": 1.0,
    "basement_depth": 0.0,
    "floor_thickness": 0.0,
    "responsibility": 2.0,
    "structure": float(CHOICES["structure"].index("concrete frame")),
}


@dataclass(frozen=True, eq=False)
class Footings:
    """A batch of footings, each of which is a row of the site table with a width.

    A site may come many times, each time with another trial width. A strip is taken to be one metre long.

    Attributes
    ----------
    table
        The columns of the site table by name, with a value or NaN for each site.
    sources
        Where each value that is not NaN came from, by column and site.
    site
        The site of each footing.
    width
        The width of each footing, or the diameter of a circle, in m.
    """

    table: Mapping[str, Floats]
    sources: Mapping[str, np.ndarray]
    site: Integers
    width: Floats

    @classmethod
    def of(cls, table: Mapping[str, Floats], sources: Mapping[str, np.ndarray] | None = None) -> "Footings":
        """Make one footing for each site of a table, with the width that the table gives."""
        width = table["width"]
        return cls(table, sources or {}, site=np.arange(len(width)), width=width)

    def __len__(self) -> int:
        return len(self.site)

    def __getitem__(self, name: str) -> Floats:
        """Look up a column of the site table, with its default in the empty cells if it has one."""
        values = self.stated(name)
        if name not in _DEFAULTS:
            return values
        return np.where(np.isnan(values), _DEFAULTS[name], values)

    def stated(self, name: str) -> Floats:
        """Look up a column of the site table, with NaN in the empty cells."""
        if name not in self.table:
            return np.full(len(self), np.nan)
        return self.table[name][self.site]

    def has(self, name: str) -> Flags:
        """Find the footings for which the site table gives a value in this column."""
        return ~np.isnan(self.stated(name))

    def take(self, index: Integers, width: Floats | None = None) -> "Footings":
        """Select or repeat footings, with other widths if they are given."""
        if width is None:
            width = self.width[index]
        return replace(self, site=self.site[index], width=width)

    def copies(self, index: Integers) -> "Footings":
        """Make a batch in which each of these footings is a site of its own, to stand on other ground."""
        site = self.site[index]
        table = {name: values[site] for name, values in self.table.items()}
        return Footings(table, {}, site=np.arange(len(site)), width=self.width[index])

    def source(self, name: str) -> np.ndarray:
        """Say where each footing's value in a column came from, as a calculation sheet prints it."""
        if_empty = np.array("default" if name in _DEFAULTS else "not given", object)
        if name not in self.sources:
            return if_empty
        return np.where(self.has(name), self.sources[name][self.site], if_empty)

    def record(
        self, working: Working, name: str, symbol: str, title: str, unit: str, where: Flags | bool = True
    ) -> Floats:
        """Record a column of the site table as an input of a working, and return it."""
        return working.given(symbol, title, self[name], unit, self.source(name), where)

    @cached_property
    def shape(self) -> Integers:
        """Each footing's place in `SHAPES`: as stated, else a rectangle if it has a length, else a strip."""
        implied = np.where(self.has("length"), SHAPES.index("rectangle"), SHAPES.index("strip"))
        return np.where(self.has("shape"), self.stated("shape"), implied).astype(np.int64)

    def has_shape(self, *shapes: str) -> Flags:
        """Find the footings that have one of these shapes."""
        return np.isin(self.shape, [SHAPES.index(shape) for shape in shapes])

    def has_structure(self, *structures: str) -> Flags:
        """Find the footings that carry one of these kinds of structure."""
        return np.isin(self["structure"], [CHOICES["structure"].index(name) for name in structures])

    @cached_property
    def is_strip(self) -> Flags:
        """The strip footings."""
        return self.has_shape("strip")

    @cached_property
    def is_circle(self) -> Flags:
        """The circular footings."""
        return self.has_shape("circle")

    @cached_property
    def is_raft(self) -> Flags:
        """The rafts."""
        return self.has_shape("raft")

    @cached_property
    def is_oblong(self) -> Flags:
        """The rectangles and the rafts, whose length comes from the site table."""
        return self.has_shape("rectangle", "raft")

    @property
    def beside_basement(self) -> Flags:
        """The footings that have a basement on one side. A raft lies under its basement instead."""
        return (self["basement_depth"] > 0) & ~self.is_raft

    @property
    def width_found(self) -> Flags:
        """The footings whose width was found by trial, because the site table gives none."""
        return ~self.has("width") & ~np.isnan(self.width)

    @cached_property
    def design_width(self) -> Floats:
        """The width b of the formulas, in m. For a circle it is √A (5.6.7, note 1)."""
        side_of_equal_square = self.width * np.sqrt(np.pi) / 2
        return np.where(self.is_circle, side_of_equal_square, self.width)

    @cached_property
    def length(self) -> Floats:
        """The length l of the formulas, in m. It is 1 for a strip, and b for a square or a circle."""
        equal_sides = self.has_shape("square", "circle")
        return np.select([self.is_strip, equal_sides], [1.0, self.design_width], self["length"])

    @cached_property
    def aspect_ratio(self) -> Floats:
        """The ratio of the sides η = l/b, which is infinite for a strip."""
        return np.where(self.is_strip, np.inf, self.length / self.design_width)
