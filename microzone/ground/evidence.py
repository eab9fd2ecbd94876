"""All that is known of the ground before anything is interpolated."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import shapely

from microzone.arrays import Flags, Floats, Integers
from microzone.columns import Columns
from microzone.ground.bedrock import GivenBedrock
from microzone.ground.below_logs.calibration import Calibration
from microzone.ground.terrain import Height
from microzone.ground.units import OFF_MAP, Basis, UnitMap
from microzone.project.terrain import Crust


class UnitRules(NamedTuple):
    """How the ground model treats each mapped unit. The last entry of each array is for off the map.

    Attributes
    ----------
    stand_in
        The index of the log that replaces interpolation in the unit, or −1.
    is_outcrop
        Whether the unit is bare rock.
    has_evidence
        Whether the unit has a borehole or a stand-in. Off the map, the boreholes around are evidence enough.
    has_bedrock_point
        Whether a given point or a station puts bedrock at some depth inside the unit.
    typical_depth
        The depth of bedrock in m in the unit's typical column, or NaN.
    """

    stand_in: Integers
    is_outcrop: Flags
    has_evidence: Flags
    has_bedrock_point: Flags
    typical_depth: Floats


@dataclass(frozen=True)
class Evidence:
    """The logs, the geological map, and all else that places the soil and bedrock.

    Attributes
    ----------
    logs
        The boreholes, and after them the columns that have no position: the typical ones, and bare rock.
    xy
        The position of each borehole.
    unit_map
        The geological map, which may be empty.
    stand_ins
        By mapped unit, the kind and the index of the log that replaces interpolation there.
    bedrock
        What is known of bedrock apart from the logs.
    elevation
        A function that gives the elevation of the ground in m at any positions, if there is a model of it.
    crust
        The kind of crust, which chooses the relation of Vs30 to the slope of that model.
    typical_columns
        By mapped unit that has boreholes, the index of the typical column that continues them.
    calibration
        What measured periods say of Vs.
    water_rise
        The forecast rise of the water table in m: a number, or a function of positions. `logs` have the
        present water table, and the ground model's columns the forecast one.
    """

    logs: Columns
    xy: Floats
    unit_map: UnitMap
    stand_ins: Mapping[int, tuple[Basis, int]]
    bedrock: GivenBedrock
    elevation: Height | None = None
    crust: Crust = "active"
    typical_columns: Mapping[int, int] = field(default_factory=dict)
    calibration: Calibration = field(default_factory=Calibration)
    water_rise: float | Height | None = None

    @property
    def boreholes(self) -> Columns:
        """The logs that have a position."""
        return self.logs.take(np.arange(len(self.xy)))

    @property
    def log_positions(self) -> Floats:
        """Where each log stands. One that stands in for a unit is put inside the unit's largest polygon."""
        xy = np.repeat(np.median(self.xy, axis=0, keepdims=True), len(self.logs), axis=0)
        xy[: len(self.xy)] = self.xy
        for unit, (_, log) in self.stand_ins.items():
            polygons = self.unit_map.shapes[self.unit_map.units == unit]
            largest = polygons[shapely.area(polygons).argmax()]
            xy[log] = shapely.get_coordinates(largest.representative_point())
        return xy

    def with_forecast_water(self, columns: Columns, xy: Floats) -> Columns:
        """Raise the water table of columns that stand at `xy`, but never above the surface (SP 22, 5.4)."""
        if self.water_rise is None:
            return columns
        forecast = np.nan_to_num(self.water_rise(xy)) if callable(self.water_rise) else self.water_rise
        rise = np.minimum(forecast, columns.water_depth)
        return replace(columns, water_depth=columns.water_depth - rise, water_rise=rise)

    def without(self, boreholes: Integers) -> "Evidence":
        """Return the evidence that there would be if these boreholes had not been drilled."""
        kept = np.delete(np.arange(len(self.logs)), boreholes)
        stand_ins = {unit: (basis, log - len(boreholes)) for unit, (basis, log) in self.stand_ins.items()}
        typical_columns = {unit: log - len(boreholes) for unit, log in self.typical_columns.items()}
        xy = np.delete(self.xy, boreholes, axis=0)
        logs = self.logs.take(kept)
        return replace(self, logs=logs, xy=xy, stand_ins=stand_ins, typical_columns=typical_columns)

    def with_stations(self, xy: Floats, depth: Floats, scatter: Floats | float) -> "Evidence":
        """Add depths to bedrock from measured periods, with `scatter` the standard deviation of ln depth."""
        given = self.bedrock
        bedrock = replace(
            given,
            xy=np.vstack((given.xy, xy)),
            depth=np.append(given.depth, depth),
            scatter=np.append(
                np.broadcast_to(given.scatter, len(given.xy)), np.broadcast_to(scatter, len(xy))
            ),
        )
        return replace(self, bedrock=bedrock)

    def unit_rules(self) -> UnitRules:
        """Work out which mapped units are interpolated, which are outcrop, and which have no data."""
        unit_count = self.unit_map.unit_count
        units = self.unit_map.unit_at(self.xy)
        found_soil = self.logs.bedrock_depth[: len(units)] > 0
        is_drilled = np.zeros(unit_count, bool)
        is_drilled[units] = True
        is_outcrop = is_drilled.copy()
        is_outcrop[units[found_soil]] = False

        stand_in = np.full(unit_count, -1)
        for unit, (basis, log) in self.stand_ins.items():
            stand_in[unit] = log
            is_outcrop[unit] = basis == Basis.OUTCROP
        has_evidence = is_drilled | (stand_in >= 0)
        has_evidence[OFF_MAP] = True
        is_outcrop[OFF_MAP] = False

        has_bedrock_point = np.zeros(unit_count, bool)
        has_bedrock_point[self.unit_map.unit_at(self.bedrock.xy)] = True
        typical_depth = np.full(unit_count, np.nan)
        for unit, log in self.typical_columns.items():
            if self.logs.ends_on_bedrock[log]:
                typical_depth[unit] = self.logs.bedrock_depth[log]
        return UnitRules(stand_in, is_outcrop, has_evidence, has_bedrock_point, typical_depth)
