"""The raster grid and its tiles."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from affine import Affine

from microzone.arrays import Floats, Integers

# The side of a whole tile, in cells.
TILE_SIDE = 64
# An edge is rounded to this many decimals of a cell, so that a rounding error adds no row or column.
_EDGE_DECIMALS = 6

M2_PER_KM2 = 1e6


@dataclass(frozen=True)
class Tile:
    """A block of cells: its first row and column, and its size."""

    row: int
    column: int
    height: int
    width: int


@dataclass(frozen=True)
class Grid:
    """A raster of square cells, in rows from the north-west corner.

    `west`, `north` and `cell_size` are in m. `height` and `width` are numbers of cells.
    """

    west: float
    north: float
    cell_size: float
    height: int
    width: int

    @classmethod
    def covering(cls, bounds: tuple[float, float, float, float], cell_size: float) -> "Grid":
        """Make the smallest grid over the bounds whose lines fall on multiples of the cell size."""
        west, south, east, north = bounds
        west_line = math.floor(_in_cells(west, cell_size))
        south_line = math.floor(_in_cells(south, cell_size))
        east_line = math.ceil(_in_cells(east, cell_size))
        north_line = math.ceil(_in_cells(north, cell_size))
        return cls(
            west=west_line * cell_size,
            north=north_line * cell_size,
            cell_size=cell_size,
            height=max(north_line - south_line, 1),
            width=max(east_line - west_line, 1),
        )

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """The west, south, east and north edges of the grid."""
        south = self.north - self.height * self.cell_size
        east = self.west + self.width * self.cell_size
        return self.west, south, east, self.north

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns."""
        return self.height, self.width

    @property
    def transform(self) -> Affine:
        """From columns and rows to eastings and northings."""
        return Affine(self.cell_size, 0, self.west, 0, -self.cell_size, self.north)

    @property
    def tile_count(self) -> int:
        """The number of tiles that cover the grid."""
        return math.ceil(self.height / TILE_SIDE) * math.ceil(self.width / TILE_SIDE)

    def tiles(self) -> Iterator[Tile]:
        """Yield the tiles row by row. Those on the south and east edges may be smaller than the rest."""
        for row in range(0, self.height, TILE_SIDE):
            for column in range(0, self.width, TILE_SIDE):
                height = min(TILE_SIDE, self.height - row)
                width = min(TILE_SIDE, self.width - column)
                yield Tile(row, column, height, width)

    def centres(self, tile: Tile) -> Floats:
        """Find the x and y of a tile's cell centres, row by row, with shape (cells, 2)."""
        x = self.west + (tile.column + np.arange(tile.width) + 0.5) * self.cell_size
        y = self.north - (tile.row + np.arange(tile.height) + 0.5) * self.cell_size
        return np.column_stack((np.tile(x, tile.height), np.repeat(y, tile.width)))

    def nearest_centres(self, xy: Floats) -> Floats:
        """Find the centres of the cells in which positions lie, or would lie if the grid went on."""
        corner = np.array([self.west, self.north])
        steps = np.array([self.cell_size, -self.cell_size])
        return corner + (np.floor((xy - corner) / steps) + 0.5) * steps

    def centres_of(self, cells: Integers) -> Floats:
        """Find the x and y of the centres of the cells with these flat indices."""
        row, column = np.divmod(cells, self.width)
        x = self.west + (column + 0.5) * self.cell_size
        y = self.north - (row + 0.5) * self.cell_size
        return np.column_stack((x, y))


def _in_cells(coordinate: float, cell_size: float) -> float:
    return round(coordinate / cell_size, _EDGE_DECIMALS)
