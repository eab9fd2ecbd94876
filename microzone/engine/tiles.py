"""Solving one tile of the grid, here or on another machine."""

import time
from dataclasses import dataclass

import numpy as np
import shapely

from microzone.arrays import Floats
from microzone.grid import TILE_SIDE, Grid, Tile
from microzone.ground.mapped import MappedGround
from microzone.ground.units import covers
from microzone.parallel import limit_workers
from microzone.products.analysis import Analysis
from microzone.products.product import Values

# A trial of the cost of a cell starts with this many, and grows until it has taken this many seconds.
_FIRST_TRIAL_CELLS = 16
_TRIAL_SECONDS = 0.15


@dataclass(frozen=True)
class TileSolver:
    """All that a cell's results depend on."""

    grid: Grid
    area: shapely.Geometry
    ground: MappedGround
    analysis: Analysis

    def solve(self, tile: Tile) -> tuple[Tile, Values]:
        """Each field over the tile, NaN where it has no value; no field if the tile misses the area."""
        xy = self.grid.centres(tile)
        cells = np.flatnonzero(covers(self.area, xy))
        if len(cells) == 0:
            return tile, {}
        fields = self.analysis.evaluate_everywhere(self.ground, xy[cells])
        blocks = {}
        for name, values in fields.items():
            block = np.full((tile.height, tile.width), np.nan, np.float32)
            block.flat[cells] = values
            blocks[name] = block
        return tile, blocks

    def seconds_a_cell(self) -> float:
        """What a cell takes on one core, from a trial on more and more scattered ones."""
        west, south, east, north = self.area.bounds
        xy = np.random.default_rng(0).uniform((west, south), (east, north), (TILE_SIDE**2, 2))
        xy = xy[covers(self.area, xy)]
        if len(xy) == 0:
            return 0.0
        # The first call may compile; the second gives the cost of a call itself.
        overhead = min(self._time(xy[:1]), self._time(xy[:1]))
        count = _FIRST_TRIAL_CELLS
        seconds = self._time(xy[:count]) - overhead
        while seconds < _TRIAL_SECONDS and count < len(xy):
            count *= 4
            seconds = self._time(xy[:count]) - overhead
        return max(seconds, 0) / min(count, len(xy)) + overhead / TILE_SIDE**2

    def _time(self, xy: Floats) -> float:
        started = time.perf_counter()
        with limit_workers(1):
            self.analysis.evaluate_everywhere(self.ground, xy)
        return time.perf_counter() - started
