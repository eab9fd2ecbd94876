"""Values that are found in each log first, and only then spread over the map.

Blending the soil first would average away the thin or loose layer that fails. The weights are Shepard's,
(1/d − 1/R)², which fall to nothing at the distance R. The other rules are our own.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from microzone.arrays import Flags, Floats, Integers
from microzone.ground.evidence import Evidence
from microzone.ground.units import OFF_MAP

_NEIGHBOURS = 8
# By default a log speaks for so many usual spacings, within these distances in m.
_SPACINGS = 2
_USUAL_RANGE = (500.0, 1500.0)
_SPACING_PERCENTILE = 75
# A log nearer than this, in m, stands at the position.
_SAME_PLACE = 0.5
# The log of a position's own cell, or of its unit's typical column, outweighs any other by far.
_OVERRIDING_WEIGHT = 1e9


class NearLogs(NamedTuple):
    """The logs that speak for each position and their weights, both with shape (positions, neighbours).

    A weight of 0 stands for no log. The first of each row is the position's own log, if it has one.
    """

    log: Integers
    weight: Floats

    @property
    def has_own_log(self) -> Flags:
        """The positions whose cell holds a log, or whose unit has a typical column."""
        return self.weight[:, 0] > 0

    def mean(self, by_log: Floats) -> Floats:
        """The weighted mean of the logs that have a value, along any further axes; NaN if none has."""
        is_known = np.isfinite(by_log)
        total = np.einsum("pn,pn...->p...", self.weight, np.where(is_known, by_log, 0)[self.log])
        weight = np.einsum("pn,pn...->p...", self.weight, is_known.astype(float)[self.log])
        return total / np.where(weight > 0, weight, np.nan)

    def of_nearest(self, by_log: Floats) -> Floats:
        """The value of the log with the greatest weight; NaN if there is none."""
        nearest = self.log[np.arange(len(self.log)), self.weight.argmax(axis=1)]
        return np.where(self.weight.any(axis=1), by_log[nearest], np.nan)


@dataclass(frozen=True, eq=False)
class LogFinder:
    """Finds the logs that speak for a position: the nearest in its geological unit that have the data.

    Attributes
    ----------
    severity
        For each of the evidence's logs, how bad it is; NaN if it lacks the data. A cell of `cell_size` that
        holds several logs takes the worst.
    max_distance
        How far a log speaks, in m. None leaves that to the spacing of the logs.
    """

    evidence: Evidence
    severity: Floats
    cell_size: float | None
    max_distance: float | None

    @cached_property
    def range(self) -> float:
        """How far a log speaks, in m."""
        if self.max_distance:
            return self.max_distance
        xy = np.unique(self.evidence.xy[self._boreholes], axis=0)
        if len(xy) < 2:
            return _USUAL_RANGE[0]
        to_nearest_other, _ = KDTree(xy).query(xy, k=[2])
        spacing = np.percentile(to_nearest_other, _SPACING_PERCENTILE)
        return float(np.clip(round(_SPACINGS * spacing, -2), *_USUAL_RANGE))

    def around(self, xy: Floats) -> NearLogs:
        """The logs that speak for each position."""
        units = self.evidence.unit_map.unit_at(xy)
        log = np.zeros((len(xy), 1 + _NEIGHBOURS), np.int64)
        weight = np.zeros(log.shape)
        for unit, (boreholes, tree) in self._by_unit.items():
            rows = np.flatnonzero(units == unit)
            distance, place = tree.query(xy[rows], range(1, _NEIGHBOURS + 1), distance_upper_bound=self.range)
            log[rows, 1:] = boreholes[np.minimum(place, len(boreholes) - 1)]
            weight[rows, 1:] = np.maximum(1 / np.maximum(distance, _SAME_PLACE) - 1 / self.range, 0) ** 2

        own = self._worst_in_cell(xy)
        for unit, (_, stand_in) in self.evidence.stand_ins.items():
            if np.isfinite(self.severity[stand_in]):
                own[(units == unit) & (own < 0)] = stand_in
        log[:, 0] = np.maximum(own, 0)
        weight[:, 0] = np.where(own >= 0, _OVERRIDING_WEIGHT, 0)
        return NearLogs(log, weight)

    @cached_property
    def _boreholes(self) -> Integers:
        """The boreholes that have the data, the worst first."""
        severity = self.severity[: len(self.evidence.xy)]
        usable = np.flatnonzero(np.isfinite(severity))
        return usable[np.argsort(-severity[usable], kind="stable")]

    @cached_property
    def _by_unit(self) -> dict[int, tuple[Integers, KDTree]]:
        """The boreholes of each unit. One off the map counts in the nearest unit, and off the map all do."""
        boreholes = self._boreholes
        unit_map = self.evidence.unit_map
        xy = self.evidence.xy[boreholes]
        units = unit_map.unit_at(xy)
        off_map = np.flatnonzero(units == OFF_MAP)
        if len(unit_map.shapes):
            units[off_map] = unit_map.units[
                shapely.STRtree(unit_map.shapes).nearest(shapely.points(xy[off_map]))
            ]
        members = {int(unit): units == unit for unit in np.unique(units)}
        if len(boreholes):
            members[OFF_MAP] = np.ones(len(boreholes), bool)
        return {unit: (boreholes[is_in], KDTree(xy[is_in])) for unit, is_in in members.items()}

    def _worst_in_cell(self, xy: Floats) -> Integers:
        """The worst borehole in each position's cell, or −1."""
        if not self.cell_size or len(self._boreholes) == 0:
            return np.full(len(xy), -1)
        cells, worst = self._drilled_cells
        own_cell = _cell_keys(xy, self.cell_size)
        place = np.minimum(np.searchsorted(cells, own_cell), len(cells) - 1)
        return np.where(cells[place] == own_cell, worst[place], -1)

    @cached_property
    def _drilled_cells(self) -> tuple[Integers, Integers]:
        assert self.cell_size
        cells, first = np.unique(
            _cell_keys(self.evidence.xy[self._boreholes], self.cell_size), return_index=True
        )
        return cells, self._boreholes[first]


def _cell_keys(xy: Floats, cell_size: float) -> Integers:
    """One whole number for each cell. Grid lines fall on multiples of the cell size, and rows count south."""
    column = np.floor(xy[:, 0] / cell_size).astype(np.int64)
    row = np.floor(-xy[:, 1] / cell_size).astype(np.int64)
    return (column << 32) + row
