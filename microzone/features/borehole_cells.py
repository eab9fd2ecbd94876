"""Each borehole against the raster cell that it stands in, and the cause where their periods differ."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from microzone.arrays import Flags, Floats, Integers
from microzone.columns import Columns
from microzone.fields.boreholes import CellCause
from microzone.grid import Grid
from microzone.ground.units import covers
from microzone.response.periods import natural_periods
from microzone.territory.territory import Territory

# Two periods or depths agree if the greater is at most this many times the lesser.
_AGREEING_RATIO = 1.2
# Logs within this distance of each other, in m, stand at one place.
_SAME_PLACE = 1.0
_POSITIONS_AT_ONCE = 4096


class _Ground(NamedTuple):
    """The period in s and the depth of bedrock in m of one column, or of several."""

    period: Floats
    depth: Floats

    def take(self, index: int) -> "_Ground":
        return _Ground(self.period[index], self.depth[index])


def compare_with_cells(territory: Territory, boreholes: Integers) -> pd.DataFrame:
    """The fields `cell_*`, a row for each of these boreholes. A project with no grid has no such fields."""
    if territory.grid is None:
        return pd.DataFrame(index=boreholes)
    xy = territory.evidence.xy[boreholes]
    centres = _cell_centres(territory.grid, xy)
    cells = _mapped_ground(territory, centres)
    is_mapped = covers(territory.area, centres) & ~np.isnan(cells.period)
    numbers = {
        "cell_period": cells.period,
        "cell_distance": np.hypot(*(centres - xy).T),
        "cell_bedrock": cells.depth,
    }
    table = pd.DataFrame({name: np.where(is_mapped, values, np.nan) for name, values in numbers.items()})

    causes = _Causes(territory)
    differing = np.flatnonzero(is_mapped & _differ(causes.logs.period[boreholes], cells.period))
    at_collars = _mapped_ground(territory, xy[differing])
    cause = np.full(len(table), None, object)
    other = np.full(len(table), None, object)
    for place, row in enumerate(differing.tolist()):
        found = causes.find(boreholes[row], at_collars.take(place), centres[row], cells.take(row))
        cause[row] = found.cause.value
        other[row] = found.other
    return table.assign(cell_cause=cause, cell_other=other).set_axis(boreholes)


class _Finding(NamedTuple):
    """A cause, and the name of the unit or borehole that it refers to, if any."""

    cause: CellCause
    other: str | None = None


class _Causes:
    """The search for the main cause of a difference between a log and its cell.

    The difference has two parts: from the log to the map at the same place, and from there to the centre of
    the cell. The cause is sought in the greater part.
    """

    def __init__(self, territory: Territory) -> None:
        self._evidence = territory.evidence
        self._names = territory.collars["borehole"].to_numpy(object)
        self._tree = KDTree(self._evidence.xy)
        self._rules = self._evidence.unit_rules()
        self.logs = _ground_of(territory.ground.model.logs)

    def find(self, log: int, at_collar: _Ground, centre: Floats, cell: _Ground) -> _Finding:
        """The cause for one log, given the map's ground at its collar and at the centre of its cell."""
        in_place = abs(at_collar.period - self.logs.period[log])
        over_distance = abs(cell.period - at_collar.period)
        if in_place > over_distance:
            return self._at_collar(log)
        return self._at_centre(log, centre, cell)

    def _at_collar(self, log: int) -> _Finding:
        evidence = self._evidence
        xy = evidence.xy[[log]]
        unit = evidence.unit_map.unit_at(xy)[0]
        if self._rules.is_outcrop[unit] or self._rules.stand_in[unit] >= 0:
            return _Finding(CellCause.MAPPED_UNIT, evidence.unit_map.names[unit])
        raster = evidence.bedrock.raster
        if raster and _differ(raster(xy)[0], self.logs.depth[log]):
            return _Finding(CellCause.BEDROCK_RASTER)
        coincident = self._disagreeing_log(log, xy[0], _SAME_PLACE)
        if coincident:
            return _Finding(CellCause.COINCIDENT_LOG, coincident)
        return _Finding(CellCause.SMOOTHING)

    def _at_centre(self, log: int, centre: Floats, cell: _Ground) -> _Finding:
        unit_map = self._evidence.unit_map
        collar = self._evidence.xy[log]
        own_unit, unit = unit_map.unit_at(np.array([collar, centre]))
        if unit != own_unit and unit >= 0:
            return _Finding(CellCause.OTHER_UNIT, unit_map.names[unit])
        nearer = self._disagreeing_log(log, centre, float(np.hypot(*(centre - collar))))
        if nearer:
            return _Finding(CellCause.NEARER_LOG, nearer)
        own = self.logs.take(log)
        if own.depth == 0 or cell.depth == 0:
            return _Finding(CellCause.BEDROCK_DEPTH)
        # The period is T = 4H/Vs, so its logarithm changes by that of the depth less that of the mean Vs.
        by_depth = np.log(cell.depth / own.depth)
        by_velocity = np.log(cell.period / own.period) - by_depth
        return _Finding(CellCause.BEDROCK_DEPTH if abs(by_depth) > abs(by_velocity) else CellCause.OTHER_SOIL)

    def _disagreeing_log(self, log: int, xy: Floats, radius: float) -> str | None:
        """The name of the log within `radius` of a position that differs most from this one, if any does."""
        near = np.array(self._tree.query_ball_point(xy, radius, return_sorted=True), int)
        period = self.logs.period
        near = near[_differ(period[near], period[log])]
        if len(near) == 0:
            return None
        return self._names[near[np.abs(period[near] - period[log]).argmax()]]


def _differ(first: Floats, second: Floats) -> Flags:
    return np.maximum(first, second) > _AGREEING_RATIO * np.minimum(first, second)


def _cell_centres(grid: Grid, xy: Floats) -> Floats:
    """The centre of the cell in which each position lies."""
    column = np.floor((xy[:, 0] - grid.west) / grid.cell_size)
    row = np.floor((grid.north - xy[:, 1]) / grid.cell_size)
    x = grid.west + (column + 0.5) * grid.cell_size
    y = grid.north - (row + 0.5) * grid.cell_size
    return np.column_stack((x, y))


def _mapped_ground(territory: Territory, xy: Floats) -> _Ground:
    """The map's ground at positions; NaN where it has none."""
    values = np.full((len(_Ground._fields), len(xy)), np.nan)
    for start in range(0, len(xy), _POSITIONS_AT_ONCE):
        columns, has_ground = territory.ground.columns_at(xy[start : start + _POSITIONS_AT_ONCE])
        values[:, start + np.flatnonzero(has_ground)] = _ground_of(columns)
    return _Ground(*values)


def _ground_of(columns: Columns) -> _Ground:
    return _Ground(natural_periods(columns.above_bedrock(), modes=1)[:, 0], columns.bedrock_depth)
